/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How much longer each firing of a schedule could take, by itself, without delaying the end.
 *
 * Firings keep their order only where one needs the other: along tokens, and around tests. The
 * longest paths of that order give each an amount, which is then dated exactly. Where upper bounds
 * spoil it, the firing gets what it has if all keep their order. */
#pragma once

#include "net/goal.h"
#include "sim/sim.h"

/* For the moves after `start`, which all fire. One time for each firing of the run, and TIME_NONE
 * for those before. NULL if the watch stops it, or with an error. The caller frees it. */
Time *slack_find(Sim *sim, size_t start, const Goal *goal, Watch *watch, Text *error);
