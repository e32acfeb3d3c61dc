/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the structure of a net lets a search leave out, without losing the fastest run. */
#pragma once

#include "solve/scoreboard.h"

typedef struct {
    /* Upper bounds can be ignored, and any order of firings then be made legal by firing each
     * transition as early as its tokens allow. */
    bool eager;
    bool *usable; /* some fastest run fires only these */
} Reduction;

Reduction reduction_new(const Scoreboard *scores);
void reduction_free(Reduction *reduction);
