/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "space/space.h"

#include "base/limits.h"
#include "space/algebra.h"
#include "space/polyhedron.h"

bool space_has_classes(const Net *net, Rules rules)
{
    return rules.strong && !rules_multiply_clocks(rules) && !(net->features & FEATURE_PREEMPTION);
}

static bool has_spare_clocks(const Space *space)
{
    return rules_multiply_clocks(space->frame->rules) && !space->frame->rules.strong;
}

static bool is_clock_of(const Zone *zone, size_t variable, TransitionId transition)
{
    return variable >= zone_first_clock(zone) && variable < zone->size &&
           zone->clocks.at[variable - zone_first_clock(zone)] == transition;
}

/* A transition of higher priority is also tested for being outside its interval, and so is a clock
 * that may expire and leave the firing to a younger one. */
static ClockLimits clock_limits(const Space *space)
{
    const Net *net = space->frame->net;
    size_t count = net->transitions.count;
    ClockLimits limits = {NEW(bool, count), NEW(Ticks, count), NEW(Ticks, count)};
    bool *both_ways = NEW(bool, count);
    EACH (const Priority, priority, net->priorities)
        both_ways[priority->high] = true;
    for (TransitionId t = 0; t < count; t++) {
        Bounds bounds = space->bounds[t];
        Ticks lower = bounds_wait(bounds) ? bounds.low : -1,
              upper = bounds.high == TICKS_NEVER ? -1 : bounds.high;
        bool exact =
            space->options.exact || both_ways[t] || (has_spare_clocks(space) && upper >= 0);
        limits.timed[t] = lower >= 0 || upper >= 0;
        limits.lower[t] = exact ? MAX(lower, upper) : lower;
        limits.upper[t] = exact ? MAX(lower, upper) : upper;
    }
    free(both_ways);
    return limits;
}

Space *space_new(const Frame *frame, SpaceOptions options, Watch *watch)
{
    const Net *net = frame->net;
    Space *space = NEW(Space, 1);
    if (options.kind == SPACE_ZONES && (net->features & FEATURE_STOPWATCH))
        options.kind = SPACE_POLYHEDRA;
    *space = (Space){
        .frame = frame,
        .options = options,
        .algebra = options.kind == SPACE_CLASSES     ? &ALGEBRA_DOMAINS
                   : options.kind == SPACE_POLYHEDRA ? &ALGEBRA_POLYHEDRA
                                                     : &ALGEBRA_MATRICES,
        .bounds =
            COPY(Bounds, options.bounds ? options.bounds : frame->bounds, net->transitions.count),
        .watch = watch,
        .marking = COPY(Tokens, frame->marking, net->places.count),
        .horizon = COST_NONE,
        .finder = {.stepper = stepper_new(net, frame->rules),
                   .usable = options.usable,
                   .every = options.every,
                   .joinable = options.joinable,
                   .context = space},
    };
    for (TransitionId t = 0; options.kind == SPACE_MARKINGS && t < net->transitions.count; t++)
        space->bounds[t] = (Bounds){0, TICKS_NEVER, false, true};
    space->limits = clock_limits(space);
    return space;
}

void space_free(Space *space)
{
    if (!space)
        return;
    EACH (Zone, piece, space->pieces)
        zone_free(piece);
    while (space->polyhedra.count)
        polyhedron_free(POP(space->polyhedra));
    EACH (IdList, alike, space->alike)
        free(alike->at);
    void *arrays[] = {space->pieces.at,    space->polyhedra.at, space->alike.at,
                      space->bounds,       space->marking,      space->limits.timed,
                      space->limits.lower, space->limits.upper};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    zone_free(&space->zone);
    zone_free(&space->next);
    steps_free(&space->finder);
    superiors_free(&space->superiors);
    arena_free(&space->kept);
    store_free(&space->outlines);
    free(space);
}

size_t space_bytes(const Space *space)
{
    return space->kept.total + space->polyhedra_bytes + store_bytes(&space->outlines);
}

void space_copy(const Space *space, Zone *to, const Zone *from)
{
    to->clocks.count = 0;
    EACH (const Id, clock, from->clocks)
        PUSH(to->clocks, *clock);
    to->timer = from->timer;
    to->used = from->used;
    to->size = from->size;
    space->algebra->copy(to, from);
}

bool space_require(const Space *space, Zone *zone, TransitionId transition, Bounds bounds)
{
    size_t variable = zone_variable(zone, transition);
    return !variable || space->algebra->require(zone, variable, bounds);
}

Extreme space_timer(const Space *space, const Zone *zone, bool greatest)
{
    Extreme extreme = space->algebra->extreme(zone, ZONE_TIMER, greatest);
    if (extreme.endless ||
        (time_fits(extreme.ticks) && extreme.ticks.num / extreme.ticks.den <= LIMIT_DATE))
        return extreme;
    space->watch->stopped = STOP_LIMIT;
    return (Extreme){TIME_ZERO, false, false};
}

