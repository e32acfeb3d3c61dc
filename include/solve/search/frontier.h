/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The open states of a best-first search, and the order in which they are expanded.
 *
 * Two orders take turns. The lowest estimate first raises the bound. Sweeps that take the best
 * state at each distance from the goal in turn reach the goal early, and act as a beam that widens.
 */
#pragma once

#include "base/heap.h"
#include "solve/search/estimate.h"

typedef struct {
    Scoreboard *scores;
    Proof proof;
    bool (*is_closed)(const void *context, Id state);
    void (*expand)(void *context, Id state);
    void *context;

    VECTOR(Cost) estimates; /* for each state */
    Heap open;
    VECTOR(Heap) layers; /* the open states again, by their distance from the goal */
    /* A sweep goes down the layers, and then the other two orders get so many states each. */
    size_t layer, swept, plunges, lowest_first;
} Frontier;

/* States are numbered in the order in which they are added. */
void frontier_add(Frontier *frontier, Estimate estimate);
/* Expands a state, or raises the bound. */
void frontier_advance(Frontier *frontier);
size_t frontier_bytes(const Frontier *frontier);
void frontier_free(Frontier *frontier);
