/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which transitions can help to reach the goal. Deleting the other firings from a run leaves at
 * least as many tokens in each place that WANTS_MORE and at most as many in each that WANTS_FEWER,
 * at every moment, so what remains is a run too. */
#pragma once

#include "solve/structure.h"

enum { WANTS_MORE = 1, WANTS_FEWER = 2, WANTS_SAME = WANTS_MORE | WANTS_FEWER };
typedef uint8_t Wishes;

typedef struct {
    const Structure *structure;
    bool eager;                 /* upper bounds can be ignored */
    const bool *allowed;        /* only runs of these transitions count */
    Wishes *wants, *goal_wants; /* for each place: in all, and for the goal's own sake */
    bool *relevant;
    IdList pending;
} Relevance;

/* False where any firing may matter: with priorities or stopwatches, or for a deadlock. */
bool relevance_applies(const Structure *structure);

Relevance relevance_find(const Structure *structure, bool eager, const bool *allowed);
void relevance_free(Relevance *relevance);

/* Whether the transition's clock must start exactly when it did, and not only no later. */
bool relevance_pins_clock(const Relevance *relevance, TransitionId transition);

/* What an input, read or inhibitor arc wants of its place. */
Wishes relevance_of_guard(const Relevance *relevance, const Arc *guard);

/* The slice is the net without its reset arcs, and without the parts whose deadlines are all that
 * ties them to the goal. Every run of usable transitions, cut down to the slice, is a run of it.
 * With `eager` it has no upper bounds. False if there is no such net; free it either way. */
bool relevance_slice(Relevance *slice, const Structure *structure, bool eager, const bool *usable);
