/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <stdlib.h>
#include <string.h>

#include "layout/stages.h"

static void add_rows(Board *board, int rows)
{
    size_t before = (size_t)board->size.x * (size_t)board->size.y,
           added = (size_t)board->size.x * (size_t)rows;
    board->holders = memory_resize(board->holders, before + added, sizeof(Id));
    memset(board->holders + before, 0xff, added * sizeof(Id));
    board->size.y += rows;
}

static Point extent(const Picture *picture, Point size)
{
    EACH (const Box, box, picture->boxes)
        if (box->placed)
            size = (Point){MAX(size.x, box->slot.x + 1), MAX(size.y, box->slot.y + 1)};
    return size;
}

Board board_new(const Picture *picture, Point size)
{
    size = extent(picture, (Point){MAX(size.x, 1), MAX(size.y, 1)});
    Board board = {.size.x = size.x};
    add_rows(&board, size.y);
    for (Id id = 0; id < picture->boxes.count; id++)
        if (picture->boxes.at[id].placed)
            *board_at(&board, picture->boxes.at[id].slot) = id;
    return board;
}

static bool is_free(Board *board, Point slot)
{
    if (slot.y >= board->size.y)
        add_rows(board, slot.y + 1 - board->size.y);
    return slot.x >= 0 && slot.y >= 0 && slot.x < board->size.x && *board_at(board, slot) == NO_ID;
}

Point board_nearest_free(Board *board, Point slot)
{
    for (int distance = 0;; distance++)
        for (int across = 0; across <= MIN(distance, board->size.x + slot.x); across++)
            for (int signs = 0; signs < 4; signs++) {
                Point tried = {slot.x + (signs & 2 ? -across : across),
                               slot.y + (signs & 1 ? across - distance : distance - across)};
                if (is_free(board, tried))
                    return tried;
            }
}

/* After what feeds it and before what it feeds; a repeat goes below. False if no neighbour is
 * placed. */
static bool wanted_slot(const Picture *picture, Id id, Point *slot)
{
    const Box *box = &picture->boxes.at[id];
    Point sum = {0};
    int count = 0;
    EACH (const Id, each, box->links) {
        const Link *link = &picture->links.at[*each];
        const Box *other = &picture->boxes.at[link_other(link, id)];
        int ahead = box->partner != NO_ID ? 0 : link->to == id ? 1 : -1;
        if (other->placed)
            sum = (Point){sum.x + other->slot.x + ahead, sum.y + other->slot.y};
        count += other->placed;
    }
    if (count)
        *slot = (Point){MAX(0, sum.x / count), sum.y / count + (box->partner != NO_ID)};
    return count > 0;
}

void board_place_rest(Picture *picture, int columns)
{
    Board board = board_new(picture, (Point){columns, 1});
    Point loose = {0, extent(picture, (Point){0}).y};
    for (bool begins = false, pending = true; pending;) {
        bool progress = pending = false;
        for (Id id = 0; id < picture->boxes.count; id++) {
            Box *box = &picture->boxes.at[id];
            Point slot = loose;
            if (!box->placed && (wanted_slot(picture, id, &slot) || begins)) {
                if (begins)
                    loose = loose.x + 1 < columns ? point_step(loose, WAY_RIGHT)
                                                  : (Point){0, loose.y + 1};
                box->slot = board_nearest_free(&board, slot);
                *board_at(&board, box->slot) = id;
                box->placed = progress = true;
                begins = false;
            }
            pending |= !box->placed;
        }
        begins = !progress;
    }
    free(board.holders);
}

Point board_close_up(Picture *picture)
{
    Point size = extent(picture, (Point){0});
    int *columns = NEW(int, (size_t)size.x + 1), *rows = NEW(int, (size_t)size.y + 1);
    EACH (const Box, box, picture->boxes)
        if (box->placed)
            columns[box->slot.x + 1] = rows[box->slot.y + 1] = 1;
    for (int x = 1; x <= size.x; x++)
        columns[x] += columns[x - 1];
    for (int y = 1; y <= size.y; y++)
        rows[y] += rows[y - 1];
    EACH (Box, box, picture->boxes)
        if (box->placed)
            box->slot = (Point){columns[box->slot.x], rows[box->slot.y]};
    size = (Point){columns[size.x], rows[size.y]};
    free(columns);
    free(rows);
    return size;
}
