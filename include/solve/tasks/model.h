/* SPDX-License-Identifier: GPL-3.0-or-later */
/* An unfolded net as a scheduling problem: a flag and a date for each event, precedences along the
 * tokens, and pools that are never overdrawn.
 *
 * It is a relaxation. Most upper bounds and tests are left out, so its optimum is a lower bound,
 * and a solution is a run only once it has been replayed. */
#pragma once

#include "solve/cp/constraints.h"
#include "solve/tasks/pools.h"

/* While the flag holds, one event gives back what the other takes, so it fires in an earlier step.
 */
typedef struct {
    Flag flag;
    const Hold *first, *second;
} Handover;

/* A run, of which most is to stay as it is: what is not loose keeps its choices and its orders. */
typedef struct {
    const Ticks *dates; /* for each event; -1 if it does not happen */
    const bool *loose;
    int64_t most; /* the makespan */
} Neighbourhood;

typedef struct {
    const Unfolding *unfolding;
    const Pools *pools;
    const Neighbourhood *around; /* NULL for the whole problem */
    Solver *solver;
    int64_t parts;   /* of a tick, which is the model's unit of time */
    int64_t horizon; /* an earliest schedule ends by then */
    Var makespan;
    Flag *happens;        /* for each event */
    Term *dates;          /* for each event */
    Flag *comes, *leaves; /* for each slot */
    VECTOR(Handover) handovers;
} Model;

/* False if the model would be too large. Free it either way. */
bool model_build(Model *model, const Unfolding *unfolding, const Pools *pools,
                 const Neighbourhood *around);
/* Has the search start from these dates, in ticks, of the events that are not loose. */
void model_suggest(Model *model, const Ticks *dates, const bool *loose);
void model_free(Model *model);

/* The three parts of building, in this order: choices.c, dates.c and holds.c. */
void model_add_choices(Model *model);
void model_add_dates(Model *model);
void model_add_pools(Model *model, const Pool *pools, size_t count);

/* holds.c: orders two tasks of a pool, with these gaps after the first and after the second.
 * Sets the flags for the two orders. */
void model_add_order(Model *model, const Pool *pool, const Task *tasks, const size_t pair[2],
                     const int64_t gaps[2], Flag before[2]);
bool model_needs_order(const Model *model, const Pool *pool, const Hold *a, const Hold *b);
bool model_keeps(const Model *model, const Hold *hold);
/* changeovers.c: the orders of a pool with states. */
void model_add_changeovers(Model *model, const Pool *pool, const Task *tasks);

/* Whether the event's transition has a deadline that its one token alone sets. */
bool model_has_deadline(const Model *model, EventId event);
/* An event's lower bound, in the model's unit. */
int64_t model_delay(const Model *model, EventId event);
