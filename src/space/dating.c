/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "space/dating.h"

#include "space/algebra.h"
#include "space/polyhedron.h"

/* One way through the steps so far. Priorities can leave several. */
typedef struct {
    Zone firing, after;
    Tokens *marking; /* after the step; only while it is the last */
    bool *runs;      /* for each variable of `after` */
    Id parent;
} Way;

typedef struct {
    Space *space;
    Reading reading;
    VECTOR(Way) ways;
    size_t first; /* of the ways that have made the most steps */
    Id current;
    size_t step;
    Time sliver; /* in ticks: what an open bound is passed by */
} Dater;

static void add_way(Dater *dater)
{
    Space *space = dater->space;
    for (size_t i = dater->first; i < dater->ways.count; i++)
        if (polyhedron_holds(dater->ways.at[i].after.polyhedron, space->next.polyhedron))
            return;
    Way way = {.runs = NEW(bool, space->next.size),
               .parent = dater->current,
               .marking = COPY(Tokens, space->marking, space->frame->net->places.count)};
    if (way.parent != NO_ID)
        space_copy(space, &way.firing, space->firing);
    space_copy(space, &way.after, &space->next);
    way.after.timer_kept = space->next.timer_kept;
    EACH (const Id, kept, space->next.kept)
        PUSH(way.after.kept, *kept);
    for (size_t i = 1; i < space->next.size; i++)
        way.runs[i] = space_runs(space, &space->next, i);
    PUSH(dater->ways, way);
}

static void visit(void *context, IdSpan members)
{
    Dater *dater = context;
    if (space_step(dater->space, members, TIMER_EXACT, dater->step != dater->reading.start))
        add_way(dater);
}

static void advance(Dater *dater, IdSpan members)
{
    Space *space = dater->space;
    size_t from = dater->first;
    dater->first = dater->ways.count;
    for (dater->current = (Id)from; dater->current < dater->first; dater->current++) {
        Way *way = &dater->ways.at[dater->current];
        memcpy(space->marking, way->marking,
               space->frame->net->places.count * sizeof *space->marking);
        free(way->marking);
        way->marking = NULL;
        space_copy(space, &space->zone, &way->after);
        if (members.count) {
            space_try(space, members, (Visitor){.visit = visit, .context = dater});
        } else {
            Way wait = {.parent = dater->current};
            space_copy(space, &wait.firing, &space->zone);
            PUSH(dater->ways, wait);
        }
    }
}

static Id best_way(Dater *dater, const TimingOptions *options, Extreme *best)
{
    Id chosen = NO_ID;
    for (Id id = (Id)dater->first; id < dater->ways.count; id++) {
        Zone *firing = &dater->ways.at[id].firing;
        bool possible = true;
        EACH (const ClockDemand, demand, options->demands)
            possible =
                possible && space_require(dater->space, firing, demand->transition, demand->bounds);
        if (!possible)
            continue;
        Extreme own = space_timer(dater->space, firing, dater->reading.longest);
        if (chosen == NO_ID || extreme_order(own, *best, dater->reading.longest) > 0) {
            chosen = id;
            *best = own;
        }
    }
    return chosen;
}

/* Fixes the variable at one end of its range, or so many slivers from it if that end is open. */
static Time fix(const Dater *dater, Zone *zone, size_t variable, bool greatest, size_t slivers)
{
    Extreme near = polyhedron_extreme(zone->polyhedron, variable, greatest),
            far = polyhedron_extreme(zone->polyhedron, variable, !greatest);
    Time value = near.ticks, sign = time_whole(greatest ? -1 : 1);
    if (near.endless) {
        const Frame *frame = dater->space->frame;
        value = time_add(far.ticks,
                         time_add(time_div(frame->net->largest_bound, frame->tick), time_whole(1)));
    } else if (near.open) {
        Time room = time_mul(sign, time_sub(far.ticks, near.ticks)),
             gap = time_mul(dater->sliver, time_whole((int64_t)slivers));
        if (!far.endless && time_compare(gap, room) >= 0)
            gap = time_compare(dater->sliver, room) < 0 ? dater->sliver
                                                        : time_div(room, time_whole(2));
        value = time_add(value, time_mul(sign, gap));
    }
    if (time_fits(value))
        polyhedron_require(zone->polyhedron, variable, 0, EQUAL_TO, value);
    return value;
}

/* Keeps the values at the way's step from which waiting leads to the later ones. */
static bool lead_to(Way *way, const Time *later)
{
    const Zone *after = &way->after;
    Polyhedron *firing = way->firing.polyhedron;
    size_t timer = after->timer_kept ? ZONE_TIMER : 0;
    if (timer)
        polyhedron_require(firing, timer, 0, AT_MOST, later[ZONE_TIMER]);
    for (size_t i = zone_first_clock(after); i < after->size; i++) {
        size_t source = zone_source(after, &way->firing, i);
        Time lead = way->runs[i] ? time_sub(later[i], later[ZONE_TIMER]) : later[i];
        if (!time_fits(lead))
            return false;
        if (source)
            polyhedron_require(firing, source, way->runs[i] ? timer : 0, EQUAL_TO, lead);
        else if (way->runs[i] && timer)
            polyhedron_require(firing, timer, 0, EQUAL_TO, time_sub(TIME_ZERO, lead));
    }
    return !polyhedron_is_empty(firing);
}

