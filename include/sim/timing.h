/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the earliest dates for steps whose order is given.
 *
 * The order fixes the step at which each clock starts, so the dates form a system of difference
 * constraints, solved here in integers. Priorities and stopwatches are not considered;
 * space/dating.h takes those. */
#pragma once

#include "base/watch.h"
#include "sim/frame.h"

/* A demand on an enabled transition's clock at the last step, which may be a wait. */
typedef struct {
    TransitionId transition;
    Bounds bounds;
} ClockDemand;

typedef struct {
    SPAN(ClockDemand) demands;
    Watch *watch;  /* optional */
    bool *overrun; /* optional: set for each transition whose upper bound moved or forbade a date */
    /* Optional. Each firing is taken to use its oldest clock; this is set if letting one expire
     * might give better dates. */
    bool *uncertain;
    /* Optional: this firing, counted from 1, has both its bounds raised by `stretch`. */
    size_t stretched;
    Ticks stretch;
} TimingOptions;

/* Rewrites the dates and returns the cost of the last step, or COST_NONE if no dates work. Behind
 * open bounds the dates lie less than a tenth of a tick after their limits. */
Cost timing_solve(const Frame *frame, Schedule *schedule, const TimingOptions *options);
