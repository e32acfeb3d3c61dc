/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Makes a run as short to read as it can be without making it slower. */
#pragma once

#include "sim/frame.h"

/* Dates the steps, drops firings that serve nothing, and joins steps of one date where the safe
 * rule allows steps. Returns the cost, or COST_NONE if they are no run to the goal. Only small runs
 * are searched for idle firings, unless `thorough`. */
Cost tidy_run(const Frame *frame, const Goal *goal, Schedule *run, bool thorough);
