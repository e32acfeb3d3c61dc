/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Random moves, for trying a net out. */
#pragma once

#include "base/random.h"
#include "base/watch.h"
#include "sim/sim.h"

/* Fires something at some legal date, preferring moves that let no transition expire. False if
 * nothing can fire, now or later. The same seed and state give the same move. */
bool walk_move(Sim *sim, Random *random, Watch *watch);
