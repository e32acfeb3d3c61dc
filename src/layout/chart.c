/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "layout/chart.h"

#include "base/portable.h"
#include "sim/critical.h"

#include <inttypes.h>

enum { MOST_ROWS = 8 };

typedef struct {
    Arrivals arrivals;
    size_t oldest;
} Queue;

typedef struct {
    const Sim *sim;
    const Resources *resources;
    Chart chart;
    Queue *queues; /* for each place */
    Id *lane_of;   /* for each transition: its lane plus one */
} Builder;

static Id job_of(const Builder *builder, TransitionId transition, Id otherwise)
{
    ArcSpan arcs = transition_arcs(builder->sim->net, transition, ARC_INPUT, ARC_OUTPUT);
    EACH (const Arc, arc, arcs)
        if (builder->resources->job[arc->place])
            return builder->resources->job[arc->place];
    return otherwise;
}

static void add_use(Builder *builder, Id resource, Bar bar, double amount)
{
    if (resource >= builder->chart.lanes.count || time_compare(bar.from, bar.to) >= 0)
        return;
    Lane *lane = &builder->chart.lanes.at[resource];
    PUSH(lane->bars, bar);
    lane->load += amount * time_real(time_sub(bar.to, bar.from)) /
                  (double)builder->resources->idle.at[resource].weight;
}

/* Tokens leave a place, oldest first, and with them whatever they held. */
static void leave(Builder *builder, PlaceId place, Tokens count, Bar bar)
{
    Queue *queue = &builder->queues[place];
    bar.label = place_shown(builder->sim->net, place);
    bar.task = (Node){NODE_PLACE, place};
    bar.job = builder->resources->job[place] ? builder->resources->job[place] : place;
    bar.ready = bar.to;
    while (count > 0 && queue->oldest < queue->arrivals.count) {
        Arrival *oldest = &queue->arrivals.at[queue->oldest];
        Tokens taken = MIN(count, oldest->count);
        bar.from = oldest->date;
        EACH (const Weighted, held, builder->resources->held_in[place])
            if (builder->resources->idle.at[held->id].id != place)
                add_use(builder, held->id, bar, (double)taken * (double)held->weight);
        count -= taken;
        oldest->count -= taken;
        queue->oldest += oldest->count == 0;
    }
}

static void add_to_resources(Builder *builder, TransitionId transition, Bar bar)
{
    const Net *net = builder->sim->net;
    ArcSpan inputs = net_inputs(net, transition), outputs = net_outputs(net, transition);
    EACH (const Arc, arc, inputs) {
        leave(builder, arc->place, arc->weight, bar);
        /* A transition that waits on the idle place itself uses the resource meanwhile. */
        Bar waiting = bar;
        waiting.from = time_max(time_sub(bar.to, net->transitions.at[transition].interval.low),
                                builder->chart.start);
        waiting.ready = bar.to;
        EACH (const Weighted, held, builder->resources->held_in[arc->place])
            if (builder->resources->idle.at[held->id].id == arc->place)
                add_use(builder, held->id, waiting, (double)arc->weight);
    }
    EACH (const Arc, arc, outputs)
        if (builder->resources->held_in[arc->place].count)
            PUSH(builder->queues[arc->place].arrivals, (Arrival){bar.to, arc->weight});
}

static bool uses_resource(const Builder *builder, TransitionId transition)
{
    ArcSpan inputs = net_inputs(builder->sim->net, transition);
    EACH (const Arc, arc, inputs)
        if (builder->resources->held_in[arc->place].count)
            return true;
    return false;
}

static bool has_stopwatch(const Net *net, TransitionId transition)
{
    return transition_arcs(net, transition, ARC_STOPWATCH, ARC_STOPWATCH_INHIBITOR).count;
}

static Lane *own_lane(Builder *builder, TransitionId transition)
{
    if (!builder->lane_of[transition]) {
        PUSH(builder->chart.lanes, (Lane){.name = transition_shown(builder->sim->net, transition),
                                          .node = {NODE_TRANSITION, transition}});
        builder->lane_of[transition] = (Id)builder->chart.lanes.count;
    }
    return &builder->chart.lanes.at[builder->lane_of[transition] - 1];
}

/* The clocks that stand still from the present state until the date. */
static void add_pauses(Builder *builder, Time until)
{
    const Sim *sim = builder->sim;
    for (TransitionId t = sim_next_enabled(sim, 0); t != NO_ID && time_compare(sim->now, until) < 0;
         t = sim_next_enabled(sim, t + 1)) {
        if (sim->clocks[t].state != CLOCK_FROZEN)
            continue;
        Lane *lane = own_lane(builder, t);
        if (lane->pauses.count && !time_compare(LAST(lane->pauses).to, sim->now))
            LAST(lane->pauses).to = until;
        else
            PUSH(lane->pauses, (Bar){.from = sim->now, .to = until});
        builder->chart.has_pauses = true;
    }
}

