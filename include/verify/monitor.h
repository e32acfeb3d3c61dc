/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What `eventually` and `delay` watch along a run: something begins in a state that meets one goal,
 * and ends in the first state, that one included, that meets another. */
#pragma once

#include "space/components.h"

typedef struct {
    const Sim *from;
    const Goal *begins; /* if it is not set, it begins once, at the start */
    const Goal *ends;
    bool stays_safe;
    bool *visible; /* for each transition: its firing can change whether a goal holds */
} Monitor;

Monitor monitor_new(const Sim *from, const Goal *begins, const Goal *ends, Watch *watch);
void monitor_free(Monitor *monitor);
/* Whether it is under way on entering the state, before `ends` is looked at. The members are empty
 * at the start. */
bool monitor_begun(const Monitor *monitor, bool before, const Tokens *marking, IdSpan members);
/* A step can pass over a state that its members would go through one at a time, so the options get
 * every step that could hide one from the goals. */
SpaceOptions monitor_space(const Monitor *monitor, SpaceOptions options);
/* The graph whose flag says that it is under way. */
Graph *monitor_explore(const Monitor *monitor, const Sim *from, SpaceOptions options,
                       size_t most_states, Watch *watch);

/* Looks for a loop on which it stays under way, and that has a step which the filter, unless it is
 * NULL, accepts. Appends the way there and the loop once, all at date 0, and returns the index of
 * the loop's first step; SIZE_MAX if there is none. */
size_t monitor_find_loop(const Graph *graph, EdgeFilter *wanted, Schedule *steps, Watch *watch);
