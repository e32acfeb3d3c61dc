/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Between two tasks, a resource with states must get from the state in which the first leaves it to
 * that in which the second needs it. Any two tasks are at least the shortest way apart, by moves or
 * through other tasks. Where moves alone take longer, each task also chooses the one just before
 * it. */
#include <stdlib.h>

#include "solve/tasks/model.h"

typedef struct {
    Model *model;
    const Pool *pool;
    const Task *tasks;
    size_t count, states;
    Id *needs, *leaves; /* for each task, and past the last for the start; NO_ID for any state */
    Ticks *shortest;
    Flag *before; /* for each two */
} Changeovers;

static void find_states(Changeovers *it, size_t index)
{
    const Unfolding *unfolding = it->model->unfolding;
    const Net *net = unfolding->structure->frame.net;
    const Hold *hold = &it->pool->holds.at[index];
    it->needs[index] =
        hold->acquire == NO_ID
            ? NO_ID
            : setups_state(&unfolding->setups, it->pool->setup,
                           net_inputs(net, unfolding->events.at[hold->acquire].transition));
    it->leaves[index] = NO_ID;
    bool agree = true;
    EACH (const Id, release, hold->releases) {
        Id state = setups_state(&unfolding->setups, it->pool->setup,
                                net_outputs(net, unfolding->events.at[*release].transition));
        agree &= it->leaves[index] == NO_ID || it->leaves[index] == state;
        it->leaves[index] = state;
        if (it->needs[index] != NO_ID && state != NO_ID) {
            Ticks *way = &it->shortest[it->needs[index] * it->states + state];
            *way = MIN(*way, it->tasks[index].duration / it->model->parts);
        }
    }
    it->leaves[index] = agree ? it->leaves[index] : NO_ID;
}

/* In the model's unit; past its horizon if there is no way. */
static int64_t gap(const Changeovers *it, const Ticks *table, size_t first, size_t second)
{
    const Frame *frame = &it->model->unfolding->structure->frame;
    Ticks ticks = it->leaves[first] == NO_ID || it->needs[second] == NO_ID
                      ? 0
                      : table[it->leaves[first] * it->states + it->needs[second]];
    if (ticks == TICKS_NEVER)
        return 3 * it->model->horizon;
    /* At the start, clocks may already have run. */
    ArcSpan takers = first == it->count && it->leaves[first] != NO_ID
                         ? net_consumers(frame->net, it->pool->setup->places.at[it->leaves[first]])
                         : (ArcSpan){0};
    Ticks head_start = 0;
    EACH (const Arc, arc, takers)
        head_start = MAX(head_start, frame->clocks[arc->transition]);
    return CLAMP(ticks - head_start, -it->model->horizon / it->model->parts,
                 it->model->horizon / it->model->parts) *
           it->model->parts;
}

static bool is_possible(const Changeovers *it, size_t index)
{
    return index == it->count ||
           !flag_holds(solver_lows(it->model->solver), mirror(it->tasks[index].present));
}

static Term end_of(const Changeovers *it, size_t index)
{
    return index == it->count ? (Term){VAR_ZERO, 0} : it->tasks[index].end;
}

static void add_pair(Changeovers *it, size_t a, size_t b)
{
    Model *model = it->model;
    const Hold *one = &it->pool->holds.at[a], *other = &it->pool->holds.at[b];
    Flag before[2];
    if (!is_possible(it, a) || !is_possible(it, b) ||
        !model_needs_order(model, it->pool, one, other))
        return;
    model_add_order(model, it->pool, it->tasks, (size_t[]){a, b},
                    (int64_t[]){gap(it, it->shortest, a, b), gap(it, it->shortest, b, a)}, before);
    it->before[a * it->count + b] = before[0];
    it->before[b * it->count + a] = before[1];
    if (model_keeps(model, one) && model_keeps(model, other) &&
        model->around->dates[one->acquire] != model->around->dates[other->acquire])
        solver_require(
            model->solver,
            flag_fact(
                before[model->around->dates[one->acquire] > model->around->dates[other->acquire]]));
}

static void add_neighbours(Changeovers *it)
{
    Solver *solver = it->model->solver;
    FactList *previous = NEW(FactList, it->count);
    VECTOR(WeightedFlag) following = {0};
    solver_settle(solver);
    for (size_t a = 0; a <= it->count; a++) {
        following.count = 0;
        for (size_t b = 0; b < it->count && is_possible(it, a); b++) {
            Flag before = a < it->count            ? it->before[a * it->count + b]
                          : it->leaves[a] == NO_ID ? FLAG_FALSE
                                                   : it->tasks[b].present;
            int64_t direct = gap(it, it->pool->setup->distances, a, b);
            if (direct > it->model->horizon || flag_holds(solver_lows(solver), mirror(before)))
                continue;
            Flag next = solver_flag(solver);
            solver_imply(solver, next, before);
            solver_edge(solver, next, term_plus(end_of(it, a), direct), it->tasks[b].start);
            PUSH(previous[b], flag_fact(next));
            PUSH(following, (WeightedFlag){next, -1});
        }
        if (following.count > 1)
            constrain_sum(solver, following.at, following.count, -1);
    }
    for (size_t b = 0; b < it->count; b++) {
        PUSH(previous[b], flag_fact(mirror(it->tasks[b].present)));
        if (it->pool->holds.at[b].acquire != NO_ID)
            solver_clause(solver, previous[b].at, previous[b].count);
        free(previous[b].at);
    }
    free(previous);
    free(following.at);
}

void model_add_changeovers(Model *model, const Pool *pool, const Task *tasks)
{
    const Setup *setup = pool->setup;
    size_t count = pool->holds.count, states = setup->places.count;
    Changeovers it = {model,
                      pool,
                      tasks,
                      count,
                      states,
                      NEW(Id, count + 1),
                      NEW(Id, count + 1),
                      COPY(Ticks, setup->distances, states * states),
                      NEW(Flag, count * count)};
    bool has_shortcuts = false;
    it.leaves[count] = NO_ID;
    for (Id state = 0; state < states; state++)
        if (model->unfolding->structure->frame.marking[setup->places.at[state]])
            it.leaves[count] = state;
    for (size_t i = 0; i < count; i++)
        find_states(&it, i);
    setups_close(it.shortest, NULL, states);
    for (size_t b = 0; b < count; b++) {
        if (it.leaves[count] != NO_ID)
            solver_edge(model->solver, tasks[b].present,
                        (Term){VAR_ZERO, gap(&it, it.shortest, count, b)}, tasks[b].start);
        for (size_t a = 0; a < b; a++)
            add_pair(&it, a, b);
    }
    for (size_t i = 0; i < states * states; i++)
        has_shortcuts |= it.shortest[i] < setup->distances[i];
    if (has_shortcuts)
        add_neighbours(&it);
    free(it.needs);
    free(it.leaves);
    free(it.shortest);
    free(it.before);
}
