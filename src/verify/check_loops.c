/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Runs that go on for ever: without hope of the goal, or without time passing. */
#include "verify/checker.h"

#include "space/components.h"

static void report_livelock(Checker *checker, const Components *components, Id state, Edge edge)
{
    Finding *finding = checker_add(checker, FINDING_LIVELOCK);
    Schedule steps = {0};
    bool was_met = false;
    graph_path(checker->graph, state, &steps);
    size_t first = steps.steps.count;
    for (Id earlier = state; earlier != NO_ID; earlier = checker->graph->parents.at[earlier].state)
        was_met |= graph_flag(checker->graph, earlier);
    components_loop(components, state, edge, &steps);
    checker_write_loop(checker, &steps, first, finding);
    text_printf(&finding->cause, " can repeat for ever, and the goal %s",
                was_met ? "is behind and cannot be reached again" : "can no longer be reached");
    checker_give_run(checker, finding, steps, NULL);
}

/* With time, a class can hold states that reach the goal beside others that never do. So a loop
 * among classes that all could reach it proves nothing either way. */
void check_livelock(Checker *checker)
{
    const Graph *graph = checker->graph;
    if (!goal_is_set(checker->goal))
        return;
    Components components = {.graph = graph};
    bool *hopeful = NEW(bool, graph->parents.count), loops = false;
    bool found = components_find(&components, checker->watch);
    for (Id state = 0; state < graph->parents.count; state++)
        hopeful[state] = state >= graph->edge_ends.count || graph_flag(graph, state);
    if (found)
        components_spread(&components, hopeful);
    for (Id state = 0;
         found && state < graph->edge_ends.count && !checker->counts[FINDING_LIVELOCK]; state++) {
        EdgeSpan edges = graph_edges(graph, state);
        EACH (const Edge, edge, edges) {
            if (checker->counts[FINDING_LIVELOCK] ||
                !components_edge_loops(&components, state, *edge))
                continue;
            loops = true;
            if (!hopeful[state])
                report_livelock(checker, &components, state, *edge);
        }
    }
    checker->no_livelock = found && !checker->counts[FINDING_LIVELOCK] &&
                           (!loops || !(checker->net->features & FEATURE_TIME));
    components_free(&components);
    free(hopeful);
}

static bool is_instant(const void *context, Id from, Edge edge)
{
    (void)from;
    return !graph_step_waits(context, edge.step);
}

static void report_cycle(Checker *checker, const Components *components, Id state, Edge edge,
                         bool *reported)
{
    Finding *finding = checker_add(checker, FINDING_INSTANT_CYCLE);
    if (!finding)
        return;
    Schedule steps = {0};
    graph_path(checker->graph, state, &steps);
    size_t first = steps.steps.count;
    components_loop(components, state, edge, &steps);
    checker_write_loop(checker, &steps, first, finding);
    EACH (const Node, node, finding->nodes)
        reported[node->id] = true;
    text_add(&finding->cause,
             " can repeat for ever at one date; a lower bound above 0 would stop that");
    checker_give_run(checker, finding, steps, NULL);
}

void check_instant_cycles(Checker *checker)
{
    const Graph *graph = checker->graph;
    Components components = {.graph = graph, .follows = is_instant, .context = graph};
    bool *reported = NEW(bool, checker->net->transitions.count + store_count(&graph->joint_steps)),
         found = components_find(&components, checker->watch);
    for (Id state = 0; found && state < graph->edge_ends.count; state++) {
        EdgeSpan edges = graph_edges(graph, state);
        EACH (const Edge, edge, edges)
            if (!reported[edge->step] && components_edge_loops(&components, state, *edge)) {
                reported[edge->step] = true;
                report_cycle(checker, &components, state, *edge, reported);
            }
    }
    components_free(&components);
    free(reported);
}