bool space_runs(const Space *space, const Zone *zone, size_t variable)
{
    return variable < zone_first_clock(zone) ||
           !rule_freezer(space->frame->net, zone->clocks.at[variable - zone_first_clock(zone)],
                         space->marking);
}

TransitionId space_deadline(const Space *space, const Zone *zone)
{
    EACH (const Id, clock, zone->clocks)
        if (space->frame->rules.strong && space->bounds[*clock].high != TICKS_NEVER &&
            !rule_freezer(space->frame->net, *clock, space->marking))
            return *clock;
    return NO_ID;
}

Ticks space_first_value(const Space *space, const Zone *zone, size_t variable)
{
    if (variable < zone_first_clock(zone))
        return 0;
    TransitionId t = zone->clocks.at[variable - zone_first_clock(zone)];
    FrameClockSpan groups = frame_clocks(space->frame, t);
    Tokens older = (Tokens)(variable - zone_variable(zone, t));
    EACH (const FrameClocks, group, groups)
        if ((older -= group->count) < 0)
            return group->reading;
    return 0;
}

void space_write_variable(const Space *space, const Zone *zone, size_t variable, Text *out)
{
    TransitionId t = zone->clocks.at[variable - zone_first_clock(zone)];
    size_t first = zone_variable(zone, t);
    text_add(out, transition_shown(space->frame->net, t));
    if (is_clock_of(zone, first + 1, t))
        text_printf(out, "#%zu", variable - first + 1);
}

void space_describe(const Space *space, Text *out)
{
    space->algebra->describe(space, &space->zone, out);
}

void algebra_write_range(const Space *space, const char *what, Extreme least, Extreme greatest,
                         Text *out)
{
    Time low = time_mul(least.ticks, space->frame->tick),
         high = time_mul(greatest.ticks, space->frame->tick);
    if (least.endless && greatest.endless)
        return;
    if (!least.endless && !greatest.endless && !time_compare(low, high))
        text_printf(out, "%s = %s\n", what, TIME(low));
    else if (greatest.endless)
        text_printf(out, "%s %s %s\n", what, least.open ? ">" : ">=", TIME(low));
    else if (least.endless)
        text_printf(out, "%s %s %s\n", what, greatest.open ? "<" : "<=", TIME(high));
    else
        text_printf(out, "%s %s %s %s %s\n", TIME(low), least.open ? "<" : "<=", what,
                    greatest.open ? "<" : "<=", TIME(high));
}

bool algebra_past(const Space *space, TransitionId transition, Bounds *past)
{
    Bounds bounds = space->bounds[transition];
    *past = bounds.high == TICKS_NEVER ? bounds : bounds_after(bounds);
    return !space->options.verbatim && (bounds.high == TICKS_NEVER || !space->frame->rules.strong);
}

static bool fits(Space *space, const Zone *zone)
{
    if (zone->clocks.count > LIMIT_CLOCKS)
        space->watch->stopped = STOP_LIMIT;
    return zone->clocks.count <= LIMIT_CLOCKS;
}

static bool settle(Space *space)
{
    const Algebra *algebra = space->algebra;
    if (algebra->wait)
        algebra->wait(space, &space->next, space->bounds);
    if (algebra->widen && (space->options.widened || algebra->splits))
        algebra->widen(space, &space->next);
    return space->watch->stopped != STOP_LIMIT;
}

bool space_start(Space *space, Timer timer)
{
    const Net *net = space->frame->net;
    memcpy(space->marking, space->frame->marking, net->places.count * sizeof *space->marking);
    space->next.timer = timer;
    zone_list_clocks(&space->next, space->frame, space->limits.timed, space->marking);
    if (!fits(space, &space->next))
        return false;
    space->algebra->start(space, &space->next);
    return settle(space);
}

Zone *space_enter(Space *space, Timer timer)
{
    space->zone.timer = timer;
    space->zone.used = 0;
    zone_list_clocks(&space->zone, space->frame, space->limits.timed, space->marking);
    return &space->zone;
}

bool space_step(Space *space, IdSpan members, Timer timer, bool kept)
{
    Zone *next = &space->next;
    next->timer = timer;
    next->timer_kept = kept;
    next->size = zone_first_clock(next) + next->clocks.count;
    space->algebra->step(space, next, space->firing, members);
    return settle(space);
}

static Zone *spare_piece(Space *space)
{
    if (space->piece_count == space->pieces.count)
        PUSH(space->pieces, (Zone){0});
    return &space->pieces.at[space->piece_count];
}

static void drop_piece(Space *space, size_t index)
{
    Zone dropped = space->pieces.at[index];
    space->pieces.at[index] = space->pieces.at[--space->piece_count];
    space->pieces.at[space->piece_count] = dropped;
}

/* Keeps of each piece the parts in which the variable lies within one of the two bounds. Either may
 * be NULL. */
