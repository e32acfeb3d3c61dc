/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The constraints that need more than clauses and edges. */
#pragma once

#include "solve/cp/solver.h"

typedef struct {
    Flag flag;
    int64_t weight; /* of either sign */
} WeightedFlag;

/* The weights of the flags that hold add up to at least `least`. The sum of their sizes must fit.
 */
void constrain_sum(Solver *solver, const WeightedFlag *terms, size_t count, int64_t least);

/* Holds `demand` units of a resource from `start` up to `end`, if it is present. */
typedef struct {
    Term start, end;
    int64_t duration; /* at least; the caller sees to that */
    int64_t demand;
    Flag present;
} Task;

/* Edge finding for tasks that never overlap. It only strengthens: the caller orders each pair. */
void constrain_unary(Solver *solver, const Task *tasks, size_t count);

/* The tasks never hold more than the capacity together. The search must fix their starts. */
void constrain_cumulative(Solver *solver, const Task *tasks, size_t count, int64_t capacity);

/* What the two share: the tasks as time runs forward and as it runs backward, with their present
 * windows, in order of earliest start. */
typedef struct {
    Task task;
    int64_t earliest, latest; /* start and end */
    bool present, absent;
} Window;

typedef struct {
    Window *sides[2];
    size_t count;
    int64_t capacity;
    VECTOR(int64_t) scratch;
} Resource;

void resource_add(Solver *solver, const Task *tasks, size_t count, int64_t capacity,
                  bool (*run)(Solver *solver, void *resource));

/* Brings one side's windows up to date. */
Window *resource_windows(const Solver *solver, Resource *resource, int side);

/* Gives as reasons that the task is present and lies between these dates. */
void resource_because_within(Solver *solver, const Task *task, int64_t from, int64_t to);
