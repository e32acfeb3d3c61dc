/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The search for nets that unfold into tasks and resources: shops, lots and projects. */
#pragma once

#include "solve/search/reduce.h"

/* Does nothing if the net does not unfold. Gives up if the model's best solutions turn out not to
 * be runs, or after `budget` conflicts, unless that is 0. The quest has no limit on steps. */
void scheduler_search(Quest *quest, const Reduction *reduction, uint64_t budget);
