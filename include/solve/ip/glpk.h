/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The only code that calls GLPK. GLPK ends the process on an error, so only the worker calls this.
 */
#pragma once

#include "solve/ip/linear.h"

typedef enum { LINEAR_OPTIMAL, LINEAR_INFEASIBLE, LINEAR_UNDECIDED } LinearOutcome;

/* Silences GLPK, limits its memory, and has it call `fatal`, which must not return, on an error. */
void glpk_prepare(size_t bytes, void (*fatal)(bool out_of_memory));

/* Solves without the integer conditions. `values` has room for every column. */
LinearOutcome glpk_relax(const Linear *linear, double *values);

/* Whether the program has no solution in integers, which all its columns are. Floating point only
 * steers the branching: each dead end is confirmed in rationals. False if that takes more nodes. */
bool glpk_refute(const Linear *linear, size_t nodes, Watch *watch);

typedef struct {
    double seconds;           /* 0 for no limit */
    size_t steps, step_width; /* the first columns are so many steps of so many firings */
    Watch *watch;
    /* Optional. `found` gets each better solution; `bounded` gets the bound as it rises. */
    void (*found)(void *context, const double *values);
    void (*bounded)(void *context, double bound);
    void *context;
} Branching;

/* Branches on the earliest step, or without `steps` on the first fractional column.
 * Sets `objective` if the outcome is optimal. Outcomes and bounds rest on floating point. */
LinearOutcome glpk_solve(const Linear *linear, const Branching *branching, double *objective);
