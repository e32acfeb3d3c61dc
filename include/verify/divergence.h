/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Whether firings can go on for ever, with time passing beyond any date, while a monitor is under
 * way. */
#pragma once

#include "verify/eventually.h"
#include "verify/monitor.h"

/* Looks at so many states. If it holds, appends the steps of the way to a loop and of the loop, all
 * at date 0, and sets the index of the loop's first. */
Truth divergence_decide(const Monitor *monitor, size_t most_states, Schedule *steps, size_t *loop,
                        Watch *watch);
