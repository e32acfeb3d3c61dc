/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "render/dot.h"

#include "base/unicode.h"

#include <ctype.h>
#include <inttypes.h>

/* Writes a quoted string. Graphviz expands entities and backslash sequences in it, reads at most
 * 16 KB between two quotes, and cannot lay out a label of any width. */
static void write_label(const char *text, Text *out)
{
    const int wide = 60, widest = 120;
    const size_t longest_piece = 4000;
    size_t piece = out->length;
    text_add_char(out, '"');
    for (int column = 0; *text; column++) {
        Rune rune = rune_next(&text);
        bool breaks = rune == '\n' || (rune == ' ' && column >= wide);
        if (out->length - piece > longest_piece) {
            piece = out->length;
            text_add(out, "\" + \"");
        }
        if (breaks || column >= widest) {
            text_add(out, "\\n");
            column = 0;
        }
        if (rune == '"' || rune == '\\')
            text_add_char(out, '\\');
        if (rune == '&')
            text_add(out, "&amp;");
        else if (!breaks)
            rune_add(out, rune_is_control(rune) || rune == 0xfffe || rune == 0xffff
                              ? RUNE_REPLACEMENT
                              : rune);
    }
    text_add_char(out, '"');
}

static void write_naming(const Naming *naming, const char *second_line, Text *out)
{
    Text label = {0};
    text_printf(&label, "%s%s%s%s%s", naming->name, *naming->label ? " : " : "", naming->label,
                *second_line ? "\n" : "", second_line);
    write_label(label.chars, out);
    text_add(out, "];\n");
    text_free(&label);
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

static void write_spot(const Spot *spot, Text *out)
{
    if (spot->known)
        text_printf(out, "pos=\"%.1f,%.1f!\" ", spot->x, -spot->y);
}

void dot_write_net(const Sim *sim, const Spot *spots, Text *out)
{
    const Net *net = sim->net;
    bool placed = false;
    for (size_t i = 0; i < net_node_count(net); i++)
        placed |= spots[i].known;
    text_add(out, "digraph net {\n  rankdir=LR; nodesep=0.45; pad=0.3;\n  node [fontname=Helvetica "
                  "fontsize=11]; edge [fontname=Helvetica fontsize=10 arrowsize=0.7];\n");
    text_add(out, placed ? "  layout=neato; inputscale=60; splines=true;\n" : "");
    for (PlaceId p = 0; p < net->places.count; p++) {
        text_printf(out, "  p%u [", p);
        write_spot(&spots[p], out);
        text_add(out, "shape=circle width=0.35 margin=0 label=\"");
        if (sim->marking[p] > 1)
            text_printf(out, "%" PRId64, sim->marking[p]);
        text_printf(out, "%s\" xlabel=", sim->marking[p] == 1 ? "●" : "");
        write_naming(&net->places.at[p].is, "", out);
    }
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        text_printf(out, "  t%u [", t);
        write_spot(&spots[net->places.count + t], out);
        text_printf(out, "shape=box height=0.3 %slabel=",
                    sim->clocks[t].state == CLOCK_OFF
                        ? ""
                        : "style=\"filled,bold\" fillcolor=\"#cdeedd\" ");
        write_naming(&net->transitions.at[t].is, INTERVAL(net->transitions.at[t].interval), out);
    }
    EACH (const Arc, arc, net->arcs)
        write_arc(arc, out);
    EACH (const Priority, priority, net->priorities)
        text_printf(out, "  t%u -> t%u [style=dashed color=gray40 constraint=false];\n",
                    priority->high, priority->low);
    text_add(out, "}\n");
}

/* The Aldebaran format has no escapes. What it cannot hold, and what could make two steps read
 * alike, is written as in a URL. */
static void write_plain(const char *text, Text *out)
{
    for (const char *c = text, *start = c; *c; start = c) {
        Rune rune = rune_next(&c);
        bool joins = rune == '+' && (start == text || start[-1] == ' ') && (!*c || *c == ' ');
        bool escapes = rune == '%' && isxdigit((unsigned char)*c) && isxdigit((unsigned char)c[1]);
        if (rune != '"' && !joins && !escapes && !rune_is_control(rune))
            text_add_bytes(out, start, (size_t)(c - start));
        else
            for (; start < c; start++)
                text_printf(out, "%%%02X", (unsigned char)*start);
    }
}

static void write_verbatim(const char *text, Text *out)
{
    text_add(out, text);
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

static void write_state(const Graph *graph, Id state, bool domain, Watch *watch, Text *label)
{
    const Space *space = graph_enter(graph, state, watch);
    text_printf(label, "%u:", state);
    for (PlaceId p = 0; p < graph->net->places.count; p++) {
        if (space->marking[p])
            text_printf(label, " %s", graph->net->places.at[p].is.name);
        if (space->marking[p] > 1)
            text_printf(label, "*%" PRId64, space->marking[p]);
    }
    if (!domain)
        return;
    text_add_char(label, '\n');
    space_describe(space, label);
    text_cut(label, label->length - 1);
}

void dot_write_graph(const Graph *graph, bool domains, Watch *watch, Text *out)
{
    Text label = {0};
    IdList members = {0};
    text_add(out, "digraph states {\n  node [shape=box style=rounded fontname=Helvetica "
                  "fontsize=10]; edge [fontname=Helvetica fontsize=10];\n");
    for (Id state = 0; state < graph->parents.count && !watch_stops_holding(watch, out->room);
         state++) {
        text_set(&label, "");
        write_state(graph, state, domains, watch, &label);
        text_printf(out, "  s%u [%s%slabel=", state, state ? "" : "penwidth=2 ",
                    graph_is_stuck(graph, state) ? "peripheries=2 " : "");
        write_label(label.chars, out);
        text_add(out, "];\n");
        EdgeSpan edges = graph_edges(graph, state);
        EACH (const Edge, edge, edges) {
            text_set(&label, "");
            write_step(graph, edge->step, write_verbatim, &members, &label);
            text_printf(out, "  s%u -> s%u [label=", state, edge->state);
            write_label(label.chars, out);
            text_add(out, "];\n");
        }
    }
    text_add(out, "}\n");
    text_free(&label);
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
