/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The three ways in which a run can be over, by the names that every command uses. */
#pragma once

#include "base/watch.h"
#include "sim/sim.h"

typedef enum {
    ENDING_NONE,      /* something can fire, now or later */
    ENDING_DEADLOCK,  /* nothing can, whatever the clocks say, and time passes */
    ENDING_TIME_LOCK, /* nothing can, and a deadline keeps time from passing */
    ENDING_EXPIRED,   /* all that the marking would allow has expired */
    ENDINGS
} Ending;

const char *ending_name(Ending ending);
/* Finds the step that can fire first, and its date. False if there is none. */
bool ending_next_step(Sim *sim, Watch *watch, IdList *members, Time *date);
/* ENDING_NONE also if the watch stops it. */
Ending ending_of(Sim *sim, Watch *watch);
/* Says what stands in the way, without a line end. */
void ending_explain(Sim *sim, Ending ending, Text *out);
