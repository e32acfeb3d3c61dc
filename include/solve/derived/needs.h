/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A guess at the firings that the goal needs. */
#pragma once

#include "solve/structure.h"

enum { MOST_COPIES = 5000 };

typedef struct {
    const Structure *structure;
    const Net *net;
    Tokens *counts; /* of firings, in a least solution of the state equation */
    bool *kept;
} Needs;

/* A firing leads back, and is left out, if it is on a cycle of firings and is the first to fill
 * none of its outputs. These flags change that. */
typedef enum {
    BREADTH_NO_CYCLE = 1 << 0, /* it need be on no such cycle, as when a rework is counted */
    BREADTH_NO_MOVES = 1 << 1, /* the moves of set-ups and vehicles are not spared */
    BREADTHS = 1 << 2
} Breadth;

/* False if the equation has no solution that is small enough. */
bool needs_count(Needs *it, const bool *usable);

/* Keeps what the goal needs, what supplies that, and rivals and alarms whose deadlines it must
 * beat. */
void needs_choose(Needs *it, const bool *usable, Breadth breadth, Watch *watch);
