/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "render/diagram.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/unicode.h"
#include "render/style.h"
#include "sim/explain.h"

enum { MOST_NAMED = 8 };

/* By the bits of the arms. At a crossing the upright line passes over the other. */
static const char *const LINES[1U << WAYS] = {" ", "─", "─", "─", "│", "╯", "╰", "┴",
                                              "│", "╮", "╭", "┬", "│", "┤", "├", "│"};
static const char *const ARROWS[WAYS] = {"◀", "▶", "▲", "▼"};
static const char *const HEADS[ARC_KINDS] = {[ARC_READ] = "•",
                                             [ARC_INHIBITOR] = "○",
                                             [ARC_STOPWATCH] = "■",
                                             [ARC_STOPWATCH_INHIBITOR] = "□",
                                             [ARC_RESET] = "◆"};

static const struct {
    const char *sign, *style;
} STANDINGS[] = {
    [STANDING_DISABLED] = {" ", PLAIN}, [STANDING_READY] = {"▸", GOOD},
    [STANDING_WAITING] = {"~", ACCENT}, [STANDING_EXPIRED] = {"✗", WARN},
    [STANDING_HELD] = {"!", WARN},
};

/* A line that several links share takes the last of these that any of them has. */
typedef enum { STRESS_NONE, STRESS_CHANGED, STRESS_SELECTED, STRESS_LIT } Stress;

typedef struct {
    const char *head;
    const Box *box;
    char digit;
    Stress stress;
} Cell;

typedef struct {
    const Picture *picture;
    const DiagramMarks *marks;
    Point corner, size;
    Cell *cells;
} Canvas;

static Cell *cell_at(const Canvas *canvas, Point point)
{
    int x = point.x - canvas->corner.x, y = point.y - canvas->corner.y;
    return x < 0 || y < 0 || x >= canvas->size.x || y >= canvas->size.y
               ? NULL
               : &canvas->cells[y * canvas->size.x + x];
}

static bool is_lit(const DiagramMarks *marks, Node node)
{
    EACH (const Node, lit, marks->lit)
        if (node_is(*lit, node))
            return true;
    return false;
}

static bool has_just_fired(const Sim *sim, Node node)
{
    return node.kind == NODE_TRANSITION && sim->cursor &&
           ids_hold(schedule_members(&sim->run, sim->cursor - 1), node.id);
}

static Stress stress_of(const Canvas *canvas, const Link *link)
{
    const DiagramMarks *marks = canvas->marks;
    Node from = canvas->picture->boxes.at[link->from].node,
         to = canvas->picture->boxes.at[link->to].node;
    if (is_lit(marks, from) && (is_lit(marks, to) || node_is(to, marks->selection)))
        return STRESS_LIT;
    if (node_is(from, marks->selection) || node_is(to, marks->selection))
        return is_lit(marks, to) && to.kind == NODE_PLACE ? STRESS_LIT : STRESS_SELECTED;
    return has_just_fired(marks->sim, from) ||
                   (has_just_fired(marks->sim, to) && link->kind == ARC_INPUT)
               ? STRESS_CHANGED
               : STRESS_NONE;
}

static void paint_link(const Canvas *canvas, const Link *link)
{
    Stress stress = stress_of(canvas, link);
    EACH (const Point, point, link->cells) {
        Cell *cell = cell_at(canvas, *point);
        if (!cell)
            continue;
        cell->stress = MAX(cell->stress, stress);
        if (point == &LAST(link->cells))
            cell->head =
                HEADS[link->kind]
                    ? HEADS[link->kind]
                    : ARROWS[picture_way_into(&canvas->picture->boxes.at[link->to], *point)];
    }
    Text digits = {0};
    if (link->shows_weight)
        text_printf(&digits, "%" PRId64, link->weight);
    for (size_t i = 0; i < digits.length; i++) {
        Cell *cell = cell_at(canvas, (Point){link->weight_at.x + (int)i, link->weight_at.y});
        if (cell)
            cell->digit = digits.chars[i];
    }
    text_free(&digits);
}

static bool is_wanted(const DiagramMarks *marks, Node node)
{
    const Condition *condition =
        node.kind == NODE_PLACE ? goal_condition(marks->goal, node.id) : NULL;
    return condition && condition->least;
}

