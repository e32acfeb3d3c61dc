/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Task scheduling for nets that do not unfold, by way of others that do. A restriction keeps the
 * firings that the goal needs, and gives runs; bounds too, if what it leaves out cannot help. A
 * relaxation keeps only what every run must do, and gives bounds. Where they meet is the proof. */
#pragma once

#include "solve/method.h"

extern const Method METHOD_RESTRICTION, METHOD_RELAXATION;

/* What the two share: a net that is made up, with times in the ticks of the real one, and a
 * scoreboard on it. */
typedef struct Derived Derived;

/* NULL if the net passes a limit. */
Derived *derived_new(const char *text, const char *goal, Rules rules, const Method *const *methods,
                     Watch *watch);
/* Begins the methods that are due; call it before each turn. */
void derived_prepare(Derived *derived);
/* The same for the first time. False if the net is no task for the scheduler. */
bool derived_unfolds(Derived *derived, Cost cutoff);
/* Only what costs less than the cutoff is of interest. False once there is no more to learn. */
bool derived_work(Derived *derived, Cost cutoff, Effort effort);
const Scoreboard *derived_scoreboard(const Derived *derived);
void derived_free(Derived *derived);
void derived_write_interval(Bounds bounds, Text *out);
