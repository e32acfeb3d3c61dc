/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/ends.h"

#include "space/algebra.h"
#include "space/components.h"
#include "space/dating.h"

SpaceOptions ends_space(const Sim *from, bool stays_safe)
{
    bool may_lock = from->rules.strong && from->rules.safe && !stays_safe;
    return (SpaceOptions){.kind = !may_lock && space_has_classes(from->net, from->rules)
                                      ? SPACE_CLASSES
                                      : SPACE_ZONES,
                          .exact = may_lock};
}

static bool is_running(const Space *space, TransitionId transition)
{
    const Net *net = space->frame->net;
    return rule_enabled(net, transition, space->marking) &&
           !rule_freezer(net, transition, space->marking);
}

/* Whether it can still fire when every window that ends has closed, and all others are open. */
static bool lasts(Ends *ends, TransitionId transition)
{
    const Space *space = ends->graph->space;
    const Net *net = ends->graph->net;
    for (TransitionId high = superiors_first(&ends->superiors, net, transition); high != NO_ID;
         high = superiors_next(&ends->superiors, net))
        if (space->bounds[high].high == TICKS_NEVER && is_running(space, high))
            return false;
    return space->bounds[transition].high == TICKS_NEVER;
}

static bool admits(void *context, IdSpan members)
{
    Ends *ends = context;
    const Space *space = ends->graph->space;
    return !rule_freezer(ends->graph->net, LAST(members), space->marking) &&
           (ends->wanted == STEPS_ALL || !ends->steps.steps.count) &&
           (ends->wanted != STEPS_LASTING || lasts(ends, LAST(members)));
}

static void list_step(void *context, IdSpan members)
{
    Ends *ends = context;
    bool expires = false;
    EACH (const Id, member, members)
        expires |= ends->graph->space->bounds[*member].high != TICKS_NEVER;
    if (ends->wanted != STEPS_EXPIRING || expires)
        schedule_add(&ends->steps, TIME_ZERO, members);
}

static bool list_steps(Ends *ends, StepsWanted wanted)
{
    schedule_cut(&ends->steps, 0);
    ends->wanted = wanted;
    steps_visit(&ends->finder, ends->graph->space->marking);
    return ends->steps.steps.count > 0;
}

Ends *ends_new(const Graph *graph, Watch *watch)
{
    Ends *ends = NEW(Ends, 1);
    *ends = (Ends){.graph = graph,
                   .watch = watch,
                   .known = NEW(uint8_t, store_count(&graph->markings.store)),
                   .finder = {.stepper = stepper_new(graph->net, graph->frame.rules),
                              .admits = admits,
                              .visit = list_step,
                              .context = ends,
                              .watch = watch}};
    return ends;
}

void ends_free(Ends *ends)
{
    steps_free(&ends->finder);
    superiors_free(&ends->superiors);
    schedule_free(&ends->steps);
    free(ends->demands.at);
    free(ends->known);
    free(ends);
}

static bool can_block(Ends *ends, const Zone *zone, size_t step, bool just_before);

static bool can_block_by(Ends *ends, const Zone *zone, size_t step, bool just_before,
                         ClockDemand demand)
{
    const Space *space = ends->graph->space;
    Zone narrowed = {0};
    space_copy(space, &narrowed, zone);
    PUSH(ends->demands, demand);
    bool possible = space_require(space, &narrowed, demand.transition, demand.bounds) &&
                    can_block(ends, &narrowed, step + 1, just_before);
    ends->demands.count -= !possible;
    zone_free(&narrowed);
    return possible;
}

/* Looks for clock values in the zone at which each step from `step` on has a member that is too
 * early or outranked, and leaves them in the demands. */
