/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Nodes that their author set roughly in line share a column or a row. */
#include <math.h>
#include <stdlib.h>

#include "layout/stages.h"

enum { MOST_EMPTY_LINES = 2 };

typedef struct {
    double coordinate;
    int *line;
} Entry;

static int compare_entries(const void *a, const void *b)
{
    return ORDER(((const Entry *)a)->coordinate, ((const Entry *)b)->coordinate);
}

static const Spot *spot_of(const Picture *picture, const Spot *spots, const Box *box)
{
    const Spot *spot = &spots[spot_index(picture->net, box->node)];
    return spot->known && box->partner == NO_ID ? spot : NULL;
}

/* Less than half the usual length of an arc, and than half a row of ours. */
static double tolerance_of(const Picture *picture, const Spot *spots)
{
    VECTOR(Entry) lengths = {0};
    double tolerance = POSITION_ROW / 2.0 - 1;
    EACH (const Link, link, picture->links) {
        const Spot *a = spot_of(picture, spots, &picture->boxes.at[link->from]),
                   *b = spot_of(picture, spots, &picture->boxes.at[link->to]);
        if (a && b)
            PUSH(lengths, (Entry){hypot(a->x - b->x, a->y - b->y), NULL});
    }
    SORT(lengths, compare_entries);
    if (lengths.count)
        tolerance = fmin(tolerance, 0.45 * lengths.at[lengths.count / 4].coordinate);
    free(lengths.at);
    return tolerance;
}

static int number_lines(Picture *picture, const Spot *spots, bool across, double tolerance)
{
    VECTOR(Entry) entries = {0};
    EACH (Box, box, picture->boxes) {
        const Spot *spot = spot_of(picture, spots, box);
        if (spot)
            PUSH(entries, across ? (Entry){spot->x, &box->slot.x} : (Entry){spot->y, &box->slot.y});
    }
    SORT(entries, compare_entries);
    int line = 0;
    for (size_t i = 0, first = 0; i < entries.count; i++) {
        if (entries.at[i].coordinate - entries.at[first].coordinate > tolerance) {
            double gap = (entries.at[i].coordinate - entries.at[i - 1].coordinate) /
                         (across ? POSITION_COLUMN : POSITION_ROW);
            line += (int)CLAMP(gap, 1, 1 + MOST_EMPTY_LINES);
            first = i;
        }
        *entries.at[i].line = line;
    }
    free(entries.at);
    return line + 1;
}

void authored_arrange(Picture *picture, const Spot *spots, double coarseness)
{
    double tolerance = tolerance_of(picture, spots);
    EACH (Box, box, picture->boxes)
        box->placed = false;
    Point size = {number_lines(picture, spots, true, tolerance * coarseness),
                  number_lines(picture, spots, false, tolerance)};
    Board board = board_new(picture, size);
    /* Those that want a slot that is taken come second. */
    for (int round = 0; round < 2; round++)
        for (Id id = 0; id < picture->boxes.count; id++) {
            Box *box = &picture->boxes.at[id];
            if (box->placed || !spot_of(picture, spots, box) ||
                (!round && *board_at(&board, box->slot) != NO_ID))
                continue;
            box->slot = board_nearest_free(&board, box->slot);
            box->placed = true;
            *board_at(&board, box->slot) = id;
        }
    free(board.holders);
    board_place_rest(picture, size.x + 1);
}
