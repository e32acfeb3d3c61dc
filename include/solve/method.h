/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A way to work on a query that can be broken off and taken up again. Methods share nothing but
 * the scoreboard: they offer it runs, raise its bound, and read its cutoff and its best run. Each
 * has a copy of its own, which is brought up to date between turns, so `work` may run in any
 * thread. It must not call GLPK; `begin` may. */
#pragma once

#include "solve/scoreboard.h"
#include "solve/search/reduce.h"

/* Work, counted and not timed, so that turns fall alike on every machine. A unit is a few
 * nanoseconds. */
typedef uint64_t Effort;

enum { FULL_SHARE = 16 };

typedef struct {
    /* NULL if the method does not apply. */
    void *(*begin)(Scoreboard *scores, const Reduction *reduction);
    /* Spends about this much. False once it has nothing more to give. */
    bool (*work)(void *state, Effort effort);
    void (*end)(void *state);
    /* Optional: called before each turn, and like `begin` never beside another method. */
    void (*prepare)(void *state);
    /* Optional: the share of a turn that it deserves even while it gains nothing. With a full one
     * it leads, and the others wait. */
    unsigned (*share)(const void *state);
    Effort wait;          /* what a leader gets to spend before this one begins */
    bool keeps_to_itself; /* `begin` changes the structure */
} Method;
