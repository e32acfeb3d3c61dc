/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Resources with states: a machine's set-up, or where a vehicle is. Such a resource is the one
 * token of an invariant, which lies in one of several places while it is idle. Moves change its
 * state and touch nothing else. They get no events: the shortest ways among the states stand for
 * them. */
#pragma once

#include "solve/scoreboard.h"

typedef struct {
    IdList places;             /* the states */
    Ticks *distances;          /* from each to each, by moves; TICKS_NEVER if there is no way */
    TransitionId *first_moves; /* of those ways */
} Setup;

typedef struct {
    VECTOR(Setup) all;
    Id *setup_of, *state_of; /* for each place; NO_ID if it is no state */
    bool *moves;             /* for each transition */
} Setups;

/* Finds the moves: transitions from one place to another that lie on cycles of such. */
Setups setups_new(const Structure *structure, const bool *usable);
/* Groups the shared places. Returns a move that lies in no group, or NO_ID. */
TransitionId setups_group(Setups *setups, const Structure *structure, const bool *shared);
void setups_free(Setups *setups);
/* The state that the transition takes the token from, or leaves it in; NO_ID if it does not. */
Id setups_state(const Setups *setups, const Setup *setup, ArcSpan arcs);
/* Appends the moves that bring each resource to the state in which the transition needs it. */
void setups_prepare(const Setups *setups, const Net *net, const Tokens *marking,
                    TransitionId transition, IdList *moves);
/* Shortens the ways of a square table through each other. `firsts` may be NULL. */
void setups_close(Ticks *distances, TransitionId *firsts, size_t count);
