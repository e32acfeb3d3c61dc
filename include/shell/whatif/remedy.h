/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Small edits that give a goal a run. Each has been tried.
 */
#pragma once

#include "shell/whatif/conflict.h"
#include "shell/whatif/trial.h"

typedef struct {
    Edits edits;
    Time date; /* of the fastest run that was found with them */
} Remedy;
typedef VECTOR(Remedy) Remedies;

/* The likeliest first. `unlimited` is the fastest run without the question's limits; it may be
 * empty. */
Remedies remedies_find(Trials *trials, const Conflict *conflict, const Schedule *unlimited);
void remedies_free(Remedies *remedies);
