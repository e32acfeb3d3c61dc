/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The general search: best first over markings with dated zones. It takes every net without
 * priorities and stopwatches, and ends on every bounded one.
 *
 * Two orders take turns over one set of states. The lowest estimate first raises the bound. Sweeps
 * that take the best state at each distance from the goal in turn reach the goal early, and act as
 * a beam that widens. */
#pragma once

#include "solve/search/reduce.h"

/* Stops early after making `budget` states, unless that is 0. */
void zones_search(Quest *quest, const Reduction *reduction, size_t budget);
