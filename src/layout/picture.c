/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tries the arrangements that suit a net, routes each, and keeps the best. */
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "layout/stages.h"

enum {
    MOST_ANNEALED = 140, /* boxes */
    ANNEALING_MOVES = 500000,
    MOVES_PER_BOX = 2500,
    MOST_ANNEALINGS = 8,
    LONGEST_LINK = 14, /* in slots, in a picture too large to anneal */
    WIDEST_ROW = 64,   /* in slots, where no width is set */
    MARGIN = 3,
    GAP_ACROSS = 3,
    GAP_DOWN = 2,
    COST_PER_CELL = 1,
};

typedef struct {
    const PictureRequest *request;
    Patience *patience;
    int limit; /* on the width */
    Picture best;
    int64_t best_cost;
} Contest;

static int spread(Picture *picture)
{
    return cells_spread(picture, (Point){GAP_ACROSS, GAP_DOWN});
}

static int64_t route_with_gap(Picture *picture, Point gap, bool squeezes, const Contest *contest)
{
    while (cells_spread(picture, gap) > contest->limit && gap.x > GAP_ACROSS)
        gap.x--;
    int margin = CLAMP((contest->limit - picture->width) / 2, 0, MARGIN);
    EACH (Box, box, picture->boxes)
        box->at = (Point){box->at.x + margin, box->at.y + gap.y};
    picture->width += 2 * margin;
    picture->height += 2 * gap.y;
    int64_t cost = route_links(picture, contest->patience);
    cells_squeeze(picture, squeezes);
    cells_complete(picture);
    return cost;
}

/* Where a link found no way, one of its ends is drawn again beside the other. False if all did. */
static bool repeat_unrouted(const Picture *routed, Picture *placed)
{
    bool any = false;
    for (Id id = 0; id < routed->links.count; id++)
        if (!routed->links.at[id].cells.count) {
            sketch_repeat(placed, id);
            any = true;
        }
    return any;
}

/* Routes a placed sketch, with more room and more repeats if it needs them. Its cost counts for
 * `share` percent. */
static void compete(Contest *contest, const Picture *placed, int share)
{
    static const Point GAPS[] = {{GAP_ACROSS, GAP_DOWN},
                                 {GAP_ACROSS + 2, GAP_DOWN + 1},
                                 {GAP_ACROSS + 2, GAP_DOWN + 2},
                                 {GAP_ACROSS + 6, GAP_DOWN + 4},
                                 {GAP_ACROSS + 6, GAP_DOWN + 6}};
    const size_t small = 60;
    Picture eased = sketch_copy(placed);
    bool cramped = true;
    for (size_t i = 0; cramped && i < COUNT_OF(GAPS) && !contest->patience->ended; i++) {
        Picture tried = sketch_copy(&eased), next = sketch_copy(&eased);
        int64_t cost =
            route_with_gap(&tried, GAPS[i], i > 0 || !tried.authored, contest) * share / 100;
        cost += (int64_t)tried.width * tried.height * COST_PER_CELL;
        cramped = repeat_unrouted(&tried, &next) ||
                  (!i && tried.boxes.count <= small && cost / 3 * 2 < contest->best_cost);
        board_place_rest(&next, 1);
        if (i > 0 && spread(&next) <= contest->limit) {
            picture_free(&eased);
            eased = sketch_copy(&next);
        }
        if (cost < contest->best_cost) {
            picture_free(&contest->best);
            contest->best = tried;
            contest->best_cost = cost;
        } else {
            picture_free(&tried);
        }
        picture_free(&next);
    }
    picture_free(&eased);
}

static int usual_pitch(const Picture *picture)
{
    size_t sum = 0;
    EACH (const Box, box, picture->boxes)
        sum += (size_t)box->width;
    return (int)(sum / MAX(picture->boxes.count, 1U)) + GAP_ACROSS;
}

static int most_columns(const Contest *contest, const Picture *picture)
{
    return CLAMP((contest->limit + GAP_ACROSS) / usual_pitch(picture), 1,
                 MAX(WIDEST_ROW, 3 * (int)sqrt((double)picture->boxes.count)));
}

