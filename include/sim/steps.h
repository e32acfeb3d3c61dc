/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lists the steps that a marking allows, leaving time aside.
 *
 * Firing members one at a time, at one date, reaches the same state as firing them together, except
 * where they need each other to empty the places that they fill, or where reset arcs are about. So
 * unless steps are being counted, single firings and those joint steps are enough. */
#pragma once

#include "base/watch.h"
#include "sim/rule.h"

typedef struct {
    Stepper stepper;
    const bool *usable; /* NULL, or which transitions may fire */
    bool every;         /* under the safe rule, list every step */
    /* Optional: false if these members, and so any step that holds them, cannot fire at one date.
     */
    bool (*admits)(void *context, IdSpan members);
    /* During the call the marking is the one after the step, and the stepper tells what changed. */
    void (*visit)(void *context, IdSpan members);
    void *context;
    Watch *watch;
    IdList enabled, members;
} StepFinder;

/* If the watch stops it, the list is incomplete. */
void steps_visit(StepFinder *finder, Tokens *marking);
void steps_free(StepFinder *finder);

/* The enabled transitions among those that are `timed`, by id. */
void clocks_list(const Net *net, const bool *timed, const Tokens *marking, IdList *clocks);

/* The same list after the stepper's last step. `kept` gives each clock's index in `before`, or
 * NO_ID if it starts anew. */
void clocks_after(const Stepper *stepper, const bool *timed, IdSpan before, IdList *after,
                  IdList *kept);

/* Markings, packed into a store that numbers them. */
typedef struct {
    Store store;
    VECTOR(char) scratch;
} Markings;

Id markings_add(Markings *markings, const Tokens *marking, size_t places);
void markings_get(const Markings *markings, Id id, Tokens *marking, size_t places);
void markings_free(Markings *markings);

/* Steps, numbered likewise; a single firing has its transition's id. */
Id step_number(Store *joint, const Net *net, IdSpan members);
void step_members(const Store *joint, const Net *net, Id number, IdList *members);
