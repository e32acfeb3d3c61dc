/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "space/graph.h"

#include "space/algebra.h"

enum { STATES_PAST_A_PUMP = 20000, LONGEST_PUMP = 1000 };

typedef struct {
    Graph *graph;
    GraphOptions options;
    Tokens *marking; /* the space's */
    Id state;
    bool flag;
    VECTOR(char) packed;
    Tokens *heaviest; /* for each place: with this many tokens, more change nothing */
    bool *pumped, *held;
    Watch *watch;
} Explorer;

/* A state is packed as its marking's number and its flag, and then its zone. */
Id graph_marking(const Graph *graph, Id state)
{
    const char *in = store_get(&graph->states, state);
    return (Id)(unpack_number(&in) / 2);
}

bool graph_flag(const Graph *graph, Id state)
{
    return *store_get(&graph->states, state) & 1;
}

Space *graph_enter(const Graph *graph, Id state, Watch *watch)
{
    Space *space = graph->space;
    const char *in = store_get(&graph->states, state);
    space->watch = watch;
    markings_get(&graph->markings, (Id)(unpack_number(&in) / 2), space->marking,
                 graph->net->places.count);
    space->algebra->unpack(space, space_enter(space, TIMER_NONE), in);
    return space;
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
        markings_get(&graph->markings, graph_marking(graph, ancestor), earlier, places);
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
    EACH (const PlaceChange, change, graph->space->finder.stepper.places) {
        PlaceId p = change->place;
        if (explorer->marking[p] <= graph->bounds[p])
            continue;
        /* Past the first few records, looking once in each doubling is enough. */
        bool worth_a_look = explorer->marking[p] < 64 ||
                            (explorer->marking[p] ^ graph->bounds[p]) > graph->bounds[p];
        graph->bounds[p] = explorer->marking[p];
        if (worth_a_look && !explorer->options.ignores_pumps && !explorer->pumped[p] &&
            !graph->frame.rules.safe)
            seek_pump(explorer, state, p);
    }
}

static Id add_state(Explorer *explorer, IdSpan members, Id step)
{
    Graph *graph = explorer->graph;
    Space *space = graph->space;
    bool flag =
        explorer->options.flag &&
        explorer->options.flag(explorer->options.context, explorer->flag, space->marking, members);
    RESERVE(explorer->packed, (space->next.size * space->next.size + 1) * PACKED_NUMBER_MAX);
    char *end = pack_number(
        explorer->packed.at,
        2 * (uint64_t)markings_add(&graph->markings, space->marking, graph->net->places.count) +
            flag);
    end = space->algebra->pack(space, &space->next, end);
    Id state = store_add(&graph->states, explorer->packed.at, (size_t)(end - explorer->packed.at));
    if (state == graph->parents.count) {
        PUSH(graph->parents, (Edge){explorer->state, step});
        note_records(explorer, state);
    }
    return state;
}

static size_t graph_bytes(const Graph *graph)
{
    return space_bytes(graph->space) + store_bytes(&graph->states) +
           store_bytes(&graph->markings.store) + BYTES(graph->parents) + 2 * BYTES(graph->edges) +
           BYTES(graph->edge_ends);
}

/* The pieces of one step may lead to the same state. */
static bool is_repeated(const Graph *graph, Edge edge)
{
    for (size_t i = graph->edges.count; i > (graph->edge_ends.count ? LAST(graph->edge_ends) : 0) &&
                                        graph->edges.at[i - 1].step == edge.step;
         i--)
        if (graph->edges.at[i - 1].state == edge.state)
            return true;
    return false;
}

static void visit(void *context, IdSpan members)
{
    Explorer *explorer = context;
    Graph *graph = explorer->graph;
    Space *space = graph->space;
    if (!space_step(space, members, TIMER_NONE, false))
        return;
    Id step = step_number(&graph->joint_steps, graph->net, members);
    Edge edge = {add_state(explorer, members, step), step};
    if (!is_repeated(graph, edge))
        PUSH(graph->edges, edge);
    EACH (const Id, member, members)
        graph->fires[*member] = true;
    bool costly = space->next.size > 16 || space->next.polyhedron ||
                  graph->net->arcs.count + graph->net->places.count > 1000;
    if (costly || graph->edges.count % 256 == 0)
        watch_stops_holding(explorer->watch, graph_bytes(graph));
}

static void hold(void *context, const Arc *arc)
{
    Explorer *explorer = context;
    if (!explorer->held[arc->transition])
        PUSH(explorer->graph->held_back, (HeldBack){arc, explorer->state});
    explorer->held[arc->transition] = true;
}

