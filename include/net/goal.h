/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The markings that a run should end in. A zeroed Goal is no goal. */
#pragma once

#include "net/scan.h"

#define TOKENS_ANY INT64_MAX

typedef struct {
    PlaceId place;
    Tokens least, most;
} Condition;

typedef struct {
    VECTOR(Condition) conditions; /* at most one for each place */
    bool exactly;                 /* every place without a condition is empty */
    bool deadlock;                /* the marking enables nothing */
} Goal;

/* Reads one condition, `exactly` or `deadlock`, and adds it to the goal. */
bool goal_scan_term(Goal *goal, Scanner *scanner, const Net *net);

/* Reads terms to the end of the text. */
bool goal_parse(Goal *goal, const char *text, const Net *net, Text *error);

void goal_write_condition(Condition condition, const char *name, Text *out);

/* In the form that goal_parse() reads. */
void goal_write(const Goal *goal, const Net *net, Text *out);

/* NULL if the goal does not name the place. */
Condition *goal_condition(const Goal *goal, PlaceId place);

/* What the goal allows in every place, indexed by place. The caller frees it. */
Condition *goal_ranges(const Goal *goal, const Net *net);

bool goal_is_set(const Goal *goal);
Goal goal_copy(const Goal *goal);
void goal_free(Goal *goal);
