/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the parts of check_net() share. */
#pragma once

#include "sim/timing.h"
#include "space/graph.h"
#include "verify/check.h"

typedef struct {
    Net *net;
    Rules rules;
    const Goal *goal;
    Invariants invariants;
    bool stays_safe;
    Graph *graph; /* a state's flag says whether it is in the goal */
    Sim *sim;     /* at the end of the last finding's run */
    Checkup checkup;
    size_t counts[FINDING_KINDS];
    Tokens *searched; /* NULL, or the marking of a deadlock that was reported before the graph was
                         examined */
    bool no_deadlock, no_livelock; /* proved, though the graph alone would not show it */
    Watch *watch, grace;
} Checker;

/* Counts a finding, and returns it to be filled in; NULL if enough of its kind are listed. */
Finding *checker_add(Checker *checker, FindingKind kind);
/* Dates the steps, which it takes over, and makes them the finding's run if they replay. With a
 * demand, the run ends in a wait that meets it. */
bool checker_give_run(Checker *checker, Finding *finding, Schedule steps,
                      const ClockDemand *demand);
/* The same, for the path to a state. */
bool checker_give_path(Checker *checker, Finding *finding, Id state, const ClockDemand *demand);
/* NO_ID if there is none, or if the watch stops it. */
Id checker_first_enabling(const Checker *checker, TransitionId transition);
/* Writes the firings of a loop, which are those of the steps from `first` on, and makes them the
 * finding's nodes. */
void checker_write_loop(const Checker *checker, const Schedule *steps, size_t first,
                        Finding *finding);

/* check_stuck.c: deadlocks, time-locks and upper bounds that let everything expire. */
void check_stuck_states(Checker *checker);
void check_by_searching(Checker *checker, double share_of_time);
void check_by_walking(Checker *checker);
void check_idle_bounds(Checker *checker);
/* check_tokens.c: second tokens, the safe rule and unbounded places. */
void check_tokens(Checker *checker);
/* check_firings.c: transitions that never fire. */
void check_dead_transitions(Checker *checker);
/* check_loops.c: livelocks, and cycles that take no time. */
void check_livelock(Checker *checker);
void check_instant_cycles(Checker *checker);
