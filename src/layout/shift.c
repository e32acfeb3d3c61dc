/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "layout/shift.h"

#include <math.h>
#include <stdlib.h>

static Spot *spot_of(const Picture *picture, Spot *spots, const Box *box)
{
    return &spots[spot_index(picture->net, box->node)];
}

/* That of a node in the line, or else by our own spacing from the nearest line that has one. */
static double coordinate(const Picture *picture, Spot *spots, bool across, int line)
{
    double pitch = across ? POSITION_COLUMN : POSITION_ROW, found = POSITION_MARGIN + line * pitch;
    int nearest = INT32_MAX;
    EACH (const Box, box, picture->boxes) {
        const Spot *spot = spot_of(picture, spots, box);
        int away = line - (across ? box->slot.x : box->slot.y);
        if (box->partner != NO_ID || !spot->known || abs(away) >= nearest)
            continue;
        nearest = abs(away);
        found = (across ? spot->x : spot->y) + away * pitch;
    }
    return found;
}

static Spot spot_at(const Picture *picture, Spot *spots, Point slot)
{
    return (Spot){coordinate(picture, spots, true, slot.x),
                  coordinate(picture, spots, false, slot.y), true};
}

void shift_pin(const Picture *picture, Spot *spots)
{
    EACH (const Box, box, picture->boxes)
        spot_of(picture, spots, box)->known &= picture->authored;
    EACH (const Box, box, picture->boxes)
        if (box->partner == NO_ID && !spot_of(picture, spots, box)->known)
            *spot_of(picture, spots, box) = spot_at(picture, spots, box->slot);
    /* Another tool draws a repeated node once, between the slots, so that it hides no other. */
    EACH (const Box, box, picture->boxes) {
        Spot *spot = spot_of(picture, spots, box);
        if (spot->known)
            continue;
        *spot = spot_at(picture, spots, box->slot);
        spot->x += POSITION_COLUMN / 2.0;
    }
}

void shift_box(const Picture *picture, Id box, Way way, Spot *spots)
{
    const Box *moved = &picture->boxes.at[box];
    Point slot = point_step(moved->slot, way);
    Spot *spot = spot_of(picture, spots, moved), target = spot_at(picture, spots, slot);
    EACH (const Box, other, picture->boxes)
        if (other->partner == NO_ID && other->slot.x == slot.x && other->slot.y == slot.y) {
            target = *spot_of(picture, spots, other);
            *spot_of(picture, spots, other) = *spot;
        }
    *spot = target;
    /* Tina's canvas has no negative coordinates. */
    for (size_t i = 0; i < net_node_count(picture->net); i++) {
        spots[i].x += target.x < 0 ? POSITION_MARGIN - target.x : 0;
        spots[i].y += target.y < 0 ? POSITION_MARGIN - target.y : 0;
    }
}
