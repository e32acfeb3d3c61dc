/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From slots to character cells, and the last touches to a routed picture. */
#include <stdlib.h>
#include <string.h>

#include "layout/stages.h"

static int digits_of(const Link *link)
{
    return link->weight == 1 || link->kind == ARC_RESET
               ? 0
               : (int)strlen(TIME(time_whole(link->weight)));
}

/* The room that weights need on the links from the left. */
static int lead_of(const Picture *picture, Id id)
{
    const Box *box = &picture->boxes.at[id];
    int lead = 0;
    EACH (const Id, each, box->links) {
        const Link *link = &picture->links.at[*each];
        Point other = picture->boxes.at[link_other(link, id)].slot;
        if (other.y == box->slot.y && other.x < box->slot.x)
            lead = MAX(lead, digits_of(link));
    }
    return lead;
}

/* Boxes are centred on their column, which may reach in under a wide box of the one before. */
static int spread_columns(Picture *picture, const Board *board, int gap)
{
    int *free_from = NEW(int, (size_t)board->size.y), centre = -gap - 1, width = 0;
    for (Point slot = {0}; slot.x < board->size.x; slot.x++) {
        centre += gap + 1;
        for (int pass = 0; pass < 2; pass++)
            for (slot.y = 0; slot.y < board->size.y; slot.y++) {
                Id id = *board_at(board, slot);
                if (id == NO_ID)
                    continue;
                Box *box = &picture->boxes.at[id];
                if (!pass) {
                    centre = MAX(centre, free_from[slot.y] + lead_of(picture, id) + box->width / 2);
                    continue;
                }
                box->at.x = centre - box->width / 2;
                free_from[slot.y] = box->at.x + box->width + gap;
                width = MAX(width, box->at.x + box->width);
            }
    }
    free(free_from);
    return width;
}

/* An author's rows are many and thin, so they too may interleave. */
static int spread_rows(Picture *picture, const Board *board, int gap, int width)
{
    int *free_from = NEW(int, (size_t)width + 2), step = picture->authored ? gap : gap + 1,
        y = -step;
    for (Point slot = {0}; slot.y < board->size.y; slot.y++) {
        y += step;
        for (int pass = 0; pass < 2; pass++)
            for (slot.x = 0; slot.x < board->size.x; slot.x++) {
                Id id = *board_at(board, slot);
                Box *box = id == NO_ID ? NULL : &picture->boxes.at[id];
                for (int x = 0; box && x < box->width + 2; x++) {
                    box->at.y = y = pass ? y : MAX(y, free_from[box->at.x + x]);
                    free_from[box->at.x + x] = pass ? y + gap + 1 : free_from[box->at.x + x];
                }
            }
    }
    free(free_from);
    return y + 1;
}

int cells_spread(Picture *picture, Point gap)
{
    Board board = board_new(picture, (Point){0});
    picture->width = spread_columns(picture, &board, gap.x);
    picture->height = spread_rows(picture, &board, gap.y, picture->width);
    free(board.holders);
    return picture->width;
}

/* What a column or a row holds: a box, something else that must stay, or only lines that pass. */
enum { HOLDS_BOX = 1, HOLDS_TURN = 2, HOLDS_LINE = 4 };

static void survey(const Picture *picture, uint8_t *columns, uint8_t *rows)
{
    EACH (const Box, box, picture->boxes) {
        rows[box->at.y] |= HOLDS_BOX;
        for (int x = 0; x < box->width; x++)
            columns[box->at.x + x] |= HOLDS_BOX;
    }
    EACH (const Link, link, picture->links)
        for (size_t i = 0; i < link->cells.count; i++) {
            const Point *cell = &link->cells.at[i];
            bool inner = i > (size_t)digits_of(link) && i + 1 < link->cells.count;
            columns[cell->x] |= inner && cell[-1].y == cell[1].y ? HOLDS_LINE : HOLDS_TURN;
            rows[cell->y] |= i > 0 && i + 1 < link->cells.count && cell[-1].x == cell[1].x
                                 ? HOLDS_LINE
                                 : HOLDS_TURN;
        }
}

/* Sets where each line goes, and returns how many stay. Of a stretch of idle columns one stays, and
 * between boxes so does a row. */
