/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/cp/constraints.h"

/* All weights are positive. */
typedef struct {
    VECTOR(WeightedFlag) terms;
    int64_t least;
} Sum;

static bool infer(Solver *solver, const Sum *sum, Flag flag)
{
    EACH (const WeightedFlag, term, sum->terms)
        if (flag_holds(solver_lows(solver), mirror(term->flag)))
            solver_because(solver, flag_fact(mirror(term->flag)));
    return solver_infer(solver, flag_fact(flag));
}

static bool propagate(Solver *solver, void *state)
{
    const Sum *sum = state;
    const int64_t *lows = solver_lows(solver);
    int64_t slack = -sum->least;
    EACH (const WeightedFlag, term, sum->terms)
        slack += flag_holds(lows, mirror(term->flag)) ? 0 : term->weight;
    if (slack < 0)
        return infer(solver, sum, FLAG_FALSE);

    EACH (const WeightedFlag, term, sum->terms)
        if (term->weight > slack && !flag_holds(lows, term->flag) &&
            !flag_holds(lows, mirror(term->flag)) && !infer(solver, sum, term->flag))
            return false;
    return true;
}

static void release(void *state)
{
    free(((Sum *)state)->terms.at);
    free(state);
}

void constrain_sum(Solver *solver, const WeightedFlag *terms, size_t count, int64_t least)
{
    Sum *sum = NEW(Sum, 1);
    sum->least = least;
    for (size_t i = 0; i < count; i++) {
        WeightedFlag term = terms[i];
        if (term.weight < 0) {
            term = (WeightedFlag){mirror(term.flag), -term.weight};
            sum->least += term.weight;
        }
        PUSH(sum->terms, term);
    }
    if (sum->least <= 0) {
        release(sum);
        return;
    }
    Id id = solver_add_propagator(solver, (Propagator){propagate, release, sum, count});
    EACH (const WeightedFlag, term, sum->terms)
        solver_wake_on(solver, id, mirror(term->flag));
}
