/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "space/graph.h"

#include "space/domain.h"

enum { STATES_PAST_A_PUMP = 20000, LONGEST_PUMP = 1000 };

typedef struct {
    Graph *graph;
    StepFinder finder;
    Tokens *marking;
    Zone zone, guarded, next;
    Id state;
    VECTOR(char) packed;
    Tokens *heaviest; /* for each place: with this many tokens, more change nothing */
    bool *pumped;
    bool *untimed_firable;
    Watch *watch;
} Explorer;

bool graph_accepts_timed(const Net *net, Text *error)
{
    if (!(net->features & (FEATURE_PRIORITY | FEATURE_STOPWATCH)))
        return true;
    text_add(error, "zones cannot hold priorities or stopwatches, and this net has ");
    net_describe_feature(net, FEATURE_PRIORITY | FEATURE_STOPWATCH, error);
    return false;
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

void graph_state(const Graph *graph, Id state, Tokens *marking, Zone *zone)
{
    const char *in = store_get(&graph->states, state);
    markings_get(&graph->markings, (Id)unpack_number(&in), marking, graph->net->places.count);
    if (!zone || graph->kind == GRAPH_MARKINGS)
        return;
    clocks_list(graph->net, graph->limits.timed, marking, &zone->clocks);
    zone_shape(zone);
    for (size_t i = 0; i < zone->size; i++)
        for (size_t j = 0; j < zone->size; j++)
            *zone_cell(zone, i, j) = i == j ? LIMIT_ZERO : unfold_limit(unpack_number(&in));
}

static bool same_timing(const Graph *graph, Id a, Id b)
{
    const char *first = store_get(&graph->states, a), *second = store_get(&graph->states, b);
    const char *first_end = first + store_length(&graph->states, a),
               *second_end = second + store_length(&graph->states, b);
    unpack_number(&first);
    unpack_number(&second);
    return first_end - first == second_end - second &&
           memcmp(first, second, (size_t)(first_end - first)) == 0;
}

/* Steps repeat exactly if the places that they fill were, all along, too full to matter. */
static bool pumps_from(const Explorer *explorer, const Tokens *earlier, const Tokens *lowest,
                       PlaceId place)
{
    for (PlaceId p = 0; p < explorer->graph->net->places.count; p++)
        if (earlier[p] > explorer->marking[p] ||
            (earlier[p] < explorer->marking[p] && lowest[p] < explorer->heaviest[p]))
            return false;
    return earlier[place] < explorer->marking[place];
}

static void seek_pump(Explorer *explorer, Id state, PlaceId place)
{
    Graph *graph = explorer->graph;
    size_t places = graph->net->places.count;
    Tokens *earlier = NEW(Tokens, places), *lowest = COPY(Tokens, explorer->marking, places);
    Id ancestor = graph->parents.at[state].state;
    for (size_t hops = 0;
         ancestor != NO_ID && hops < LONGEST_PUMP && lowest[place] >= explorer->heaviest[place];
         hops++) {
        graph_state(graph, ancestor, earlier, NULL);
        for (PlaceId p = 0; p < places; p++)
            lowest[p] = MIN(lowest[p], earlier[p]);
        if (same_timing(graph, ancestor, state) && pumps_from(explorer, earlier, lowest, place)) {
            explorer->pumped[place] = true;
            PUSH(graph->pumps, (Pump){place, ancestor, state});
            break;
        }
        ancestor = graph->parents.at[ancestor].state;
    }
    free(earlier);
    free(lowest);
}

static void note_records(Explorer *explorer, Id state)
{
    Graph *graph = explorer->graph;
    EACH (const PlaceChange, change, explorer->finder.stepper.places) {
        PlaceId p = change->place;
        if (explorer->marking[p] <= graph->bounds[p])
            continue;
        /* Past the first few records, looking once in each doubling is enough. */
        bool worth_a_look = explorer->marking[p] < 64 ||
                            (explorer->marking[p] ^ graph->bounds[p]) > graph->bounds[p];
        graph->bounds[p] = explorer->marking[p];
        if (worth_a_look && !explorer->pumped[p] && !graph->frame.rules.safe)
            seek_pump(explorer, state, p);
    }
}

static Id add_state(Explorer *explorer, const Zone *zone, Id step)
{
    Graph *graph = explorer->graph;
    RESERVE(explorer->packed, (zone->cells.count + 1) * PACKED_NUMBER_MAX);
    char *end = pack_number(explorer->packed.at, markings_add(&graph->markings, explorer->marking,
                                                              graph->net->places.count));
    for (size_t i = 0; i < zone->size; i++)
        for (size_t j = 0; j < zone->size; j++)
            if (i != j)
                end = pack_number(end, fold_limit(*zone_cell(zone, i, j)));
    Id state = store_add(&graph->states, explorer->packed.at, (size_t)(end - explorer->packed.at));
    if (state == graph->parents.count) {
        PUSH(graph->parents, (Edge){explorer->state, step});
        note_records(explorer, state);
    }
    return state;
}

static size_t graph_bytes(const Graph *graph)
{
    return store_bytes(&graph->states) + store_bytes(&graph->markings.store) +
           BYTES(graph->parents) + 2 * BYTES(graph->edges) + BYTES(graph->edge_ends);
}

static bool admits(void *context, IdSpan members)
{
    Explorer *explorer = context;
    if (explorer->graph->kind == GRAPH_CLASSES)
        return domain_admits(&explorer->zone, members);
    if (explorer->graph->kind == GRAPH_MARKINGS)
        return !explorer->untimed_firable || explorer->untimed_firable[LAST(members)];
    zone_copy(&explorer->guarded, &explorer->zone);
    return zone_require_step(&explorer->guarded, &explorer->graph->limits, members);
}

static void settle_zone(Explorer *explorer)
{
    zone_wait(&explorer->next, &explorer->graph->limits, explorer->graph->frame.rules.strong);
    zone_widen(&explorer->next, &explorer->graph->limits);
}

static void visit(void *context, IdSpan members)
{
    Explorer *explorer = context;
    Graph *graph = explorer->graph;
    if (graph->kind != GRAPH_MARKINGS && !zone_fits_step(&explorer->zone, &explorer->finder.stepper,
                                                         &graph->limits, explorer->watch))
        return;
    if (graph->kind == GRAPH_CLASSES) {
        domain_step(&explorer->next, &explorer->zone, &explorer->finder.stepper, &graph->limits,
                    members);
    } else if (graph->kind == GRAPH_ZONES) {
        zone_step(&explorer->next, &explorer->guarded, &explorer->finder.stepper, &graph->limits);
        settle_zone(explorer);
    }
    Id step = step_number(&graph->joint_steps, graph->net, members);
    Edge edge = {add_state(explorer, &explorer->next, step), step};
    PUSH(graph->edges, edge);
    EACH (const Id, member, members)
        graph->fires[*member] = true;
    bool costly = explorer->next.size > 16 || graph->net->places.count > 1000;
    if (costly || graph->edges.count % 256 == 0)
        watch_stops_holding(explorer->watch, graph_bytes(graph));
}

/* Without time, a transition is held back while its stopwatch is stopped or a higher one can fire.
 */
static void mark_untimed_firable(Explorer *explorer)
{
    const Net *net = explorer->graph->net;
    bool *able = NEW(bool, net->transitions.count), *outranked = NEW(bool, net->transitions.count);
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        Refusal refusal;
        able[t] =
            !rule_freezer(net, t, explorer->marking) &&
            stepper_allows(&explorer->finder.stepper, explorer->marking, (IdSpan){&t, 1}, &refusal);
    }
    for (bool changed = true; changed;) {
        changed = false;
        EACH (const Priority, priority, net->priorities)
            if (!outranked[priority->low] && (able[priority->high] || outranked[priority->high]))
                changed = outranked[priority->low] = true;
    }
    for (TransitionId t = 0; t < net->transitions.count; t++)
        explorer->untimed_firable[t] = !outranked[t] && !rule_freezer(net, t, explorer->marking);
    free(able);
    free(outranked);
}

