/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a picture shows: which nodes, in how many boxes each, and the links between those. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/unicode.h"
#include "layout/stages.h"

enum {
    HUB_LINKS = 12, /* from so many on, a place is repeated */
    AUTHORED_HUB_LINKS = 40,
    LONGEST_CAPTION = 56,
    SHORTEST_CAPTION = 12,
    FRAME = 3, /* two brackets and a blank */
};

void picture_caption(const Net *net, Node node, Detail detail, Text *out)
{
    const Naming *naming = net_naming(net, node);
    text_add(out, detail == DETAIL_COMPACT ? "" : naming->name);
    if (detail == DETAIL_INTERVALS && *naming->label)
        text_printf(out, " : %s", naming->label);
    if (detail == DETAIL_INTERVALS && node.kind == NODE_TRANSITION)
        text_printf(out, " %s", INTERVAL(net->transitions.at[node.id].interval));
}

static Box box_of(const PictureRequest *request, Node node)
{
    const Sim *sim = request->sim;
    Tokens tokens = node.kind == NODE_PLACE
                        ? MAX(sim->marking[node.id], sim->net->places.at[node.id].initial)
                        : 0;
    Text words = {0};
    picture_caption(sim->net, node, request->detail, &words);
    int caption = MIN(string_width(words.chars),
                      CLAMP(request->width / 2 - FRAME, SHORTEST_CAPTION, LONGEST_CAPTION));
    text_free(&words);
    int width = request->detail == DETAIL_COMPACT
                    ? FRAME
                    : FRAME + caption + string_width(TIME(time_whole(tokens)));
    return (Box){.node = node, .partner = NO_ID, .width = width, .caption = caption};
}

/* `box_for` holds a box plus one for each node. */
static void add_box(Picture *picture, const PictureRequest *request, Id *box_for, Node node)
{
    Id *box = &box_for[spot_index(picture->net, node)];
    if (*box || picture->boxes.count >= request->most)
        return;
    PUSH(picture->boxes, box_of(request, node));
    *box = (Id)picture->boxes.count;
}

/* Breadth first. A hub would bring in the whole net, so its neighbours come last. */
static void add_neighbourhood(Picture *picture, const PictureRequest *request, Id *box_for)
{
    size_t done = 0, hubs_done = 0;
    add_box(picture, request, box_for, request->centre);
    while (hubs_done < picture->boxes.count && picture->boxes.count < request->most) {
        bool of_hubs = done == picture->boxes.count;
        Node node = picture->boxes.at[of_hubs ? hubs_done++ : done++].node;
        ArcSpan arcs = net_arcs(picture->net, node, ARC_INPUT, ARC_OUTPUT);
        if (of_hubs || arcs.count < HUB_LINKS)
            EACH (const Arc, arc, arcs)
                add_box(picture, request, box_for, arc_other(arc, node));
    }
}

static void list_links(Picture *picture)
{
    EACH (Box, box, picture->boxes)
        box->links.count = 0;
    for (Id id = 0; id < picture->links.count; id++) {
        PUSH(picture->boxes.at[picture->links.at[id].from].links, id);
        PUSH(picture->boxes.at[picture->links.at[id].to].links, id);
    }
}

static void add_links(Picture *picture, const Id *box_for)
{
    for (Id id = 0; id < picture->boxes.count; id++) {
        Node node = picture->boxes.at[id].node;
        ArcSpan arcs = node.kind == NODE_TRANSITION
                           ? net_arcs(picture->net, node, ARC_INPUT, ARC_OUTPUT)
                           : (ArcSpan){0};
        EACH (const Arc, arc, arcs) {
            bool leaves = arc->kind == ARC_OUTPUT;
            Id place = box_for[arc->place] - 1;
            if (place != NO_ID)
                PUSH(picture->links, (Link){.from = leaves ? id : place,
                                            .to = leaves ? place : id,
                                            .kind = arc->kind,
                                            .weight = arc->weight});
        }
    }
    list_links(picture);
    EACH (Box, box, picture->boxes)
        box->partial =
            box->links.count < net_arcs(picture->net, box->node, ARC_INPUT, ARC_OUTPUT).count;
}

