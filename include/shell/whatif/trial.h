/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Asks a question of the net as some edits would leave it. The workbench is not changed. */
#pragma once

#include "shell/question.h"

/* A new marking, interval or, where `setting` is not NULL, rule. If the question is `from here`, a
 * marking is the present one, and the run so far must stay legal under the others. */
typedef struct {
    Node node;
    Tokens tokens;
    Interval interval;
    const char *setting, *word;
} Edit;
typedef VECTOR(Edit) Edits;

typedef struct {
    Call *call;
    const Question *question;
    Sim *from;             /* in the question's state */
    const Schedule *hint;  /* NULL, or a run of the workbench's net */
    Watch whole;           /* over all the trials; an interrupt of one stops it */
    double seconds;        /* for each */
    bool fastest;          /* whatever the question says, any run will not do */
    size_t made, expected; /* the second may be 0 */
} Trials;

/* `seconds` is for all of them together, or 0. */
Trials trials_new(Call *call, const Question *question, Time seconds);
void trials_free(Trials *trials);

/* The commands that make the edits. Past so many nodes, the rest are only counted. */
void trials_write_edits(const Trials *trials, const Edits *edits, size_t most_nodes, Text *out);
/* Adds an edit that turns the safe rule off, unless more tokens would do that by themselves. */
void trials_allow_tokens(const Trials *trials, Edits *edits);
/* A simulator that has gone on from the question's state by this run. The caller frees it. */
Sim *trials_play(const Trials *trials, const Schedule *run);

/* With a goal other than NULL there may be no edits. The answer's schedule is in the workbench's
 * net. An edit or a question that is refused gives `unknown`, with the reason. */
Answer trials_ask(Trials *trials, const Edits *edits, const Goal *goal);
