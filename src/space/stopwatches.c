/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Zones as polyhedra: a stopped clock falls behind the others by amounts that no matrix can hold.
 */
#include "space/algebra.h"

#include "base/limits.h"
#include "space/polyhedron.h"

#include <inttypes.h>

static void replace(Zone *zone, Polyhedron *polyhedron)
{
    polyhedron_free(zone->polyhedron);
    zone->polyhedron = polyhedron;
}

static void loosen_timer(Zone *zone)
{
    if (zone->timer != TIMER_EARLIEST && zone->timer != TIMER_LATEST)
        return;
    int *direction = NEW(int, zone->size);
    direction[ZONE_TIMER - 1] = zone->timer == TIMER_EARLIEST ? 1 : -1;
    polyhedron_extend(zone->polyhedron, direction);
    free(direction);
}

static void start(Space *space, Zone *zone)
{
    replace(zone, polyhedron_origin(zone->size - 1));
    for (size_t i = 1; i < zone->size; i++) {
        if (!space_first_value(space, zone, i))
            continue;
        polyhedron_forget(zone->polyhedron, i);
        polyhedron_require(zone->polyhedron, i, 0, EQUAL_TO,
                           time_whole(space_first_value(space, zone, i)));
    }
    loosen_timer(zone);
}

static void copy(Zone *to, const Zone *from)
{
    replace(to, polyhedron_copy(from->polyhedron));
}

static void add_bounds(Zone *zone, size_t variable, Bounds bounds)
{
    if (bounds_wait(bounds))
        polyhedron_require(zone->polyhedron, variable, 0, bounds.low_open ? ABOVE : AT_LEAST,
                           time_whole(bounds.low));
    if (bounds.high != TICKS_NEVER)
        polyhedron_require(zone->polyhedron, variable, 0, bounds.high_open ? BELOW : AT_MOST,
                           time_whole(bounds.high));
}

static bool require(Zone *zone, size_t variable, Bounds bounds)
{
    add_bounds(zone, variable, bounds);
    return !polyhedron_is_empty(zone->polyhedron);
}

static void step(Space *space, Zone *to, const Zone *from, IdSpan members)
{
    (void)space, (void)members;
    size_t *sources = NEW(size_t, to->size);
    for (size_t i = 1; i < to->size; i++)
        sources[i - 1] = zone_source(to, from, i);
    copy(to, from);
    polyhedron_rename(to->polyhedron, sources, to->size - 1);
    if (!to->timer_kept)
        loosen_timer(to);
    free(sources);
}

static void pass_time(Space *space, Zone *zone, const Bounds *bounds)
{
    int *direction = NEW(int, zone->size);
    for (size_t i = 1; i < zone->size; i++)
        direction[i - 1] = space_runs(space, zone, i);
    polyhedron_extend(zone->polyhedron, direction);
    for (size_t i = zone_first_clock(zone); space->frame->rules.strong && i < zone->size; i++) {
        Bounds own = bounds[zone->clocks.at[i - zone_first_clock(zone)]];
        if (direction[i - 1])
            add_bounds(zone, i, (Bounds){0, own.high, false, own.high_open});
    }
    if (polyhedron_corners(zone->polyhedron) > LIMIT_CORNERS)
        space->watch->stopped = STOP_LIMIT;
    free(direction);
}

static Extreme extreme(const Zone *zone, size_t variable, bool greatest)
{
    return polyhedron_extreme(zone->polyhedron, variable, greatest);
}

static void widen(Space *space, Zone *zone)
{
    for (size_t i = zone_first_clock(zone); i < zone->size; i++) {
        Bounds past;
        if (!algebra_past(space, zone->clocks.at[i - zone_first_clock(zone)], &past))
            continue;
        Extreme least = extreme(zone, i, false);
        if (!time_fits(least.ticks) ||
            time_compare(least.ticks, time_whole(past.low)) < (past.low_open && !least.open))
            continue;
        polyhedron_forget(zone->polyhedron, i);
        polyhedron_require(zone->polyhedron, i, 0, past.low_open ? ABOVE : AT_LEAST,
                           time_whole(past.low));
    }
}

