/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A convex set of clock values, and what the ways to hold one have in common.
 *
 * Variable 0 is the constant 0. Variable 1 is the timer, if there is one: a clock of no transition,
 * which holds a date or the reading of a watch. The others belong to the transitions in `clocks`.
 */
#pragma once

#include "sim/frame.h"

/* Twice a number of ticks, plus one if it may be reached. Smaller is tighter. */
typedef int64_t Limit;
#define LIMIT_NONE (INT64_MAX / 2)
#define LIMIT_ZERO INT64_C(1)

/* Which of the timer's limits are kept. */
typedef enum { TIMER_NONE, TIMER_EARLIEST, TIMER_LATEST, TIMER_EXACT } Timer;
enum { ZONE_TIMER = 1 };

typedef struct {
    IdList clocks; /* by id, and the oldest of a transition's first */
    IdList kept;   /* after a step: each clock's index before it, or NO_ID if it starts anew */
    Id used;       /* where a step fires: which of its member's clocks it uses */
    Timer timer;
    bool timer_kept;
    size_t size;
    VECTOR(Limit) cells; /* in a matrix, row i and column j limit variable i minus variable j */
    struct Polyhedron *polyhedron;
} Zone;

/* The least or the greatest value of something, in ticks. With stopwatches it may be a fraction. */
typedef struct {
    Time ticks;
    bool open, endless;
} Extreme;

static inline size_t zone_first_clock(const Zone *zone)
{
    return zone->timer ? ZONE_TIMER + 1 : 1;
}

/* In the zone before the step: the variable that this one continues, or 0 if it starts anew. */
static inline size_t zone_source(const Zone *to, const Zone *from, size_t variable)
{
    if (variable < zone_first_clock(to))
        return to->timer_kept ? variable : 0;
    Id kept = to->kept.at[variable - zone_first_clock(to)];
    return kept == NO_ID ? 0 : zone_first_clock(from) + kept;
}

/* The variable of a transition's oldest clock; 0 if it has none. */
size_t zone_variable(const Zone *zone, TransitionId transition);
/* Lists the clocks of the enabled transitions among those that are `timed`. */
void zone_list_clocks(Zone *zone, const Frame *frame, const bool *timed, const Tokens *marking);
/* The same list after the stepper's last step, with `kept`. Either list ends soon after it passes
 * the limit. */
void zone_follow_clocks(Zone *to, const Zone *from, const Stepper *stepper, const bool *timed);
/* Adds a clock to both lists, as its transition's youngest. */
void zone_insert_clock(Zone *zone, TransitionId transition, Id continued);
void zone_free(Zone *zone);
/* As a cost, rounded down if it is a fraction. */
Cost extreme_cost(Extreme least);

/* Positive if the first is further out, toward the greatest or the least; 0 if they are alike. */
int extreme_order(Extreme one, Extreme other, bool greatest);