/* Leaves the timer's value at each step in its date. */
static bool choose_points(Dater *dater, Id id, Schedule *steps)
{
    size_t count = steps->steps.count;
    VECTOR(Time) point = {0};
    bool possible = true;
    for (size_t step = count; possible && step > 0; step--, id = dater->ways.at[id].parent) {
        Way *way = &dater->ways.at[id];
        possible = step == count || lead_to(way, point.at);
        RESERVE(point, way->firing.size);
        /* Each step leaves room for the open bounds of those that are chosen after it. */
        size_t slivers = step == count                                           ? 2 * count
                         : dater->reading.longest && step > dater->reading.start ? 1
                                                                                 : step;
        for (size_t i = 1; possible && i < way->firing.size; i++) {
            bool greatest = i == ZONE_TIMER ? dater->reading.longest && step == count : true;
            point.at[i] = fix(dater, &way->firing, i, greatest, i == ZONE_TIMER ? slivers : step);
            possible = time_fits(point.at[i]);
        }
        steps->steps.at[step - 1].date = possible ? point.at[ZONE_TIMER] : TIME_ZERO;
    }
    free(point.at);
    return possible;
}

static bool write_dates(const Frame *frame, size_t start, Schedule *steps)
{
    bool countable = true;
    for (size_t step = 0; step < steps->steps.count; step++) {
        Time *date = &steps->steps.at[step].date;
        *date = time_add(start && step >= start ? steps->steps.at[start - 1].date : frame->date,
                         time_mul(*date, frame->tick));
        countable &= time_fits(*date);
    }
    return countable;
}

static bool date_by_polyhedra(const Frame *frame, Schedule *steps, Reading reading,
                              const TimingOptions *options, Extreme *best)
{
    Watch watch = options->watch ? *options->watch : (Watch){0};
    Dater dater = {.space = space_new(
                       frame, (SpaceOptions){.kind = SPACE_POLYHEDRA, .verbatim = true}, &watch),
                   .reading = reading,
                   .current = NO_ID};
    int64_t parts = 100;
    while (parts <= 20 * (int64_t)steps->steps.count)
        parts *= 10;
    dater.sliver = time_div(time_fraction(1, parts),
                            time_mul(frame->tick, time_whole(frame->net->denominator)));
    if (space_start(dater.space, TIMER_EXACT))
        add_way(&dater);
    for (dater.step = 1; dater.step <= steps->steps.count && !watch_stops(&watch); dater.step++)
        advance(&dater, schedule_members(steps, dater.step - 1));
    *best = (Extreme){TIME_ZERO, false, false};
    Id last = watch.stopped || !steps->steps.count ? NO_ID : best_way(&dater, options, best);
    bool dated = !steps->steps.count ||
                 (last != NO_ID && !watch.stopped && choose_points(&dater, last, steps) &&
                  write_dates(frame, reading.start, steps));
    EACH (Way, way, dater.ways) {
        zone_free(&way->firing);
        zone_free(&way->after);
        free(way->marking);
        free(way->runs);
    }
    free(dater.ways.at);
    space_free(dater.space);
    return dated;
}

bool dating_is_slow(const Frame *frame)
{
    return frame->net->features & FEATURE_PREEMPTION;
}

bool dating_earliest(const Frame *frame, Schedule *steps, const TimingOptions *options,
                     Extreme *last)
{
    if (dating_is_slow(frame))
        return date_by_polyhedra(frame, steps, (Reading){0}, options, last);
    const size_t most_steps_in_polyhedra = 64;
    bool uncertain = false;
    TimingOptions own = *options;
    own.uncertain = &uncertain;
    Cost cost = timing_solve(frame, steps, &own);
    Schedule exact = uncertain && steps->steps.count <= most_steps_in_polyhedra
                         ? schedule_copy(steps)
                         : (Schedule){0};
    if (exact.steps.count && date_by_polyhedra(frame, &exact, (Reading){0}, options, last) &&
        extreme_cost(*last) < cost) {
        schedule_free(steps);
        *steps = exact;
        return true;
    }
    schedule_free(&exact);
    *last = (Extreme){time_whole(cost_ticks(cost)), cost & 1, false};
    return cost != COST_NONE;
}

bool dating_reading(const Frame *frame, Schedule *steps, Reading reading, Watch *watch)
{
    Extreme best;
    return date_by_polyhedra(frame, steps, reading, &(TimingOptions){.watch = watch}, &best);
}
