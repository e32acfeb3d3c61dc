/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/ndr.h"

#include "format/positions.h"
#include "format/tina_edit.h"
#include "format/tina_write.h"
#include "net/name.h"

#include <inttypes.h>

typedef struct {
    FigureKind kind;
    Figure figure;
    Text text;
    bool written;
} Line;

typedef struct {
    const Net *net;
    const Artwork *artwork;
    VECTOR(Line) lines;
    const char *line_end;
} Drawing;

static const char *or_else(const char *field, const char *fallback)
{
    return field ? field : fallback;
}

static Text *start_line(Drawing *drawing, FigureKind kind, const Figure *figure)
{
    PUSH(drawing->lines, (Line){.kind = kind, .figure = *figure});
    return &LAST(drawing->lines).text;
}

static void write_bound(Time bound, bool open, Text *line)
{
    text_printf(line, " %s%s", open ? "-" : "", TIME(time_add(bound, time_whole(open))));
}

static void write_node(Drawing *drawing, Node node, const Position *position)
{
    const Naming *naming = net_naming(drawing->net, node);
    Figure figure = artwork_find(drawing->artwork, (FigureKind)node.kind, naming->name, NULL);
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
    Figure figure = artwork_find(drawing->artwork, FIGURE_EDGE + kind, from, to);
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

static void write_note(Drawing *drawing, const Note *note, const char *turn, size_t index)
{
    const size_t spacing = 160;
    Figure figure = artwork_find(drawing->artwork, FIGURE_NOTE, note->name, turn);
    Text *line = start_line(drawing, FIGURE_NOTE, &figure);
    if (figure.x)
        text_printf(line, "%s %s %s ", figure.extra, figure.x, figure.y);
    else
        text_printf(line, "n %zu.0 20.0 ", (index + 1) * spacing);
    name_write(line, note->name);
    text_printf(line, " %d ", note->flag);
    name_write(line, note->text);
}

static Drawing draw(const Net *net, const Artwork *artwork)
{
    Store notes = {0};
    Drawing drawing = {.net = net, .artwork = artwork};
    Position *positions = artwork_positions(artwork, net);
    for (PlaceId p = 0; p < net->places.count; p++)
        write_node(&drawing, (Node){NODE_PLACE, p}, &positions[p]);
    for (TransitionId t = 0; t < net->transitions.count; t++)
        write_node(&drawing, (Node){NODE_TRANSITION, t}, &positions[net->places.count + t]);
    for (size_t i = 0; i < net->notes.count; i++)
        if (!positions_are_in(&net->notes.at[i]))
            write_note(&drawing, &net->notes.at[i],
                       artwork_note_turn(&notes, net->notes.at[i].name), i);
    EACH (const Arc, arc, net->arcs) {
        const char *place = net->places.at[arc->place].is.name,
                   *transition = net->transitions.at[arc->transition].is.name;
        write_edge(&drawing, arc->kind == ARC_OUTPUT ? transition : place,
                   arc->kind == ARC_OUTPUT ? place : transition, arc->kind, arc->weight);
    }
    EACH (const Priority, priority, net->priorities)
        write_edge(&drawing, net->transitions.at[priority->high].is.name,
                   net->transitions.at[priority->low].is.name, ARC_INPUT, 1);
    Figure title = artwork_find(artwork, FIGURE_TITLE, "", NULL);
    Text *last = start_line(&drawing, FIGURE_TITLE, &title);
    text_add(last, "h ");
    name_write(last, net->name);
    if (title.extra)
        text_printf(last, " %s", title.extra);

    free(positions);
    store_free(&notes);
    return drawing;
}

static void drawing_free(Drawing *drawing)
{
    EACH (Line, line, drawing->lines)
        text_free(&line->text);
    free(drawing->lines.at);
}

void ndr_remember(const Net *net, Artwork *artwork)
{
    Drawing drawing = draw(net, artwork);
    EACH (const Line, line, drawing.lines)
        if (line->figure.line)
            artwork->figures.at[artwork->lines.at[line->figure.line - 1].figure].meant =
                arena_string(&artwork->strings, line->text.chars, line->text.length);
    drawing_free(&drawing);
}

static void end_line(const Drawing *drawing, Text *out)
{
    if (out->length && !strchr("\r\n", out->chars[out->length - 1]))
        text_add(out, drawing->line_end);
}

static void write_new_lines(Drawing *drawing, FigureKind first, FigureKind last, Text *out)
{
    EACH (Line, line, drawing->lines) {
        if (line->written || line->kind < first || line->kind > last)
            continue;
        end_line(drawing, out);
        text_printf(out, "%s%s", line->text.chars, drawing->line_end);
        line->written = true;
    }
}

static bool has_node(const Net *net, const char *name)
{
    return name && (net_find_node(net, name).id != NO_ID);
}

/* An edge of weight 0 is no part of the net, and stays as long as its ends do. Several lines may
 * state one figure; if it has changed, the first states it anew. */
static void write_old_line(const Drawing *drawing, const DrawnLine *old, const Line *line,
                           Text *out)
{
    const Figure *figure = &drawing->artwork->figures.at[old->figure];
    bool first = old == &drawing->artwork->lines.at[figure->line - 1];
    bool same = figure->meant ? line && string_is(figure->meant, line->text.chars)
                              : !line && has_node(drawing->net, old->ends[0]) &&
                                    has_node(drawing->net, old->ends[1]);
    if (same || (line && first) || old->above[strspn(old->above, " \t")])
        text_add(out, old->above);
    if (same || (line && first))
        text_printf(out, "%s%s", same ? old->text : line->text.chars, old->after);
    else if (strchr(old->after, '#'))
        text_add(out, strchr(old->after, '#'));
}

/* New nodes go before the first edge that could need them, and new edges before the title. */
static void write_lines(Drawing *drawing, Text *out)
{
    const Artwork *artwork = drawing->artwork;
    Line **claims = NEW(Line *, artwork->lines.count);
    bool past_nodes = false;
    EACH (Line, line, drawing->lines) {
        if (line->figure.line && !claims[line->figure.line - 1])
            (claims[line->figure.line - 1] = line)->written = true;
        line->written |= line->kind == FIGURE_TITLE && artwork->lines.count &&
                         !*drawing->net->name && drawing->lines.count > 1;
    }
    EACH (const DrawnLine, old, artwork->lines) {
        if (!past_nodes && (*old->text == 'e' || *old->text == 'h'))
            write_new_lines(drawing, FIGURE_PLACE, FIGURE_NOTE, out);
        past_nodes |= *old->text == 'e' || *old->text == 'h';
        if (*old->text == 'h' && old == &LAST(artwork->lines))
            write_new_lines(drawing, FIGURE_EDGE, FIGURE_EDGE, out);
        write_old_line(drawing, old, claims[artwork->figures.at[old->figure].line - 1], out);
    }
    write_new_lines(drawing, FIGURE_PLACE, FIGURE_NOTE, out);
    write_new_lines(drawing, FIGURE_EDGE, FIGURE_EDGE, out);
    write_new_lines(drawing, FIGURE_TITLE, FIGURE_TITLE, out);
    text_add(out, or_else(artwork->tail, ""));
    free(claims);
}

bool ndr_write(const Net *net, const Artwork *artwork, Text *out, Text *error)
{
    EACH (const Place, place, net->places)
        if (net_find(net, NODE_TRANSITION, place->is.name) != NO_ID)
            return FAIL(error,
                        "%s names both a place and a transition, which an .ndr file cannot tell "
                        "apart; `rename` one, or save as .net",
                        place->is.shown);
    Drawing drawing = draw(net, artwork);
    drawing.line_end = text_line_end(artwork->lines.count ? artwork->lines.at[0].after : "");
    write_lines(&drawing, out);
    drawing_free(&drawing);
    return true;
}
