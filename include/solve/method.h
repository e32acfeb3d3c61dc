/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A way to work on a quest that can be broken off and taken up again. Methods share nothing but
 * the quest: they offer it runs, raise its bound, and read its cutoff. */
#pragma once

#include "solve/search/reduce.h"

/* Work, counted and not timed, so that turns fall alike on every machine. A unit is a few
 * nanoseconds. */
typedef uint64_t Effort;

typedef struct {
    /* NULL if the method does not apply. */
    void *(*begin)(Quest *quest, const Reduction *reduction);
    /* Spends about this much. False once it has nothing more to give. */
    bool (*work)(void *state, Effort effort);
    void (*end)(void *state);
    /* Optional: whether its best results are runs, so that it deserves most of the time. */
    bool (*leads)(const void *state);
} Method;
