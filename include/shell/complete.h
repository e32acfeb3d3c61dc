/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Completion, for the prompt and for the view's command line. */
#pragma once

#include "shell/workbench.h"

/* A word to complete begins after one of these. */
#define COMPLETION_BREAKS " \t!()+&|<>=*"

typedef struct {
    size_t start;           /* of the word being typed */
    VECTOR(char *) matches; /* sorted; each would replace that word */
    size_t common;          /* the length of what they all begin with */
    bool open;              /* a single match goes on, and takes no space after it */
} Completion;

/* For the word that ends at `cursor`. */
Completion complete(const Workbench *bench, const char *line, size_t cursor);
void completion_free(Completion *completion);
