/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tina's .scn firing sequences: T, T@delay or T$date.
 *
 * Tina has no steps of several transitions and no last wait, so firestep writes them as comments,
 * which Tina skips: "#! step N" joins the next N firings, "#! wait DATE" lets time pass, and "#!
 * tokens P N DATE" changes the marking by hand. */
#pragma once

#include "net/scan.h"
#include "sim/schedule.h"

typedef struct {
    Schedule moves; /* all at date 0 if the sequence is untimed */
    IdList sources; /* where each move stands in the text */
    bool timed;
} Sequence;

bool scn_read(Scanner *in, const Net *net, Sequence *sequence);
void sequence_free(Sequence *sequence);

/* Returns false if a date has no exact decimal; it is then written as a fraction, which firestep
 * reads and Tina does not. */
bool scn_write(const Net *net, const Schedule *moves, Text *out);
