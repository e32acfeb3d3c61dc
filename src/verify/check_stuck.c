/* SPDX-License-Identifier: GPL-3.0-or-later */
/* States with no way on: deadlocks, and time-locks, in which time itself cannot pass. */
#include "verify/checker.h"

#include "sim/explain.h"
#include "sim/walk.h"

enum { WALKS = 200, LONGEST_WALK = 2000, NAMED_OBSTACLES = 2 };

static bool is_goal(const Checker *checker, const Tokens *marking)
{
    return goal_is_set(checker->goal) &&
           rule_goal_holds(checker->net, checker->goal, marking, (IdSpan){0});
}

/* Transitions that have some of their tokens show who waits for whom. */
static void explain_deadlock(Checker *checker, Text *out)
{
    const Net *net = checker->net;
    size_t named = 0;
    text_add(out, "nothing can fire, with ");
    checker_write_marking(checker, out);
    for (TransitionId t = 0; t < net->transitions.count && named < NAMED_OBSTACLES; t++) {
        ArcSpan inputs = net_inputs(net, t);
        bool begun = !inputs.count;
        EACH (const Arc, arc, inputs)
            begun |= checker->sim->marking[arc->place] > 0;
        if (!begun)
            continue;
        Outlook outlook = explain_outlook(checker->sim, t);
        text_printf(out, "%s %s %s", named++ ? "," : ":", transition_shown(net, t),
                    outlook.standing == STANDING_HELD ? "is " : "");
        explain_briefly(checker->sim, &outlook, out);
    }
}

static void explain_lock(Checker *checker, TransitionId due, Text *out)
{
    text_printf(out, "time stops at date %s, where %s is due and nothing can fire; ",
                TIME(sim_window(checker->sim, due).high), transition_shown(checker->net, due));
    Refusal refusal;
    if (!stepper_allows(&checker->stepper, checker->sim->marking, (IdSpan){&due, 1}, &refusal))
        explain_refusal(checker->sim, &refusal, out);
}

/* The steps that the marking allows, time aside. */
typedef struct {
    Checker *checker;
    StepFinder finder;
    Schedule steps;
    VECTOR(ClockDemand) demands;
    bool *deadlock_seen, *lock_seen; /* for each marking, and each transition */
} Inspector;

static void list_step(void *context, IdSpan members)
{
    schedule_add(&((Inspector *)context)->steps, TIME_ZERO, members);
}

static void list_steps(Inspector *inspector)
{
    schedule_cut(&inspector->steps, 0);
    steps_visit(&inspector->finder, inspector->checker->marking);
}

/* Looks for clock values in the zone at which each step from `step` on has a member that is too
 * early, and leaves them in the demands. */
static bool can_be_too_early(Inspector *inspector, const Zone *zone, size_t step, bool just_before)
{
    if (step == inspector->steps.steps.count)
        return true;
    IdSpan members = schedule_members(&inspector->steps, step);
    Zone narrowed = {0};
    bool possible = false;
    for (size_t i = 0; i < members.count && !possible; i++) {
        Bounds bounds = inspector->checker->graph->frame.bounds[members.at[i]];
        Bounds early = {0, bounds.low, false, !bounds.low_open && !just_before};
        if (!bounds.low && !bounds.low_open)
            continue;
        zone_copy(&narrowed, zone);
        PUSH(inspector->demands, (ClockDemand){members.at[i], early});
        possible = zone_require(&narrowed, members.at[i], early) &&
                   can_be_too_early(inspector, &narrowed, step + 1, just_before);
        inspector->demands.count -= !possible;
    }
    zone_free(&narrowed);
    return possible;
}

/* Lets the zone reach the open deadlines as well, so that a state just short of one can be named.
 */
static void close_deadlines(const Checker *checker, Zone *zone)
{
    Bounds *closed = COPY(Bounds, checker->graph->frame.bounds, checker->net->transitions.count);
    EACH (const Id, clock, zone->clocks)
        closed[*clock].high_open = false;
    zone_wait(zone, &(ClockLimits){.bounds = closed}, true);
    free(closed);
}

/* No run reaches an open deadline, so the run then stops within the last tick before it. */
static void report_lock(Inspector *inspector, Id state, TransitionId due)
{
    Checker *checker = inspector->checker;
    Finding *finding = checker_add(checker, FINDING_TIME_LOCK);
    inspector->lock_seen[due] = true;
    if (!finding)
        return;
    TimingOptions options = {.demands = {inspector->demands.at, inspector->demands.count}};
    Bounds bounds = checker->graph->frame.bounds[due];
    if (bounds.high_open)
        inspector->demands.at[0].bounds = (Bounds){bounds.high - 1, bounds.high, true, true};
    if (checker_give_path(checker, finding, state, &options))
        explain_lock(checker, due, &finding->cause);
    else
        text_printf(&finding->cause, "time stops where %s is due and the safe rule holds it back",
                    transition_shown(checker->net, due));
}

