/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the parts of check_net() share. */
#pragma once

#include "net/invariants.h"
#include "sim/timing.h"
#include "space/graph.h"
#include "verify/check.h"

typedef struct {
    Net *net;
    Rules rules;
    const Goal *goal;
    Invariants invariants;
    bool stays_safe;
    Graph *graph; /* NULL if the net has none */
    Sim *sim;     /* at the end of the last finding's run */
    Tokens *marking;
    Zone zone;
    Stepper stepper;
    Checkup checkup;
    size_t counts[FINDING_KINDS];
    Watch *watch, grace;
} Checker;

/* Counts a finding, and returns it to be filled in; NULL if enough of its kind are listed. */
Finding *checker_add(Checker *checker, FindingKind kind);

/* Dates the steps, which it takes over, and makes them the finding's run if they replay. The
 * options may be NULL. */
bool checker_give_run(Checker *checker, Finding *finding, Schedule steps,
                      const TimingOptions *options);

/* The same, for the path to a state. With options, the run ends in a wait that meets their demands.
 */
bool checker_give_path(Checker *checker, Finding *finding, Id state, const TimingOptions *options);

/* Writes the marked places of the simulator's state. */
void checker_write_marking(const Checker *checker, Text *out);

/* check_stuck.c: deadlocks and time-locks. */
void check_stuck_states(Checker *checker);
void check_by_walking(Checker *checker);

/* check_tokens.c: second tokens, the safe rule and unbounded places. */
void check_tokens(Checker *checker);

/* check_firings.c: transitions that never fire, cycles that take no time, and idle bounds. */
void check_dead_transitions(Checker *checker);
void check_instant_cycles(Checker *checker);
void check_idle_bounds(Checker *checker);
