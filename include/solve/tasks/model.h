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

typedef struct {
    const Unfolding *unfolding;
    const Pools *pools;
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
bool model_build(Model *model, const Unfolding *unfolding, const Pools *pools);
void model_free(Model *model);

/* The three parts of building, in this order: choices.c, dates.c and holds.c. */
void model_add_choices(Model *model);
void model_add_dates(Model *model);
void model_add_pool(Model *model, const Pool *pool);

/* An event's lower bound, in the model's unit. */
int64_t model_delay(const Model *model, EventId event);
