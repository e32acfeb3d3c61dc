/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Decides which methods work on a quest, and in what order. Each is limited by counts and not by
 * the clock, so a search that finishes gives the same schedule each time. */
#pragma once

#include "solve/quest.h"

/* A quest with the query's limits. */
Quest strategy_quest(const Query *query, Problem *problem, Watch *watch);

/* The engine accepts the net. */
void strategy_solve(Quest *quest, Engine engine);
