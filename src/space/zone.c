/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "space/zone.h"

#include "base/limits.h"

ClockLimits clock_limits_new(const Bounds *bounds, size_t transitions, bool exact)
{
    ClockLimits limits = {bounds, NEW(bool, transitions), NEW(Ticks, transitions),
                          NEW(Ticks, transitions)};
    for (TransitionId t = 0; t < transitions; t++) {
        Ticks lower = bounds[t].low > 0 || bounds[t].low_open ? bounds[t].low : -1;
        Ticks upper = bounds[t].high == TICKS_NEVER ? -1 : bounds[t].high;
        limits.timed[t] = lower >= 0 || upper >= 0;
        limits.lower[t] = exact ? MAX(lower, upper) : lower;
        limits.upper[t] = exact ? MAX(lower, upper) : upper;
    }
    return limits;
}

void clock_limits_free(ClockLimits *limits)
{
    free(limits->timed);
    free(limits->lower);
    free(limits->upper);
}

static size_t first_clock(const Zone *zone)
{
    return zone->dated ? ZONE_DATE + 1 : 1;
}

size_t zone_variable(const Zone *zone, TransitionId transition)
{
    for (size_t i = 0; i < zone->clocks.count; i++)
        if (zone->clocks.at[i] == transition)
            return first_clock(zone) + i;
    return 0;
}

static bool fits(size_t clocks, Watch *watch)
{
    if (clocks > LIMIT_CLOCKS)
        watch->stopped = STOP_LIMIT;
    return clocks <= LIMIT_CLOCKS;
}

bool zone_fits_start(const Frame *frame, const ClockLimits *limits, Watch *watch)
{
    size_t clocks = 0;
    for (TransitionId t = 0; t < frame->net->transitions.count; t++)
        clocks += limits->timed[t] && frame->clocks[t] >= 0;
    return fits(clocks, watch);
}

bool zone_fits_step(const Zone *from, const Stepper *stepper, const ClockLimits *limits,
                    Watch *watch)
{
    size_t clocks = from->clocks.count;
    if (clocks + stepper->transitions.count <= LIMIT_CLOCKS)
        return true;
    EACH (const TransitionChange, change, stepper->transitions) {
        clocks += change->enabled && limits->timed[change->transition];
        clocks -= zone_variable(from, change->transition) != 0;
    }
    return fits(clocks, watch);
}

void zone_shape(Zone *zone)
{
    zone->size = first_clock(zone) + zone->clocks.count;
    zone->cells.count = zone->size * zone->size;
    RESERVE(zone->cells, zone->cells.count);
}

void zone_copy(Zone *to, const Zone *from)
{
    to->clocks.count = 0;
    EACH (const Id, clock, from->clocks)
        PUSH(to->clocks, *clock);
    to->dated = from->dated;
    zone_shape(to);
    memcpy(to->cells.at, from->cells.at, from->cells.count * sizeof *from->cells.at);
}

void zone_free(Zone *zone)
{
    free(zone->clocks.at);
    free(zone->cells.at);
    free(zone->kept.at);
}

void zone_start(Zone *zone, const Frame *frame, const ClockLimits *limits, bool dated)
{
    clocks_list(frame->net, limits->timed, frame->marking, &zone->clocks);
    zone->dated = dated;
    zone_shape(zone);
    size_t first = first_clock(zone);
    for (size_t i = 0; i < zone->size; i++)
        for (size_t j = 0; j < zone->size; j++) {
            Ticks left = i < first ? 0 : frame->clocks[zone->clocks.at[i - first]];
            Ticks right = j < first ? 0 : frame->clocks[zone->clocks.at[j - first]];
            *zone_cell(zone, i, j) =
                dated && i == ZONE_DATE && j != i ? LIMIT_NONE : limit_of(left - right, false);
        }
}

static void tighten_row(Zone *zone, size_t row, Limit to_pivot, size_t pivot)
{
    if (to_pivot == LIMIT_NONE)
        return;
    Limit *cells = zone_cell(zone, row, 0);
    const Limit *onward = zone_cell(zone, pivot, 0);
    for (size_t j = 0; j < zone->size; j++) {
        Limit through = limit_add(to_pivot, onward[j]);
        cells[j] = MIN(cells[j], through);
    }
}

static bool constrain(Zone *zone, size_t row, size_t column, Limit limit)
{
    if (limit >= *zone_cell(zone, row, column))
        return true;
    if (limit_add(limit, *zone_cell(zone, column, row)) < LIMIT_ZERO)
        return false;
    for (size_t i = 0; i < zone->size; i++)
        tighten_row(zone, i, limit_add(*zone_cell(zone, i, row), limit), column);
    return true;
}

