/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Asks a question of the net as some edits would leave it. The workbench is not changed. */
#pragma once

#include "shell/question.h"

/* A new marking, interval or, where `setting` is not NULL, rule. */
typedef struct {
    Node node;
    Tokens tokens;
    Interval interval;
    const char *setting, *word;
} Edit;
typedef VECTOR(Edit) Edits;

/* The command that makes the edit. */
void edit_write(const Edit *edit, const Net *net, Text *out);

typedef struct {
    Call *call;
    const Question *question; /* about the initial state */
    const Schedule *hint;     /* NULL, or a run of the workbench's net */
    Watch whole;              /* over all the trials; an interrupt of one stops it */
    double seconds;           /* for each */
    size_t made, expected;    /* the second may be 0 */
} Trials;

/* `seconds` is for all of them together, or 0. Fails if the question is `from here`. */
bool trials_begin(Trials *trials, Call *call, const Question *question, Time seconds);

/* With a goal other than NULL there may be no edits. The answer's schedule is in the workbench's
 * net. An edit or a question that is refused gives `unknown`, with the reason. */
Answer trials_ask(Trials *trials, const Edits *edits, const Goal *goal);
