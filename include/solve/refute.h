/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Short proofs that need no search. Each case of the goal that one of them refutes is dropped from
 * the structure, and its reason is kept; with the last one the goal is unreachable. */
#pragma once

#include "solve/method.h"

/* By the chains of firings that could lead to it, which also gives a bound. */
void refute_by_structure(Scoreboard *scores);
/* By the state equation, likewise. */
void refute_by_equation(Scoreboard *scores);
/* Whether that is quick enough to come before any search. */
bool refutation_is_quick(const Net *net);
/* Where it is not, it waits for its turn. */
extern const Method METHOD_EQUATION;
