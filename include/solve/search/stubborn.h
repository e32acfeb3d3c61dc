/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Valmari's stubborn sets, for markings without time: if the goal can be reached, it can be by a
 * run that begins with one of the set's transitions. */
#pragma once

#include "solve/method.h"

typedef struct Stubborn Stubborn;

/* NULL if the net or the goal allows no such set. */
Stubborn *stubborn_new(const Structure *structure, const bool *usable);
void stubborn_free(Stubborn *stubborn);
/* For a marking outside the goal. Returns what that took. */
Effort stubborn_choose(Stubborn *stubborn, const Tokens *marking);
/* Which transitions are in the set that was chosen last. It stays in one place. */
const bool *stubborn_set(const Stubborn *stubborn);
