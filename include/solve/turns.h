/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Gives methods turns at a query, so that none can keep the others waiting. Those that have gained
 * something lately get the longer turns. All of a round work from the same standings, and their
 * results are merged in a fixed order, so the outcome is the same with any number of threads. */
#pragma once

#include "solve/method.h"

typedef struct Turns Turns;

/* The list of methods ends with NULL. */
Turns *turns_new(Scoreboard *scores, const Method *const *methods, size_t threads);
/* Plays rounds until about this much is spent, unless it is 0. False once the scoreboard is
 * settled, the watch stops it, or no method has more to give. A method that passes a limit on
 * memory or size drops out; if the last one does, the watch says so. */
bool turns_play(Turns *turns, Effort effort);
/* The same in two halves, for turns within a method: the first begins the methods that are due, and
 * only the second may run in any thread. */
void turns_prepare(Turns *turns);
bool turns_resume(Turns *turns, Effort effort);
void turns_free(Turns *turns);
