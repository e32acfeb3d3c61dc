/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A first run in no time: always fire what can fire soonest, and among those what has the most work
 * ahead of it. Upper bounds are ignored, so the result may be no run. */
#pragma once

#include "solve/tasks/unfold.h"

/* The steps get their dates in ticks, as whole numbers. False if they do not reach the goal. */
bool dispatch(const Unfolding *unfolding, Schedule *steps);
