/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Answers a query with one of the integer programs. GLPK only chooses steps: their dates are
 * recomputed exactly, and its bounds count only where its tolerances cannot mislead. */
#pragma once

#include "solve/scoreboard.h"

/* For a query with a limit on steps, whose program fits. */
void optimise_within_steps(Scoreboard *scores, Engine engine);

/* Raises K from 1, as the paper does, until a bound is met or more steps stop paying. A run is
 * known to exist with `enough` steps, unless that is 0. With `impatient` it also ends at the first
 * K that is slow to solve. */
void optimise_raising_steps(Scoreboard *scores, Engine engine, size_t enough, bool impatient);
