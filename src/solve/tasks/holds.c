/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns the holds of a pool into tasks, and keeps the tasks within its capacity. */
#include "solve/tasks/model.h"

#include "base/heap.h"

/* The date of the release, or one past the end of the run if none may happen. */
static Term release_date(Model *model, const Hold *hold, Flag present)
{
    Solver *solver = model->solver;
    FactList unreleased = {0};
    bool alike = true;
    PUSH(unreleased, flag_fact(present));
    EACH (const Id, release, hold->releases) {
        Term date = model->dates[*release], first = model->dates[hold->releases.at[0]];
        alike &= term_is(date, first);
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

void model_add_order(Model *model, const Pool *pool, const Task *tasks, const size_t pair[2],
                     const int64_t gaps[2], Flag before[2])
{
    Solver *solver = model->solver;
    before[0] = solver_flag(solver);
    const Task *a = &tasks[pair[0]], *b = &tasks[pair[1]];
    bool both =
        flag_holds(solver_lows(solver), a->present) && flag_holds(solver_lows(solver), b->present);
    before[1] = both ? mirror(before[0]) : solver_flag(solver);
    for (int side = 0; side < 2; side++) {
        const Task *first = &tasks[pair[side]], *second = &tasks[pair[!side]];
        solver_edge(solver, before[side], term_plus(first->end, gaps[side]), second->start);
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

bool model_needs_order(const Model *model, const Pool *pool, const Hold *a, const Hold *b)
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
    if (large.count > 2 && structure_uses(model->unfolding->structure, SHORTCUT_EDGE_FINDING))
        constrain_unary(model->solver, large.at, large.count);
    free(large.at);
}

bool model_keeps(const Model *model, const Hold *hold)
{
    return model->around && hold->acquire != NO_ID && model->around->dates[hold->acquire] >= 0 &&
           !model->around->loose[hold->acquire];
}

static Ticks released_at(const Model *model, const Hold *hold)
{
    EACH (const Id, release, hold->releases)
        if (model->around->dates[*release] >= 0)
            return model->around->dates[*release];
    return TICKS_NEVER;
}

/* Each task that is kept takes its units from those that gave them up last before it, and follows
 * them. */
static void chain_kept(Model *model, const Pool *pool, const Task *tasks)
{
    Heap order = {0};
    WeightedList givers = {0};
    for (Id i = 0; i < pool->holds.count; i++)
        if (model_keeps(model, &pool->holds.at[i]))
            heap_push(&order, (HeapItem){model->around->dates[pool->holds.at[i].acquire],
                                         released_at(model, &pool->holds.at[i]), i});
    for (Tokens unused = pool->unary ? 0 : pool->capacity; order.count;) {
        HeapItem next = heap_pop(&order);
        const Hold *hold = &pool->holds.at[next.id];
        Tokens wanted = pool->unary ? 1 : hold->demand, fresh = MIN(wanted, unused), units = wanted;
        unused -= fresh;
        for (wanted -= fresh; wanted > 0;) {
            Weighted *best = NULL;
            EACH (Weighted, giver, givers)
                if (giver->weight && (!best || released_at(model, &pool->holds.at[giver->id]) <
                                                   released_at(model, &pool->holds.at[best->id])))
                    best = giver;
            if (!best || released_at(model, &pool->holds.at[best->id]) > next.key)
                break;
            solver_edge(model->solver, FLAG_TRUE, tasks[best->id].end, tasks[next.id].start);
            if (pool->enables)
                PUSH(model->handovers, (Handover){FLAG_TRUE, &pool->holds.at[best->id], hold});
            Tokens passed = MIN(wanted, best->weight);
            wanted -= passed;
            if (!(best->weight -= passed))
                *best = POP(givers);
        }
        PUSH(givers, (Weighted){next.id, units});
    }
    free(order.at);
    free(givers.at);
}

static bool is_absent(const Model *model, const Task *task)
{
    return flag_holds(solver_lows(model->solver), mirror(task->present));
}

/* Two tasks that cannot overlap in any case need no flag. */
static bool may_meet(const Model *model, const Task *a, const Task *b)
{
    const int64_t *lows = solver_lows(model->solver);
    return !model->around || (term_high(lows, a->end) >= term_low(lows, b->start) &&
                              term_high(lows, b->end) >= term_low(lows, a->start));
}

static void add_orders(Model *model, const Pool *pool, const Task *tasks)
{
    for (size_t i = 0; i < pool->holds.count; i++) {
        if (is_absent(model, &tasks[i]))
            continue;
        /* The longest alternatives are ruled out first, before any order is chosen. */
        if (tasks[i].present > FLAG_TRUE)
            solver_branch_on(model->solver, tasks[i].present,
                             2 + (double)tasks[i].duration / (double)model->horizon);
        if (!pool->unary && tasks[i].start.var != VAR_ZERO)
            solver_branch_on(model->solver, tasks[i].start.var, urgency(model, &tasks[i]));
        for (size_t j = 0; j < i && !pool->setup; j++)
            if (!(model_keeps(model, &pool->holds.at[i]) &&
                  model_keeps(model, &pool->holds.at[j])) &&
                !is_absent(model, &tasks[j]) && may_meet(model, &tasks[i], &tasks[j]) &&
                model_needs_order(model, pool, &pool->holds.at[j], &pool->holds.at[i]))
                model_add_order(model, pool, tasks, (size_t[]){j, i}, (int64_t[2]){0},
                                (Flag[2]){0});
    }
}

/* NULL if the pool is never short. The caller frees them. */
static Task *make_tasks(Model *model, const Pool *pool)
{
    Tokens demand = 0;
    EACH (const Hold, hold, pool->holds)
        demand += hold->demand;
    Task *tasks = demand > pool->capacity || pool->setup ? NEW(Task, pool->holds.count) : NULL;
    for (size_t i = 0; tasks && i < pool->holds.count; i++) {
        tasks[i] = make_task(model, pool, &pool->holds.at[i]);
        if (tasks[i].demand > pool->capacity)
            solver_require(model->solver, flag_fact(mirror(tasks[i].present)));
    }
    if (tasks && model->around && !pool->setup)
        chain_kept(model, pool, tasks);
    return tasks;
}

void model_add_pools(Model *model, const Pool *pools, size_t count)
{
    Task **all = NEW(Task *, count);
    for (size_t i = 0; i < count; i++)
        all[i] = make_tasks(model, &pools[i]);
    for (size_t i = 0; i < count; i++) {
        size_t possible = 0;
        if (all[i] && pools[i].capacity > 0 && solver_settle(model->solver)) {
            add_orders(model, &pools[i], all[i]);
            if (pools[i].setup)
                model_add_changeovers(model, &pools[i], all[i]);
            for (size_t task = 0; task < pools[i].holds.count; task++)
                if (!is_absent(model, &all[i][task]))
                    all[i][possible++] = all[i][task];
        }
        if (possible && !pools[i].unary)
            constrain_cumulative(model->solver, all[i], possible, pools[i].capacity);
        find_edges(model, all[i], possible, pools[i].capacity);
        free(all[i]);
    }
    free(all);
}