static Tokens *heaviest_tests(const Net *net, GraphKind kind)
{
    Tokens *heaviest = NEW(Tokens, net->places.count), *taken = NEW(Tokens, net->places.count);
    bool more_is_no_worse = kind == GRAPH_MARKINGS && !net->priorities.count;
    EACH (const Arc, arc, net->arcs) {
        bool wants_tokens =
            arc->kind == ARC_INPUT || arc->kind == ARC_READ || arc->kind == ARC_STOPWATCH;
        if (arc->kind == ARC_RESET)
            heaviest[arc->place] = TOKENS_ANY / 2;
        else if (arc->kind != ARC_OUTPUT && !(wants_tokens && more_is_no_worse))
            heaviest[arc->place] = MAX(heaviest[arc->place], arc->weight);
        /* Clocks also depend on the marking in the middle of a step. */
        if (arc->kind == ARC_INPUT && kind != GRAPH_MARKINGS)
            taken[arc->place] = MAX(taken[arc->place], arc->weight);
    }
    for (PlaceId p = 0; p < net->places.count; p++)
        heaviest[p] += taken[p];
    free(taken);
    return heaviest;
}

static void start(Explorer *explorer)
{
    Graph *graph = explorer->graph;
    if (graph->kind != GRAPH_MARKINGS &&
        !zone_fits_start(&graph->frame, &graph->limits, explorer->watch))
        return;
    if (graph->kind == GRAPH_CLASSES)
        domain_start(&explorer->next, &graph->frame, &graph->limits);
    if (graph->kind == GRAPH_ZONES) {
        zone_start(&explorer->next, &graph->frame, &graph->limits, false);
        settle_zone(explorer);
    }
    add_state(explorer, &explorer->next, NO_ID);
}

