/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "render/around.h"

#include "format/tina_write.h"
#include "render/listing.h"
#include "render/style.h"

#include <inttypes.h>

enum { WIRE = 4, NARROWEST_OUTER = 9 };

ArcSpan around_arcs(const Net *net, Node node, Side side)
{
    bool outputs = (side == SIDE_AFTER) == (node.kind == NODE_TRANSITION);
    return outputs ? net_arcs(net, node, ARC_OUTPUT, ARC_OUTPUT)
                   : net_arcs(net, node, ARC_INPUT, ARC_RESET);
}

Node around_far_end(Node node, const Arc *arc)
{
    return node.kind == NODE_PLACE ? (Node){NODE_TRANSITION, arc->transition}
                                   : (Node){NODE_PLACE, arc->place};
}

size_t around_row_count(const Net *net, Node node)
{
    size_t before = around_arcs(net, node, SIDE_BEFORE).count,
           after = around_arcs(net, node, SIDE_AFTER).count;
    return MAX(MAX(before, after), (size_t)1);
}

/* Returns its width, which is at most `room` unless that is too little for anything. */
static int write_node(Sim *sim, Node node, int room, const char *style, Text *out)
{
    const char *name = net_naming(sim->net, node)->shown;
    size_t start = out->length;
    if (node.kind == NODE_PLACE) {
        Tokens tokens = sim->marking[node.id];
        text_add(out, style ? style : tokens ? STRONG : PLAIN);
        if (tokens > 1)
            text_printf(out, "(%" PRId64 ") ", tokens);
        else
            text_add(out, tokens ? "(●) " : "( ) ");
    } else {
        Standing standing = explain_outlook(sim, node.id).standing;
        text_printf(out, "%s[",
                    style                           ? style
                    : standing == STANDING_DISABLED ? PLAIN
                                                    : standing_style(standing));
    }
    int frame = styled_width(out->chars + start) + (node.kind == NODE_TRANSITION),
        width = MIN(string_width(name), MAX(1, room - frame));
    styled_fit_name(out, name, width);
    text_add(out, node.kind == NODE_TRANSITION ? "]" PLAIN : PLAIN);
    return frame + width;
}

typedef struct {
    Sim *sim;
    const Around *around;
    Side side;
    ArcSpan arcs;
    int near, outer, suffix; /* the widths of the neighbours, of theirs, and of the arcs' marks */
} Wing;

static int natural_width(Sim *sim, Node node)
{
    Text scratch = {0};
    int width = write_node(sim, node, INT32_MAX, PLAIN, &scratch);
    text_free(&scratch);
    return width;
}

static Wing measure(Sim *sim, const Around *around, Side side)
{
    Wing wing = {sim, around, side, around_arcs(sim->net, around->node, side), 0, 0, 0};
    Text suffix = {0};
    for (size_t i = around->first; i < MIN(wing.arcs.count, around->first + (size_t)around->height);
         i++) {
        Node near = around_far_end(around->node, &wing.arcs.at[i]);
        ArcSpan onward = around_arcs(sim->net, near, side);
        text_cut(&suffix, 0);
        tina_write_suffix(wing.arcs.at[i].kind, wing.arcs.at[i].weight, &suffix);
        wing.suffix = MAX(wing.suffix, (int)suffix.length);
        wing.near = MAX(wing.near, natural_width(sim, near));
        if (onward.count)
            wing.outer = MAX(wing.outer, natural_width(sim, around_far_end(near, onward.at)) +
                                             (onward.count > 1 ? 1 : 0));
    }
    text_free(&suffix);
    return wing;
}

static int wing_width(const Wing *wing)
{
    return wing->arcs.count
               ? wing->near + wing->suffix + WIRE + 2 + (wing->outer ? wing->outer + WIRE - 1 : 0)
               : 0;
}

