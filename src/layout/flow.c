/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Resources and repeats are set aside, which parts a net into its jobs or processes. In each part a
 * box's column is its depth along the flow, and the longest chains are kept in line. Parts of like
 * shape therefore look alike. */
#include <limits.h>
#include <stdlib.h>

#include "layout/stages.h"

/* With fewer parts than this, each begins a row. */
enum { MOST_STACKED = 12, SHORTEST_JOB = 4 };

typedef struct {
    bool aside, in_part;
    Id entered, left; /* when the search came to it and was done with it, from 1 */
    int height;       /* of the longest chain from it */
} Mark;

typedef struct {
    int first, last;
} Columns;

typedef struct {
    Picture *picture;
    Mark *marks;
    IdList part, by_entry, by_exit; /* the boxes of the present part */
    VECTOR(Columns) rows;
} Flow;

static bool moves_tokens(const Link *link)
{
    return link->kind == ARC_INPUT || link->kind == ARC_OUTPUT;
}

static size_t count_links(const Flow *flow, Id box, bool incoming)
{
    size_t count = 0;
    EACH (const Id, id, flow->picture->boxes.at[box].links) {
        const Link *link = &flow->picture->links.at[*id];
        count += moves_tokens(link) && (link->to == box) == incoming &&
                 !flow->marks[link_other(link, box)].aside;
    }
    return count;
}

static bool is_marked(const Picture *picture, Id box)
{
    Node node = picture->boxes.at[box].node;
    return node.kind == NODE_PLACE && picture->net->places.at[node.id].initial;
}

/* The box that the link carries tokens to from this one, or NO_ID. */
static Id successor(const Flow *flow, Id box, Id id)
{
    const Link *link = &flow->picture->links.at[id];
    return link->from == box && moves_tokens(link) && !flow->marks[link->to].aside ? link->to
                                                                                   : NO_ID;
}

/* The same, unless it closes a cycle. */
static Id onward(const Flow *flow, Id box, Id id)
{
    Id next = successor(flow, box, id);
    return next != NO_ID && flow->marks[next].left < flow->marks[box].left ? next : NO_ID;
}

static void gather_part(Flow *flow, Id first)
{
    flow->part.count = flow->by_entry.count = flow->by_exit.count = flow->rows.count = 0;
    flow->marks[first].in_part = true;
    PUSH(flow->part, first);
    for (size_t i = 0; i < flow->part.count; i++)
        EACH (const Id, id, flow->picture->boxes.at[flow->part.at[i]].links) {
            const Link *link = &flow->picture->links.at[*id];
            Id other = link_other(link, flow->part.at[i]);
            if (!moves_tokens(link) || flow->marks[other].aside || flow->marks[other].in_part)
                continue;
            flow->marks[other].in_part = true;
            PUSH(flow->part, other);
        }
    SORT(flow->part, id_compare);
}

static void search(Flow *flow, Id box)
{
    if (box == NO_ID || flow->marks[box].entered)
        return;
    PUSH(flow->by_entry, box);
    flow->marks[box].entered = (Id)flow->by_entry.count;
    EACH (const Id, id, flow->picture->boxes.at[box].links)
        search(flow, successor(flow, box, *id));
    PUSH(flow->by_exit, box);
    flow->marks[box].left = (Id)flow->by_exit.count;
    EACH (const Id, id, flow->picture->boxes.at[box].links) {
        Id next = successor(flow, box, *id);
        if (next != NO_ID && flow->marks[next].left)
            flow->marks[box].height = MAX(flow->marks[box].height, flow->marks[next].height + 1);
    }
}

/* The flow begins at sources, then at tokens, then anywhere. A source stands just before its first
 * use. */
static void choose_columns(Flow *flow)
{
    Box *boxes = flow->picture->boxes.at;
    for (int round = 0; round < 3; round++)
        EACH (const Id, box, flow->part)
            if (round == 2 ||
                (round ? is_marked(flow->picture, *box) : !count_links(flow, *box, true)))
                search(flow, *box);
    for (size_t i = flow->by_exit.count; i-- > 0;)
        EACH (const Id, id, boxes[flow->by_exit.at[i]].links) {
            Id box = flow->by_exit.at[i], next = onward(flow, box, *id);
            if (next != NO_ID)
                boxes[next].slot.x = MAX(boxes[next].slot.x, boxes[box].slot.x + 1);
        }
    EACH (const Id, box, flow->by_exit) {
        int first_use = INT_MAX;
        EACH (const Id, id, boxes[*box].links)
            if (onward(flow, *box, *id) != NO_ID)
                first_use = MIN(first_use, boxes[onward(flow, *box, *id)].slot.x);
        if (!boxes[*box].slot.x && first_use < INT_MAX)
            boxes[*box].slot.x = first_use - 1;
    }
}

static Id next_in_chain(const Flow *flow, Id box)
{
    Id best = NO_ID;
    EACH (const Id, id, flow->picture->boxes.at[box].links) {
        Id next = onward(flow, box, *id);
        if (next != NO_ID && !flow->picture->boxes.at[next].placed &&
            (best == NO_ID || flow->marks[next].height > flow->marks[best].height))
            best = next;
    }
    return best;
}

