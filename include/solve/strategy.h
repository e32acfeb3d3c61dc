/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Decides which methods work on a query, and in what order. Each is limited by counts and not by
 * the clock, so a search that finishes gives the same schedule each time. */
#pragma once

#include "solve/scoreboard.h"

/* A scoreboard with the query's limits. */
Scoreboard strategy_scoreboard(const Query *query, Structure *structure, Watch *watch);

/* The engine accepts the net. */
void strategy_solve(Scoreboard *scores, Engine engine);