static bool can_block(Ends *ends, const Zone *zone, size_t step, bool just_before)
{
    if (step == ends->steps.steps.count || watch_stops(ends->watch))
        return !ends->watch->stopped;
    const Space *space = ends->graph->space;
    IdSpan members = schedule_members(&ends->steps, step);
    Superiors superiors = {0};
    bool possible = false;
    EACH (const Id, member, members) {
        Bounds early = bounds_before(space->bounds[*member]);
        early.high_open &= !just_before;
        possible = possible ||
                   (bounds_wait(space->bounds[*member]) &&
                    can_block_by(ends, zone, step, just_before, (ClockDemand){*member, early}));
        for (TransitionId high = superiors_first(&superiors, ends->graph->net, *member);
             high != NO_ID && !possible; high = superiors_next(&superiors, ends->graph->net)) {
            Bounds ready = {space->bounds[high].low, TICKS_NEVER,
                            space->bounds[high].low_open || just_before, true};
            possible = is_running(space, high) &&
                       can_block_by(ends, zone, step, just_before, (ClockDemand){high, ready});
        }
    }
    superiors_free(&superiors);
    return possible;
}

/* Lets the zone reach the open deadlines as well, so that a state just short of one can be named.
 */
static void close_deadlines(Space *space, Zone *zone)
{
    Bounds *closed = COPY(Bounds, space->bounds, space->frame->net->transitions.count);
    EACH (const Id, clock, zone->clocks)
        closed[*clock].high_open = false;
    space->algebra->wait(space, zone, closed);
    free(closed);
}

/* A transition is due and yet unable to fire only if the safe rule holds it back, or one above it.
 */
static bool can_lock(Ends *ends, Space *space)
{
    Zone due = {0};
    bool listed = false, locks = false;
    for (size_t i = 0; i < space->zone.clocks.count && !locks; i++) {
        TransitionId t = space->zone.clocks.at[i];
        Bounds bounds = space->bounds[t];
        Refusal refusal;
        if (bounds.high == TICKS_NEVER || !is_running(space, t) ||
            (!net_superiors(ends->graph->net, t).count &&
             stepper_allows(&ends->finder.stepper, space->marking, (IdSpan){&t, 1}, &refusal)))
            continue;
        if (!listed)
            list_steps(ends, STEPS_ALL);
        listed = true;
        ends->demands.count = 0;
        PUSH(ends->demands, (ClockDemand){t, {bounds.high, bounds.high, false, false}});
        space_copy(space, &due, &space->zone);
        if (bounds.high_open)
            close_deadlines(space, &due);
        locks = space_require(space, &due, t, ends->demands.at[0].bounds) &&
                can_block(ends, &due, 0, bounds.high_open);
    }
    zone_free(&due);
    return locks;
}

Ending ends_examine(Ends *ends, Id state)
{
    const Graph *graph = ends->graph;
    uint8_t *known = &ends->known[graph_marking(graph, state)];
    if (*known)
        return (Ending)(*known - 1);
    Space *space = graph_enter(graph, state, ends->watch);
    if (space_deadline(space, &space->zone) == NO_ID) {
        Ending ending = list_steps(ends, STEPS_LASTING)    ? ENDING_NONE
                        : list_steps(ends, STEPS_EXPIRING) ? ENDING_EXPIRED
                                                           : ENDING_DEADLOCK;
        *known = (uint8_t)((ends->watch->stopped ? ENDING_NONE : ending) + 1);
        return (Ending)(*known - 1);
    }
    if (!graph->held_back.count)
        *known = ENDING_NONE + 1;
    bool locks = graph->held_back.count &&
                 (space->options.kind == SPACE_CLASSES ? graph_is_stuck(graph, state)
                                                       : can_lock(ends, space));
    return locks ? ENDING_TIME_LOCK : ENDING_NONE;
}

/* A date by which every window that ends has closed, and every other has opened. */
static Time date_of_calm(const Sim *sim)
{
    Time date = sim->now, unit = {1, sim->net->denominator};
    for (TransitionId t = sim_next_enabled(sim, 0); t != NO_ID; t = sim_next_enabled(sim, t + 1)) {
        Interval window = sim_window(sim, t);
        if (sim->clocks[t].state == CLOCK_RUNNING &&
            (window.endless ? interval_too_early(window, date) : !interval_too_late(window, date)))
            date = time_add(window.endless ? window.low : window.high, unit);
    }
    return date;
}

