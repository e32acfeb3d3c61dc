/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the structure of the net says about a query, for all the engines to read. */
#pragma once

#include "base/text.h"
#include "base/watch.h"
#include "net/cases.h"
#include "net/goal.h"
#include "net/invariants.h"
#include "net/net.h"
#include "sim/frame.h"
#include "solve/query.h"

typedef struct {
    const Query *query;
    Frame frame;
    const Goal *goal;
    GoalCases cases;   /* those that are not refuted yet */
    Condition *ranges; /* what they allow in each place */
    GoalCase common;   /* the sums, firings and deadlock of the case, if there is only one */
    Text refuted;      /* why the other cases cannot hold */
    Invariants invariants;
    bool stays_safe;  /* no place can ever hold two tokens, with or without the safe rule */
    Tokens *ceilings; /* the most that each place can hold in any case, or TOKENS_ANY */
    bool *emptied;    /* for each place: it holds no token in the goal */
    unsigned disabled;
} Structure;

Structure structure_new(const Query *query, Watch *watch);
void structure_free(Structure *structure);
/* The same with one of its cases alone. It borrows all but its `ranges`. */
Structure structure_of_case(const Structure *structure, size_t index);
void structure_drop_case(Structure *structure, size_t index);

/* Whether the tokens that run the transition's clocks, if it has an interval, run no other's: each
 * of its inputs is its alone, or holds one token at most. */
bool structure_has_own_tokens(const Structure *structure, TransitionId transition);

/* Whether the safe rule may ever hold a firing back on account of the place. */
static inline bool structure_may_overflow(const Structure *structure, PlaceId place)
{
    return structure->frame.rules.safe && structure->ceilings[place] > 1;
}

static inline bool structure_uses(const Structure *structure, Shortcut shortcut)
{
    return !(structure->disabled & shortcut);
}
