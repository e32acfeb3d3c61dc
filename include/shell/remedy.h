/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Why a goal cannot be reached, and what would change that. Every claim is an answer of the solver.
 */
#pragma once

#include "shell/trial.h"

typedef struct {
    Formula parts; /* of the goal, which cannot all hold */
    size_t among;  /* the parts that the goal has */
    bool smallest; /* it is proved that no fewer conflict */
    Text reason;   /* empty unless the solver gave one */
} Conflict;

/* The trials' question has no run, for this reason. */
Conflict conflict_find(Trials *trials, const char *reason);

typedef struct {
    Edits edits;
    Time date; /* of the run that they allow */
} Remedy;
typedef VECTOR(Remedy) Remedies;

/* The likeliest first. `unlimited` is the fastest run without the question's limits; it may be
 * empty. */
Remedies remedies_find(Trials *trials, const Conflict *conflict, const Schedule *unlimited);
void remedies_free(Remedies *remedies);
