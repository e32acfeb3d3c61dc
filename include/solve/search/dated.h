/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Markings whose tokens have dates, and the bounds that those give. Firings come in the order of
 * their dates, except those that nothing competes with and that the goal needs, which are made at
 * once. */
#pragma once

#include "solve/search/estimate.h"
#include "solve/search/symmetry.h"

typedef VECTOR(Cost) Dates;

typedef struct {
    const Structure *structure;
    const Net *net;
    IdList chosen;            /* the transitions that may be a matter of choice */
    IdList forced;            /* those that nothing competes with, and that the goal needs */
    VECTOR(IdList) rivalries; /* small sets of transitions that compete only with each other */
    IdList serial;            /* those whose firings may have to wait for each other */
    bool *prompt;             /* for each place: what takes from it has no wait */
    Ticks *tails;             /* for each place: the least time from a token's date to the goal */
    Workloads workloads;
    Ticks *workload_tails;
    Workload firings;

    Tokens *marking;
    Dates *tokens;    /* for each place that anything takes from: the earliest first */
    Cost *previous;   /* for each transition: its last firing, if it is serial */
    Cost now, latest; /* of the last chosen firing, and of any */
    uint64_t spent;
} DatedMarking;

/* In the frame's state. False if there are too many tokens; free it either way. */
bool dated_new(DatedMarking *dated, const Structure *structure, const bool *usable, Watch *watch);
void dated_free(DatedMarking *dated);
/* A rivalry that can be decided at once, so that no other choice need be tried; or NULL. */
const IdList *dated_rivalry(DatedMarking *dated);
/* Whether a like rival of a decided rivalry can do all that this one can: its own tokens are ready
 * no later, as with the units of a machine. Of those that are just alike, the first is kept. */
bool dated_has_better_twin(DatedMarking *dated, const Symmetry *symmetry, const IdList *rivals,
                           TransitionId rival);

/* Fires a transition that is enabled, unless it is NO_ID, and then all that is forced. One that is
 * fired `ahead` does not move `now`. Appends the firings as one step, unless `log` is NULL. False
 * if there are too many tokens. */
bool dated_fire(DatedMarking *dated, TransitionId transition, bool ahead, Schedule *log);
/* Two states of one marking pack to lists that can be compared entry by entry. */
void dated_pack(const DatedMarking *dated, Dates *out);
/* After `marking` has been set. */
void dated_unpack(DatedMarking *dated, const Cost *packed);
Swappable dated_swappable(DatedMarking *dated);
/* It is left unfinished once it reaches the cutoff. */
Estimate dated_estimate(DatedMarking *dated, Cost cutoff);
