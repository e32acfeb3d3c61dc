/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/artwork.h"

#include <math.h>
#include <stdio.h>

#include "format/positions.h"

static Text key_of(FigureKind kind, const char *name, const char *second)
{
    Text key = {0};
    text_printf(&key, "%d %s%c%s", kind, name, '\0', second ? second : "");
    return key;
}

Figure *artwork_figure(Artwork *artwork, FigureKind kind, const char *name, const char *second)
{
    Text key = key_of(kind, name, second);
    Id id = store_add(&artwork->keys, key.chars, key.length);
    text_free(&key);
    if (id == artwork->figures.count)
        PUSH(artwork->figures, (Figure){0});
    return &artwork->figures.at[id];
}

Figure artwork_find(const Artwork *artwork, FigureKind kind, const char *name, const char *second)
{
    Text key = key_of(kind, name, second);
    Id id = store_find(&artwork->keys, key.chars, key.length);
    text_free(&key);
    return id == NO_ID ? (Figure){0} : artwork->figures.at[id];
}

const char *artwork_note_turn(Store *seen, const char *name)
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

void artwork_rename(Artwork *artwork, const Net *net, Node node, const char *name)
{
    if (!artwork->figures.count)
        return;
    const char *old = net_naming(net, node)->name;
    Figure figure = artwork_find(artwork, (FigureKind)node.kind, old, NULL);
    *artwork_figure(artwork, (FigureKind)node.kind, name, NULL) = figure;
    ArcSpan arcs = net_arcs(net, node, ARC_INPUT, ARC_OUTPUT);
    EACH (const Arc, arc, arcs) {
        const char *other = node.kind == NODE_PLACE ? net->transitions.at[arc->transition].is.name
                                                    : net->places.at[arc->place].is.name;
        bool leaves = (arc->kind == ARC_OUTPUT) == (node.kind == NODE_TRANSITION);
        figure = artwork_find(artwork, FIGURE_EDGE + arc->kind, leaves ? old : other,
                              leaves ? other : old);
        *artwork_figure(artwork, FIGURE_EDGE + arc->kind, leaves ? name : other,
                        leaves ? other : name) = figure;
    }
}

const char *artwork_coordinate(Artwork *artwork, const char *text)
{
    char *end = NULL, plain[sizeof((Position *)NULL)->x];
    double value = text ? strtod(text, &end) : NAN;
    if (!(fabs(value) < 1e9) || end == text || *end)
        return NULL;
    if (strspn(text, "-0123456789.") == strlen(text) && strlen(text) < sizeof plain)
        return arena_string(&artwork->strings, text, strlen(text));
    return arena_string(&artwork->strings, plain,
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

Position *artwork_positions(const Artwork *artwork, const Net *net)
{
    size_t places = net->places.count, nodes = places + net->transitions.count;
    Position *positions = NEW(Position, nodes);
    Spot *noted = positions_noted(net);
    double lowest = 0;
    for (Id i = 0; i < nodes; i++) {
        Node node = i < places ? (Node){NODE_PLACE, i} : (Node){NODE_TRANSITION, i - (Id)places};
        Figure figure =
            artwork_find(artwork, (FigureKind)node.kind, net_naming(net, node)->name, NULL);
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

void artwork_free(Artwork *artwork)
{
    store_free(&artwork->keys);
    free(artwork->figures.at);
    free(artwork->lines.at);
    arena_free(&artwork->strings);
    *artwork = (Artwork){0};
}
