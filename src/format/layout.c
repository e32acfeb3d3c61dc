/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/layout.h"

#include <math.h>
#include <stdio.h>

#include "format/positions.h"

static Text key_of(FigureKind kind, const char *name, const char *second)
{
    Text key = {0};
    text_printf(&key, "%d %s%c%s", kind, name, '\0', second ? second : "");
    return key;
}

Figure *layout_figure(Layout *layout, FigureKind kind, const char *name, const char *second)
{
    Text key = key_of(kind, name, second);
    Id id = store_add(&layout->keys, key.chars, key.length);
    text_free(&key);
    if (id == layout->figures.count)
        PUSH(layout->figures, (Figure){0});
    return &layout->figures.at[id];
}

Figure layout_find(const Layout *layout, FigureKind kind, const char *name, const char *second)
{
    Text key = key_of(kind, name, second);
    Id id = store_find(&layout->keys, key.chars, key.length);
    text_free(&key);
    return id == NO_ID ? (Figure){0} : layout->figures.at[id];
}

const char *layout_note_turn(Store *seen, const char *name)
{
    Text key = {0};
    size_t before = store_count(seen);
    Id id = store_add(seen, name, strlen(name));
    text_printf(&key, "%zu", id == before ? 0 : before);
    if (id < before)
        store_add(seen, key.chars, key.length + 1);
    const char *turn = arena_string(&seen->arena, key.chars, key.length);
    text_free(&key);
    return turn;
}

void layout_rename(Layout *layout, const Net *net, Node node, const char *name)
{
    if (!layout->figures.count)
        return;
    const char *old = net_naming(net, node)->name;
    Figure figure = layout_find(layout, (FigureKind)node.kind, old, NULL);
    *layout_figure(layout, (FigureKind)node.kind, name, NULL) = figure;
    ArcSpan arcs = net_arcs(net, node, ARC_INPUT, ARC_OUTPUT);
    EACH (const Arc, arc, arcs) {
        const char *other = node.kind == NODE_PLACE ? net->transitions.at[arc->transition].is.name
                                                    : net->places.at[arc->place].is.name;
        bool leaves = (arc->kind == ARC_OUTPUT) == (node.kind == NODE_TRANSITION);
        figure = layout_find(layout, FIGURE_EDGE + arc->kind, leaves ? old : other,
                             leaves ? other : old);
        *layout_figure(layout, FIGURE_EDGE + arc->kind, leaves ? name : other,
                       leaves ? other : name) = figure;
    }
}

const char *layout_coordinate(Layout *layout, const char *text)
{
    char *end = NULL, plain[sizeof((Position *)NULL)->x];
    double value = text ? strtod(text, &end) : NAN;
    if (!(fabs(value) < 1e9) || end == text || *end)
        return NULL;
    if (strspn(text, "-0123456789.") == strlen(text) && strlen(text) < sizeof plain)
        return arena_string(&layout->strings, text, strlen(text));
    return arena_string(&layout->strings, plain,
                        (size_t)snprintf(plain, sizeof plain, "%.1f", value));
}

/* Breadth first along the arcs, from the marked places and then from whatever is left. */
static Id *flow_columns(const Net *net)
{
    size_t places = net->places.count, nodes = places + net->transitions.count, done = 0;
    Id *column = NEW(Id, nodes);
    IdList queue = {0};
    for (PlaceId p = 0; p < places; p++)
        if (net->places.at[p].initial) {
            column[p] = 1;
            PUSH(queue, p);
        }
    for (Id root = 0; root <= nodes; root++) {
        for (; done < queue.count; done++) {
            Id from = queue.at[done];
            ArcSpan arcs = from < places ? place_arcs(net, from, ARC_INPUT, ARC_RESET)
                                         : net_outputs(net, from - places);
            EACH (const Arc, arc, arcs) {
                Id to = from < places ? (Id)places + arc->transition : arc->place;
                if (column[to])
                    continue;
                column[to] = column[from] + 1;
                PUSH(queue, to);
            }
        }
        if (root < nodes && !column[root]) {
            column[root] = 1;
            PUSH(queue, root);
        }
    }
    free(queue.at);
    return column;
}

Position *layout_positions(const Layout *layout, const Net *net)
{
    size_t places = net->places.count, nodes = places + net->transitions.count;
    Position *positions = NEW(Position, nodes);
    Spot *noted = positions_noted(net);
    double lowest = 0;
    for (Id i = 0; i < nodes; i++) {
        Node node = i < places ? (Node){NODE_PLACE, i} : (Node){NODE_TRANSITION, i - (Id)places};
        Figure figure =
            layout_find(layout, (FigureKind)node.kind, net_naming(net, node)->name, NULL);
        if (noted[i].known) {
            snprintf(positions[i].x, sizeof positions[i].x, "%.1f", noted[i].x);
            snprintf(positions[i].y, sizeof positions[i].y, "%.1f", noted[i].y);
        } else if (figure.x && figure.y) {
            snprintf(positions[i].x, sizeof positions[i].x, "%s", figure.x);
            snprintf(positions[i].y, sizeof positions[i].y, "%s", figure.y);
        }
        lowest = fmax(lowest, strtod(positions[i].y, NULL));
    }
    Id *column = flow_columns(net), *rows = NEW(Id, nodes + 2);
    for (Id i = 0; i < nodes; i++) {
        if (*positions[i].x)
            continue;
        snprintf(positions[i].x, sizeof positions[i].x, "%u.0",
                 POSITION_MARGIN + (column[i] - 1) * POSITION_COLUMN);
        snprintf(positions[i].y, sizeof positions[i].y, "%u.0",
                 (unsigned)lowest + POSITION_MARGIN + rows[column[i]]++ * POSITION_ROW);
    }
    free(column);
    free(rows);
    free(noted);
    return positions;
}

void layout_free(Layout *layout)
{
    store_free(&layout->keys);
    free(layout->figures.at);
    free(layout->lines.at);
    arena_free(&layout->strings);
    *layout = (Layout){0};
}
