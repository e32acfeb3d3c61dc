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

bool needs_count(Needs *it, const bool *usable);
void needs_choose(Needs *it, const bool *usable, Watch *watch);