static void add_firing(Builder *builder, size_t step, size_t firing, bool critical,
                       const Time *slack)
{
    const Sim *sim = builder->sim;
    TransitionId t = sim->run.fired.at[firing];
    Time enabled = sim_date_at(sim, sim->enabled_since.at[firing]);
    Bar bar = {.from = time_max(enabled, builder->chart.start),
               .to = sim->run.steps.at[step].date,
               .ready = time_add(enabled, sim->net->transitions.at[t].interval.low),
               .label = transition_shown(sim->net, t),
               .task = {NODE_TRANSITION, t},
               .job = job_of(builder, t, t),
               .critical = critical,
               .slack = slack ? slack[firing] : TIME_NONE};
    if (builder->chart.by_resource) {
        add_to_resources(builder, t, bar);
        /* Work that needs no resource keeps a lane of its own, since it may set the duration. */
        if (!has_stopwatch(sim->net, t) &&
            (uses_resource(builder, t) || !sim->net->transitions.at[t].interval.low.num))
            return;
    }
    Lane *lane = own_lane(builder, t);
    EACH (const Bar, pause, lane->pauses)
        if (time_compare(pause->from, enabled) >= 0 && time_compare(pause->from, bar.ready) < 0)
            bar.ready = time_add(bar.ready, time_sub(pause->to, pause->from));
    bar.label = "";
    PUSH(lane->bars, bar);
}

static void add_intervention(Builder *builder, const Intervention *by_hand)
{
    Time date = builder->sim->run.steps.at[by_hand->step].date;
    Queue *queue = &builder->queues[by_hand->place];
    Tokens held = 0;
    Text name = {0};
    for (size_t i = queue->oldest; i < queue->arrivals.count; i++)
        held += queue->arrivals.at[i].count;
    leave(builder, by_hand->place, held - by_hand->tokens, (Bar){.to = date});
    if (by_hand->tokens > held && builder->resources->held_in[by_hand->place].count)
        PUSH(queue->arrivals, (Arrival){date, by_hand->tokens - held});
    text_printf(&name, "%s=%" PRId64, place_shown(builder->sim->net, by_hand->place),
                by_hand->tokens);
    Lane lane = {.name = arena_string(&builder->chart.strings, name.chars, name.length),
                 .node = {NODE_PLACE, by_hand->place},
                 .by_hand = true};
    PUSH(lane.bars, (Bar){.from = date,
                          .to = date,
                          .ready = date,
                          .label = "",
                          .task = lane.node,
                          .critical = true});
    PUSH(builder->chart.lanes, lane);
    text_free(&name);
}

static int compare_bars(const void *left, const void *right)
{
    const Bar *a = left, *b = right;
    int order = time_compare(a->from, b->from);
    order = order ? order : time_compare(a->to, b->to);
    return order ? order : strcmp(a->label, b->label);
}

static void arrange(Lane *lane, Time span)
{
    Time free_from[MOST_ROWS];
    SORT(lane->bars, compare_bars);
    EACH (Bar, bar, lane->bars) {
        while (bar->row < lane->rows && bar->row + 1 < MOST_ROWS &&
               time_compare(free_from[bar->row], bar->from) > 0)
            bar->row++;
        free_from[bar->row] = bar->to;
        lane->rows = MAX(lane->rows, bar->row + 1);
    }
    lane->rows = MAX(lane->rows, 1U);
    lane->load = span.num ? MIN(1.0, lane->load / time_real(span)) : 0;
}

/* Resources that are numbered, such as m1 to m10, go in the order of their numbers. */
static int compare_lanes(const void *left, const void *right)
{
    return portable_compare_numbered(((const Lane *)left)->name, ((const Lane *)right)->name);
}

static void order_numbered(Lane *lanes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!strpbrk(lanes[i].name, "0123456789"))
            return;
    if (count)
        qsort(lanes, count, sizeof *lanes, compare_lanes);
}

static void add_moves(Builder *builder, const ChartRequest *request)
{
    const Sim *sim = builder->sim;
    Chain chain = request->critical ? critical_chain(sim) : (Chain){0};
    bool *critical = NEW(bool, request->critical ? sim->run.fired.count : 0);
    EACH (const ChainLink, link, chain)
        critical[link->firing] = true;
    for (size_t step = request->first; step < request->last; step++) {
        for (size_t i = 0, firing = sim->run.steps.at[step].first;
             i < schedule_members(&sim->run, step).count; i++, firing++)
            add_firing(builder, step, firing, request->critical && critical[firing],
                       request->slack);
        const Intervention *by_hand = schedule_intervention(&sim->run, step);
        if (by_hand)
            add_intervention(builder, by_hand);
    }
    free(critical);
    free(chain.at);
}

