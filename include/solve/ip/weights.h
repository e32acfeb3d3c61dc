/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Weights for places such that no firing raises the weighted marking by more than its price. The
 * rise from the start to the goal is then a lower bound on the price of any run. */
#pragma once

#include "solve/scoreboard.h"
#include "solve/structure.h"

typedef struct {
    const Structure *structure;
    const bool *usable;    /* NULL, or which transitions may fire */
    const int64_t *prices; /* NULL for all 0: any rise then refutes the goal */
    bool conserved;        /* no firing may lower the weighted marking either */
} WeightQuestion;

typedef struct {
    WeightedList weights;
    int64_t at_start, at_goal; /* the weighted marking, and the least that it is in the goal */
    int64_t divisor;           /* the prices are multiplied by this */
} Weighting;

/* True, with exactly checked weights, if the goal needs a rise. The caller frees the weights. */
bool weights_find(const WeightQuestion *question, Weighting *weighting);

/* Given several lists of prices, finds how to blend them for the highest bound. The shares are
 * whole numbers, and all 0 on failure. */
void weights_blend(const WeightQuestion *question, int64_t *const *prices, size_t count,
                   int64_t *shares);

/* What firing a transition adds to the weighted marking; a time that does not fit on overflow. */
Time weights_effect(const Net *net, const WeightedList *weights, TransitionId transition);

/* The most that a place can hold in the goal, given the safe rule; TOKENS_ANY if there is no limit.
 */
Tokens weights_ceiling(const Structure *structure, PlaceId place);