static Id add_repeat(Picture *picture, Id original, Id beside)
{
    Box box = picture->boxes.at[original];
    box.partner = picture->boxes.at[beside].node.id;
    box.placed = false;
    box.links = (IdList){0};
    PUSH(picture->boxes, box);
    return (Id)picture->boxes.count - 1;
}

static bool move_links(Picture *picture, Id between, Id hub, Id repeat)
{
    bool moved = false;
    EACH (const Id, id, picture->boxes.at[between].links) {
        Link *link = &picture->links.at[*id];
        if (link_other(link, between) != hub)
            continue;
        *(link->from == hub ? &link->from : &link->to) = repeat;
        moved = true;
    }
    return moved;
}

/* The start and the end of a piece of work share one box for what they hold meanwhile. */
static void share_with_end(Picture *picture, Id start, Id hub, Id repeat)
{
    EACH (const Id, out, picture->boxes.at[start].links) {
        Id busy = picture->links.at[*out].to;
        const IdList *onward = &picture->boxes.at[busy].links;
        if (busy != start && onward->count == 2 &&
            move_links(picture, picture->links.at[onward->at[onward->at[0] == *out]].to, hub,
                       repeat))
            return;
    }
}

static void repeat_hub(Picture *picture, Id hub)
{
    for (int outputs = 0; outputs < 2; outputs++)
        for (size_t i = 0; i < picture->boxes.at[hub].links.count; i++) {
            const Link *link = &picture->links.at[picture->boxes.at[hub].links.at[i]];
            if ((outputs ? link->to : link->from) != hub)
                continue;
            Id user = link_other(link, hub), repeat = add_repeat(picture, hub, user);
            move_links(picture, user, hub, repeat);
            if (!outputs)
                share_with_end(picture, user, hub, repeat);
        }
    /* The last repeat takes the place of the original, which has no links left. */
    Box last = POP(picture->boxes);
    free(picture->boxes.at[hub].links.at);
    picture->boxes.at[hub] = last;
    EACH (Link, link, picture->links) {
        link->from = link->from == picture->boxes.count ? hub : link->from;
        link->to = link->to == picture->boxes.count ? hub : link->to;
    }
}

static bool has_positions(const PictureRequest *request)
{
    const Net *net = request->sim->net;
    size_t nodes = net_node_count(net), known = 0;
    if (!request->artwork || nodes > request->most)
        return false;
    Spot *spots = positions_known(request->artwork, net), *first = NULL;
    bool differ = nodes == 1;
    for (Spot *spot = spots; spot < spots + nodes; spot++) {
        known += spot->known;
        first = first || !spot->known ? first : spot;
        differ |= first && spot->known && (ORDER(spot->x, first->x) || ORDER(spot->y, first->y));
    }
    free(spots);
    return differ && known && (2 * known >= nodes || net_note(net, POSITIONS_NOTE));
}

Picture picture_sketch(const PictureRequest *request)
{
    Net *net = request->sim->net;
    size_t nodes = net_node_count(net);
    Picture picture = {.net = net_hold(net),
                       .detail = request->detail,
                       .wanted_width = request->width,
                       .wanted_height = request->height,
                       .from_positions = has_positions(request)};
    Id *box_for = NEW(Id, nodes);
    for (NodeKind kind = 0; kind < NODE_KINDS && nodes <= request->most; kind++)
        for (Id id = 0; id < net_count(net, kind); id++)
            add_box(&picture, request, box_for, (Node){kind, id});
    if (nodes > request->most)
        add_neighbourhood(&picture, request, box_for);
    add_links(&picture, box_for);
    free(box_for);

    size_t hub_links =
        picture.from_positions && request->artwork->figures.count ? AUTHORED_HUB_LINKS : HUB_LINKS;
    for (Id id = 0, originals = (Id)picture.boxes.count; id < originals; id++)
        if (picture.boxes.at[id].node.kind == NODE_PLACE &&
            picture.boxes.at[id].links.count >= hub_links)
            repeat_hub(&picture, id);
    list_links(&picture);
    return picture;
}

