/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A statement about a marking and the step that led to it. A zeroed Formula always holds. */
#pragma once

#include "net/invariants.h"
#include "net/weighted.h"

#define TOKENS_ANY INT64_MAX

typedef enum {
    FORMULA_AND,
    FORMULA_OR,
    FORMULA_NOT,      /* of its one part */
    FORMULA_AT_LEAST, /* the weighted tokens of `terms` come to `least` or more */
    FORMULA_ENABLED,
    FORMULA_DEADLOCK,
    FORMULA_FIRES,
} FormulaKind;

typedef struct Formula {
    FormulaKind kind;
    VECTOR(struct Formula) parts;
    WeightedList terms; /* by place, none of weight 0 */
    Tokens least;
    TransitionId transition;
} Formula;

/* These take over their arguments. The terms may repeat, and come in any order. */
Formula formula_at_least(WeightedList terms, Tokens least);
Formula formula_not(Formula part);
Formula formula_join(FormulaKind kind, Formula first, Formula second);

Formula formula_copy(const Formula *formula);
void formula_free(Formula *formula);
bool formula_has(const Formula *formula, FormulaKind kind);
/* Whether the weighted tokens come to `least` or more. It cannot overflow. */
bool formula_sum_holds(const WeightedList *terms, Tokens least, const Tokens *marking);
/* Sets, for each place, whether the formula's truth can depend on its tokens. */
void formula_mark_places(const Formula *formula, const Net *net, bool *places);