/* No run reaches an open deadline, so the run then stops within the last tick before it. */
static bool date_lock(Ends *ends, Schedule *run)
{
    ClockDemand *due = ends->demands.at;
    Bounds bounds = ends->graph->space->bounds[due->transition];
    Extreme last;
    if (bounds.high_open)
        due->bounds = (Bounds){bounds.high - 1, bounds.high, true, true};
    schedule_add(run, TIME_ZERO, (IdSpan){0});
    bool dated = dating_earliest(&ends->graph->frame, run,
                                 &(TimingOptions){.demands = {due, ends->demands.count}}, &last);
    size_t count = run->steps.count;
    if (!dated || !time_compare(count > 1 ? run->steps.at[count - 2].date : ends->graph->frame.date,
                                schedule_end(run)))
        schedule_cut(run, count - 1);
    return dated;
}

bool ends_run(Ends *ends, Id state, Ending ending, Sim *sim, Schedule *run)
{
    Refusal refusal;
    Extreme last;
    graph_path(ends->graph, state, run);
    bool dated = ending == ENDING_TIME_LOCK && ends->graph->space->options.kind != SPACE_CLASSES &&
                 date_lock(ends, run);
    if ((!dated && !dating_earliest(&ends->graph->frame, run, &(TimingOptions){0}, &last)) ||
        sim_play(sim, run, &refusal) < run->steps.count)
        return false;
    if (ending == ENDING_TIME_LOCK || ending_of(sim, ends->watch) != ENDING_NONE)
        return true;
    schedule_add(run, date_of_calm(sim), (IdSpan){0});
    return sim_move(sim, schedule_end(run), (IdSpan){0}, &refusal);
}

TransitionId ends_instant_deadline(const Space *space)
{
    EACH (const Id, clock, space->zone.clocks)
        if (space->frame->rules.strong && space->bounds[*clock].high == 0 &&
            is_running(space, *clock))
            return *clock;
    return NO_ID;
}

bool *ends_frozen(const Graph *graph, Watch *watch)
{
    bool *marks = NEW(bool, graph->parents.count), possible = false;
    for (TransitionId t = 0; t < graph->net->transitions.count; t++)
        possible |=
            graph->frame.rules.strong && graph->space->bounds[t].high == 0 && graph->fires[t];
    if (!possible)
        return marks;
    for (Id state = 0; state < graph->parents.count && !watch_stops(watch); state++)
        marks[state] = !graph_edges(graph, state).count ||
                       ends_instant_deadline(graph_enter(graph, state, watch)) == NO_ID;
    Components components = {.graph = graph};
    if (!watch->stopped && components_find(&components, watch))
        components_spread(&components, marks);
    for (Id state = 0; state < graph->parents.count; state++)
        marks[state] = !marks[state] && !watch->stopped;
    components_free(&components);
    return marks;
}

EndCounts ends_count(const Graph *graph, const Sim *from, Watch *watch)
{
    EndCounts counts = {0};
    Ends *ends = ends_new(graph, watch);
    bool *frozen = ends_frozen(graph, watch),
         *locked = NEW(bool, store_count(&graph->markings.store));
    for (Id state = 0; state < graph->edge_ends.count; state++) {
        bool stuck = graph_is_stuck(graph, state);
        Ending ending = frozen[state] ? ENDING_TIME_LOCK
                        : (stuck || graph->held_back.count) && !watch_stops(watch)
                            ? ends_examine(ends, state)
                            : ENDING_NONE;
        counts.deadlocks += ending == ENDING_DEADLOCK;
        counts.expired += ending == ENDING_EXPIRED && stuck;
        counts.time_locks += ending == ENDING_TIME_LOCK && !locked[graph_marking(graph, state)];
        locked[graph_marking(graph, state)] |= ending == ENDING_TIME_LOCK;
    }
    if (graph->complete && graph->held_back.count && graph->space->options.kind == SPACE_CLASSES) {
        Graph *zones = graph_explore(from, (GraphOptions){.space = ends_space(from, false)}, watch);
        size_t in_zones = ends_count(zones, from, watch).time_locks;
        counts.time_locks = MAX(counts.time_locks, in_zones);
        graph_free(zones);
    }
    ends_free(ends);
    free(frozen);
    free(locked);
    return counts;
}