/* A bar goes to the lane of the first place of its job, and is named after its resource. */
static void regroup_by_job(Builder *builder)
{
    const Net *net = builder->sim->net;
    const Id *job = builder->resources->job;
    size_t resources = builder->resources->idle.count;
    Chart old = builder->chart;
    Store jobs = {0};
    memset(&builder->chart.lanes, 0, sizeof old.lanes);
    for (int marked = 1; marked >= 0; marked--)
        for (PlaceId p = 0; p < net->places.count; p++) {
            uint64_t key = job[p] ? job[p] : (uint64_t)NO_ID + p;
            if ((net->places.at[p].initial > 0) == marked &&
                store_add(&jobs, &key, sizeof key) == builder->chart.lanes.count)
                PUSH(builder->chart.lanes,
                     (Lane){.name = place_shown(net, p), .node = {NODE_PLACE, p}});
        }
    for (Id index = 0; index < old.lanes.count; index++) {
        Lane *lane = &old.lanes.at[index];
        if (index >= resources) {
            PUSH(builder->chart.lanes, *lane);
            continue;
        }
        EACH (Bar, bar, lane->bars) {
            Id id = bar->task.id,
               own = bar->task.kind == NODE_PLACE ? job[id] : job_of(builder, id, 0);
            uint64_t key =
                own ? own : (uint64_t)NO_ID + (bar->task.kind == NODE_PLACE ? id : lane->node.id);
            Id target = store_find(&jobs, &key, sizeof key);
            bar->label = lane->name;
            bar->job = index;
            PUSH(builder->chart.lanes.at[target == NO_ID ? 0 : target].bars, *bar);
        }
        free(lane->bars.at);
    }
    free(old.lanes.at);
    store_free(&jobs);
    builder->chart.by_resource = false;
    builder->chart.by_job = true;
    chart_filter(&builder->chart, "");
}

Chart chart_build(Sim *sim, const ChartRequest *request)
{
    const Net *net = sim->net;
    size_t cursor = sim->cursor;
    Builder builder = {.sim = sim,
                       .resources = request->resources,
                       .queues = NEW(Queue, net->places.count),
                       .lane_of = NEW(Id, net->transitions.count)};
    builder.chart = (Chart){.start = sim_date_at(sim, request->first),
                            .end = sim_date_at(sim, request->last),
                            .by_resource = request->lanes != LANES_TRANSITIONS &&
                                           request->resources->idle.count,
                            .marks_critical = request->critical,
                            .has_slack = request->slack != NULL};
    sim_goto(sim, request->first);
    for (PlaceId p = 0; builder.chart.by_resource && p < net->places.count; p++)
        if (sim->marking[p] && request->resources->held_in[p].count)
            PUSH(builder.queues[p].arrivals, (Arrival){sim->now, sim->marking[p]});
    EACH (const Weighted, idle, request->resources->idle)
        if (builder.chart.by_resource)
            PUSH(builder.chart.lanes,
                 (Lane){.name = place_shown(net, idle->id), .node = {NODE_PLACE, idle->id}});
    for (size_t step = request->first; (net->features & FEATURE_STOPWATCH) && step < request->last;
         sim_goto(sim, ++step))
        add_pauses(&builder, sim->run.steps.at[step].date);
    sim_goto(sim, request->last);
    add_moves(&builder, request);
    for (PlaceId p = 0; p < net->places.count; p++) {
        leave(&builder, p, TOKENS_ANY, (Bar){.to = builder.chart.end});
        free(builder.queues[p].arrivals.at);
    }
    if (builder.chart.by_resource)
        order_numbered(builder.chart.lanes.at, request->resources->idle.count);
    if (builder.chart.by_resource && request->lanes == LANES_JOBS)
        regroup_by_job(&builder);
    EACH (Lane, lane, builder.chart.lanes)
        arrange(lane, time_sub(builder.chart.end, builder.chart.start));
    chart_abridge(&builder.chart);
    sim_goto(sim, cursor);
    free(builder.queues);
    free(builder.lane_of);
    return builder.chart;
}

static void write_bar_key(const Lane *lane, const Bar *bar, Text *key)
{
    text_set(key, "");
    text_printf(key, "%s\n%s\n%s %s", lane->name, bar->label, TIME(bar->from), TIME(bar->to));
}

void chart_mark_moved(Chart *chart, const Chart *other)
{
    Store known = {0};
    Text key = {0};
    EACH (const Lane, lane, other->lanes)
        EACH (const Bar, bar, lane->bars) {
            write_bar_key(lane, bar, &key);
            store_add(&known, key.chars, key.length);
        }
    EACH (Lane, lane, chart->lanes)
        EACH (Bar, bar, lane->bars) {
            write_bar_key(lane, bar, &key);
            bar->critical = store_find(&known, key.chars, key.length) == NO_ID;
        }
    chart->marks_critical = chart->marks_moved = true;
    store_free(&known);
    text_free(&key);
}

static void lane_free(Lane *lane)
{
    free(lane->bars.at);
    free(lane->pauses.at);
}

void chart_filter(Chart *chart, const char *letters)
{
    size_t kept = 0;
    EACH (Lane, lane, chart->lanes)
        if (strcasestr(lane->name, letters) &&
            (chart->by_resource || lane->bars.count || lane->pauses.count))
            chart->lanes.at[kept++] = *lane;
        else
            lane_free(lane);
    chart->lanes.count = kept;
}

void chart_free(Chart *chart)
{
    EACH (Lane, lane, chart->lanes)
        lane_free(lane);
    free(chart->lanes.at);
    arena_free(&chart->strings);
    *chart = (Chart){0};
}