static Tokens *heaviest_tests(const Net *net, Rules rules, SpaceKind kind)
{
    Tokens *heaviest = NEW(Tokens, net->places.count), *taken = NEW(Tokens, net->places.count);
    bool more_is_no_worse = kind == SPACE_MARKINGS && !net->priorities.count;
    EACH (const Arc, arc, net->arcs) {
        bool wants_tokens =
            arc->kind == ARC_INPUT || arc->kind == ARC_READ || arc->kind == ARC_STOPWATCH;
        /* No count of tokens is too large to matter where each may have a clock. */
        Interval interval = net->transitions.at[arc->transition].interval;
        bool counts_clocks = arc->kind == ARC_INPUT && rules.many && kind != SPACE_MARKINGS &&
                             (interval.low.num || interval.low_open || !interval.endless);
        if (arc->kind == ARC_RESET || counts_clocks)
            heaviest[arc->place] = TOKENS_ANY / 2;
        else if (arc->kind != ARC_OUTPUT && !(wants_tokens && more_is_no_worse))
            heaviest[arc->place] = MAX(heaviest[arc->place], arc->weight);
        /* Clocks also depend on the marking in the middle of a step. */
        if (arc->kind == ARC_INPUT && kind != SPACE_MARKINGS)
            taken[arc->place] = MAX(taken[arc->place], arc->weight);
    }
    for (PlaceId p = 0; p < net->places.count; p++)
        heaviest[p] += taken[p];
    free(taken);
    return heaviest;
}

static void expand_all(Explorer *explorer)
{
    Graph *graph = explorer->graph;
    size_t most = explorer->options.most_states ? explorer->options.most_states : SIZE_MAX;
    for (explorer->state = 0; explorer->state < MIN(graph->parents.count, most);
         explorer->state++) {
        explorer->flag = graph_flag(graph, explorer->state);
        if (explorer->flag || !explorer->options.flagged_only)
            space_successors(graph_enter(graph, explorer->state, explorer->watch),
                             (Visitor){visit, hold, explorer});
        if (explorer->watch->stopped)
            return;
        PUSH(graph->edge_ends, graph->edges.count);
        if (graph->pumps.count)
            most = MIN(most, explorer->state +
                                 (explorer->options.past_pumps ? (size_t)STATES_PAST_A_PUMP : 0));
        if (explorer->state % 64 == 0) {
            watch_status(explorer->watch, "%zu states, %zu edges", graph->parents.count,
                         graph->edges.count);
            watch_stops(explorer->watch);
        }
    }
    graph->complete = graph->parents.count == graph->edge_ends.count && !graph->pumps.count;
}

Graph *graph_explore(const Sim *from, GraphOptions options, Watch *watch)
{
    Net *net = from->net;
    Graph *graph = NEW(Graph, 1);
    *graph = (Graph){.net = net_hold(net),
                     .frame = frame_new(from, TIME_ZERO),
                     .bounds = COPY(Tokens, from->marking, net->places.count),
                     .fires = NEW(bool, net->transitions.count)};
    options.space.widened = true;
    graph->space = space_new(&graph->frame, options.space, watch);
    Explorer explorer = {.graph = graph,
                         .options = options,
                         .marking = graph->space->marking,
                         .state = NO_ID,
                         .heaviest = heaviest_tests(net, from->rules, options.space.kind),
                         .pumped = NEW(bool, net->places.count),
                         .held = NEW(bool, net->transitions.count),
                         .watch = watch};
    if (space_start(graph->space, TIMER_NONE)) {
        add_state(&explorer, (IdSpan){0}, NO_ID);
        expand_all(&explorer);
    }
    free(explorer.packed.at);
    free(explorer.heaviest);
    free(explorer.pumped);
    free(explorer.held);
    return graph;
}

void graph_free(Graph *graph)
{
    if (!graph)
        return;
    frame_free(&graph->frame);
    space_free(graph->space);
    free(graph->held_back.at);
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
    step_append(&graph->joint_steps, graph->net, step, steps);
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

bool graph_step_waits(const Graph *graph, Id step)
{
    if (step < graph->net->transitions.count)
        return bounds_wait(graph->frame.bounds[step]);
    IdList members = {0};
    bool waits = false;
    step_members(&graph->joint_steps, graph->net, step, &members);
    EACH (const Id, member, members)
        waits |= bounds_wait(graph->frame.bounds[*member]);
    free(members.at);
    return waits;
}
