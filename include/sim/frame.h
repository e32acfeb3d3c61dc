/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A state to plan from, with time counted in whole ticks from that state's date. The tick is the
 * largest unit that measures every bound and clock, so a net's scale costs nothing. */
#pragma once

#include "sim/sim.h"

#define TICKS_NEVER (INT64_MAX / 4)

typedef struct {
    Ticks low, high; /* high is TICKS_NEVER when there is no upper bound */
    bool low_open, high_open;
} Bounds;

static inline bool bounds_wait(Bounds bounds)
{
    return bounds.low > 0 || bounds.low_open;
}

/* A date that may only be approached from above: twice the ticks, plus one if it is such a limit.
 * Costs are ordered as numbers. */
typedef int64_t Cost;

#define COST_NONE INT64_MAX

static inline Cost cost_of(Ticks ticks, bool open)
{
    return 2 * ticks + open;
}

static inline Ticks cost_ticks(Cost cost)
{
    return cost >> 1;
}

/* A solver that knows only whole numbers cuts each tick into more parts than a run has open bounds,
 * and passes an open bound by one part. These convert between its numbers and costs. */
static inline int64_t cost_in_parts(Cost cost, int64_t parts)
{
    return cost_ticks(cost) * parts + (cost & 1);
}

static inline Cost cost_from_parts(int64_t value, int64_t parts)
{
    return cost_of(value / parts, value % parts != 0);
}

/* Clocks of one transition that read the same. */
typedef struct {
    Ticks reading;
    Tokens count;
} FrameClocks;

typedef SPAN(FrameClocks) FrameClockSpan;

typedef struct {
    const Net *net;
    Rules rules;
    Time date, tick;
    Tokens *marking;
    Ticks *clocks; /* each transition's oldest; -1 if it is not enabled */
    VECTOR(FrameClocks) groups;
    size_t *first_groups; /* for each transition, and past the last */
    Bounds *bounds;       /* for each transition */
} Frame;

/* The simulator's present state. The tick also measures `delay`, which must leave the simulator's
 * date within its limits. */
Frame frame_new(const Sim *sim, Time delay);
void frame_free(Frame *frame);

/* All of a transition's clocks, the oldest first. */
static inline FrameClockSpan frame_clocks(const Frame *frame, TransitionId transition)
{
    const size_t *first = &frame->first_groups[transition];
    return (FrameClockSpan){first[1] > first[0] ? frame->groups.at + first[0] : NULL,
                            first[1] - first[0]};
}

/* Whether time cannot pass the transition's upper bound. */
static inline bool frame_forces(const Frame *frame, TransitionId transition)
{
    return frame->rules.strong && frame->bounds[transition].high != TICKS_NEVER;
}

Ticks frame_ticks(const Frame *frame, Time duration);
Time frame_date(const Frame *frame, Ticks ticks);
