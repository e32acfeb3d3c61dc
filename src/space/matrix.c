/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "space/matrix.h"

void matrix_shape(Zone *zone)
{
    zone->cells.count = zone->size * zone->size;
    RESERVE(zone->cells, zone->cells.count);
}

static void restore(Zone *zone, const void *kept)
{
    matrix_shape(zone);
    memcpy(zone->cells.at, kept, zone->cells.count * sizeof *zone->cells.at);
}

void matrix_copy(Zone *to, const Zone *from)
{
    restore(to, from->cells.at);
}

static const void *keep(Space *space, const Zone *zone)
{
    size_t bytes = zone->cells.count * sizeof *zone->cells.at;
    return memcpy(arena_take(&space->kept, bytes), zone->cells.at, bytes);
}

static void loosen_timer(Zone *zone)
{
    for (size_t other = 0; other < zone->size; other++) {
        if (other != ZONE_TIMER && zone->timer == TIMER_EARLIEST)
            *zone_cell(zone, ZONE_TIMER, other) = LIMIT_NONE;
        if (other != ZONE_TIMER && zone->timer == TIMER_LATEST)
            *zone_cell(zone, other, ZONE_TIMER) = LIMIT_NONE;
    }
}

static void start(Space *space, Zone *zone)
{
    matrix_shape(zone);
    for (size_t i = 0; i < zone->size; i++)
        for (size_t j = 0; j < zone->size; j++)
            *zone_cell(zone, i, j) = limit_of(
                space_first_value(space, zone, i) - space_first_value(space, zone, j), false);
    loosen_timer(zone);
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

static bool require(Zone *zone, size_t variable, Bounds bounds)
{
    return constrain(zone, 0, variable, limit_of(-bounds.low, bounds.low_open)) &&
           constrain(zone, variable, 0, limit_of(bounds.high, bounds.high_open));
}

static void step(Space *space, Zone *to, const Zone *from, IdSpan members)
{
    (void)space, (void)members;
    matrix_shape(to);
    for (size_t i = 0; i < to->size; i++) {
        const Limit *row = zone_cell(from, zone_source(to, from, i), 0);
        for (size_t j = 0; j < to->size; j++)
            *zone_cell(to, i, j) = row[zone_source(to, from, j)];
    }
    if (!to->timer_kept)
        loosen_timer(to);
}

static void pass_time(Space *space, Zone *zone, const Bounds *bounds)
{
    size_t first = zone_first_clock(zone);
    for (size_t i = 1; i < zone->size; i++) {
        Limit latest = LIMIT_NONE;
        for (size_t j = first; space->frame->rules.strong && j < zone->size; j++) {
            Bounds own = bounds[zone->clocks.at[j - first]];
            Limit through = limit_add(*zone_cell(zone, i, j), limit_of(own.high, own.high_open));
            latest = MIN(latest, through);
        }
        *zone_cell(zone, i, 0) = latest;
    }
}

static Ticks lower_limit(const Zone *zone, const ClockLimits *limits, size_t variable)
{
    if (variable < zone_first_clock(zone))
        return !variable ? 0 : zone->timer == TIMER_EARLIEST ? -1 : TICKS_NEVER - 1;
    return limits->lower[zone->clocks.at[variable - zone_first_clock(zone)]];
}

static Ticks upper_limit(const Zone *zone, const ClockLimits *limits, size_t variable)
{
    if (variable < zone_first_clock(zone))
        return !variable ? 0 : zone->timer == TIMER_LATEST ? -1 : TICKS_NEVER - 1;
    return limits->upper[zone->clocks.at[variable - zone_first_clock(zone)]];
}

static bool is_surely_past(const Zone *zone, size_t variable, Ticks ticks)
{
    return ticks < 0 || *zone_cell(zone, 0, variable) < limit_of(-ticks, false);
}

/* The Extra+ LU of Behrmann, Bouyer, Larsen and Pelánek. */
static void widen(Space *space, Zone *zone)
{
    const ClockLimits *limits = &space->limits;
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

/* The test of Herbreteau, Srivathsan and Walukiewicz. */
static bool is_simulated(const Zone *zone, const ClockLimits *limits, const Limit *small,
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

static bool covers(Space *space, const void *kept, const Zone *zone, bool reversed)
{
    if (space->options.equal_only)
        return memcmp(kept, zone->cells.at, zone->cells.count * sizeof *zone->cells.at) == 0;
    return is_simulated(zone, &space->limits, reversed ? kept : zone->cells.at,
                        reversed ? zone->cells.at : kept);
}

static Extreme extreme_of(Limit limit, int64_t sign)
{
    return (Extreme){time_whole(sign * (limit >> 1)), !(limit & 1), limit == LIMIT_NONE};
}

static Extreme extreme(const Zone *zone, size_t variable, bool greatest)
{
    return greatest ? extreme_of(*zone_cell(zone, variable, 0), 1)
                    : extreme_of(*zone_cell(zone, 0, variable), -1);
}

/* Most limits are small, of either sign. */
static uint64_t fold_limit(Limit limit)
{
    if (limit == LIMIT_NONE)
        return 0;
    return limit >= 0 ? 2 * (uint64_t)limit + 1 : 2 * (uint64_t)-limit;
}

static Limit unfold_limit(uint64_t folded)
{
    if (!folded)
        return LIMIT_NONE;
    return folded % 2 ? (Limit)(folded / 2) : -(Limit)(folded / 2);
}

char *matrix_pack(Space *space, const Zone *zone, char *out)
{
    (void)space;
    for (size_t i = 0; i < zone->size; i++)
        for (size_t j = 0; j < zone->size; j++)
            if (i != j)
                out = pack_number(out, fold_limit(*zone_cell(zone, i, j)));
    return out;
}

void matrix_unpack(Space *space, Zone *zone, const char *in)
{
    (void)space;
    matrix_shape(zone);
    for (size_t i = 0; i < zone->size; i++)
        for (size_t j = 0; j < zone->size; j++)
            *zone_cell(zone, i, j) = i == j ? LIMIT_ZERO : unfold_limit(unpack_number(&in));
}

/* A limit on a difference that follows from the two variables' own limits is left out. */
static Extreme telling_limit(const Zone *zone, size_t row, size_t column, int64_t sign)
{
    Limit own = *zone_cell(zone, row, column);
    return extreme_of(
        own < limit_add(*zone_cell(zone, row, 0), *zone_cell(zone, 0, column)) ? own : LIMIT_NONE,
        sign);
}

void matrix_describe(const Space *space, const Zone *zone, Text *out)
{
    size_t first = zone_first_clock(zone);
    Text what = {0};
    for (size_t i = first; i < zone->size; i++) {
        text_set(&what, "");
        space_write_variable(space, zone, i, &what);
        algebra_write_range(space, what.chars, extreme(zone, i, false), extreme(zone, i, true),
                            out);
    }
    for (size_t i = first; i < zone->size; i++)
        for (size_t j = i + 1; j < zone->size; j++) {
            text_set(&what, "");
            space_write_variable(space, zone, i, &what);
            text_add(&what, " - ");
            space_write_variable(space, zone, j, &what);
            algebra_write_range(space, what.chars, telling_limit(zone, j, i, -1),
                                telling_limit(zone, i, j, 1), out);
        }
    text_free(&what);
}

const Algebra ALGEBRA_MATRICES = {.start = start,
                                  .copy = matrix_copy,
                                  .require = require,
                                  .step = step,
                                  .wait = pass_time,
                                  .widen = widen,
                                  .extreme = extreme,
                                  .pack = matrix_pack,
                                  .unpack = matrix_unpack,
                                  .keep = keep,
                                  .restore = restore,
                                  .covers = covers,
                                  .describe = matrix_describe};
