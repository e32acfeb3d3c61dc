/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lists the steps that a marking allows, leaving time aside.
 *
 * Firing members one at a time, at one date, reaches the same state as firing them together, except
 * where they need each other to empty the places that they fill, or where reset arcs, priorities or
 * stopwatches are about. So unless steps are counted or watched, single firings and those joint
 * steps are enough. */
#pragma once

#include "base/watch.h"
#include "sim/rule.h"

typedef struct {
    Stepper stepper;
    const bool *usable;   /* NULL, or which transitions may fire */
    bool every;           /* under the safe rule, list every step, */
    const bool *joinable; /* or only those among these transitions, if it is not NULL */
    /* Optional: false if these members, and so any step that holds them, cannot fire at one date.
     */
    bool (*admits)(void *context, IdSpan members);
    /* During the call the marking is the one after the step, and the stepper tells what changed. */
    void (*visit)(void *context, IdSpan members);
    void *context;
    Watch *watch;
    IdList enabled, members;
    /* A transition that `admits` allowed and the safe rule held back, with the arc at fault. */
    void (*hold)(void *context, const Arc *arc);
} StepFinder;

/* If the watch stops it, the list is incomplete. */
void steps_visit(StepFinder *finder, Tokens *marking);
/* Visits one step, if it can fire. */
void steps_try(StepFinder *finder, Tokens *marking, IdSpan members);
void steps_free(StepFinder *finder);
