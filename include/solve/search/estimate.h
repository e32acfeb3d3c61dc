/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How far a state of the zone search is from the goal. */
#pragma once

#include "sim/earliest.h"
#include "solve/ip/equation.h"
#include "space/space.h"

typedef struct {
    Cost cost;        /* no run through the state costs less; COST_NONE if none reaches the goal */
    size_t steps;     /* none reaches it in fewer further steps */
    int64_t distance; /* for choosing among equals: how many firings seem to be left */
    int64_t lateness; /* likewise: the sum of the dates at which the goal's parts could be met */
} Estimate;

typedef struct {
    const Structure *structure;
    VECTOR(Condition) conditions; /* that restrict anything */
    Earliest dates, depths;
    Workloads workloads;
    Workload firings;
    Ticks *ready; /* for each enabled transition, at the earliest */
} Estimator;

Estimator estimator_new(const Structure *structure, const bool *usable, Watch *watch);
void estimator_free(Estimator *estimator);

/* Of the space's `marking` and `next`, whose timer is the date. */
Estimate estimate_state(Estimator *estimator, const Space *space);
