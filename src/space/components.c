/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "space/components.h"

typedef struct {
    Id state, tried;
    Id rank; /* its position on the stack, from 1 */
} Descent;

static bool follows(const Components *components, Id from, Edge edge)
{
    return !components->follows || components->follows(components->context, from, edge);
}

/* Tarjan's method. `lowest` is 0 for a state not seen, and NO_ID for one that has its component. */
bool components_find(Components *components, Watch *watch)
{
    const Graph *graph = components->graph;
    Id *lowest = NEW(Id, graph->parents.count), count = 0;
    VECTOR(Descent) path = {0};
    IdList stack = {0};
    components->of = NEW(Id, graph->parents.count);
    for (size_t root = 0, turn = 0;
         (root < graph->parents.count || path.count) && (++turn % 4096 || !watch_stops(watch));) {
        Descent *last = path.count ? &LAST(path) : NULL;
        EdgeSpan edges = last ? graph_edges(graph, last->state) : (EdgeSpan){0};
        if (!last || last->tried < edges.count) {
            Id next = last ? edges.at[last->tried].state : (Id)root++;
            bool followed = !last || follows(components, last->state, edges.at[last->tried]);
            if (followed && !lowest[next]) {
                PUSH(stack, next);
                PUSH(path, (Descent){next, 0, lowest[next] = (Id)stack.count});
            } else if (last) {
                lowest[last->state] = MIN(lowest[last->state], followed ? lowest[next] : NO_ID);
                last->tried++;
            }
            continue;
        }
        Descent done = POP(path);
        if (lowest[done.state] < done.rank)
            continue;
        for (; stack.count >= done.rank; stack.count--) {
            components->of[LAST(stack)] = count;
            lowest[LAST(stack)] = NO_ID;
            PUSH(components->order, LAST(stack));
        }
        count++;
    }
    free(lowest);
    free(path.at);
    free(stack.at);
    return components->order.count == graph->parents.count;
}

void components_free(Components *components)
{
    free(components->of);
    free(components->order.at);
}

void components_spread(const Components *components, bool *marks)
{
    const IdList *order = &components->order;
    for (size_t first = 0, end = 0; first < order->count; first = end) {
        bool marked = false;
        for (; end < order->count &&
               components->of[order->at[end]] == components->of[order->at[first]];
             end++) {
            EdgeSpan edges = graph_edges(components->graph, order->at[end]);
            marked |= marks[order->at[end]];
            EACH (const Edge, edge, edges)
                marked |= marks[edge->state] && follows(components, order->at[end], *edge);
        }
        for (size_t i = first; i < end; i++)
            marks[order->at[i]] = marked;
    }
}

bool components_edge_loops(const Components *components, Id from, Edge edge)
{
    return components->of[from] == components->of[edge.state] && follows(components, from, edge);
}

void components_loop(const Components *components, Id from, Edge edge, Schedule *steps)
{
    const Graph *graph = components->graph;
    Edge *came = NEW(Edge, graph->parents.count); /* from which state, counting from 1 */
    IdList queue = {0};
    came[edge.state] = (Edge){from + 1, edge.step};
    PUSH(queue, edge.state);
    for (size_t i = 0; i < queue.count && !came[from].state; i++) {
        EdgeSpan edges = graph_edges(graph, queue.at[i]);
        EACH (const Edge, next, edges)
            if (!came[next->state].state && components_edge_loops(components, queue.at[i], *next)) {
                came[next->state] = (Edge){queue.at[i] + 1, next->step};
                PUSH(queue, next->state);
            }
    }
    queue.count = 0;
    for (Id state = from; !queue.count || state != from; state = came[state].state - 1)
        PUSH(queue, came[state].step);
    while (queue.count)
        graph_add_step(graph, POP(queue), steps);
    free(queue.at);
    free(came);
}
