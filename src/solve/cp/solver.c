/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/cp/solver.h"

#include "solve/cp/state.h"

enum { FIRST_LEARNT_LIMIT = 2000 };

Solver *solver_new(void)
{
    Solver *solver = NEW(Solver, 1);
    *solver = (Solver){.bump = 1, .clause_bump = 1, .learnt_limit = FIRST_LEARNT_LIMIT};
    solver_variable(solver, 0, 0);
    return solver;
}

void solver_free(Solver *solver)
{
    EACH (Direction, direction, solver->directions) {
        free(direction->leaving.at);
        free(direction->guarded.at);
        free(direction->woken.at);
        free(direction->watchers.at);
    }
    EACH (Clause, clause, solver->clauses)
        free(clause->facts);
    EACH (Propagator, propagator, solver->propagators)
        propagator->release(propagator->state);
    void *arrays[] = {
        solver->lows.at,    solver->directions.at,   solver->choices.at,     solver->edges.at,
        solver->clauses.at, solver->free_clauses.at, solver->propagators.at, solver->awake.at,
        solver->agenda.at,  solver->trail.at,        solver->levels.at,      solver->reasons.at,
        solver->order.at,   solver->scratch.at,      solver->learnt.at,      solver->marked.at};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    free(solver);
}

size_t solver_bytes(const Solver *solver)
{
    return BYTES(solver->directions) + BYTES(solver->choices) + 3 * BYTES(solver->edges) +
           4 * BYTES(solver->clauses) + BYTES(solver->trail) + BYTES(solver->reasons) +
           solver->learnt_facts * sizeof(Fact);
}

const int64_t *solver_lows(const Solver *solver)
{
    return solver->lows.at;
}

uint64_t solver_conflicts(const Solver *solver)
{
    return solver->conflicts;
}

void solver_allow(Solver *solver, uint64_t effort)
{
    solver->allowed = solver->spent + effort;
}

uint64_t solver_spent(const Solver *solver)
{
    return solver->spent;
}

bool solver_is_spent(const Solver *solver)
{
    return solver->spent >= solver->allowed;
}

Var solver_variable(Solver *solver, int64_t least, int64_t most)
{
    solver_backtrack(solver, 0);
    PUSH(solver->lows, least);
    PUSH(solver->lows, -most);
    for (int side = 0; side < 2; side++)
        PUSH(solver->directions, (Direction){.last_change = NO_ID, .in_clause = NO_ID});
    PUSH(solver->choices, (Choice){.heap_index = NO_ID, .split = least});
    return (Var)solver->lows.count - 2;
}

Flag solver_flag(Solver *solver)
{
    Flag flag = solver_variable(solver, 0, 1);
    LAST(solver->choices).is_flag = true;
    solver_branch_on(solver, flag, 0);
    return flag;
}

void solver_hint(Solver *solver, Flag flag, OrderHint hint)
{
    solver->choices.at[flag / 2].hinted = true;
    solver->choices.at[flag / 2].hint = hint;
}

void solver_suggest(Solver *solver, Term term, int64_t value)
{
    solver->choices.at[term.var / 2].best = term.var == VAR_ZERO ? 0 : value - term.offset;
    solver->solved_once = true;
}

void solver_require(Solver *solver, Fact fact)
{
    solver_backtrack(solver, 0);
    solver->impossible =
        solver->impossible || !solver_raise(solver, fact, (Reason){BY_DECISION, 0, 0});
}

void solver_clause(Solver *solver, const Fact *facts, size_t count)
{
    solver_backtrack(solver, 0);
    FactList *open = &solver->learnt;
    open->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (fact_holds(solver, facts[i]))
            return;
        if (fact_fails(solver, facts[i]))
            continue;
        size_t same = 0;
        while (same < open->count && open->at[same].var != facts[i].var)
            same++;
        if (same < open->count)
            open->at[same].least = MIN(open->at[same].least, facts[i].least);
        else
            PUSH(*open, facts[i]);
    }
    if (open->count > 1)
        solver_store_clause(solver, open, false);
    else
        solver_require(solver, open->count ? open->at[0] : flag_fact(FLAG_FALSE));
}

void solver_imply(Solver *solver, Flag condition, Flag consequence)
{
    if (condition != consequence)
        solver_clause(solver, (Fact[]){flag_fact(mirror(condition)), flag_fact(consequence)}, 2);
}

Id solver_add_propagator(Solver *solver, Propagator propagator)
{
    solver_backtrack(solver, 0);
    PUSH(solver->agenda, (Id)solver->propagators.count);
    PUSH(solver->propagators, propagator);
    PUSH(solver->awake, true);
    return LAST(solver->agenda);
}

void solver_wake_on(Solver *solver, Id propagator, Var var)
{
    IdList *woken = &solver->directions.at[var].woken;
    if (var > FLAG_TRUE && (!woken->count || LAST(*woken) != propagator))
        PUSH(*woken, propagator);
}

bool solver_settle(Solver *solver)
{
    solver_backtrack(solver, 0);
    solver->impossible = solver->impossible || !solver_propagate(solver);
    return !solver->impossible;
}

bool solver_refutes(Solver *solver, const Fact *facts, size_t count)
{
    bool possible = solver_settle(solver);
    for (size_t i = 0; possible && i < count && !solver_is_spent(solver); i++) {
        possible = !fact_fails(solver, facts[i]);
        if (possible)
            solver_decide(solver, facts[i]);
        possible = possible && solver_propagate(solver);
    }
    solver_backtrack(solver, 0);
    return !possible;
}
