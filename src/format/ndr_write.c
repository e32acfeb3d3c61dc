/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/ndr.h"

#include "format/tina_write.h"
#include "net/name.h"

#include <inttypes.h>

typedef struct {
    int section; /* nodes and notes, then edges, then the title */
    size_t rank, order;
    Text text;
} Line;

typedef struct {
    const Net *net;
    const Layout *layout;
    VECTOR(Line) lines;
} Drawing;

static const char *or_else(const char *field, const char *fallback)
{
    return field ? field : fallback;
}

static Text *start_line(Drawing *drawing, FigureKind kind, const Figure *figure)
{
    int section = kind == FIGURE_TITLE ? 2 : kind == FIGURE_EDGE;
    PUSH(drawing->lines,
         (Line){section, figure->rank ? figure->rank : SIZE_MAX, drawing->lines.count, {0}});
    text_add(&LAST(drawing->lines).text, or_else(figure->comments, ""));
    return &LAST(drawing->lines).text;
}

static void write_bound(Time bound, bool open, Text *line)
{
    text_printf(line, " %s%s", open ? "-" : "", TIME(time_add(bound, time_whole(open))));
}

static void write_node(Drawing *drawing, Node node, const Position *position)
{
    const Naming *naming = net_naming(drawing->net, node);
    Figure figure = layout_find(drawing->layout, (FigureKind)node.kind, naming->name, NULL);
    Text *line = start_line(drawing, (FigureKind)node.kind, &figure);
    bool labelled = *naming->label || figure.label_anchor;
    text_printf(line, "%c %s %s ", node.kind == NODE_PLACE ? 'p' : 't', position->x, position->y);
    name_write(line, naming->name);
    if (node.kind == NODE_PLACE) {
        text_printf(line, " %" PRId64 " %s", drawing->net->places.at[node.id].initial,
                    or_else(figure.anchor, "n"));
    } else {
        Interval interval = drawing->net->transitions.at[node.id].interval;
        if (labelled)
            text_printf(line, " %s", or_else(figure.anchor, "n"));
        write_bound(interval.low, interval.low_open, line);
        if (interval.endless)
            text_add(line, " w");
        else
            write_bound(interval.high, interval.high_open, line);
        text_printf(line, " %s", or_else(figure.interval_anchor, labelled ? "s" : "n"));
    }
    if (!labelled)
        return;
    text_add_char(line, ' ');
    name_write(line, naming->label);
    text_printf(line, " %s", or_else(figure.label_anchor, "e"));
}

static void write_edge(Drawing *drawing, const char *from, const char *to, ArcKind kind,
                       Tokens weight)
{
    Figure figure = layout_find(drawing->layout, FIGURE_EDGE, from, to);
    Text *line = start_line(drawing, FIGURE_EDGE, &figure);
    text_add(line, "e ");
    name_write(line, from);
    text_printf(line, " %s%s", or_else(figure.curve_from, ""), figure.curve_from ? " " : "");
    name_write(line, to);
    text_printf(line, " %s%s", or_else(figure.curve_to, ""), figure.curve_to ? " " : "");
    if (kind == ARC_INPUT || kind == ARC_OUTPUT)
        text_printf(line, "%" PRId64, weight);
    else
        tina_write_suffix(kind, weight, line);
    text_printf(line, " %s", or_else(figure.anchor, "n"));
}

static void write_note(Drawing *drawing, const Note *note, size_t index)
{
    const size_t spacing = 160;
    Figure figure = layout_find(drawing->layout, FIGURE_NOTE, note->name, NULL);
    Text *line = start_line(drawing, FIGURE_NOTE, &figure);
    if (figure.x)
        text_printf(line, "%s %s %s ", figure.extra, figure.x, figure.y);
    else
        text_printf(line, "n %zu.0 20.0 ", (index + 1) * spacing);
    name_write(line, note->name);
    text_printf(line, " %d ", note->flag);
    name_write(line, note->text);
}

static int compare_lines(const void *left, const void *right)
{
    const Line *a = left, *b = right;
    if (a->section != b->section)
        return ORDER(a->section, b->section);
    return a->rank != b->rank ? ORDER(a->rank, b->rank) : ORDER(a->order, b->order);
}

bool ndr_write(const Net *net, const Layout *layout, Text *out, Text *error)
{
    EACH (const Place, place, net->places)
        if (net_find(net, NODE_TRANSITION, place->is.name) != NO_ID)
            return FAIL(error,
                        "%s names both a place and a transition, which an .ndr file cannot tell "
                        "apart; `rename` one, or save as .net",
                        place->is.shown);
    Drawing drawing = {.net = net, .layout = layout};
    Position *positions = layout_positions(layout, net);
    for (PlaceId p = 0; p < net->places.count; p++)
        write_node(&drawing, (Node){NODE_PLACE, p}, &positions[p]);
    for (TransitionId t = 0; t < net->transitions.count; t++)
        write_node(&drawing, (Node){NODE_TRANSITION, t}, &positions[net->places.count + t]);
    for (size_t i = 0; i < net->notes.count; i++)
        write_note(&drawing, &net->notes.at[i], i);
    EACH (const Arc, arc, net->arcs) {
        const char *place = net->places.at[arc->place].is.name,
                   *transition = net->transitions.at[arc->transition].is.name;
        write_edge(&drawing, arc->kind == ARC_OUTPUT ? transition : place,
                   arc->kind == ARC_OUTPUT ? place : transition, arc->kind, arc->weight);
    }
    EACH (const Priority, priority, net->priorities)
        write_edge(&drawing, net->transitions.at[priority->high].is.name,
                   net->transitions.at[priority->low].is.name, ARC_INPUT, 1);
    Figure title = layout_find(layout, FIGURE_TITLE, "", NULL);
    Text *last = start_line(&drawing, FIGURE_TITLE, &title);
    text_add(last, "h ");
    name_write(last, net->name);
    if (title.extra)
        text_printf(last, " %s", title.extra);

    SORT(drawing.lines, compare_lines);
    EACH (Line, line, drawing.lines) {
        text_printf(out, "%s\n", line->text.chars);
        text_free(&line->text);
    }
    text_add(out, or_else(layout->tail, ""));
    free(drawing.lines.at);
    free(positions);
    return true;
}
