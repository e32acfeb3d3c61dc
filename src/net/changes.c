/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/changes.h"

static bool same_arcs(const Net *old, TransitionId was, const Net *new, TransitionId is)
{
    ArcSpan before = transition_arcs(old, was, ARC_INPUT, ARC_OUTPUT);
    bool same = before.count == transition_arcs(new, is, ARC_INPUT, ARC_OUTPUT).count &&
                net_superiors(old, was).count == net_superiors(new, is).count;
    EACH (const Arc, arc, before) {
        PlaceId place = net_find(new, NODE_PLACE, old->places.at[arc->place].is.name);
        same = same && place != NO_ID && net_weight(new, is, arc->kind, place) == arc->weight;
    }
    return same;
}

static void write_value(const Net *net, Node node, Text *out)
{
    text_set(out, node.kind == NODE_PLACE ? TIME(time_whole(net->places.at[node.id].initial))
                                          : INTERVAL(net->transitions.at[node.id].interval));
}

static void list_values(const Net *old, const Net *new, NodeKind kind, bool values, Text *lines)
{
    Text before = {0}, after = {0};
    for (Id id = 0; id < net_count(new, kind); id++) {
        const Naming *naming = net_naming(new, (Node){kind, id});
        Id was = net_find(old, kind, naming->name);
        if (was == NO_ID)
            continue;
        write_value(old, (Node){kind, was}, &before);
        write_value(new, (Node){kind, id}, &after);
        if (!string_is(before.chars, after.chars)) {
            text_printf(lines, "the %s of %s changed", kind == NODE_PLACE ? "marking" : "interval",
                        naming->shown);
            if (values)
                text_printf(lines, " from %s to %s", before.chars, after.chars);
            text_add_char(lines, '\n');
        }
        if (kind == NODE_TRANSITION && !same_arcs(old, was, new, id))
            text_printf(lines, "the arcs of %s changed\n", naming->shown);
    }
    text_free(&before);
    text_free(&after);
}

static void list_missing(const Net *net, const Net *other, NodeKind kind, const char *verb,
                         Text *lines)
{
    for (Id id = 0; id < net_count(net, kind); id++)
        if (net_find(other, kind, net_naming(net, (Node){kind, id})->name) == NO_ID)
            text_printf(lines, "%s was %s\n", net_naming(net, (Node){kind, id})->shown, verb);
}

void net_list_changes(const Net *old, const Net *new, bool values, Text *lines)
{
    for (NodeKind kind = NODE_KINDS; old != new &&kind-- > 0;) {
        list_missing(new, old, kind, "added", lines);
        list_missing(old, new, kind, "removed", lines);
        list_values(old, new, kind, values, lines);
    }
}
