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

/* Which firings count as leading back, and are left out. */
typedef enum {
    BREADTH_WIDE,   /* as the next, but the moves of set-ups and vehicles stay */
    BREADTH_PLAIN,  /* those on a cycle of firings that are the first to fill none of their outputs
                     */
    BREADTH_NARROW, /* also those that are on no such cycle, as when a rework is counted */
    BREADTHS
} Breadth;

/* False if the equation has no solution that is small enough. */
bool needs_count(Needs *it, const bool *usable);

/* Keeps what the goal needs, what supplies that, and rivals and alarms whose deadlines it must
 * beat. */
void needs_choose(Needs *it, const bool *usable, Breadth breadth, Watch *watch);
