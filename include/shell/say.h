/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What several commands say of the run and of the last answer. */
#pragma once

#include "shell/call.h"
#include "sim/ending.h"

/* Where the run now stands, and what can fire. */
void say_position(Call *call);
/* The enabled transitions, numbered as `fire N` takes them; `fully` with the answer to `why`. */
bool say_enabled(Call *call, bool fully);
/* The first lines of the last answer. */
void say_verdict(Call *call);
void say_if_stale(Call *call);
/* The step table and the chart of the schedule, with at most this many steps listed. */
void say_schedule(Call *call, size_t most_steps);
/* Frees the chart. The cursor is negative for none. */
void say_chart(Call *call, Chart chart, double cursor);
/* The same as say_schedule(), for the run. */
void say_run(Call *call, size_t most_moves);
/* How the simulator's run is over, as a styled line without its end; nothing if it is not. */
Ending write_ending(const Workbench *bench, Text *out);
