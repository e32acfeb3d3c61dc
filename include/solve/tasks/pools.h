/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the resources of an unfolded net, and who holds them from when to when.
 *
 * A pool is the tokens of a shared place, or the room in a place that an inhibitor arc or the safe
 * rule limits. Each firing that gives some back is matched, if possible, with the earlier firing
 * that took them. One that is not matched has held them from the start; one that takes and is never
 * matched holds them for ever. So the pool is modelled exactly, whatever the matching. */
#pragma once

#include "solve/tasks/unfold.h"

typedef struct {
    EventId acquire; /* NO_ID if it is held from the start */
    IdList releases; /* at most one of them happens */
    Tokens demand;
} Hold;

typedef struct {
    VECTOR(Hold) holds;
    Tokens capacity;
    const Setup *setup; /* NULL unless it has states */
    bool unary;         /* no two holds fit together */
    bool enables;       /* a lack disables a transition; the safe rule only holds it back */
} Pool;

typedef VECTOR(Pool) Pools;

/* False if the numbers are too large to add up. Free the pools either way. */
bool pools_find(const Unfolding *unfolding, Pools *pools);
void pools_free(Pools *pools);
