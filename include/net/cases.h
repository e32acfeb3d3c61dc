/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A goal as alternatives, each a set of linear conditions, which is what bounds and proofs can work
 * with. Every state in the goal meets one of the cases. */
#pragma once

#include "net/goal.h"
#include "net/weighted.h"

/* The weighted tokens of several places come to `least` or more. */
typedef struct {
    WeightedList terms;
    Tokens least;
} Inequality;

typedef struct {
    VECTOR(Condition) conditions; /* a place may have several */
    VECTOR(Inequality) sums;
    IdList fired; /* in the last step */
    bool deadlock;
} GoalCase;

typedef struct {
    VECTOR(GoalCase) all; /* none if the goal contradicts itself in an obvious way */
    bool exact;           /* a state that meets a case is in the goal */
} GoalCases;

/* Where there would be too many cases, parts of the goal are left out. */
GoalCases cases_of(const Goal *goal, const Net *net);
void case_free(GoalCase *one);
void cases_free(GoalCases *cases);
/* What the case allows in every place, indexed by place. The caller frees it. */
Condition *case_ranges(const GoalCase *one, const Net *net);
/* The same for all the cases together. */
Condition *cases_ranges(const GoalCases *cases, const Net *net);
