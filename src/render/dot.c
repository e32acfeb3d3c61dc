/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "render/dot.h"

#include "base/unicode.h"

#include <inttypes.h>

/* Graphviz also expands entities and backslash sequences inside quotes. */
static void write_escaped(const char *text, Text *out)
{
    while (*text) {
        Rune rune = rune_next(&text);
        if (rune == '"' || rune == '\\')
            text_add_char(out, '\\');
        if (rune == '&')
            text_add(out, "&amp;");
        else
            rune_add(out, rune_is_control(rune) || rune == 0xfffe || rune == 0xffff
                              ? RUNE_REPLACEMENT
                              : rune);
    }
}

static void write_naming(const Naming *naming, Text *out)
{
    write_escaped(naming->name, out);
    text_add(out, *naming->label ? " : " : "");
    write_escaped(naming->label, out);
}

static void write_arc(const Arc *arc, Text *out)
{
    static const char *const LOOKS[ARC_KINDS] = {
        [ARC_READ] = "arrowhead=dot",           [ARC_INHIBITOR] = "arrowhead=odot",
        [ARC_STOPWATCH] = "arrowhead=box",      [ARC_STOPWATCH_INHIBITOR] = "arrowhead=obox",
        [ARC_RESET] = "arrowhead=normalnormal",
    };
    if (arc->kind == ARC_OUTPUT)
        text_printf(out, "  t%u -> p%u [", arc->transition, arc->place);
    else
        text_printf(out, "  p%u -> t%u [%s", arc->place, arc->transition,
                    LOOKS[arc->kind] ? LOOKS[arc->kind] : "");
    if (arc->weight > 1)
        text_printf(out, " label=\"%" PRId64 "\"", arc->weight);
    text_add(out, "];\n");
}

void dot_write_net(const Sim *sim, Text *out)
{
    const Net *net = sim->net;
    text_add(out, "digraph net {\n  rankdir=LR; nodesep=0.45; pad=0.3;\n  node [fontname=Helvetica "
                  "fontsize=11]; edge [fontname=Helvetica fontsize=10 arrowsize=0.7];\n");
    for (PlaceId p = 0; p < net->places.count; p++) {
        text_printf(out, "  p%u [shape=circle width=0.35 margin=0 label=\"", p);
        if (sim->marking[p] > 1)
            text_printf(out, "%" PRId64, sim->marking[p]);
        text_printf(out, "%s\" xlabel=\"", sim->marking[p] == 1 ? "●" : "");
        write_naming(&net->places.at[p].is, out);
        text_add(out, "\"];\n");
    }
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        text_printf(out, "  t%u [shape=box height=0.3 %slabel=\"", t,
                    sim->clocks[t].state == CLOCK_OFF
                        ? ""
                        : "style=\"filled,bold\" fillcolor=\"#cdeedd\" ");
        write_naming(&net->transitions.at[t].is, out);
        text_printf(out, "\\n%s\"];\n", INTERVAL(net->transitions.at[t].interval));
    }
    EACH (const Arc, arc, net->arcs)
        write_arc(arc, out);
    EACH (const Priority, priority, net->priorities)
        text_printf(out, "  t%u -> t%u [style=dashed color=gray40 constraint=false];\n",
                    priority->high, priority->low);
    text_add(out, "}\n");
}

/* The Aldebaran format has no escapes, so a quote in a name becomes an apostrophe. */
static void write_plain(const char *text, Text *out)
{
    while (*text) {
        Rune rune = rune_next(&text);
        rune_add(out, rune == '"' ? '\'' : rune_is_control(rune) ? RUNE_REPLACEMENT : rune);
    }
}

static void write_step(const Graph *graph, Id step, void (*write)(const char *, Text *),
                       IdList *members, Text *out)
{
    step_members(&graph->joint_steps, graph->net, step, members);
    for (size_t i = 0; i < members->count; i++) {
        text_add(out, i ? " + " : "");
        write(graph->net->transitions.at[members->at[i]].is.name, out);
    }
}

void dot_write_graph(const Graph *graph, Watch *watch, Text *out)
{
    const Net *net = graph->net;
    Tokens *marking = NEW(Tokens, net->places.count);
    IdList members = {0};
    text_add(out, "digraph states {\n  node [shape=box style=rounded fontname=Helvetica "
                  "fontsize=10]; edge [fontname=Helvetica fontsize=10];\n");
    for (Id state = 0; state < graph->parents.count && !watch_stops_holding(watch, out->room);
         state++) {
        graph_state(graph, state, marking, NULL);
        text_printf(out, "  s%u [%s%slabel=\"%u:", state, state ? "" : "penwidth=2 ",
                    graph_is_stuck(graph, state) ? "peripheries=2 " : "", state);
        for (PlaceId p = 0; p < net->places.count; p++) {
            if (!marking[p])
                continue;
            text_add_char(out, ' ');
            write_escaped(net->places.at[p].is.name, out);
            if (marking[p] > 1)
                text_printf(out, "*%" PRId64, marking[p]);
        }
        text_add(out, "\"];\n");
        EdgeSpan edges = graph_edges(graph, state);
        EACH (const Edge, edge, edges) {
            text_printf(out, "  s%u -> s%u [label=\"", state, edge->state);
            write_step(graph, edge->step, write_escaped, &members, out);
            text_add(out, "\"];\n");
        }
    }
    text_add(out, "}\n");
    free(marking);
    free(members.at);
}

void aut_write_graph(const Graph *graph, Watch *watch, Text *out)
{
    IdList members = {0};
    text_printf(out, "des (0, %zu, %zu)\n", graph->edge_ends.count ? LAST(graph->edge_ends) : 0,
                graph->parents.count);
    for (Id state = 0; state < graph->edge_ends.count && !watch_stops_holding(watch, out->room);
         state++) {
        EdgeSpan edges = graph_edges(graph, state);
        EACH (const Edge, edge, edges) {
            text_printf(out, "(%u, \"", state);
            write_step(graph, edge->step, write_plain, &members, out);
            text_printf(out, "\", %u)\n", edge->state);
        }
    }
    free(members.at);
}