/* A line that long could not be followed by eye. */
static void cut_long_links(Picture *picture, int columns)
{
    for (Id id = 0; picture->boxes.count > MOST_ANNEALED && id < picture->links.count; id++) {
        const Box *a = &picture->boxes.at[picture->links.at[id].from],
                  *b = &picture->boxes.at[picture->links.at[id].to];
        bool in_line = a->slot.y == b->slot.y && abs(a->slot.x - b->slot.x) < 2 * LONGEST_LINK;
        if (a->placed && b->placed && !in_line &&
            abs(a->slot.x - b->slot.x) + abs(a->slot.y - b->slot.y) > LONGEST_LINK)
            sketch_repeat(picture, id);
    }
    board_place_rest(picture, columns);
}

/* It reads best, and so is preferred unless it is much the worse; all the more in a net of jobs. */
static size_t try_flow(Contest *contest, const Picture *sketch, int share)
{
    const int preference = 72, for_jobs = 48;
    size_t jobs = 0;
    for (int columns = most_columns(contest, sketch), fits = 0; !fits; columns--) {
        Picture picture = sketch_copy(sketch);
        jobs = flow_arrange(&picture, columns);
        cut_long_links(&picture, columns);
        board_close_up(&picture);
        fits = spread(&picture) <= contest->limit || columns == 1;
        if (fits)
            compete(contest, &picture, (jobs > 1 ? for_jobs : preference) * share / 100);
        picture_free(&picture);
    }
    return jobs;
}

/* Each run that comes near the best so far is routed, since only that tells what it is worth. */
static void try_annealing(Contest *contest, const Picture *sketch)
{
    size_t count = sketch->boxes.count, moves = MIN(count * MOVES_PER_BOX, (size_t)ANNEALING_MOVES);
    int columns = MIN(most_columns(contest, sketch), (int)(1.7 * sqrt((double)count)) + 1);
    int64_t least = INT64_MAX;
    for (size_t run = 0;
         (run < MIN(ANNEALING_MOVES / moves, (size_t)MOST_ANNEALINGS) || least == INT64_MAX) &&
         !contest->patience->ended;
         run++) {
        Picture picture = sketch_copy(sketch);
        int64_t cost = anneal(&picture, (Point){columns, (int)count * 8 / 5 / columns + 2}, run,
                              moves, contest->patience);
        board_close_up(&picture);
        int width = spread(&picture);
        if (width > contest->limit && columns > 1) {
            columns = CLAMP(columns * contest->limit / width, 1, columns - 1);
        } else if (cost * 9 / 10 <= least) {
            least = MIN(least, cost);
            compete(contest, &picture, 100);
        }
        picture_free(&picture);
    }
}

static void try_afresh(Contest *contest, const Picture *sketch)
{
    const int for_repeats = 150;
    size_t jobs = try_flow(contest, sketch, 100);
    if (jobs > 1 && contest->best.crossings > 2) {
        Picture repeating = sketch_copy(sketch);
        sketch_repeat_resources(&repeating);
        if (repeating.boxes.count > sketch->boxes.count)
            try_flow(contest, &repeating, for_repeats);
        picture_free(&repeating);
    }
    if (sketch->boxes.count > 2 && sketch->boxes.count <= MOST_ANNEALED &&
        (jobs < 2 || contest->best.crossings))
        try_annealing(contest, sketch);
}

/* To fit the width, nodes that are further apart come to share a column. */
static void try_authored(Contest *contest, const Picture *sketch)
{
    static const double COARSENESS[] = {1, 1.4, 2, 2.7};
    const PictureRequest *request = contest->request;
    Spot *spots = positions_known(request->artwork, sketch->net);
    Picture picture = sketch_copy(sketch);
    bool fits = false;
    picture.authored = true;
    for (size_t i = 0; i < COUNT_OF(COARSENESS) && !fits; i++) {
        authored_arrange(&picture, spots, COARSENESS[i]);
        fits = spread(&picture) <= request->width;
    }
    if (!fits && request->height)
        authored_arrange(&picture, spots, 1);
    if (!request->artwork->figures.count &&
        (request->height || picture.width + 2 * usual_pitch(&picture) < request->width))
        cut_long_links(&picture, 1);
    contest->limit = fits || !request->height ? request->width : INT_MAX / 2;
    if (fits || request->height)
        compete(contest, &picture, 100);
    picture_free(&picture);
    free(spots);
}

