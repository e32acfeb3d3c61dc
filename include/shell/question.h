/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the commands that ask about all runs share: their options, and the keeping of an answer. */
#pragma once

#include "shell/call.h"
#include "shell/plan.h"
#include "solve/query.h"

typedef struct {
    Query query;
    Goal goal;
    bool from_here;
    Time timeout;
} Question;

typedef struct {
    bool limits;           /* `steps`, `by` and `using` are options too */
    const char *separator; /* NULL, or a word at which the goal ends */
    bool separated;        /* set if that word came */
} QuestionForm;

Question question_new(const Call *call);
/* Reads options, and a goal from among them, which the caller frees. */
bool question_scan(Call *call, Question *question, QuestionForm *form, Goal *goal);
/* Gives a question without a goal a copy of this one. Fails if that is not set either. */
bool question_needs_goal(Call *call, Question *question, const Goal *fallback);
/* All three, for what `reach` is asked and what `export` is told of an integer program. */
bool question_read(Call *call, const Goal *fallback, Question *question);

/* A simulator in the state that it asks from. The caller frees it. */
Sim *question_state(const Call *call, const Question *question);
/* A plan whose simulator is in the question's state. */
Plan plan_begin(const Call *call, const Question *question, Asked asked);

/* Makes it the workbench's, and the command's answer. */
void plan_finish(Call *call, Plan *plan);