static Id keep_copy(Space *space, const Zone *zone)
{
    space->polyhedra_bytes += polyhedron_bytes(zone->polyhedron);
    PUSH(space->polyhedra, polyhedron_copy(zone->polyhedron));
    return (Id)space->polyhedra.count - 1;
}

static const void *keep(Space *space, const Zone *zone)
{
    Polyhedron **kept = arena_take(&space->kept, sizeof *kept);
    Id id = keep_copy(space, zone);
    *kept = space->polyhedra.at[id];
    return kept;
}

static void restore(Zone *zone, const void *kept)
{
    replace(zone, polyhedron_copy(*(Polyhedron *const *)kept));
}

static bool covers(Space *space, const void *kept, const Zone *zone, bool reversed)
{
    (void)space;
    Polyhedron *other = *(Polyhedron *const *)kept;
    return reversed ? polyhedron_holds(zone->polyhedron, other)
                    : polyhedron_holds(other, zone->polyhedron);
}

/* Polyhedra have no one normal form, so each is compared with those of the same outline. */
static char *pack(Space *space, const Zone *zone, char *out)
{
    size_t count = 0;
    const double *outline = polyhedron_outline(zone->polyhedron, &count);
    Id shape = store_add(&space->outlines, outline, count * sizeof *outline);
    if (shape == space->alike.count)
        PUSH(space->alike, (IdList){0});
    IdList *alike = &space->alike.at[shape];
    EACH (const Id, id, *alike)
        if (polyhedron_holds(space->polyhedra.at[*id], zone->polyhedron) &&
            polyhedron_holds(zone->polyhedron, space->polyhedra.at[*id]))
            return pack_number(out, *id);
    PUSH(*alike, keep_copy(space, zone));
    return pack_number(out, LAST(*alike));
}

static void unpack(Space *space, Zone *zone, const char *in)
{
    restore(zone, &space->polyhedra.at[unpack_number(&in)]);
}

typedef struct {
    const Space *space;
    const Zone *zone;
    Text *out;
} Describer;

static void describe_constraint(void *context, const int64_t *weights, Relation relation,
                                int64_t value)
{
    const Describer *describer = context;
    Text what = {0};
    int64_t sign = 0;
    size_t terms = 0;
    for (size_t i = 1; i < describer->zone->size; i++) {
        if (!weights[i - 1])
            continue;
        sign = sign ? sign : ORDER(weights[i - 1], 0);
        int64_t weight = sign * weights[i - 1];
        text_add(&what, !terms++ ? "" : weight < 0 ? " - " : " + ");
        if (imaxabs(weight) > 1)
            text_printf(&what, "%jd*", imaxabs(weight));
        space_write_variable(describer->space, describer->zone, i, &what);
    }
    Extreme limit = {time_whole(sign * value), relation == ABOVE, false}, none = {.endless = true};
    if (terms > 1)
        algebra_write_range(describer->space, what.chars,
                            sign > 0 || relation == EQUAL_TO ? limit : none,
                            sign < 0 || relation == EQUAL_TO ? limit : none, describer->out);
    text_free(&what);
}

static void describe(const Space *space, const Zone *zone, Text *out)
{
    Text what = {0};
    for (size_t i = zone_first_clock(zone); i < zone->size; i++) {
        text_set(&what, "");
        space_write_variable(space, zone, i, &what);
        algebra_write_range(space, what.chars, extreme(zone, i, false), extreme(zone, i, true),
                            out);
    }
    if (!polyhedron_visit(zone->polyhedron, describe_constraint, &(Describer){space, zone, out}))
        text_add(out, "and others, whose numbers are too large to show\n");
    text_free(&what);
}

const Algebra ALGEBRA_POLYHEDRA = {.start = start,
                                   .copy = copy,
                                   .require = require,
                                   .step = step,
                                   .wait = pass_time,
                                   .widen = widen,
                                   .extreme = extreme,
                                   .pack = pack,
                                   .unpack = unpack,
                                   .keep = keep,
                                   .restore = restore,
                                   .covers = covers,
                                   .describe = describe,
                                   .splits = true};