static void shrink(Wing *wing, int room)
{
    int excess = wing_width(wing) - room;
    if (excess > 0)
        wing->outer = wing->outer - excess < NARROWEST_OUTER ? 0 : wing->outer - excess;
    wing->near = MAX(1, MIN(wing->near, wing->near + room - wing_width(wing)));
}

/* The first node beyond a neighbour; an ellipsis says that there are more. */
static int write_outer(const Wing *wing, Node near, Text *out)
{
    ArcSpan onward = around_arcs(wing->sim->net, near, wing->side);
    if (!wing->outer || !onward.count)
        return 0;
    int more = onward.count > 1;
    text_add(out, wing->side == SIDE_AFTER ? FAINT " ▶ " : more ? FAINT "…" : "");
    int width =
        write_node(wing->sim, around_far_end(near, onward.at), wing->outer - more, FAINT, out);
    text_add(out, wing->side == SIDE_BEFORE ? FAINT " ▶ " : more ? FAINT "…" : "");
    return width + more + WIRE - 1;
}

static void write_wire(const Wing *wing, const Arc *arc, Text *out)
{
    size_t start = out->length;
    tina_write_suffix(arc->kind, arc->weight, out);
    text_repeat(out, "─", wing->suffix - (int)(out->length - start));
}

static void write_wing(const Wing *wing, size_t row, Text *out)
{
    const Around *around = wing->around;
    size_t index = around->first + row;
    bool before = wing->side == SIDE_BEFORE, last = index + 1 >= wing->arcs.count;
    if (index >= wing->arcs.count) {
        text_repeat(out, " ", before ? wing_width(wing) : 0);
        return;
    }
    const Arc *arc = &wing->arcs.at[index];
    Node near = around_far_end(around->node, arc);
    const char *style =
        around->choosing && index == MIN(around->branch, wing->arcs.count - 1) ? INVERSE : NULL;
    const char *joint = !row     ? (last    ? (index ? "┴" : "─")
                                    : index ? "┼"
                                            : "┬")
                        : before ? (last ? "┘" : "┤")
                        : last   ? "└"
                                 : "├";
    if (!before) {
        text_printf(out, FAINT "%s%s─", row ? "  " : " ─", joint);
        write_wire(wing, arc, out);
        text_add(out, "▶ ");
        write_node(wing->sim, near, wing->near, style, out);
        write_outer(wing, near, out);
        return;
    }
    Text nodes = {0};
    int width = write_outer(wing, near, &nodes);
    width += write_node(wing->sim, near, wing->near, style, &nodes);
    text_repeat(out, " ", wing_width(wing) - wing->suffix - WIRE - 2 - width);
    text_printf(out, "%s" FAINT " ─", nodes.chars);
    write_wire(wing, arc, out);
    text_printf(out, "%s%s", joint, row ? "   " : "─▶ ");
    text_free(&nodes);
}

void around_draw(Sim *sim, Around *around, Text *out)
{
    size_t rows = around_row_count(sim->net, around->node), height = (size_t)MAX(around->height, 1);
    around->branch = MIN(around->branch, rows - 1);
    around->first = around->branch >= height ? around->branch + 1 - height : 0;
    Wing before = measure(sim, around, SIDE_BEFORE), after = measure(sim, around, SIDE_AFTER);
    int centre = MIN(natural_width(sim, around->node), around->width / 3),
        room = around->width - centre - 1;
    shrink(&before, MAX(room / 2, room - wing_width(&after)));
    shrink(&after, room - wing_width(&before));
    int margin = 1 + MAX(0, room - wing_width(&before) - wing_width(&after)) / 2;
    around->node_from = margin + wing_width(&before);
    around->node_to = around->node_from + centre;
    for (size_t row = 0; row < MIN(height, rows - around->first); row++) {
        text_repeat(out, " ", margin);
        write_wing(&before, row, out);
        text_repeat(out, " ",
                    centre - (row ? 0
                                  : write_node(sim, around->node, centre,
                                               around->choosing ? FOCUS : INVERSE, out)));
        write_wing(&after, row, out);
        text_add_char(out, '\n');
    }
}
