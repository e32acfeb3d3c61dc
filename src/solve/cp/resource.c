/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/cp/constraints.h"

static void release(void *state)
{
    Resource *resource = state;
    free(resource->sides[0]);
    free(resource->sides[1]);
    free(resource->scratch.at);
    free(resource);
}

void resource_add(Solver *solver, const Task *tasks, size_t count, int64_t capacity,
                  bool (*run)(Solver *solver, void *resource))
{
    Resource *resource = NEW(Resource, 1);
    *resource = (Resource){
        .sides = {NEW(Window, count), NEW(Window, count)}, .count = count, .capacity = capacity};
    Id id = solver_add_propagator(solver,
                                  (Propagator){run, release, resource, count * (20 + count / 2)});
    for (size_t i = 0; i < count; i++) {
        Task task = tasks[i];
        resource->sides[0][i].task = task;
        resource->sides[1][i].task = (Task){term_mirror(task.end), term_mirror(task.start),
                                            task.duration, task.demand, task.present};
        Var watched[] = {task.start.var, mirror(task.start.var), task.end.var, mirror(task.end.var),
                         task.present};
        for (size_t j = 0; j < COUNT_OF(watched); j++)
            solver_wake_on(solver, id, watched[j]);
    }
}

Window *resource_windows(const Solver *solver, Resource *resource, int side)
{
    const int64_t *lows = solver_lows(solver);
    Window *windows = resource->sides[side];
    /* The order changes little between calls, which suits an insertion sort. */
    for (size_t i = 0; i < resource->count; i++) {
        Window *window = &windows[i];
        window->earliest = term_low(lows, window->task.start);
        window->latest = term_high(lows, window->task.end);
        window->present = flag_holds(lows, window->task.present);
        window->absent = flag_holds(lows, mirror(window->task.present));
        if (i == 0 || windows[i - 1].earliest <= window->earliest)
            continue;
        Window moved = *window;
        for (; window > windows && window[-1].earliest > moved.earliest; window--)
            *window = window[-1];
        *window = moved;
    }
    return windows;
}

void resource_because_within(Solver *solver, const Task *task, int64_t from, int64_t to)
{
    solver_because(solver, flag_fact(task->present));
    solver_because(solver, term_at_least(task->start, from));
    solver_because(solver, term_at_most(task->end, to));
}