static Id name_box(Store *names, const Picture *picture, const Box *box)
{
    Text key = {0};
    text_printf(&key, "%d%s", box->node.kind, net_naming(picture->net, box->node)->name);
    if (box->partner != NO_ID)
        text_printf(&key, "%c%s", '\0',
                    net_naming(picture->net, (Node){!box->node.kind, box->partner})->name);
    Id id = store_add(names, key.chars, key.length);
    text_free(&key);
    return id;
}

/* A box keeps its slot, unless it has just got its first link and that would be long. */
static void try_previous(Contest *contest, const Picture *sketch)
{
    const Picture *previous = contest->request->previous;
    Picture picture = sketch_copy(sketch);
    Store names = {0};
    const Box **olds = NEW(const Box *, previous->boxes.count + sketch->boxes.count);
    size_t kept = 0;
    int columns = most_columns(contest, sketch);
    EACH (const Box, old, previous->boxes)
        olds[name_box(&names, previous, old)] = old;
    EACH (Box, box, picture.boxes) {
        const Box **old = &olds[name_box(&names, &picture, box)];
        kept += *old != NULL;
        box->placed = *old && ((*old)->links.count || !box->links.count);
        box->slot = *old ? point_step((*old)->slot, WAY_RIGHT) : box->slot;
        *old = NULL;
    }
    if (kept && 2 * kept >= picture.boxes.count) {
        board_place_rest(&picture, columns);
        cut_long_links(&picture, columns);
        board_close_up(&picture);
        if (spread(&picture) > contest->limit && contest->request->height)
            contest->limit = INT_MAX / 2;
        if (picture.width <= contest->limit)
            compete(contest, &picture, 100);
    }
    picture_free(&picture);
    store_free(&names);
    free(olds);
}

bool picture_finish(Picture *picture, const PictureRequest *request, Patience *patience)
{
    size_t count = picture->boxes.count;
    bool spreads =
        request->height && (int64_t)count * usual_pitch(picture) * (GAP_DOWN + 1) * 5 / 4 >
                               (int64_t)request->width * request->height;
    Contest contest = {request, patience, spreads ? INT_MAX / 2 : request->width,
                       .best_cost = INT64_MAX};
    if (picture->from_positions)
        try_authored(&contest, picture);
    if (!contest.best.net && request->previous)
        try_previous(&contest, picture);
    if (!contest.best.net && !patience->ended)
        try_afresh(&contest, picture);
    picture_free(picture);
    if (patience->ended)
        picture_free(&contest.best);
    *picture = contest.best;
    return !patience->ended;
}

static int distance(Point a, Point b)
{
    return abs(a.x - b.x) + 2 * abs(a.y - b.y);
}

Id picture_find(const Picture *picture, Node node, Point near)
{
    const Box *best = NULL;
    EACH (const Box, box, picture->boxes)
        if (node_is(box->node, node) &&
            (!best || distance(box_centre(box), near) < distance(box_centre(best), near)))
            best = box;
    return best ? (Id)(best - picture->boxes.at) : NO_ID;
}

Id picture_box_at(const Picture *picture, Point cell)
{
    EACH (const Box, box, picture->boxes)
        if (cell.y == box->at.y && cell.x >= box->at.x && cell.x < box->at.x + box->width)
            return (Id)(box - picture->boxes.at);
    return NO_ID;
}

Id picture_next(const Picture *picture, Id box, Way way)
{
    Point from = box_centre(&picture->boxes.at[box]);
    Id best = NO_ID;
    int least = INT_MAX;
    for (Id id = 0; id < picture->boxes.count; id++) {
        Point to = box_centre(&picture->boxes.at[id]);
        int across = to.x - from.x, down = 3 * (to.y - from.y);
        int along = (way < WAY_UP ? across : down) * (way % 2 ? 1 : -1),
            astray = abs(way < WAY_UP ? down : across);
        if (along > 0 && along + 3 * astray < least) {
            least = along + 3 * astray;
            best = id;
        }
    }
    return best;
}

Way picture_way_into(const Box *box, Point cell)
{
    return point_way(cell, cell.y == box->at.y ? box->at : (Point){cell.x, box->at.y});
}
