/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns the holds of a pool into tasks, and keeps the tasks within its capacity. */
#include "solve/tasks/model.h"

/* The date of the release, or one past the end of the run if none may happen. */
static Term release_date(Model *model, const Hold *hold, Flag present)
{
    Solver *solver = model->solver;
    FactList unreleased = {0};
    bool alike = true;
    PUSH(unreleased, flag_fact(present));
    EACH (const Id, release, hold->releases) {
        Term date = model->dates[*release], first = model->dates[hold->releases.at[0]];
        alike &= date.var == first.var && date.offset == first.offset;
        PUSH(unreleased, flag_fact(mirror(model->happens[*release])));
    }
    bool sure = solver_refutes(solver, unreleased.at, unreleased.count);
    Term end = sure && alike && hold->releases.count
                   ? model->dates[hold->releases.at[0]]
                   : (Term){solver_variable(solver, 0, model->horizon + 1), 0};
    EACH (const Id, release, hold->releases)
        solver_edge(solver, model->happens[*release], model->dates[*release], end);
    EACH (Fact, fact, unreleased)
        *fact = fact_not(*fact);
    if (!sure) {
        Flag kept = solver_flag(solver);
        solver_edge(solver, kept, (Term){model->makespan, 1}, end);
        PUSH(unreleased, flag_fact(kept));
    }
    solver_clause(solver, unreleased.at, unreleased.count);
    free(unreleased.at);
    return end;
}

static Task make_task(Model *model, const Pool *pool, const Hold *hold)
{
    Task task = {
        .start = {VAR_ZERO, -model->horizon}, .demand = hold->demand, .present = FLAG_TRUE};
    if (hold->acquire != NO_ID) {
        /* Nobody else can have held a unary pool while the acquiring clock ran. */
        task.duration = pool->unary && pool->enables ? model_delay(model, hold->acquire) : 0;
        task.start = term_plus(model->dates[hold->acquire], -task.duration);
        task.present = model->happens[hold->acquire];
    }
    task.end = release_date(model, hold, task.present);
    if (hold->acquire != NO_ID && task.start.var == task.end.var) {
        task.duration = MAX(0, task.end.offset - task.start.offset);
    } else if (hold->acquire != NO_ID) {
        /* One that may never be released can be acquired at the very end. */
        int64_t shortest =
            hold->releases.count && task.end.var == model->dates[hold->releases.at[0]].var
                ? INT64_MAX
                : 0;
        EACH (const Id, release, hold->releases)
            shortest = MIN(shortest, model_delay(model, *release));
        task.duration += shortest;
        solver_edge(model->solver, task.present, term_plus(task.start, task.duration), task.end);
    }
    return task;
}

/* From 0 to 1, higher for what can start sooner. */
static double urgency(const Model *model, const Task *task)
{
    return 1 - (double)MAX(0, term_low(solver_lows(model->solver), task->start)) /
                   (double)(model->horizon + 1);
}

static void add_order(Model *model, const Pool *pool, const Task *tasks, const size_t pair[2])
{
    Solver *solver = model->solver;
    Flag before[2] = {solver_flag(solver), 0};
    const Task *a = &tasks[pair[0]], *b = &tasks[pair[1]];
    bool both =
        flag_holds(solver_lows(solver), a->present) && flag_holds(solver_lows(solver), b->present);
    before[1] = both ? mirror(before[0]) : solver_flag(solver);
    for (int side = 0; side < 2; side++) {
        const Task *first = &tasks[pair[side]], *second = &tasks[pair[!side]];
        solver_edge(solver, before[side], first->end, second->start);
        if (pool->enables)
            PUSH(model->handovers, (Handover){before[side], &pool->holds.at[pair[side]],
                                              &pool->holds.at[pair[!side]]});
        if (both && side)
            continue;
        solver_hint(solver, before[side],
                    (OrderHint){first->start, second->start, first->present, second->present});
        solver_branch_on(solver, before[side], MIN(urgency(model, a), urgency(model, b)));
        solver_imply(solver, before[side], a->present);
        solver_imply(solver, before[side], b->present);
    }
    if (both)
        return;
    solver_imply(solver, before[0], mirror(before[1]));
    solver_clause(solver,
                  (Fact[]){flag_fact(mirror(a->present)), flag_fact(mirror(b->present)),
                           flag_fact(before[0]), flag_fact(before[1])},
                  4);
}

static bool needs_order(const Model *model, const Pool *pool, const Hold *a, const Hold *b)
{
    if (a->demand + b->demand <= pool->capacity || (a->acquire == NO_ID && b->acquire == NO_ID))
        return false;
    return a->acquire == NO_ID || b->acquire == NO_ID ||
           (a->acquire != b->acquire &&
            !events_exclusive(model->unfolding, a->acquire, b->acquire));
}

/* No two tasks that each need more than half of the pool can overlap. */
static void find_edges(Model *model, const Task *tasks, size_t count, Tokens capacity)
{
    VECTOR(Task) large = {0};
    for (size_t i = 0; i < count; i++)
        if (2 * tasks[i].demand > capacity)
            PUSH(large, tasks[i]);
    if (large.count > 2 && problem_uses(model->unfolding->problem, SHORTCUT_EDGE_FINDING))
        constrain_unary(model->solver, large.at, large.count);
    free(large.at);
}

void model_add_pool(Model *model, const Pool *pool)
{
    size_t count = pool->holds.count;
    Task *tasks = NEW(Task, count);
    Tokens demand = 0;
    EACH (const Hold, hold, pool->holds)
        demand += hold->demand;
    for (size_t i = 0; i < count && demand > pool->capacity; i++) {
        tasks[i] = make_task(model, pool, &pool->holds.at[i]);
        if (tasks[i].demand > pool->capacity)
            solver_require(model->solver, flag_fact(mirror(tasks[i].present)));
    }
    if (demand > pool->capacity && pool->capacity > 0 && solver_settle(model->solver)) {
        for (size_t i = 0; i < count; i++) {
            /* The longest alternatives are ruled out first, before any order is chosen. */
            if (tasks[i].present > FLAG_TRUE)
                solver_branch_on(model->solver, tasks[i].present,
                                 2 + (double)tasks[i].duration / (double)model->horizon);
            if (!pool->unary && tasks[i].start.var != VAR_ZERO)
                solver_branch_on(model->solver, tasks[i].start.var, urgency(model, &tasks[i]));
            for (size_t j = 0; j < i; j++)
                if (needs_order(model, pool, &pool->holds.at[j], &pool->holds.at[i]))
                    add_order(model, pool, tasks, (size_t[]){j, i});
        }
        if (!pool->unary)
            constrain_cumulative(model->solver, tasks, count, pool->capacity);
        find_edges(model, tasks, count, pool->capacity);
    }
    free(tasks);
}
