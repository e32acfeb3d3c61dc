/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the state equation, final marking = marking + C * firings, says about a goal.
 *
 * GLPK proposes weights for the places, and they count only after a check in integers. */
#pragma once

#include "solve/scoreboard.h"
#include "solve/structure.h"

/* Whether the goal's ranges and common sums are out of reach; if so, writes why. */
bool equation_refutes(const Structure *structure, Watch *watch, Text *reason);
/* Raises the bound through the transitions that must fire. */
void equation_bound(Scoreboard *scores);

/* Work that the tokens of an invariant, or one transition, must still do before the goal: a lower
 * bound on the time from when the first of `users` was enabled. */
typedef struct {
    WeightedList weights; /* of places */
    int64_t at_goal;      /* the least that the weighted marking can be in the goal */
    int64_t divisor;
    IdList users;
    WeightedList
        holders; /* the places of the tokens that share the work; none if it is a transition's */
    int64_t servers; /* what those tokens weigh together */
} Workload;

typedef VECTOR(Workload) Workloads;

Workloads workloads_find(const Structure *structure, const bool *usable, Watch *watch);
/* The same for the number of firings that are left. It has no weights if none was found. */
Workload workload_of_firings(const Structure *structure, const bool *usable);

void workload_free(Workload *workload);
void workloads_free(Workloads *workloads);

/* For each server, if they are busy for so long in all before they can begin on it. */
Ticks workload_left(const Workload *workload, const Tokens *marking, Ticks busy);