static void narrow(Space *space, size_t variable, const Bounds *one, const Bounds *other)
{
    const Bounds *first = one ? one : other, *second = one ? other : NULL;
    for (size_t i = space->piece_count; i-- > 0;) {
        if (second) {
            Zone *spare = spare_piece(space);
            space_copy(space, spare, &space->pieces.at[i]);
            space->piece_count += space->algebra->require(spare, variable, *second);
        }
        if (!first || !space->algebra->require(&space->pieces.at[i], variable, *first))
            drop_piece(space, i);
    }
    if (space->piece_count > LIMIT_CORNERS) {
        space->watch->stopped = STOP_LIMIT;
        space->piece_count = 0;
    }
}

static void require_unblocked(Space *space, TransitionId member)
{
    const Net *net = space->frame->net;
    for (TransitionId high = superiors_first(&space->superiors, net, member);
         high != NO_ID && space->piece_count; high = superiors_next(&space->superiors, net)) {
        if (!rule_enabled(net, high, space->marking) || rule_freezer(net, high, space->marking))
            continue;
        Bounds bounds = space->bounds[high], before = bounds_before(bounds),
               after = bounds_after(bounds);
        bool expires = bounds.high != TICKS_NEVER && !space->frame->rules.strong;
        size_t variable = zone_variable(&space->zone, high);
        do
            narrow(space, variable, bounds_wait(bounds) ? &before : NULL, expires ? &after : NULL);
        while (expires && is_clock_of(&space->zone, ++variable, high));
    }
}

/* Adds a piece for each younger clock that the member can use, once the one before it has expired.
 */
static void add_spare_clocks(Space *space, TransitionId member)
{
    size_t first = zone_variable(&space->zone, member);
    Bounds bounds = space->bounds[member];
    for (Id used = 1; bounds.high != TICKS_NEVER && is_clock_of(&space->zone, first + used, member);
         used++) {
        Zone *piece = spare_piece(space);
        space_copy(space, piece, &space->zone);
        piece->used = used;
        space->piece_count +=
            space->algebra->require(piece, first + used - 1, bounds_after(bounds)) &&
            space->algebra->require(piece, first + used, bounds);
    }
}

static bool admits(void *context, IdSpan members)
{
    Space *space = context;
    if (space->most_tried && space->tried >= space->most_tried)
        return false;
    space->tried++;
    if (space->algebra->admits)
        return space->algebra->admits(&space->zone, members);
    EACH (const Id, member, members)
        if (rule_freezer(space->frame->net, *member, space->marking))
            return false;
    space->piece_count = 0;
    space_copy(space, spare_piece(space), &space->zone);
    space->pieces.at[0].used = 0;
    space->piece_count = 1;
    EACH (const Id, member, members) {
        if (space->limits.timed[*member])
            narrow(space, zone_variable(&space->zone, *member), &space->bounds[*member], NULL);
        if (has_spare_clocks(space))
            add_spare_clocks(space, *member);
        require_unblocked(space, *member);
    }
    for (size_t i = space->piece_count;
         space->horizon != COST_NONE && space->zone.timer && i-- > 0;)
        if (extreme_cost(space_timer(space, &space->pieces.at[i], false)) >= space->horizon)
            drop_piece(space, i);
    return space->piece_count > 0;
}

/* A clock that runs on for ever can be forgotten only where it is past its last bound. */
static void split_at_last_bounds(Space *space)
{
    for (Id i = 0; i < space->zone.clocks.count; i++) {
        Bounds past;
        if ((!has_spare_clocks(space) && !ids_hold(IDS(space->next.kept), i)) ||
            !algebra_past(space, space->zone.clocks.at[i], &past))
            continue;
        Bounds before = bounds_before(past);
        narrow(space, zone_first_clock(&space->zone) + i, &before, &past);
    }
}

static void visit(void *context, IdSpan members)
{
    Space *space = context;
    space->zone.used = 0;
    zone_follow_clocks(&space->next, &space->zone, &space->finder.stepper, space->limits.timed);
    if (!fits(space, &space->next))
        return;
    if (space->algebra->splits)
        split_at_last_bounds(space);
    for (size_t i = 0; i < (space->algebra->admits ? 1 : space->piece_count); i++) {
        space->firing = space->algebra->admits ? &space->zone : &space->pieces.at[i];
        if (i > 0 || space->firing->used)
            zone_follow_clocks(&space->next, space->firing, &space->finder.stepper,
                               space->limits.timed);

        space->visitor.visit(space->visitor.context, members);
    }
}

static void hold(void *context, const Arc *arc)
{
    const Visitor *visitor = &((Space *)context)->visitor;
    if (visitor->hold)
        visitor->hold(visitor->context, arc);
}

static StepFinder *prepare(Space *space, Visitor visitor)
{
    space->visitor = visitor;
    space->finder.admits = admits;
    space->finder.visit = visit;
    space->finder.hold = hold;
    space->finder.watch = space->watch;
    return &space->finder;
}

void space_successors(Space *space, Visitor visitor)
{
    steps_visit(prepare(space, visitor), space->marking);
}

void space_try(Space *space, IdSpan members, Visitor visitor)
{
    EACH (const Id, member, members)
        if (!rule_enabled(space->frame->net, *member, space->marking))
            return;
    steps_try(prepare(space, visitor), space->marking, members);
}
