/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Whether each state that meets one goal is followed, then or later, by one that meets another. */
#pragma once

#include "net/goal.h"
#include "sim/ending.h"

typedef enum { TRUTH_UNKNOWN, TRUTH_HOLDS, TRUTH_FAILS } Truth;

typedef struct {
    Truth truth;
    Schedule run;  /* if it fails: replayed, from the question's state on */
    Ending ending; /* of that run, unless it loops */
    size_t loop;   /* the index of the step at which its loop begins, or SIZE_MAX */
    size_t states;
    TransitionId held_back; /* by the safe rule, or NO_ID */
} Eventuality;

/* If `after` is not set, only the state of `from` is owed the goal. The caller frees the run. */
Eventuality eventually_decide(const Sim *from, const Goal *goal, const Goal *after, Watch *watch);
