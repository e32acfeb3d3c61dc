/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/net.h"

#include "base/limits.h"
#include "base/suggest.h"
#include "net/name.h"

#include <inttypes.h>

const ArcSpelling ARC_SPELLINGS[ARC_KINDS] = {
    [ARC_INPUT] = {"input", "*", "normal"},
    [ARC_READ] = {"read", "?", "test"},
    [ARC_INHIBITOR] = {"inhibitor", "?-", "inhibitor"},
    [ARC_STOPWATCH] = {"stopwatch", "!", "stopwatch"},
    [ARC_STOPWATCH_INHIBITOR] = {"stopwatch inhibitor", "!-", "stopwatchinhibitor"},
    [ARC_RESET] = {"reset", "**", "reset"},
    [ARC_OUTPUT] = {"output", "*", "normal"},
};

Net *net_new(void)
{
    Net *net = NEW(Net, 1);
    net->name = "";
    return net_hold(net);
}

Net *net_hold(Net *net)
{
    net->holders++;
    return net;
}

Net *net_variant(Net *net)
{
    Net *variant = COPY(Net, net, 1);
    variant->base = net_hold(net->base ? net->base : net);
    variant->holders = 1;
    variant->strings = (Arena){0};
    variant->places.at = COPY(Place, net->places.at, net->places.count);
    variant->transitions.at = COPY(Transition, net->transitions.at, net->transitions.count);
    variant->notes.at = COPY(Note, net->notes.at, net->notes.count);
    EACH (Note, note, variant->notes)
        note->text = net_string(variant, note->text);
    return variant;
}

bool net_same_structure(const Net *a, const Net *b)
{
    bool same = a->places.count == b->places.count &&
                a->transitions.count == b->transitions.count && a->arcs.count == b->arcs.count;
    for (size_t i = 0; same && i < a->arcs.count; i++) {
        const Arc *one = &a->arcs.at[i], *other = &b->arcs.at[i];
        same = one->place == other->place && one->transition == other->transition &&
               one->kind == other->kind && one->weight == other->weight;
    }
    return same;
}

static void free_structure(Net *net)
{
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++) {
        free(net->arc_starts[kind]);
        store_free(&net->names[kind]);
    }
    free(net->arcs.at);
    free(net->priorities.at);
    free(net->arcs_by_place);
    free(net->priority_starts);
}

void net_release(Net *net)
{
    if (!net || --net->holders > 0)
        return;
    if (net->base)
        net_release(net->base);
    else
        free_structure(net);
    free(net->places.at);
    free(net->transitions.at);
    free(net->notes.at);
    arena_free(&net->strings);
    free(net);
}

const char *net_string(Net *net, const char *string)
{
    return arena_string(&net->strings, string, strlen(string));
}

Id net_mention(Net *net, NodeKind kind, const char *name)
{
    if (net_node_count(net) >= LIMIT_NODES)
        return net_find(net, kind, name);
    Id id = store_add(&net->names[kind], name, strlen(name));
    if (id < net_count(net, kind))
        return id;
    const char *kept = store_get(&net->names[kind], id);
    Naming naming = {kept, kept, ""};
    if (!name_shows_bare(name)) {
        Text shown = {0};
        name_show(&shown, name);
        naming.shown = net_string(net, shown.chars);
        text_free(&shown);
    }
    if (kind == NODE_PLACE)
        PUSH(net->places, (Place){naming, 0});
    else
        PUSH(net->transitions, (Transition){naming, INTERVAL_ANY});
    return id;
}

Id net_find(const Net *net, NodeKind kind, const char *name)
{
    return store_find(&net->names[kind], name, strlen(name));
}

Node net_find_node(const Net *net, const char *name)
{
    Id place = net_find(net, NODE_PLACE, name);
    return place != NO_ID ? (Node){NODE_PLACE, place}
                          : (Node){NODE_TRANSITION, net_find(net, NODE_TRANSITION, name)};
}

