/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The states of a search over zones: a cover, in which like states are one. */
#pragma once

#include "solve/method.h"
#include "solve/search/symmetry.h"
#include "space/cover.h"

typedef struct {
    Cover cover;
    Symmetry symmetry;
    IdList words; /* for each state: the swaps that were made on reaching it */
    Id current;   /* that is being expanded */
    Id word;      /* of the state that was last found new */
    Zone spare;
    Effort spent;
} States;

/* The options get their bounds from the reduction. */
States states_new(Scoreboard *scores, const Reduction *reduction, SpaceOptions options,
                  Timer timer);
void states_free(States *states);
/* As in a Cover, for the successor of the current state that the space holds. */
bool states_is_new(States *states, IdSpan members, CoverState *state);
void states_add(States *states, CoverState state);
/* After either of the two, gives the space back the marking that it had before the swaps. */
void states_restore(const States *states);
void states_enter(States *states, Id id);
/* Visits the successors of the current state. */
void states_expand(States *states, Visitor visitor);
/* The real steps to the current state and on through the last. The caller frees them. */
Schedule states_path(const States *states, IdSpan last);
size_t states_bytes(const States *states);
