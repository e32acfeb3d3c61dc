/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Looks for everything that commonly makes a net misbehave. Every finding is certain, and each run
 * that comes with one has been replayed. */
#pragma once

#include "base/watch.h"
#include "sim/sim.h"

/* Most serious first. */
typedef enum {
    FINDING_DEADLOCK,
    FINDING_TIME_LOCK,
    FINDING_LIVELOCK,
    FINDING_SECOND_TOKEN,
    FINDING_HELD_BACK,
    FINDING_UNBOUNDED,
    FINDING_DEAD_BY_STRUCTURE,
    FINDING_DEAD_BY_TIMING,
    FINDING_DEAD,
    FINDING_INSTANT_CYCLE,
    FINDING_ISOLATED,
    FINDING_IDLE_BOUND,
    FINDING_KINDS
} FindingKind;

typedef struct {
    FindingKind kind;
    Text cause;
    bool has_run;
    Schedule run;
    Nodes nodes; /* that it is about */
} Finding;

typedef struct {
    VECTOR(Finding) findings;
    size_t omitted[FINDING_KINDS]; /* further findings of each kind */
    Text proved, unfinished;       /* whole lines */
    size_t states;
} Checkup;

/* A deadlock in which the goal holds is no finding. */
Checkup check_net(Net *net, Rules rules, const Goal *goal, Watch *watch);
void checkup_free(Checkup *checkup);

const char *finding_name(FindingKind kind);
