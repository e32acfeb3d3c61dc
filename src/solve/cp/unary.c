/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Edge finding: a task that does not fit before a deadline together with the tasks due by then
 * must follow them all. */
#include "solve/cp/constraints.h"

/* The tasks due by the deadline that start from some date on, and their total duration. */
typedef struct {
    int64_t from, work;
} Block;

typedef struct {
    Solver *solver;
    const Window *windows;
    size_t count;
    int64_t deadline;
} Sweep;

static bool is_due(const Sweep *sweep, const Window *window)
{
    return window->present && window->latest <= sweep->deadline;
}

/* The tasks of both blocks end by `to`, and each starts within the later block that holds it. */
static void explain_blocks(const Sweep *sweep, Block a, Block b, int64_t to)
{
    int64_t earlier = MIN(a.from, b.from), later = MAX(a.from, b.from);
    for (const Window *window = sweep->windows; window < sweep->windows + sweep->count; window++)
        if (is_due(sweep, window) && window->earliest >= earlier)
            resource_because_within(sweep->solver, &window->task,
                                    window->earliest >= later ? later : earlier, to);
}

/* The window's task cannot end, with the crowd, by the deadline. */
static bool push_out(const Sweep *sweep, const Window *window, Block crowd, Block longest)
{
    Solver *solver = sweep->solver;
    int64_t too_soon = crowd.from + crowd.work + window->task.duration - 1;
    if (window->present) {
        Fact after = term_at_least(window->task.start, longest.from + longest.work);
        if (term_low(solver_lows(solver), window->task.start) >= longest.from + longest.work)
            return true;
        explain_blocks(sweep, crowd, longest, too_soon);
        solver_because(solver, flag_fact(window->task.present));
        solver_because(solver, term_at_least(window->task.start, crowd.from));
        return solver_infer(solver, after);
    }
    if (window->latest > too_soon || flag_holds(solver_lows(solver), mirror(window->task.present)))
        return true;
    explain_blocks(sweep, crowd, crowd, too_soon);
    solver_because(solver, term_at_least(window->task.start, crowd.from));
    solver_because(solver, term_at_most(window->task.end, too_soon));
    return solver_infer(solver, flag_fact(mirror(window->task.present)));
}

/* Sets `earliest_end` to when the tasks that are due can all have ended. */
static bool sweep_deadline(const Sweep *sweep, int64_t longest_task, int64_t *earliest_end)
{
    const Window *windows = sweep->windows;
    Block longest = {INT64_MIN / 2, 0}, before = longest;
    int64_t work = 0;
    for (size_t i = sweep->count; i-- > 0;) {
        if (!is_due(sweep, &windows[i]))
            continue;
        work += windows[i].task.duration;
        if (windows[i].earliest + work > longest.from + longest.work)
            longest = (Block){windows[i].earliest, work};
    }
    int64_t end = *earliest_end = longest.from + longest.work;
    if (end > sweep->deadline) {
        explain_blocks(sweep, longest, longest, end - 1);
        return solver_infer(sweep->solver, flag_fact(FLAG_FALSE));
    }
    if (end + longest_task <= sweep->deadline)
        return true;
    for (size_t i = 0; i < sweep->count && windows[i].earliest < end; i++) {
        Block here = {windows[i].earliest, work};
        Block crowd = here.from + here.work > before.from + before.work ? here : before;
        if (is_due(sweep, &windows[i])) {
            before = crowd;
            work -= windows[i].task.duration;
        } else if (!windows[i].absent &&
                   crowd.from + crowd.work + windows[i].task.duration > sweep->deadline &&
                   !push_out(sweep, &windows[i], crowd, longest)) {
            return false;
        }
    }
    return true;
}

/* `opposite` has the same tasks as time runs backward, and so by falling deadline. A quick
 * overestimate of their end spares most deadlines their sweep. */
static bool sweep_side(Sweep sweep, const Window *opposite)
{
    int64_t longest_task = 0, end = INT64_MIN / 2;
    for (size_t i = 0; i < sweep.count; i++)
        longest_task = MAX(longest_task, opposite[i].task.duration);
    for (size_t i = sweep.count; i-- > 0;) {
        if (opposite[i].present)
            end = MAX(end, -opposite[i].latest) + opposite[i].task.duration;
        sweep.deadline = -opposite[i].earliest;
        bool last_of_its_date = i == 0 || opposite[i - 1].earliest != opposite[i].earliest;
        if (last_of_its_date && end + longest_task > sweep.deadline &&
            !sweep_deadline(&sweep, longest_task, &end))
            return false;
    }
    return true;
}

static bool propagate(Solver *solver, void *state)
{
    Resource *resource = state;
    const Window *forward = resource_windows(solver, resource, 0),
                 *backward = resource_windows(solver, resource, 1);
    return sweep_side((Sweep){solver, forward, resource->count, 0}, backward) &&
           sweep_side((Sweep){solver, backward, resource->count, 0}, forward);
}

void constrain_unary(Solver *solver, const Task *tasks, size_t count)
{
    resource_add(solver, tasks, count, 1, propagate);
}
