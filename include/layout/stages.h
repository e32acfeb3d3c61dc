/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The stages of a picture, in their order. picture.c says when each is used. */
#pragma once

#include "layout/picture.h"

/* sketch.c */
Picture sketch_copy(const Picture *picture);
/* Whether the box is a repeat or a resource: a marked place that several take from and fill. */
bool sketch_is_shared(const Picture *picture, Id box);
/* Draws each resource again at each use. */
void sketch_repeat_resources(Picture *picture);
/* Draws one end of the link again, in a box of its own that is not yet placed. */
void sketch_repeat(Picture *picture, Id link);

/* board.c: the slots, and which box is in each. */
typedef struct {
    Point size;
    Id *holders;
} Board;

/* Holds the boxes that are placed, and has at least this size. */
Board board_new(const Picture *picture, Point size);
/* The free slot nearest to one. The board grows if it is full. */
Point board_nearest_free(Board *board, Point slot);
/* Gives each box that has no slot one near its neighbours. */
void board_place_rest(Picture *picture, int columns);
/* Takes out the columns and rows that hold no box. Returns how many are left. */
Point board_close_up(Picture *picture);

static inline Id *board_at(const Board *board, Point slot)
{
    return &board->holders[(size_t)slot.y * (size_t)board->size.x + (size_t)slot.x];
}

/* flow.c: each chain in a row, in the order of the flow, and folded to the columns. Returns
 * how many parts look like jobs. */
size_t flow_arrange(Picture *picture, int columns);

/* anneal.c: moves the boxes about on a board of this size, for short links that seldom cross.
 * Returns what the result costs. */
int64_t anneal(Picture *picture, Point size, uint64_t seed, size_t moves, Patience *patience);

/* authored.c: slots that keep the order of the spots. Those less than `coarseness` times the usual
 * tolerance apart share a column. */
void authored_arrange(Picture *picture, const Spot *spots, double coarseness);

/* cells.c */
/* Gives the boxes cells, with at least this gap between them. Returns the width that they take. */
int cells_spread(Picture *picture, Point gap);
/* Takes out the margins of a routed picture, and with `inside` each line that it can do without. */
void cells_squeeze(Picture *picture, bool inside);
/* Fills in the arms, the crossings and the places of the weights. */
void cells_complete(Picture *picture);

/* route.c: finds the cells of each link, within the picture's size. Returns their cost. */
int64_t route_links(Picture *picture, Patience *patience);
