/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/slack.h"

#include "base/heap.h"
#include "sim/timing.h"

/* Step `to` comes after step `from`; steps count from 1. If it is timed, the firing's lower bound
 * lies between. */
typedef struct {
    Id from, to, firing;
    Ticks gap;
    bool timed;
} Need;

typedef struct {
    Id step;
    Tokens count;
} Supply;

typedef struct {
    VECTOR(Supply) supplies;
    size_t oldest;
    Id writer;      /* the last step that changed it */
    IdList testers; /* since then */
} Traffic;

typedef struct {
    const Frame *frame;
    Schedule steps;     /* as small as they can be */
    IdList firings;     /* for each of their firings, its index in the schedule that was given */
    VECTOR(Need) needs; /* in the order of `to` */
    Ticks end, *earliest, *latest;
    Watch *watch;
} Network;

/* Members that can fire one after another do; the rest stay one step. */
static void split_steps(Network *network, const Schedule *given, bool splits)
{
    const Frame *frame = network->frame;
    Stepper stepper = stepper_new(frame->net, frame->rules);
    Tokens *marking = COPY(Tokens, frame->marking, frame->net->places.count);
    IdList left = {0};
    Refusal refusal;
    schedule_cut(&network->steps, 0);
    network->firings.count = 0;
    for (size_t step = 0; step < given->steps.count; step++) {
        left.count = 0;
        for (Id i = 0; i < schedule_members(given, step).count; i++) {
            Id firing = (Id)given->steps.at[step].first + i;
            IdSpan alone = {&given->fired.at[firing], 1};
            if (splits && stepper_fire(&stepper, marking, alone, &refusal)) {
                schedule_add(&network->steps, TIME_ZERO, alone);
                PUSH(network->firings, firing);
            } else {
                PUSH(left, firing);
            }
        }
        if (!left.count)
            continue;
        EACH (Id, firing, left) {
            PUSH(network->firings, *firing);
            *firing = given->fired.at[*firing];
        }
        schedule_add(&network->steps, TIME_ZERO, IDS(left));
        stepper_fire(&stepper, marking, IDS(left), &refusal);
    }
    free(left.at);
    free(marking);
    stepper_free(&stepper);
}

static Ticks end_of(const Network *network, Schedule *steps, size_t stretched, Ticks stretch)
{
    Cost cost = timing_solve(
        network->frame, steps,
        &(TimingOptions){.watch = network->watch, .stretched = stretched, .stretch = stretch});
    return cost == COST_NONE ? TICKS_NEVER : cost_ticks(cost);
}

/* `since` is the step at which the firing's clock started. */
static void add_need(Network *network, Id from, Need need, Id since)
{
    need.from = from;
    need.timed = from <= since;
    need.gap = need.timed ? need.gap : 0;
    if (from && from != need.to)
        PUSH(network->needs, need);
}

static bool order_matters(const Frame *frame, PlaceId place)
{
    return frame->rules.safe || place_arcs(frame->net, place, ARC_READ, ARC_RESET).count;
}

static void add_arc_needs(Network *network, Traffic *traffic, const Arc *arc, Need need, Id since)
{
    bool tests = arc->kind == ARC_READ || arc->kind == ARC_INHIBITOR,
         guards = tests || arc->kind == ARC_INPUT;
    if (order_matters(network->frame, arc->place))
        add_need(network, traffic->writer, need, guards ? since : 0);
    if (tests) {
        PUSH(traffic->testers, need.to);
        return;
    }
    while (traffic->testers.count)
        add_need(network, POP(traffic->testers), need, 0);
    traffic->writer = need.to;
    if (arc->kind == ARC_OUTPUT)
        PUSH(traffic->supplies, (Supply){need.to, arc->weight});
    if (arc->kind == ARC_RESET)
        traffic->oldest = traffic->supplies.count;
    for (Tokens wanted = arc->kind == ARC_INPUT ? arc->weight : 0;
         wanted > 0 && traffic->oldest < traffic->supplies.count;) {
        Supply *supply = &traffic->supplies.at[traffic->oldest];
        Tokens taken = MIN(wanted, supply->count);
        add_need(network, supply->step, need, since);
        wanted -= taken;
        traffic->oldest += (supply->count -= taken) == 0;
    }
}

/* The simulator is in the frame's state, and tells when each clock started. */
static bool find_needs(Network *network, Sim *sim)
{
    const Frame *frame = network->frame;
    size_t start = sim->cursor, fired = sim->enabled_since.count;
    Refusal refusal;
    if (sim_play(sim, &network->steps, &refusal) < network->steps.steps.count)
        return false;
    Traffic *traffic = NEW(Traffic, frame->net->places.count);
    Id *previous = NEW(Id, frame->net->transitions.count);
    for (PlaceId p = 0; p < frame->net->places.count; p++)
        if (frame->marking[p])
            PUSH(traffic[p].supplies, (Supply){0, frame->marking[p]});
    for (Id step = 1, firing = 0; step <= network->steps.steps.count; step++) {
        IdSpan members = schedule_members(&network->steps, step - 1);
        EACH (const Id, t, members) {
            Id since = (Id)(MAX(sim->enabled_since.at[fired + firing], start) - start);
            Need need = {0, step, firing++, frame->bounds[*t].low, true};
            ArcSpan arcs = transition_arcs(frame->net, *t, ARC_INPUT, ARC_OUTPUT);
            PUSH(network->needs, need);
            LAST(network->needs).gap -= since ? 0 : MAX(frame->clocks[*t], 0);
            if (need.gap)
                add_need(network, previous[*t], need, since);
            previous[*t] = step;
            EACH (const Arc, arc, arcs)
                add_arc_needs(network, &traffic[arc->place], arc, need, since);
        }
    }
    for (PlaceId p = 0; p < frame->net->places.count; p++) {
        free(traffic[p].supplies.at);
        free(traffic[p].testers.at);
    }
    free(traffic);
    free(previous);
    return true;
}