static int renumber(const uint8_t *holds, int count, bool inside, bool across, int *to)
{
    int first = 0, last = count - 1, kept = 0;
    while (first < count && !holds[first])
        first++;
    while (last > first && !holds[last])
        last--;
    for (int i = first, before = first; i <= last; i++) {
        bool idle = !(holds[i] & (HOLDS_BOX | HOLDS_TURN));
        bool parts = idle && (across ? holds[before] & (HOLDS_BOX | HOLDS_TURN)
                                     : holds[before] & holds[i + 1] & HOLDS_BOX);
        if (!inside || !idle || parts) {
            before = i;
            kept++;
        }
        to[i] = kept - 1;
    }
    return kept;
}

void cells_squeeze(Picture *picture, bool inside)
{
    uint8_t *columns = NEW(uint8_t, (size_t)picture->width),
            *rows = NEW(uint8_t, (size_t)picture->height);
    int *to_x = NEW(int, (size_t)picture->width), *to_y = NEW(int, (size_t)picture->height);
    survey(picture, columns, rows);
    picture->width = renumber(columns, picture->width, inside, true, to_x);
    picture->height = renumber(rows, picture->height, inside, false, to_y);
    EACH (Box, box, picture->boxes)
        box->at = (Point){to_x[box->at.x], to_y[box->at.y]};
    EACH (Link, link, picture->links) {
        size_t kept = 0;
        EACH (const Point, cell, link->cells) {
            Point moved = {to_x[cell->x], to_y[cell->y]};
            if (!kept || memcmp(&moved, &link->cells.at[kept - 1], sizeof moved) != 0)
                link->cells.at[kept++] = moved;
        }
        link->cells.count = kept;
    }
    free(columns);
    free(rows);
    free(to_x);
    free(to_y);
}

static size_t index_of(const Picture *picture, Point cell)
{
    return (size_t)cell.y * (size_t)picture->width + (size_t)cell.x;
}

/* The digits lie over straight cells of the link, or begin on one and run into blank cells. `uses`
 * counts what is in each cell. */
static void place_weight(const Picture *picture, Link *link, uint8_t *uses)
{
    int digits = digits_of(link);
    for (size_t turn = 0; digits && turn < link->cells.count && !link->shows_weight; turn++) {
        size_t middle = (link->cells.count - 1) / 2, i = turn <= middle ? middle - turn : turn;
        Point first = link->cells.at[i];
        unsigned arms = picture->arms[index_of(picture, first)];
        bool level = arms == (1U << WAY_LEFT | 1U << WAY_RIGHT);
        bool fits = (level || arms == (1U << WAY_UP | 1U << WAY_DOWN)) &&
                    first.x + digits <= picture->width;
        for (size_t cell = index_of(picture, first), n = 0; fits && n < (size_t)digits; n++)
            fits = level || !n ? uses[cell + n] == 1 && picture->arms[cell + n] == arms
                               : !uses[cell + n];
        /* Two numbers side by side would read as one. */
        for (int end = -1; fits && end <= digits; end += digits + 1)
            fits = first.x + end < 0 || first.x + end >= picture->width ||
                   uses[index_of(picture, (Point){first.x + end, first.y})] != UINT8_MAX;
        if (!fits)
            continue;
        memset(&uses[index_of(picture, first)], UINT8_MAX, (size_t)digits);
        link->weight_at = first;
        link->shows_weight = true;
    }
}

void cells_complete(Picture *picture)
{
    const uint8_t taken = 2, crossing = (1U << WAYS) - 1;
    size_t area = (size_t)picture->width * (size_t)picture->height;
    uint8_t *uses = NEW(uint8_t, area);
    picture->arms = NEW(uint8_t, area);
    EACH (const Box, box, picture->boxes)
        memset(&uses[index_of(picture, box->at)], taken, (size_t)box->width);
    EACH (const Link, link, picture->links)
        for (size_t i = 0; i < link->cells.count; i++) {
            const Point *cell = &link->cells.at[i];
            bool last = i + 1 == link->cells.count;
            size_t index = index_of(picture, *cell);
            Way back = i ? point_way(*cell, cell[-1])
                         : picture_way_into(&picture->boxes.at[link->from], *cell),
                on = last ? picture_way_into(&picture->boxes.at[link->to], *cell)
                          : point_way(*cell, cell[1]);
            picture->crossings -= picture->arms[index] == crossing;
            picture->arms[index] |= (uint8_t)(1U << back | 1U << on);
            picture->crossings += picture->arms[index] == crossing;
            uses[index] = last || uses[index] ? taken : 1;
        }
    EACH (Link, link, picture->links)
        place_weight(picture, link, uses);
    free(uses);
}