static void expand_all(Explorer *explorer, bool past_pumps)
{
    Graph *graph = explorer->graph;
    size_t most = SIZE_MAX;
    for (explorer->state = 0; explorer->state < MIN(graph->parents.count, most);
         explorer->state++) {
        graph_state(graph, explorer->state, explorer->marking, &explorer->zone);
        if (explorer->untimed_firable)
            mark_untimed_firable(explorer);
        steps_visit(&explorer->finder, explorer->marking);
        if (explorer->watch->stopped)
            return;
        PUSH(graph->edge_ends, graph->edges.count);
        if (graph->pumps.count)
            most = MIN(most, explorer->state + (past_pumps ? (size_t)STATES_PAST_A_PUMP : 0));
        if (explorer->state % 64 == 0)
            watch_status(explorer->watch, "%zu states, %zu edges", graph->parents.count,
                         graph->edges.count);
    }
    graph->complete = graph->parents.count && !graph->pumps.count;
}

Graph *graph_explore(Net *net, Rules rules, GraphKind kind, bool past_pumps, Watch *watch)
{
    Sim *initial = sim_new(net, rules);
    Graph *graph = NEW(Graph, 1);
    *graph = (Graph){.net = net_hold(net),
                     .kind = kind,
                     .frame = frame_new(initial, TIME_ZERO),
                     .bounds = net_initial_marking(net),
                     .fires = NEW(bool, net->transitions.count)};
    graph->limits = clock_limits_new(graph->frame.bounds, net->transitions.count, rules.strong);
    sim_free(initial);
    Explorer explorer = {
        .graph = graph,
        .finder = {.stepper = stepper_new(net, rules.safe),
                   .admits = admits,
                   .visit = visit,
                   .context = &explorer,
                   .watch = watch},
        .marking = net_initial_marking(net),
        .state = NO_ID,
        .heaviest = heaviest_tests(net, kind),
        .pumped = NEW(bool, net->places.count),
        .untimed_firable = net->features & (FEATURE_PRIORITY | FEATURE_STOPWATCH)
                               ? NEW(bool, net->transitions.count)
                               : NULL,
        .watch = watch,
    };
    start(&explorer);
    expand_all(&explorer, past_pumps);
    steps_free(&explorer.finder);
    zone_free(&explorer.zone);
    zone_free(&explorer.guarded);
    zone_free(&explorer.next);
    free(explorer.marking);
    free(explorer.packed.at);
    free(explorer.heaviest);
    free(explorer.pumped);
    free(explorer.untimed_firable);
    return graph;
}

void graph_free(Graph *graph)
{
    if (!graph)
        return;
    frame_free(&graph->frame);
    clock_limits_free(&graph->limits);
    markings_free(&graph->markings);
    store_free(&graph->states);
    store_free(&graph->joint_steps);
    free(graph->parents.at);
    free(graph->edges.at);
    free(graph->edge_ends.at);
    free(graph->bounds);
    free(graph->fires);
    free(graph->pumps.at);
    net_release(graph->net);
    free(graph);
}

EdgeSpan graph_edges(const Graph *graph, Id state)
{
    if (state >= graph->edge_ends.count || !graph->edges.count)
        return (EdgeSpan){0};
    size_t first = state ? graph->edge_ends.at[state - 1] : 0;
    return (EdgeSpan){graph->edges.at + first, graph->edge_ends.at[state] - first};
}

bool graph_is_stuck(const Graph *graph, Id state)
{
    return state < graph->edge_ends.count && !graph_edges(graph, state).count;
}

void graph_add_step(const Graph *graph, Id step, Schedule *steps)
{
    IdList members = {0};
    step_members(&graph->joint_steps, graph->net, step, &members);
    schedule_add(steps, TIME_ZERO, IDS(members));
    free(members.at);
}

void graph_path(const Graph *graph, Id state, Schedule *steps)
{
    IdList backward = {0};
    for (; state != 0; state = graph->parents.at[state].state)
        PUSH(backward, graph->parents.at[state].step);
    while (backward.count)
        graph_add_step(graph, POP(backward), steps);
    free(backward.at);
}