bool sketch_is_shared(const Picture *picture, Id box)
{
    const Box *it = &picture->boxes.at[box];
    const Net *net = picture->net;
    return it->partner != NO_ID ||
           (it->node.kind == NODE_PLACE && net->places.at[it->node.id].initial &&
            net_consumers(net, it->node.id).count > 1 && net_producers(net, it->node.id).count > 1);
}

void sketch_repeat_resources(Picture *picture)
{
    for (Id id = 0; id < picture->boxes.count; id++)
        if (picture->boxes.at[id].partner == NO_ID && picture->boxes.at[id].links.count > 2 &&
            sketch_is_shared(picture, id))
            repeat_hub(picture, id);
    list_links(picture);
}

void sketch_repeat(Picture *picture, Id link)
{
    Id from = picture->links.at[link].from, to = picture->links.at[link].to;
    Id place = picture->boxes.at[from].node.kind == NODE_PLACE ? from : to,
       transition = place == from ? to : from;
    bool fans = picture->boxes.at[transition].links.count >= HUB_LINKS;
    Id original = fans ? transition : place, user = fans ? place : transition;
    if (picture->boxes.at[original].links.count < 2)
        return;
    move_links(picture, user, original, add_repeat(picture, original, user));
    list_links(picture);
}

Picture sketch_copy(const Picture *picture)
{
    Picture copy = {.net = net_hold(picture->net),
                    .detail = picture->detail,
                    .wanted_width = picture->wanted_width,
                    .wanted_height = picture->wanted_height,
                    .from_positions = picture->from_positions,
                    .authored = picture->authored};
    RESERVE(copy.boxes, picture->boxes.count);
    EACH (const Box, box, picture->boxes) {
        PUSH(copy.boxes, *box);
        LAST(copy.boxes).links = (IdList){0};
    }
    EACH (const Link, link, picture->links)
        PUSH(
            copy.links,
            (Link){.from = link->from, .to = link->to, .kind = link->kind, .weight = link->weight});
    list_links(&copy);
    return copy;
}

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

/* The picture may have more repeats than its sketch had. */
bool picture_matches(const Picture *picture, const Picture *sketch)
{
    bool same =
        picture->net && picture->from_positions == sketch->from_positions &&
        picture->detail == sketch->detail && picture->wanted_width == sketch->wanted_width &&
        picture->wanted_height == sketch->wanted_height &&
        picture->links.count == sketch->links.count &&
        picture->boxes.count >= sketch->boxes.count &&
        net_count(picture->net, NODE_PLACE) == net_count(sketch->net, NODE_PLACE) &&
        net_count(picture->net, NODE_TRANSITION) == net_count(sketch->net, NODE_TRANSITION) &&
        string_is(or_empty(net_note(picture->net, POSITIONS_NOTE)),
                  or_empty(net_note(sketch->net, POSITIONS_NOTE)));
    for (size_t i = 0; same && i < picture->boxes.count; i++) {
        const Box *a = &picture->boxes.at[i];
        if (i >= sketch->boxes.count) {
            same = a->partner != NO_ID;
            continue;
        }
        const Box *b = &sketch->boxes.at[i];
        same = node_is(a->node, b->node) && a->width >= b->width && a->caption == b->caption &&
               a->partial == b->partial;
    }
    for (size_t i = 0; same && i < sketch->links.count; i++) {
        const Link *a = &picture->links.at[i], *b = &sketch->links.at[i];
        same = a->kind == b->kind && a->weight == b->weight &&
               node_is(picture->boxes.at[a->from].node, sketch->boxes.at[b->from].node) &&
               node_is(picture->boxes.at[a->to].node, sketch->boxes.at[b->to].node);
    }
    return same;
}

void picture_free(Picture *picture)
{
    EACH (Box, box, picture->boxes)
        free(box->links.at);
    EACH (Link, link, picture->links)
        free(link->cells.at);
    free(picture->boxes.at);
    free(picture->links.at);
    free(picture->arms);
    net_release(picture->net);
    *picture = (Picture){0};
}
