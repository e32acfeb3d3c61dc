/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where the nodes of a net stand, in the coordinates of a drawing's file. What the user has set is
 * in a note of the net, so that it is undone and saved as any edit is, and it overrides the drawing
 * that came with the net. */
#pragma once

#include "format/artwork.h"
#include "net/net.h"

#define POSITIONS_NOTE "positions"

/* Between the columns and the rows of nodes that we place. */
enum { POSITION_MARGIN = 60, POSITION_COLUMN = 110, POSITION_ROW = 80 };

typedef struct {
    double x, y;
    bool known;
} Spot;

/* Arrays of spots have the places first, and then the transitions. */
static inline size_t spot_index(const Net *net, Node node)
{
    return node.kind == NODE_PLACE ? node.id : net->places.count + node.id;
}

/* Those of the note alone, and those of the note and the drawing. The caller frees them. */
Spot *positions_noted(const Net *net);
Spot *positions_known(const Artwork *artwork, const Net *net);
/* Whether a note is ours. One that only has our note's name is kept as any other. */
bool positions_are_in(const Note *note);
/* The note's text. With a name, that node is written under it. */
void positions_write(const Net *net, const Spot *spots, Node renamed, const char *name, Text *out);
