/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The answers that are remembered: the workbench's plan, and those that it has replaced. */
#pragma once

#include "shell/plan.h"
#include "shell/workbench.h"

/* Numbers the plan and makes it the workbench's. The oldest answers make room. */
void answers_add(Workbench *bench, const Plan *plan);
void answers_forget(Workbench *bench);

/* NULL if it is not remembered. */
const Plan *answers_find(const Workbench *bench, size_t number);
/* Makes one that is remembered the workbench's plan. */
void answers_recall(Workbench *bench, size_t number);

/* The latest before that number which has a run, or with a question, which answers it. May be NULL.
 */
const Plan *answers_before(const Workbench *bench, size_t number, const char *question);
/* NULL unless the timeline is to show another schedule beside the plan's. */
const Plan *answers_compared(const Workbench *bench);

/* Writes what was edited between the two, as a clause; nothing if they are about the same net. */
void answers_write_edits(const Sim *old, const Sim *new, bool values, Text *out);

/* Whether there is a schedule, and whether the net has changed since it was found. */
bool plan_has_schedule(const Workbench *bench);
bool plan_is_stale(const Workbench *bench);

/* Whether the schedule is more likely meant than the run. */
bool prefers_schedule(const Workbench *bench);
/* The chart of a whole schedule. */
Chart plan_chart(Workbench *bench, const Plan *plan);
