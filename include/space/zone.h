/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Convex sets of clock values, as difference-bound matrices in their tightest form.
 *
 * Variable 0 is the constant 0. In a dated zone variable 1 is the date, of which only lower limits
 * are kept. The others belong to the transitions in `clocks`. The same matrix also holds the firing
 * domain of a state class, whose variables are the delays until each transition fires. */
#pragma once

#include "sim/frame.h"
#include "sim/steps.h"

/* Twice a number of ticks, plus one if it may be reached. Smaller is tighter. */
typedef int64_t Limit;

#define LIMIT_NONE (INT64_MAX / 2)
#define LIMIT_ZERO INT64_C(1)

enum { ZONE_DATE = 1 };

typedef struct {
    IdList clocks;
    bool dated;
    size_t size;
    VECTOR(Limit) cells; /* row i, column j limits variable i minus variable j */
    IdList kept;
} Zone;

/* What each clock is compared with; -1 where there is no such comparison. */
typedef struct {
    const Bounds *bounds;
    bool *timed; /* the clock matters at all */
    Ticks *lower, *upper;
} ClockLimits;

/* With `exact`, both limits are the larger of the two. That is needed to ask where nothing can
 * fire, and not only where something can. */
ClockLimits clock_limits_new(const Bounds *bounds, size_t transitions, bool exact);
void clock_limits_free(ClockLimits *limits);

static inline Limit limit_of(Ticks ticks, bool open)
{
    return ticks == TICKS_NEVER ? LIMIT_NONE : 2 * ticks + !open;
}

static inline Limit limit_add(Limit a, Limit b)
{
    return a == LIMIT_NONE || b == LIMIT_NONE ? LIMIT_NONE : MIN(a + b - ((a | b) & 1), LIMIT_NONE);
}

static inline Limit *zone_cell(const Zone *zone, size_t row, size_t column)
{
    return &zone->cells.at[row * zone->size + column];
}

/* The variable of a transition's clock; 0 if it has none. */
size_t zone_variable(const Zone *zone, TransitionId transition);

/* Whether the frame's state has few enough clocks for a zone; if not, stops the watch. */
bool zone_fits_start(const Frame *frame, const ClockLimits *limits, Watch *watch);

/* The same, for the zone after the stepper's last step. */
bool zone_fits_step(const Zone *from, const Stepper *stepper, const ClockLimits *limits,
                    Watch *watch);

/* Sizes the matrix for its clocks. The cells are left undefined. */
void zone_shape(Zone *zone);

void zone_copy(Zone *to, const Zone *from);
void zone_free(Zone *zone);

/* The frame's clocks, at date 0. */
void zone_start(Zone *zone, const Frame *frame, const ClockLimits *limits, bool dated);

/* Keeps the values at which the transition's clock lies within the bounds. If there are none, the
 * result is false and the zone is spoilt. */
bool zone_require(Zone *zone, TransitionId transition, Bounds bounds);

/* The same, for the windows of all the members of a step. */
bool zone_require_step(Zone *zone, const ClockLimits *limits, IdSpan members);

/* The zone after the stepper's last step. */
void zone_step(Zone *to, const Zone *from, const Stepper *stepper, const ClockLimits *limits);

/* Lets time pass; under strong semantics, up to the deadlines. */
void zone_wait(Zone *zone, const ClockLimits *limits, bool strong);

/* Forgets what no comparison can tell apart, so that there are finitely many zones: the Extra+ LU
 * of Behrmann, Bouyer, Larsen and Pelánek. */
void zone_widen(Zone *zone, const ClockLimits *limits);

/* Whether all that can happen from `small` can happen as early from `large`: the test of
 * Herbreteau, Srivathsan and Walukiewicz. Both are matrices of the shape of `zone`. */
bool zone_simulated(const Zone *zone, const ClockLimits *limits, const Limit *small,
                    const Limit *large);

/* The earliest date of a dated zone. */
Cost zone_cost(const Zone *zone);
