/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A drawing of the net around one node, as styled text: what leads to it on the left, what it leads
 * to on the right, one branch to a row. */
#pragma once

#include "sim/sim.h"

typedef enum { SIDE_BEFORE, SIDE_AFTER } Side;

/* The arcs that enter the node, or those that leave it. */
ArcSpan around_arcs(const Net *net, Node node, Side side);

Node around_far_end(Node node, const Arc *arc);

typedef struct {
    Node node;
    size_t branch; /* the chosen row */
    bool choosing; /* show the chosen row */
    int width, height;
    /* Set by drawing: the first branch shown, and the columns that the node itself takes. */
    size_t first;
    int node_from, node_to;
} Around;

size_t around_row_count(const Net *net, Node node);

/* Writes whole lines. */
void around_draw(Sim *sim, Around *around, Text *out);
