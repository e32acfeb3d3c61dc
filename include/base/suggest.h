/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds what a mistyped word was meant to be. Start with {.typed = word} and offer candidates. */
#pragma once

#include "base/text.h"

typedef struct {
    const char *typed;
    const char *best; /* NULL while nothing is close enough */
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);

/* Ends a message with "; did you mean X?", or else with "; " and the other remedy. */
void suggestion_write(const Suggestion *suggestion, const char *otherwise, Text *message);
