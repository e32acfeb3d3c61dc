/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/monitor.h"

static bool *find_visible(const Net *net, const Goal *begins, const Goal *ends)
{
    bool *places = NEW(bool, net->places.count), *visible = NEW(bool, net->transitions.count + 1);
    for (int side = 0; side < 2; side++) {
        Formula formula = goal_formula(side ? ends : begins, net);
        formula_mark_places(&formula, net, places);
        formula_free(&formula);
    }
    EACH (const Arc, arc, net->arcs)
        visible[arc->transition] |=
            places[arc->place] && net_effect(net, arc->transition, arc->place);
    free(places);
    return visible;
}

Monitor monitor_new(const Sim *from, const Goal *begins, const Goal *ends, Watch *watch)
{
    Invariants invariants = invariants_find(from->net, NODE_PLACE, INVARIANTS_QUICK, watch);
    invariants_recount(&invariants, from->marking);
    Monitor monitor = {from, begins, ends,
                       invariants_prove_safe(&invariants, from->net, from->marking),
                       find_visible(from->net, begins, ends)};
    invariants_free(&invariants);
    return monitor;
}

void monitor_free(Monitor *monitor)
{
    free(monitor->visible);
}

bool monitor_begun(const Monitor *monitor, bool before, const Tokens *marking, IdSpan members)
{
    return before || (goal_is_set(monitor->begins)
                          ? rule_goal_holds(monitor->from->net, monitor->begins, marking, members)
                          : !members.count);
}

SpaceOptions monitor_space(const Monitor *monitor, SpaceOptions options)
{
    bool independent = monitor->stays_safe &&
                       !(monitor->from->net->features & FEATURE_ENTANGLING) &&
                       !goal_counts_firings(monitor->begins) && !goal_counts_firings(monitor->ends);
    options.every = true;
    options.joinable = independent ? monitor->visible : NULL;
    return options;
}

/* A transition that the monitor's own net lacks only counts time, and makes no state of the run. */
static bool is_under_way(const void *context, bool before, const Tokens *marking, IdSpan members)
{
    const Monitor *monitor = context;
    if (members.count == 1 && members.at[0] >= monitor->from->net->transitions.count)
        return before;
    return monitor_begun(monitor, before, marking, members) &&
           !rule_goal_holds(monitor->from->net, monitor->ends, marking, members);
}

Graph *monitor_explore(const Monitor *monitor, const Sim *from, SpaceOptions options,
                       size_t most_states, Watch *watch)
{
    return graph_explore(from,
                         (GraphOptions){.space = monitor_space(monitor, options),
                                        .ignores_pumps = true,
                                        .most_states = most_states,
                                        .flag = is_under_way,
                                        .context = monitor,
                                        .flagged_only = !goal_is_set(monitor->begins)},
                         watch);
}

static bool stays_under_way(const void *context, Id from, Edge edge)
{
    return graph_flag(context, from) && graph_flag(context, edge.state);
}

size_t monitor_find_loop(const Graph *graph, EdgeFilter *wanted, Schedule *steps, Watch *watch)
{
    Components components = {.graph = graph, .follows = stays_under_way, .context = graph};
    size_t first = SIZE_MAX;
    bool found = components_find(&components, watch);
    for (Id state = 0; found && state < graph->edge_ends.count && first == SIZE_MAX; state++) {
        EdgeSpan edges = graph_edges(graph, state);
        EACH (const Edge, edge, edges)
            if (first == SIZE_MAX && components_edge_loops(&components, state, *edge) &&
                (!wanted || wanted(graph, state, *edge))) {
                graph_path(graph, state, steps);
                first = steps->steps.count;
                components_loop(&components, state, *edge, steps);
            }
    }
    components_free(&components);
    return first;
}