static void date_early(const Network *network, Id stretched, Ticks stretch, Ticks *dates)
{
    memset(dates, 0, (network->steps.steps.count + 1) * sizeof *dates);
    EACH (const Need, need, network->needs)
        dates[need->to] =
            MAX(dates[need->to], dates[need->from] + need->gap +
                                     (need->timed && need->firing == stretched ? stretch : 0));
}

/* Whether the end is kept when the steps are sorted by the dates that their needs give them. With
 * `last_stays`, the last step is still the last. */
static bool fits_sorted(const Network *network, Id firing, Ticks stretch, bool last_stays)
{
    size_t count = network->steps.steps.count, stretched = 0;
    Ticks *dates = NEW(Ticks, count + 1);
    Heap order = {0};
    Schedule sorted = {0};
    date_early(network, firing, stretch, dates);
    for (Id step = 1; step <= count; step++)
        heap_push(&order, (HeapItem){last_stays && step == count ? TICKS_NEVER : dates[step], step,
                                     step - 1});
    while (order.count) {
        Id step = heap_pop(&order).id;
        IdSpan members = schedule_members(&network->steps, step);
        size_t first = network->steps.steps.at[step].first;
        if (firing >= first && firing < first + members.count)
            stretched = sorted.fired.count + firing - first + 1;
        schedule_add(&sorted, TIME_ZERO, members);
    }
    bool fits = end_of(network, &sorted, stretched, stretch) <= network->end;
    schedule_free(&sorted);
    free(order.at);
    free(dates);
    return fits;
}

static Ticks confirm(Network *network, Id firing, Ticks most, bool last_stays)
{
    Ticks least = 0;
    if (!most || fits_sorted(network, firing, most, last_stays))
        return most;
    while (least < most) {
        Ticks middle = most - (most - least) / 2;
        if (end_of(network, &network->steps, firing + 1, middle) <= network->end ||
            fits_sorted(network, firing, middle, last_stays))
            least = middle;
        else
            most = middle - 1;
    }
    return least;
}

static void measure(Network *network, bool last_stays, Time *slack)
{
    size_t count = network->steps.steps.count, firings = network->firings.count;
    Ticks *room = NEW(Ticks, firings);
    network->earliest = NEW(Ticks, count + 1);
    network->latest = NEW(Ticks, count + 1);
    date_early(network, NO_ID, 0, network->earliest);
    for (size_t step = 0; step <= count; step++)
        network->latest[step] = network->end;
    for (size_t firing = 0; firing < firings; firing++)
        room[firing] = TICKS_NEVER;
    for (size_t i = network->needs.count; i-- > 0;) {
        const Need *need = &network->needs.at[i];
        Ticks latest = network->latest[need->to] - need->gap;
        network->latest[need->from] = MIN(network->latest[need->from], latest);
        if (need->timed)
            room[need->firing] = MIN(room[need->firing], latest - network->earliest[need->from]);
    }
    for (Id firing = 0; firing < firings && !watch_stops(network->watch); firing++) {
        watch_status(network->watch, "firing %u of %zu", firing + 1, firings);
        slack[network->firings.at[firing]] =
            time_mul(network->frame->tick,
                     time_whole(confirm(network, firing, MAX(room[firing], 0), last_stays)));
    }
    free(room);
    free(network->earliest);
    free(network->latest);
}

Time *slack_find(Sim *sim, size_t start, const Goal *goal, Watch *watch, Text *error)
{
    size_t cursor = sim->cursor;
    sim_goto(sim, start);
    Sim *own = sim_copy(sim);
    sim_goto(sim, cursor);
    Frame frame = frame_new(own, TIME_ZERO);
    Schedule given = schedule_from(&sim->run, start);
    Network network = {.frame = &frame, .watch = watch};
    Time *slack = NEW(Time, sim->run.fired.count + 1);
    size_t before = own->enabled_since.count;
    network.end = end_of(&network, &given, 0, 0);
    split_steps(&network, &given, !goal_counts_firings(goal));
    if (end_of(&network, &network.steps, 0, 0) != network.end) {
        split_steps(&network, &given, false);
        end_of(&network, &network.steps, 0, 0);
    }
    bool done = (!(sim->net->features & FEATURE_PREEMPTION) ||
                 FAIL(error, "slack is not defined with priorities or stopwatches; `sweep "
                             "interval` shows what a longer firing does")) &&
                ((network.end != TICKS_NEVER &&
                  time_compare(frame_date(&frame, network.end), schedule_end(&sim->run)) <= 0 &&
                  find_needs(&network, own)) ||
                 watch->stopped ||
                 FAIL(error, "this schedule lets a clock expire to use a younger one, so it has no "
                             "slack; `sweep interval` shows what a longer firing does"));
    if (done && !watch->stopped)
        measure(&network, goal_counts_firings(goal), slack + before);
    free(network.needs.at);
    free(network.firings.at);
    schedule_free(&network.steps);
    schedule_free(&given);
    frame_free(&frame);
    sim_free(own);
    if (done && !watch->stopped)
        return slack;
    free(slack);
    return NULL;
}
