/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Puts firings in the order in which they come if none waits longer than it must. */
#pragma once

#include "sim/frame.h"
#include "sim/schedule.h"

/* The same firings, one to a step, sorted by the dates that they get if each waits only for the
 * tokens that it takes or reads. The dates are left at 0. */
Schedule eager_order(const Frame *frame, const Schedule *schedule);
