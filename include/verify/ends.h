/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where in a graph the runs can end, and how. `explore`, `check` and `eventually` all ask here. */
#pragma once

#include "sim/ending.h"
#include "sim/timing.h"
#include "space/graph.h"

/* Which steps of a marking to list: all, or one that never expires, or one that can. */
typedef enum { STEPS_ALL, STEPS_LASTING, STEPS_EXPIRING } StepsWanted;

typedef struct {
    const Graph *graph;
    Watch *watch;
    StepFinder finder;
    Superiors superiors;
    Schedule steps; /* that the marking allows, time aside */
    StepsWanted wanted;
    VECTOR(ClockDemand)
    demands;        /* of the last time-lock; the first is on the transition that is due */
    uint8_t *known; /* for each marking that decides it: its Ending plus one, once it is known */
} Ends;

/* The smallest kind of graph in which ends_examine() sees every end. */
SpaceOptions ends_space(const Sim *from, bool stays_safe);

Ends *ends_new(const Graph *graph, Watch *watch);
void ends_free(Ends *ends);
/* How a run can end in the state, perhaps after a wait. Classes show only time-locks that fill
 * them. */
Ending ends_examine(Ends *ends, Id state);
/* Dates the path to the state that was just examined, adds the wait that its ending needs, and
 * plays it on the simulator, which is at the graph's first state. */
bool ends_run(Ends *ends, Id state, Ending ending, Sim *sim, Schedule *run);
/* Marks each state from which a transition [0,0] is due for ever. The caller frees the marks. */
bool *ends_frozen(const Graph *graph, Watch *watch);
/* The running transition [0,0] of the space's present state, or NO_ID. */
TransitionId ends_instant_deadline(const Space *space);

typedef struct {
    size_t deadlocks, expired; /* states */
    size_t time_locks;         /* markings */
} EndCounts;

/* The simulator is at the graph's first state. */
EndCounts ends_count(const Graph *graph, const Sim *from, Watch *watch);
