/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How soon anything could happen if no transition ever took another's tokens: a lower bound on
 * every real date, found in one pass over the arcs. */
#pragma once

#include "base/heap.h"
#include "net/cases.h"
#include "sim/frame.h"

typedef struct {
    const Frame *frame;
    const bool *usable; /* NULL, or which transitions count */
    bool count_steps;   /* every firing takes one tick, in place of its lower bound */
    Ticks *firing;      /* for each transition; TICKS_NEVER if it never can */
    Ticks *gain, *loss; /* for each place: when it can first get a token, or lose one */
    uint32_t *obstacles;
    Heap queue;
} Earliest;

Earliest earliest_new(const Frame *frame);
void earliest_free(Earliest *earliest);

/* `ready` gives the earliest firing of each transition that the marking enables; its other entries
 * are not read. */
void earliest_compute(Earliest *earliest, const Tokens *marking, const Ticks *ready);

/* The same, for the frame's own state. */
void earliest_from_start(Earliest *earliest);

/* When a condition could first hold; 0 if it does. */
Ticks earliest_condition(const Earliest *earliest, const Tokens *marking, Condition condition);
Ticks earliest_sum(const Earliest *earliest, const Tokens *marking, const Inequality *sum);
/* The same for all of a case, a deadlock aside. */
Ticks earliest_case(const Earliest *earliest, const Tokens *marking, const GoalCase *one);
