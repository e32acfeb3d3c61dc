/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Time-tabling: keeps tasks away from the dates at which others are sure to fill the resource. Also
 * checks that the work due in any span fits in it. */
#include "solve/cp/constraints.h"

/* A task is sure to run from its latest start to its earliest end. */
static bool surely_runs(const int64_t *lows, const Window *window, int64_t date)
{
    return window->present && term_high(lows, window->task.start) <= date &&
           date < term_low(lows, window->task.end);
}

static void because_runs(Solver *solver, const Task *task, int64_t date)
{
    solver_because(solver, flag_fact(task->present));
    solver_because(solver, term_at_most(task->start, date));
    solver_because(solver, term_at_least(task->end, date + 1));
}

/* Names tasks other than `spared` that hold more than `room` at the date. */
static void because_full(Solver *solver, const Resource *resource, const Window *windows,
                         const Window *spared, int64_t date, int64_t room)
{
    for (size_t i = 0; i < resource->count && room >= 0; i++)
        if (&windows[i] != spared && surely_runs(solver_lows(solver), &windows[i], date)) {
            because_runs(solver, &windows[i].task, date);
            room -= windows[i].task.demand;
        }
}

static int compare_dates(const void *a, const void *b)
{
    return ORDER(*(const int64_t *)a, *(const int64_t *)b);
}

/* Fills the scratch with pairs: a date, and what is surely held from then until the next. */
static size_t build_profile(const int64_t *lows, Resource *resource, const Window *windows)
{
    resource->scratch.count = 0;
    for (size_t i = 0; i < resource->count; i++) {
        const Task *task = &windows[i].task;
        int64_t from = term_high(lows, task->start), to = term_low(lows, task->end);
        int64_t changes[] = {from, task->demand, to, -task->demand};
        for (size_t j = 0; windows[i].present && from < to && j < COUNT_OF(changes); j++)
            PUSH(resource->scratch, changes[j]);
    }
    int64_t *pairs = resource->scratch.at, held = 0;
    size_t count = resource->scratch.count / 2, kept = 0;
    if (count)
        qsort(pairs, count, 2 * sizeof *pairs, compare_dates);
    for (size_t i = 0; i < count; i++) {
        held += pairs[2 * i + 1];
        if (i + 1 < count && pairs[2 * i + 2] == pairs[2 * i])
            continue;
        pairs[2 * kept] = pairs[2 * i];
        pairs[2 * kept++ + 1] = held;
    }
    return kept;
}

/* Moves the task's start past a span in which the others leave it no room. */
static bool push_past(Solver *solver, const Resource *resource, const Window *windows,
                      const Window *window, int64_t from, int64_t to)
{
    const Task *task = &window->task;
    const int64_t *lows = solver_lows(solver);
    while (term_low(lows, task->start) < to &&
           term_low(lows, task->start) + task->duration > from) {
        int64_t date = MIN(to, term_low(lows, task->start) + task->duration) - 1;
        if (!window->present && term_high(lows, task->start) > date)
            return true;
        /* Far from the span's end, one long move does for many short ones. */
        bool whole = window->present && (to - date) / task->duration > 4;
        int64_t room = resource->capacity - task->demand;
        for (size_t i = 0; whole && i < resource->count && room >= 0; i++) {
            if (&windows[i] == window || !surely_runs(lows, &windows[i], date) ||
                !surely_runs(lows, &windows[i], to - 1))
                continue;
            because_runs(solver, &windows[i].task, date);
            solver_because(solver, term_at_least(windows[i].task.end, to));
            room -= windows[i].task.demand;
        }
        if (!whole)
            because_full(solver, resource, windows, window, date, room);
        solver_because(solver, term_at_least(task->start, date + 1 - task->duration));
        solver_because(solver, window->present ? flag_fact(task->present)
                                               : term_at_most(task->start, date));
        if (!window->present)
            return solver_infer(solver, flag_fact(mirror(task->present)));
        if (!solver_infer(solver, term_at_least(task->start, whole ? to : date + 1)))
            return false;
    }
    return true;
}

static bool time_table(Solver *solver, Resource *resource, const Window *windows)
{
    const int64_t *lows = solver_lows(solver);
    size_t spans = build_profile(lows, resource, windows);
    const int64_t *pairs = resource->scratch.at;
    for (size_t span = 0; span + 1 < spans; span++) {
        if (pairs[2 * span + 1] <= resource->capacity)
            continue;
        because_full(solver, resource, windows, NULL,
                     pairs[2 * span] + (pairs[2 * span + 2] - pairs[2 * span]) / 2,
                     resource->capacity);
        return solver_infer(solver, flag_fact(FLAG_FALSE));
    }
    for (const Window *window = windows; window < windows + resource->count; window++) {
        int64_t own_from = term_high(lows, window->task.start),
                own_to = term_low(lows, window->task.end);
        bool movable = !window->absent && window->task.duration > 0 &&
                       (!window->present || own_from > window->earliest);
        for (size_t span = 0;
             movable && span + 1 < spans &&
             pairs[2 * span] < term_low(lows, window->task.start) + window->task.duration;
             span++) {
            int64_t from = pairs[2 * span], to = pairs[2 * span + 2];
            bool counted = window->present && own_from <= from && from < own_to;
            if (!counted && pairs[2 * span + 1] + window->task.demand > resource->capacity &&
                !push_past(solver, resource, windows, window, from, to))
                return false;
        }
    }
    return true;
}

static bool work_fits(Solver *solver, const Resource *resource, const Window *windows,
                      int64_t deadline)
{
    int64_t work = 0;
    for (size_t i = resource->count; i-- > 0;) {
        int64_t energy = 0;
        if (!windows[i].present || windows[i].latest > deadline)
            continue;
        if (__builtin_mul_overflow(windows[i].task.duration, windows[i].task.demand, &energy) ||
            __builtin_add_overflow(work, energy, &work))
            return true;
        int64_t too_soon = windows[i].earliest + (work - 1) / resource->capacity;
        if (!work || too_soon < deadline)
            continue;
        for (size_t j = i; j < resource->count; j++)
            if (windows[j].present && windows[j].latest <= deadline)
                resource_because_within(solver, &windows[j].task, windows[i].earliest, too_soon);
        return solver_infer(solver, flag_fact(FLAG_FALSE));
    }
    return true;
}

static bool propagate(Solver *solver, void *state)
{
    Resource *resource = state;
    const Window *windows = resource_windows(solver, resource, 0);
    const Window *backward = resource_windows(solver, resource, 1);
    /* Each deadline once, and not those of tasks that are already placed. */
    int64_t checked = INT64_MIN;
    for (const Window *window = backward; window < backward + resource->count; window++) {
        if (!window->present || window->earliest == checked ||
            window->latest - window->earliest == window->task.duration)
            continue;
        checked = window->earliest;
        if (!work_fits(solver, resource, windows, -checked))
            return false;
    }
    return time_table(solver, resource, windows) && time_table(solver, resource, backward);
}

void constrain_cumulative(Solver *solver, const Task *tasks, size_t count, int64_t capacity)
{
    resource_add(solver, tasks, count, capacity, propagate);
}
