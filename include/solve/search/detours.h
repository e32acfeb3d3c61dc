/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Rework, restarts, aborts and breakdowns send a token round a loop. If nothing else gains by that,
 * the token could as well have rested, and the loop's firings can be cut out of any run. */
#pragma once

#include "solve/search/relevance.h"

/* Strikes the transitions that only make such detours from `usable`, which starts as the relevant
 * ones. False if there are none. */
bool detours_strike(const Relevance *relevance, bool *usable);

/* A source's tokens that the goal does not need can be cut out too. For each transition, sets how
 * many firings are enough if it is such a source of the slice, and otherwise TOKENS_ANY. */
void detours_limit_sources(const Relevance *slice, Tokens *limits);