const char *node_kind_name(NodeKind kind)
{
    return kind == NODE_PLACE ? "place" : "transition";
}

Id net_require(const Net *net, NodeKind kind, const char *name, Text *error)
{
    Id id = net_find(net, kind, name);
    if (id != NO_ID)
        return id;
    NodeKind other = kind == NODE_PLACE ? NODE_TRANSITION : NODE_PLACE;
    Suggestion suggestion = {.typed = name};
    for (Id i = 0; i < net_count(net, kind); i++)
        suggestion_offer(&suggestion, net_naming(net, (Node){kind, i})->shown);
    if (net_find(net, other, name) != NO_ID) {
        name_show(error, name);
        text_printf(error, " is a %s, and a %s is needed here", node_kind_name(other),
                    node_kind_name(kind));
    } else {
        text_printf(error, "there is no %s ", node_kind_name(kind));
        name_show(error, name);
    }
    suggestion_write(&suggestion, "`show` lists the net", error);
    return NO_ID;
}

const char *net_note(const Net *net, const char *name)
{
    for (size_t i = net->notes.count; i-- > 0;)
        if (string_is(net->notes.at[i].name, name))
            return net->notes.at[i].text;
    return NULL;
}

Tokens *net_initial_marking(const Net *net)
{
    Tokens *marking = NEW(Tokens, net->places.count);
    for (PlaceId p = 0; p < net->places.count; p++)
        marking[p] = net->places.at[p].initial;
    return marking;
}

Tokens net_weight(const Net *net, TransitionId transition, ArcKind kind, PlaceId place)
{
    ArcSpan own = transition_arcs(net, transition, kind, kind),
            other = place_arcs(net, place, kind, kind);
    ArcSpan shorter = own.count < other.count ? own : other;
    EACH (const Arc, arc, shorter)
        if (arc->place == place && arc->transition == transition)
            return arc->weight;
    return 0;
}

Tokens net_effect(const Net *net, TransitionId transition, PlaceId place)
{
    return net_weight(net, transition, ARC_OUTPUT, place) -
           net_weight(net, transition, ARC_INPUT, place);
}

static bool describe_arc(const Net *net, const Arc *arc, Features features, Text *out)
{
    const char *place = place_shown(net, arc->place),
               *transition = transition_shown(net, arc->transition);
    if (features & FEATURE_SPECIAL_ARCS & 1U << arc->kind)
        text_printf(out, "%s %s arc from %s to %s", arc->kind == ARC_INHIBITOR ? "an" : "a",
                    ARC_SPELLINGS[arc->kind].name, place, transition);
    else if ((features & FEATURE_WEIGHT) && arc->weight > 1)
        text_printf(out, "a weight of %" PRId64 " between %s and %s", arc->weight, place,
                    transition);
    else
        return false;
    return true;
}

bool net_describe_feature(const Net *net, Features features, Text *out)
{
    if (!(net->features & features))
        return false;
    EACH (const Place, place, net->places)
        if ((features & FEATURE_TOKENS) && place->initial > 1) {
            text_printf(out, "%" PRId64 " tokens in %s", place->initial, place->is.shown);
            return true;
        }
    EACH (const Arc, arc, net->arcs)
        if (describe_arc(net, arc, features, out))
            return true;
    EACH (const Transition, transition, net->transitions) {
        Interval interval = transition->interval;
        bool open = interval_has_open_bound(interval);
        bool fraction = interval.low.den > 1 || interval.high.den > 1;
        if (((features & FEATURE_OPEN) && open) || ((features & FEATURE_FRACTION) && fraction)) {
            text_printf(out, "the interval %s of %s", INTERVAL(interval), transition->is.shown);
            return true;
        }
    }
    const Priority *priority = net->priorities.at;
    text_printf(out, "a priority of %s over %s", transition_shown(net, priority->high),
                transition_shown(net, priority->low));
    return true;
}
