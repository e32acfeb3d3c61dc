/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Markings and steps, packed into stores that number them. */
#pragma once

#include "sim/schedule.h"

typedef struct {
    Store store;
    VECTOR(char) scratch;
} Markings;

Id markings_add(Markings *markings, const Tokens *marking, size_t places);
void markings_get(const Markings *markings, Id id, Tokens *marking, size_t places);
void markings_free(Markings *markings);

/* A single firing has its transition's id. */
Id step_number(Store *joint, const Net *net, IdSpan members);
void step_members(const Store *joint, const Net *net, Id number, IdList *members);
/* Appends the step, at date 0. */
void step_append(const Store *joint, const Net *net, Id number, Schedule *steps);
