/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Chooses decisions: the variable most active in recent conflicts, set as in the last solution. */
#include "solve/cp/state.h"

enum { RESTART_UNIT = 64, LEARNT_LIMIT_STEP = 150 };

static const double ACTIVITY_DECAY = 0.95, ACTIVITY_CEILING = 1e100;

static bool is_more_active(const Solver *solver, Id a, Id b)
{
    double first = solver->choices.at[a].activity, second = solver->choices.at[b].activity;
    return first > second || (first == second && a < b);
}

static void put_in_order(Solver *solver, Id choice, size_t index)
{
    solver->order.at[index] = choice;
    solver->choices.at[choice].heap_index = (Id)index;
}

static void sift_up(Solver *solver, Id choice)
{
    size_t index = solver->choices.at[choice].heap_index;
    for (; index > 0 && is_more_active(solver, choice, solver->order.at[(index - 1) / 2]);
         index = (index - 1) / 2)
        put_in_order(solver, solver->order.at[(index - 1) / 2], index);
    put_in_order(solver, choice, index);
}

static void drop_first(Solver *solver)
{
    solver->choices.at[solver->order.at[0]].heap_index = NO_ID;
    Id moved = POP(solver->order);
    size_t index = 0, count = solver->order.count;
    for (size_t child = 1; child < count; index = child, child = 2 * index + 1) {
        child += child + 1 < count &&
                 is_more_active(solver, solver->order.at[child + 1], solver->order.at[child]);
        if (!is_more_active(solver, solver->order.at[child], moved))
            break;
        put_in_order(solver, solver->order.at[child], index);
    }
    if (count)
        put_in_order(solver, moved, index);
}

void solver_requeue(Solver *solver, Var var)
{
    Choice *choice = &solver->choices.at[var / 2];
    if (!choice->decided || choice->heap_index != NO_ID)
        return;
    choice->heap_index = (Id)solver->order.count;
    PUSH(solver->order, var / 2);
    sift_up(solver, var / 2);
}

void solver_branch_on(Solver *solver, Var var, double urgency)
{
    const double below_any_bump = 1e-6;
    Choice *choice = &solver->choices.at[var / 2];
    choice->decided = true;
    choice->activity = MAX(choice->activity, urgency * below_any_bump);
    solver_requeue(solver, var);
    sift_up(solver, var / 2);
}

void solver_bump(Solver *solver, Fact fact)
{
    Choice *choice = &solver->choices.at[fact.var / 2];
    choice->split = fact.var & 1 ? fact_not(fact).least : fact.least;
    choice->activity += solver->bump;
    if (choice->heap_index != NO_ID)
        sift_up(solver, fact.var / 2);
}

static void age_activities(Solver *solver)
{
    solver->bump /= ACTIVITY_DECAY;
    if (solver->bump < ACTIVITY_CEILING)
        return;
    EACH (Choice, choice, solver->choices)
        choice->activity /= ACTIVITY_CEILING;
    solver->bump /= ACTIVITY_CEILING;
}

static int64_t likely_value(const Solver *solver, Term term)
{
    return term.offset + (solver->solved_once ? solver->choices.at[term.var / 2].best
                                              : solver->lows.at[term.var]);
}

static Fact decision_on(const Solver *solver, Var var)
{
    const Choice *choice = &solver->choices.at[var / 2];
    const int64_t *lows = solver->lows.at;
    if (choice->hinted && flag_holds(lows, choice->hint.first_present) &&
        flag_holds(lows, choice->hint.second_present))
        return flag_fact(likely_value(solver, choice->hint.first) <=
                                 likely_value(solver, choice->hint.second)
                             ? var
                             : mirror(var));
    if (choice->is_flag)
        return flag_fact(choice->best ? var : mirror(var));
    Fact split = {var, choice->split};
    if (fact_holds(solver, split) || fact_fails(solver, split))
        split.least = lows[var] + 1;
    else if (solver->solved_once && choice->best >= split.least)
        return split;
    return fact_not(split);
}

/* False when every variable to be decided is fixed. */
static bool decide_next(Solver *solver)
{
    for (; solver->order.count; drop_first(solver)) {
        Var var = 2 * solver->order.at[0];
        if (solver->lows.at[var] + solver->lows.at[mirror(var)] == 0)
            continue;
        solver_decide(solver, decision_on(solver, var));
        return true;
    }
    return false;
}

/* 1 1 2 1 1 2 4 1 1 2 ... */
static uint64_t luby(uint64_t index)
{
    for (uint64_t size = 1;; size = 2 * size + 1) {
        if (index == size)
            return (size + 1) / 2;
        if (index < size)
            return luby(index - size / 2);
    }
}

static uint64_t restart(Solver *solver)
{
    if (solver_settle(solver) && solver->learnt_count >= solver->learnt_limit) {
        solver_forget(solver);
        solver->learnt_limit = MAX(solver->learnt_limit, solver->learnt_count) + LEARNT_LIMIT_STEP;
    }
    return solver->conflicts + RESTART_UNIT * luby(++solver->restarts);
}

SolverOutcome solver_search(Solver *solver, Fact assumption, uint64_t conflicts, Watch *watch)
{
    uint64_t last = solver->conflicts + conflicts, next_restart = restart(solver);
    while (!solver->impossible) {
        if (!solver_propagate(solver)) {
            solver->impossible = !solver_learn(solver);
            solver->conflicts++;
            age_activities(solver);
        } else if (fact_fails(solver, assumption)) {
            return SOLVER_REFUTED;
        } else if (solver->conflicts > last || solver_is_spent(solver) ||
                   (solver->levels.count % 64 == 0 &&
                    watch_stops_holding(watch, solver_bytes(solver)))) {
            return SOLVER_UNDECIDED;
        } else if (solver->conflicts >= next_restart) {
            next_restart = restart(solver);
        } else if (!fact_holds(solver, assumption)) {
            solver_decide(solver, assumption);
        } else if (!decide_next(solver)) {
            for (size_t i = 0; i < solver->choices.count; i++)
                solver->choices.at[i].best = solver->lows.at[2 * i];
            solver->solved_once = true;
            return SOLVER_FOUND;
        }
    }
    return SOLVER_REFUTED;
}
