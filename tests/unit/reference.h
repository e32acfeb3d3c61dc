/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A second, naive statement of the semantics, and a brute-force search over whole dates. It shares
 * no code with the product, and is the judge in the property tests. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { REF_PLACES = 40, REF_TRANSITIONS = 24, REF_ENDLESS = -1, REF_NEVER = -1, REF_UNKNOWN = -2 };

typedef struct {
    int low, high;
    bool low_open, high_open;
    int takes[REF_PLACES], gives[REF_PLACES], reads[REF_PLACES], inhibited[REF_PLACES];
    bool resets[REF_PLACES];
} RefTransition;

typedef struct {
    int places, transitions;
    int initial[REF_PLACES];
    RefTransition all[REF_TRANSITIONS];
    bool strong, safe;
    int least[REF_PLACES], most[REF_PLACES]; /* the goal; most is REF_ENDLESS for any number */
    bool deadlock;
} RefNet;

/* Clocks count in 1/grid of the net's unit; -1 for a transition that is not enabled. */
typedef struct {
    signed char marking[REF_PLACES];
    short clocks[REF_TRANSITIONS];
    short steps;
} RefState;

RefState ref_start(const RefNet *net);
bool ref_wait(const RefNet *net, RefState *state, int delay, int grid);

/* The step has a bit for each member. */
bool ref_fire(const RefNet *net, RefState *state, unsigned step, int grid);

bool ref_goal_holds(const RefNet *net, const RefState *state);

/* How many 1/grid after the state the goal can be reached, in at most `steps` steps unless that is
 * 0. REF_UNKNOWN if there are too many states or tokens to tell. */
int ref_fastest(const RefNet *net, RefState from, int steps, int grid);

typedef struct {
    bool complete;
    size_t markings;
    bool fires[REF_TRANSITIONS];
    bool dead_marking; /* one that enables nothing and is no goal */
    bool time_lock;    /* a state in which nothing can fire and time cannot pass */
} RefSurvey;

RefSurvey ref_survey(const RefNet *net, int grid);