bool zone_require(Zone *zone, TransitionId transition, Bounds bounds)
{
    size_t x = zone_variable(zone, transition);
    return !x || (constrain(zone, 0, x, limit_of(-bounds.low, bounds.low_open)) &&
                  constrain(zone, x, 0, limit_of(bounds.high, bounds.high_open)));
}

bool zone_require_step(Zone *zone, const ClockLimits *limits, IdSpan members)
{
    EACH (const Id, member, members)
        if (!zone_require(zone, *member, limits->bounds[*member]))
            return false;
    return true;
}

static size_t source_variable(const Zone *to, size_t variable)
{
    size_t first = first_clock(to);
    if (variable < first)
        return variable;
    Id kept = to->kept.at[variable - first];
    return kept == NO_ID ? 0 : first + kept;
}

void zone_step(Zone *to, const Zone *from, const Stepper *stepper, const ClockLimits *limits)
{
    clocks_after(stepper, limits->timed, IDS(from->clocks), &to->clocks, &to->kept);
    to->dated = from->dated;
    zone_shape(to);
    for (size_t i = 0; i < to->size; i++) {
        const Limit *row = zone_cell(from, source_variable(to, i), 0);
        for (size_t j = 0; j < to->size; j++)
            *zone_cell(to, i, j) = row[source_variable(to, j)];
    }
}

void zone_wait(Zone *zone, const ClockLimits *limits, bool strong)
{
    size_t first = first_clock(zone);
    for (size_t i = 1; i < zone->size; i++) {
        Limit latest = LIMIT_NONE;
        for (size_t j = first; strong && j < zone->size; j++) {
            Bounds bounds = limits->bounds[zone->clocks.at[j - first]];
            Limit through =
                limit_add(*zone_cell(zone, i, j), limit_of(bounds.high, bounds.high_open));
            latest = MIN(latest, through);
        }
        *zone_cell(zone, i, 0) = latest;
    }
}

static Ticks lower_limit(const Zone *zone, const ClockLimits *limits, size_t variable)
{
    if (variable < first_clock(zone))
        return variable ? -1 : 0;
    return limits->lower[zone->clocks.at[variable - first_clock(zone)]];
}

static Ticks upper_limit(const Zone *zone, const ClockLimits *limits, size_t variable)
{
    if (variable < first_clock(zone))
        return variable ? TICKS_NEVER - 1 : 0;
    return limits->upper[zone->clocks.at[variable - first_clock(zone)]];
}

static bool is_surely_past(const Zone *zone, size_t variable, Ticks ticks)
{
    return ticks < 0 || *zone_cell(zone, 0, variable) < limit_of(-ticks, false);
}

void zone_widen(Zone *zone, const ClockLimits *limits)
{
    for (size_t i = 1; i < zone->size; i++) {
        Ticks lower = lower_limit(zone, limits, i);
        bool past = is_surely_past(zone, i, lower);
        for (size_t j = 0; j < zone->size; j++)
            if (j != i && (past || *zone_cell(zone, i, j) > limit_of(lower, false) ||
                           is_surely_past(zone, j, upper_limit(zone, limits, j))))
                *zone_cell(zone, i, j) = LIMIT_NONE;
    }
    for (size_t j = 1; j < zone->size; j++) {
        Ticks upper = upper_limit(zone, limits, j);
        if (is_surely_past(zone, j, upper))
            *zone_cell(zone, 0, j) = upper < 0 ? LIMIT_ZERO : limit_of(-upper, true);
    }
    for (size_t pivot = 0; pivot < zone->size; pivot++)
        for (size_t i = 0; i < zone->size; i++)
            tighten_row(zone, i, *zone_cell(zone, i, pivot), pivot);
}

bool zone_simulated(const Zone *zone, const ClockLimits *limits, const Limit *small,
                    const Limit *large)
{
    size_t size = zone->size;
    for (size_t x = 0; x < size; x++) {
        Ticks upper = upper_limit(zone, limits, x);
        if (upper < 0 || small[x] < limit_of(-upper, false))
            continue;
        for (size_t y = 0; y < size; y++) {
            if (large[y * size + x] >= small[y * size + x])
                continue;
            Ticks lower = lower_limit(zone, limits, y);
            if (lower >= 0 && limit_add(large[y * size + x], limit_of(-lower, true)) < small[x])
                return false;
        }
    }
    return true;
}

Cost zone_cost(const Zone *zone)
{
    Limit limit = *zone_cell(zone, 0, ZONE_DATE);
    return cost_of(-(limit >> 1), !(limit & 1));
}