/* Appends the sign of the node's state, and returns its style. */
static const char *write_sign(const DiagramMarks *marks, Node node, int room, Text *sign)
{
    Sim *sim = marks->sim;
    Tokens before = 0;
    if (node.kind == NODE_TRANSITION) {
        Standing standing = explain_outlook(sim, node.id).standing;
        text_add(sign, ids_hold(marks->picked, node.id) ? "☑" : STANDINGS[standing].sign);
        return !standing && has_just_fired(sim, node) ? CHANGED : STANDINGS[standing].style;
    }
    Tokens tokens = sim->marking[node.id];
    const char *count = tokens > 1               ? TIME(time_whole(tokens))
                        : tokens                 ? "●"
                        : is_wanted(marks, node) ? "◎"
                                                 : " ";
    text_add(sign, string_width(count) > room ? "+" : count);
    return sim_just_changed(sim, node, &before) ? CHANGED
           : is_wanted(marks, node)             ? WANTED
           : tokens                             ? STRONG
                                                : PLAIN;
}

static void write_box(const Canvas *canvas, const Box *box, Text *out)
{
    const DiagramMarks *marks = canvas->marks;
    bool place = box->node.kind == NODE_PLACE, compact = canvas->picture->detail == DETAIL_COMPACT;
    int room = box->width - 2 - (compact ? 0 : box->caption + 1);
    Text sign = {0}, caption = {0};
    const char *style = write_sign(marks, box->node, room, &sign);
    bool blank = string_is(sign.chars, " ");
    text_printf(out, "%s%s%s",
                node_is(box->node, marks->selection) ? FOCUS
                : is_lit(marks, box->node)           ? BAD
                                                     : style,
                place ? "(" : "[", sign.chars);
    if (!compact) {
        picture_caption(marks->sim->net, box->node, canvas->picture->detail, &caption);
        text_repeat(out, " ", room - string_width(sign.chars) + !blank);
        styled_fit_name(out, caption.chars, box->caption);
        text_add(out, blank ? " " : "");
    }
    text_add(out, box->partial ? "…" : place ? ")" : "]");
    text_free(&sign);
    text_free(&caption);
}

static void write_row(const Canvas *canvas, int y, Text *out)
{
    static const char *const STYLES[] = {FAINT, CHANGED, ACCENT, BAD};
    const Picture *picture = canvas->picture;
    const char *style = NULL;
    Text box = {0};
    for (int x = canvas->corner.x, end = MIN(picture->width, x + canvas->size.x);
         x < end && y >= 0 && y < picture->height;) {
        const Cell *cell = cell_at(canvas, (Point){x, y});
        if (cell->box) {
            int shown = MIN(cell->box->at.x + cell->box->width, end) - x;
            text_set(&box, "");
            write_box(canvas, cell->box, &box);
            styled_slice(out, box.chars, x - cell->box->at.x, shown);
            style = NULL;
            x += shown;
            continue;
        }
        const char *wanted = cell->digit                   ? STRONG
                             : cell->head && !cell->stress ? PLAIN
                                                           : STYLES[cell->stress];
        text_add(out, wanted == style ? "" : wanted);
        style = wanted;
        if (cell->digit)
            text_add_char(out, cell->digit);
        else
            text_add(
                out,
                cell->head
                    ? cell->head
                    : LINES[x < 0 ? 0
                                  : picture->arms[(size_t)y * (size_t)picture->width + (size_t)x]]);
        x++;
    }
    text_add_char(out, '\n');
    text_free(&box);
}

void diagram_write(const Picture *picture, const DiagramMarks *marks, Point corner, Point size,
                   Text *out)
{
    Canvas canvas = {picture, marks, corner, size, NEW(Cell, (size_t)size.x * (size_t)size.y)};
    EACH (const Link, link, picture->links)
        paint_link(&canvas, link);
    EACH (const Box, box, picture->boxes)
        for (int x = 0; x < box->width; x++) {
            Cell *cell = cell_at(&canvas, (Point){box->at.x + x, box->at.y});
            if (cell)
                cell->box = box;
        }
    for (int y = 0; y < size.y; y++)
        write_row(&canvas, corner.y + y, out);
    free(canvas.cells);
}