/* Only a transition that the safe rule holds back can be due and yet unable to fire. */
static void seek_lock(Inspector *inspector, Id state)
{
    Checker *checker = inspector->checker;
    Zone due = {0};
    bool listed = false;
    EACH (const Id, clock, checker->zone.clocks) {
        Bounds bounds = checker->graph->frame.bounds[*clock];
        Refusal refusal;
        if (bounds.high == TICKS_NEVER || inspector->lock_seen[*clock] ||
            stepper_allows(&checker->stepper, checker->marking, (IdSpan){clock, 1}, &refusal))
            continue;
        if (!listed)
            list_steps(inspector);
        listed = true;
        ClockDemand at_deadline = {*clock, {bounds.high, bounds.high, false, false}};
        inspector->demands.count = 0;
        PUSH(inspector->demands, at_deadline);
        zone_copy(&due, &checker->zone);
        if (bounds.high_open)
            close_deadlines(checker, &due);
        if (!checker->watch->stopped && zone_require(&due, *clock, at_deadline.bounds) &&
            can_be_too_early(inspector, &due, 0, bounds.high_open))
            report_lock(inspector, state, *clock);
    }
    zone_free(&due);
}

static bool has_deadline(const Checker *checker)
{
    EACH (const Id, clock, checker->zone.clocks)
        if (checker->graph->frame.bounds[*clock].high != TICKS_NEVER)
            return true;
    return false;
}

/* Under weak semantics anything can be left to expire, so only a marking with no step counts. */
static void seek_deadlock(Inspector *inspector, Id state)
{
    Checker *checker = inspector->checker;
    Id marking =
        markings_add(&checker->graph->markings, checker->marking, checker->net->places.count);
    if (inspector->deadlock_seen[marking] || (checker->rules.strong && has_deadline(checker)))
        return;
    inspector->deadlock_seen[marking] = true;
    list_steps(inspector);
    Finding *finding = inspector->steps.steps.count || checker->watch->stopped ||
                               is_goal(checker, checker->marking)
                           ? NULL
                           : checker_add(checker, FINDING_DEADLOCK);
    if (finding && checker_give_path(checker, finding, state, NULL))
        explain_deadlock(checker, &finding->cause);
    else if (finding)
        text_add(&finding->cause,
                 "a marking in which nothing can fire is reachable, at dates too large to count");
}

static TransitionId instant_deadline(const Checker *checker)
{
    EACH (const Id, clock, checker->zone.clocks)
        if (checker->graph->frame.bounds[*clock].high == 0)
            return *clock;
    return NO_ID;
}

/* Time also stops where a transition [0,0] is enabled in every state that can follow. */
static void seek_endless_instant(Checker *checker, bool *frozen)
{
    const Graph *graph = checker->graph;
    for (bool changed = true; changed && !watch_stops(checker->watch);) {
        changed = false;
        for (Id state = (Id)graph->edge_ends.count; state-- > 0;) {
            EdgeSpan edges = graph_edges(graph, state);
            EACH (const Edge, edge, edges)
                if (frozen[state] && !frozen[edge->state]) {
                    frozen[state] = false;
                    changed = true;
                }
        }
    }
    for (Id state = 0; state < graph->edge_ends.count && !checker->watch->stopped; state++) {
        Finding *finding = frozen[state] ? checker_add(checker, FINDING_TIME_LOCK) : NULL;
        if (!finding)
            continue;
        graph_state(graph, state, checker->marking, &checker->zone);
        text_printf(&finding->cause,
                    "time never passes again: %s [0,0], or another like it, is always due at once",
                    transition_shown(checker->net, instant_deadline(checker)));
        checker_give_path(checker, finding, state, NULL);
        break;
    }
}

void check_stuck_states(Checker *checker)
{
    const Graph *graph = checker->graph;
    Inspector inspector = {.checker = checker,
                           .finder = {.stepper = stepper_new(checker->net, checker->rules.safe),
                                      .visit = list_step,
                                      .context = &inspector,
                                      .watch = checker->watch},
                           .deadlock_seen = NEW(bool, store_count(&graph->markings.store)),
                           .lock_seen = NEW(bool, checker->net->transitions.count)};
    bool *frozen = NEW(bool, graph->parents.count),
         may_lock = checker->rules.strong && graph->kind == GRAPH_ZONES, may_freeze = false;
    for (TransitionId t = 0; t < checker->net->transitions.count; t++)
        may_freeze |= checker->rules.strong && graph->frame.bounds[t].high == 0;
    for (Id state = 0; state < graph->edge_ends.count && !checker->watch->stopped; state++) {
        bool stuck = graph_is_stuck(graph, state);
        if ((!stuck && !may_lock && !may_freeze) || watch_stops(checker->watch))
            continue;
        graph_state(graph, state, checker->marking, &checker->zone);
        if (stuck)
            seek_deadlock(&inspector, state);
        if (may_lock)
            seek_lock(&inspector, state);
        frozen[state] = may_freeze && !stuck && instant_deadline(checker) != NO_ID;
    }
    if (may_freeze)
        seek_endless_instant(checker, frozen);
    free(frozen);
    steps_free(&inspector.finder);
    schedule_free(&inspector.steps);
    free(inspector.demands.at);
    free(inspector.deadlock_seen);
    free(inspector.lock_seen);
}

/* Breadth first stays near the start, and random runs go deep. */
void check_by_walking(Checker *checker)
{
    Sim *sim = checker->sim;
    Random random = {1};
    for (int walk = 0;
         walk < WALKS && !checker->counts[FINDING_DEADLOCK] && !watch_stops(checker->watch);
         walk++) {
        sim_goto(sim, 0);
        while (sim->cursor < LONGEST_WALK && walk_move(sim, &random, checker->watch))
            continue;
        if (sim_next_enabled(sim, 0) != NO_ID || is_goal(checker, sim->marking))
            continue;
        Finding *finding = checker_add(checker, FINDING_DEADLOCK);
        finding->has_run = true;
        schedule_append(&finding->run, &sim->run, sim->cursor);
        explain_deadlock(checker, &finding->cause);
    }
}
