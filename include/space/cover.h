/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The states of a search, of which none is added if another covers it: has the same marking, and
 * can do all that it can with a timer that is no worse. */
#pragma once

#include "space/markings.h"
#include "space/space.h"

typedef struct {
    const void *zone;
    Id marking, parent, step, depth;
    Id sibling;  /* the next state of its kind that none covers */
    bool timed;  /* its zone has the timer */
    bool closed; /* expanded, or covered by a later one */
} CoverState;

typedef struct {
    Space *space;
    Timer timer;
    bool by_depth; /* a state covers only those that took as many steps or more */
    Markings markings;
    Store joint_steps;
    VECTOR(CoverState) states;
    IdList firsts; /* for each marking: without the timer, and with it */
    uint64_t comparisons;
} Cover;

/* Takes the space's `marking` and `next` for a state, reached by a step from `parent`, which is
 * NO_ID at the start. False if it is covered; otherwise cover_add() may follow. */
bool cover_is_new(Cover *cover, Id parent, IdSpan members, CoverState *state);
Id cover_add(Cover *cover, CoverState state);
/* Closes the state, and makes it the space's present one. */
void cover_enter(Cover *cover, Id id);
/* Appends the steps that lead to the state, all at date 0. */
void cover_path(const Cover *cover, Id id, Schedule *steps);
size_t cover_bytes(const Cover *cover);
/* Frees the space too. */
void cover_free(Cover *cover);
