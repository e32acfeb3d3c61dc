/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The least and the greatest reading of a watch that starts in a state that meets one goal, unless
 * it is running, and stops in the first state that meets another. */
#pragma once

#include "net/goal.h"
#include "sim/ending.h"

typedef struct {
    bool found;
    Time value;
    bool attained;
} DelayLimit;

typedef struct {
    /* If not, the limits are those of some runs, and the true ones may lie further apart. */
    bool complete;
    DelayLimit shortest; /* at a stop */
    DelayLimit longest;  /* at any moment; if it is unbounded, it is found and has no value */
    bool unbounded;
    bool has_run;
    Schedule run; /* with the longest reading: replayed, from the question's state on */
    size_t start; /* the steps of it that come before the watch starts */
    size_t loop;  /* the index of the step at which a loop begins that takes time, or SIZE_MAX */
    size_t states;
    TransitionId held_back; /* by the safe rule, or NO_ID */
} Delay;

/* If `begins` is not set, the watch starts once, in the state of `from`. The caller frees the run.
 */
Delay delay_measure(const Sim *from, const Goal *begins, const Goal *ends, Watch *watch);
