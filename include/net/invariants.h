/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Weighted sums of places that no firing changes (P-invariants), and counts of firings that change
 * no place (T-invariants). Nodes that a reset arc touches take no part. */
#pragma once

#include "base/watch.h"
#include "net/net.h"
#include "net/weighted.h"

typedef struct {
    WeightedList terms; /* by id, all positive */
    Tokens tokens; /* what a P-invariant holds at the start; -1 if that is too large to count */
} Invariant;

typedef struct {
    VECTOR(Invariant) all; /* shortest first */
    /* If not, every one listed is still an invariant, but some are missing and some may not be
     * minimal. */
    bool complete;
} Invariants;

/* Farkas's elimination, cut short after about `effort` elementary steps. */
Invariants invariants_find(const Net *net, NodeKind kind, size_t effort, Watch *watch);
/* Brings the P-invariants' `tokens` up to date for a net with the same structure. */
void invariants_count_initial(Invariants *invariants, const Net *net);
/* The same for another start, which no run need lead to. */
void invariants_recount(Invariants *invariants, const Tokens *marking);

void invariants_free(Invariants *invariants);

/* Enough for a shop of thousands of operations, in some milliseconds. */
enum { INVARIANTS_QUICK = 3000000 };

/* Whether the P-invariants show that no place ever holds two tokens, from the marking in which they
 * were counted. */
bool invariants_prove_safe(const Invariants *invariants, const Net *net, const Tokens *marking);
