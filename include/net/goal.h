/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The states that a question is about. All the parts of a Goal must hold. Counts of single places,
 * the commonest part, are kept apart from the rest, which is a formula. A zeroed Goal is no goal.
 */
#pragma once

#include "net/formula.h"

/* The name of the note that holds a net's saved goal. */
#define GOAL_NOTE "goal"

typedef struct {
    PlaceId place;
    Tokens least, most;
} Condition;

typedef struct {
    VECTOR(Condition) conditions; /* at most one for each place */
    bool exactly;                 /* every place without a condition is empty; there is no `rest` */
    bool deadlock;                /* the marking enables nothing */
    Formula rest;
    Text rest_text; /* as it was typed, so that patterns stay patterns */
} Goal;

/* In braces if a goal would take it for one of its own words. */
void goal_write_name(const char *name, Text *out);
void goal_write_condition(Condition condition, const char *name, Text *out);
/* In the form that goal_parse() reads. */
void goal_write(const Goal *goal, const Net *net, Text *out);

/* NULL if the goal has no condition on the place. */
Condition *goal_condition(const Goal *goal, PlaceId place);
/* A copy without its condition on the place. */
Goal goal_without(const Goal *goal, PlaceId place);
/* The whole goal as one formula. The caller frees it. */
Formula goal_formula(const Goal *goal, const Net *net);
Goal goal_negation(const Goal *goal, const Net *net);
bool goal_is_set(const Goal *goal);
/* Whether it asks about the last step, and not only about the marking. */
bool goal_counts_firings(const Goal *goal);
Goal goal_copy(const Goal *goal);
void goal_free(Goal *goal);

/* In the language of goals. */
void goal_write_formula(const Formula *formula, const Net *net, Text *out);