/* In the first row with room, from that of the chain that it branches from. */
static void place_chain(Flow *flow, Id first)
{
    Box *boxes = flow->picture->boxes.at;
    Columns span = {boxes[first].slot.x, 0};
    size_t row = 0;
    for (Id box = first; box != NO_ID; box = next_in_chain(flow, box))
        span.last = boxes[box].slot.x;
    EACH (const Id, id, boxes[first].links) {
        const Link *link = &flow->picture->links.at[*id];
        if (successor(flow, link->from, *id) == first && boxes[link->from].placed)
            row = (size_t)boxes[link->from].slot.y;
    }
    while (row < flow->rows.count && span.first <= flow->rows.at[row].last &&
           span.last >= flow->rows.at[row].first)
        row++;
    if (row == flow->rows.count)
        PUSH(flow->rows, span);
    flow->rows.at[row] = (Columns){MIN(span.first, flow->rows.at[row].first),
                                   MAX(span.last, flow->rows.at[row].last)};
    for (Id box = first; box != NO_ID; box = next_in_chain(flow, box)) {
        boxes[box].slot.y = (int)row;
        boxes[box].placed = true;
    }
}

/* Runs to and fro, as a plough does. Every other row is left for what was set aside. Returns the
 * part's size. */
static Point fold(Flow *flow, int columns)
{
    Point size = {0};
    EACH (const Id, box, flow->part) {
        Point *slot = &flow->picture->boxes.at[*box].slot;
        int band = slot->x / columns, along = slot->x % columns;
        *slot = (Point){band % 2 ? columns - 1 - along : along,
                        2 * (band * (int)flow->rows.count + slot->y)};
        size = (Point){MAX(size.x, slot->x + 1), MAX(size.y, slot->y + 2)};
    }
    return size;
}

/* Mostly one chain, which begins with a token and does not come back. */
static bool is_job(const Flow *flow)
{
    Id first = flow->by_entry.at[0];
    return is_marked(flow->picture, first) && !count_links(flow, first, true) &&
           flow->rows.count * SHORTEST_JOB <= flow->part.count;
}

/* A place with one link, to a transition that also has a longer way on that side. */
static bool is_twig(const Picture *picture, Id box)
{
    const Box *it = &picture->boxes.at[box];
    if (it->node.kind != NODE_PLACE || it->links.count != 1)
        return false;
    const Link *own = &picture->links.at[it->links.at[0]];
    Id transition = link_other(own, box);
    const IdList *siblings = &picture->boxes.at[transition].links;
    EACH (const Id, id, *siblings) {
        const Link *link = &picture->links.at[*id];
        Id other = link_other(link, transition);
        if (link->kind == own->kind && picture->boxes.at[other].links.count > 1 &&
            !sketch_is_shared(picture, other))
            return true;
    }
    return false;
}

static void place_aside(const Flow *flow, int columns)
{
    Picture *picture = flow->picture;
    Board board = board_new(picture, (Point){columns, 1});
    for (Id id = 0; id < picture->boxes.count; id++) {
        Box *box = &picture->boxes.at[id];
        Point sum = {0};
        int count = MAX(1, (int)box->links.count);
        if (!flow->marks[id].aside)
            continue;
        EACH (const Id, link, box->links) {
            Point other = picture->boxes.at[link_other(&picture->links.at[*link], id)].slot;
            sum = (Point){sum.x + other.x, sum.y + other.y};
        }
        box->slot = board_nearest_free(&board, (Point){sum.x / count, sum.y / count | 1});
        box->placed = true;
        *board_at(&board, box->slot) = id;
    }
    free(board.holders);
}

size_t flow_arrange(Picture *picture, int columns)
{
    Flow flow = {.picture = picture, .marks = NEW(Mark, picture->boxes.count)};
    size_t starts = 0, jobs = 0;
    for (Id id = 0; id < picture->boxes.count; id++) {
        Box *box = &picture->boxes.at[id];
        size_t in = count_links(&flow, id, true), out = count_links(&flow, id, false);
        box->placed = false;
        box->slot = (Point){0};
        flow.marks[id].aside = sketch_is_shared(picture, id) || is_twig(picture, id) ||
                               (box->node.kind == NODE_PLACE && box->links.count && !in && !out);
        starts += !flow.marks[id].aside && (is_marked(picture, id) || !box->links.count);
    }
    Point corner = {0};
    for (int id = 0, bottom = 0; id < (int)picture->boxes.count; id++) {
        if (flow.marks[id].aside || flow.marks[id].in_part)
            continue;
        gather_part(&flow, (Id)id);
        choose_columns(&flow);
        EACH (const Id, box, flow.by_entry)
            if (!picture->boxes.at[*box].placed)
                place_chain(&flow, *box);
        jobs += is_job(&flow);
        Point size = fold(&flow, columns);
        if (corner.x + size.x > columns || (starts < MOST_STACKED && size.x > 1))
            corner = (Point){0, bottom};
        EACH (const Id, box, flow.part) {
            picture->boxes.at[*box].slot.x += corner.x;
            picture->boxes.at[*box].slot.y += corner.y;
        }
        corner.x += size.x;
        bottom = MAX(bottom, corner.y + size.y);
    }
    place_aside(&flow, columns);
    free(flow.marks);
    free(flow.part.at);
    free(flow.by_entry.at);
    free(flow.by_exit.at);
    free(flow.rows.at);
    return jobs;
}