static void write_signs(const Picture *picture, const DiagramMarks *marks, Text *out)
{
    bool standings[COUNT_OF(STANDINGS)] = {0}, kinds[ARC_KINDS] = {0}, wanted = false,
         partial = false;
    EACH (const Box, box, picture->boxes) {
        if (box->node.kind == NODE_TRANSITION)
            standings[explain_outlook(marks->sim, box->node.id).standing] = true;
        wanted |= is_wanted(marks, box->node) && !marks->sim->marking[box->node.id];
        partial |= box->partial;
    }
    EACH (const Link, link, picture->links)
        kinds[link->kind] = true;
    text_printf(out, FAINT "(● place)  [ transition ]%s", wanted ? "  ◎ goal" : "");
    for (Standing standing = STANDING_READY; standing < COUNT_OF(STANDINGS); standing++)
        if (standings[standing])
            text_printf(out, "  %s %s", STANDINGS[standing].sign, standing_name(standing));
    for (ArcKind kind = 0; kind < ARC_KINDS; kind++)
        if (kinds[kind] && HEADS[kind])
            text_printf(out, "  ─%s %s", HEADS[kind], ARC_SPELLINGS[kind].name);
    text_printf(out, "%s\n", partial ? "  … has more arcs" : "");
}

/* Begins the next item of a line; false once there are too many to name. */
static bool begin_item(const char *title, size_t *count, Text *out)
{
    text_printf(out, "%s%s", *count ? "" : FAINT,
                !*count                ? title
                : *count < MOST_NAMED  ? ", "
                : *count == MOST_NAMED ? ", …"
                                       : "");
    return (*count)++ < MOST_NAMED;
}

static void end_items(size_t *count, Text *out)
{
    text_add(out, *count ? "\n" : "");
    *count = 0;
}

void diagram_legend(const Picture *picture, const DiagramMarks *marks, Text *out)
{
    const Net *net = marks->sim->net;
    bool *named = NEW(bool, net_node_count(net));
    size_t count = 0;
    write_signs(picture, marks, out);
    EACH (const Box, box, picture->boxes) {
        bool *done = &named[spot_index(net, box->node)];
        if (box->partner != NO_ID && !*done && begin_item("Drawn more than once: ", &count, out))
            text_add(out, net_naming(net, box->node)->shown);
        *done |= box->partner != NO_ID;
    }
    end_items(&count, out);
    EACH (const Priority, priority, net->priorities)
        if (begin_item("Priorities: ", &count, out))
            text_printf(out, "%s > %s", transition_shown(net, priority->high),
                        transition_shown(net, priority->low));
    end_items(&count, out);
    EACH (const Link, link, picture->links) {
        bool lacks_weight = link->weight != 1 && link->kind != ARC_RESET && !link->shows_weight;
        if ((!link->cells.count || lacks_weight) && begin_item("No room for: ", &count, out))
            text_printf(out, "%s → %s of weight %" PRId64,
                        net_naming(net, picture->boxes.at[link->from].node)->shown,
                        net_naming(net, picture->boxes.at[link->to].node)->shown, link->weight);
    }
    end_items(&count, out);
    free(named);
}

static void json_link(const Link *link, const char *kind, Text *json)
{
    json_open(json, NULL, '{');
    json_number(json, "from", link->from);
    json_number(json, "to", link->to);
    json_string(json, "kind", kind);
    json_number(json, "weight", link->weight);
    json_open(json, "cells", '[');
    EACH (const Point, cell, link->cells) {
        json_open(json, NULL, '[');
        json_number(json, NULL, cell->x);
        json_number(json, NULL, cell->y);
        json_close(json, ']');
    }
    json_close(json, ']');
    json_close(json, '}');
}

void diagram_json(const Picture *picture, const Net *net, Text *json)
{
    Id *box_of = NEW(Id, net->transitions.count); /* plus one */
    json_open(json, "nodes", '[');
    EACH (const Box, box, picture->boxes) {
        json_open(json, NULL, '{');
        json_string(json, "name", net_naming(net, box->node)->name);
        json_string(json, "kind", node_kind_name(box->node.kind));
        json_number(json, "x", box->at.x);
        json_number(json, "y", box->at.y);
        json_number(json, "width", box->width);
        json_number(json, "height", 1);
        json_close(json, '}');
        if (box->node.kind == NODE_TRANSITION)
            box_of[box->node.id] = (Id)(box - picture->boxes.at) + 1;
    }
    json_close(json, ']');
    json_open(json, "arcs", '[');
    EACH (const Link, link, picture->links)
        json_link(link, HEADS[link->kind] ? ARC_SPELLINGS[link->kind].name : "normal", json);
    EACH (const Priority, priority, net->priorities)
        if (box_of[priority->high] && box_of[priority->low])
            json_link(&(Link){.from = box_of[priority->high] - 1,
                              .to = box_of[priority->low] - 1,
                              .weight = 1},
                      "priority", json);
    json_close(json, ']');
    free(box_of);
}
