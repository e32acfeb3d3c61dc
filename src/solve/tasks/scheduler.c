/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/tasks/scheduler.h"

#include "sim/timing.h"
#include "solve/tasks/dispatch.h"
#include "solve/tasks/sequence.h"

#include <inttypes.h>

enum {
    LEAP_CONFLICTS = 300,      /* for a solution well below the best */
    ROUND_CONFLICTS = 20000,   /* for any better solution */
    PROBE_CONFLICTS = 2000,    /* for raising the bound, between rounds */
    UNREAL_CONFLICTS = 100000, /* while the best solution is no run */
    UNREAL_SOLUTION = 500,     /* what each such solution counts for */
};

typedef struct {
    Quest *quest;
    Model *model;
    int64_t most; /* the makespans still of interest go up to this */
    int64_t least;
    uint64_t give_up; /* at this many conflicts; 0 while the best solution is a run */
} Descent;

static void limit_makespan(Descent *descent, Cost cutoff)
{
    if (cost_ticks(cutoff) <= descent->model->horizon / descent->model->parts)
        descent->most = MIN(descent->most, cost_in_parts(cutoff, descent->model->parts) - 1);
    solver_require(descent->model->solver,
                   term_at_most((Term){descent->model->makespan, 0}, descent->most));
}

static void take_solution(Descent *descent)
{
    Model *model = descent->model;
    int64_t makespan = solver_lows(model->solver)[model->makespan];
    Cost promised = cost_from_parts(makespan, model->parts);
    Schedule steps = {0};
    if (!sequence_solution(model, &steps))
        return;
    Schedule eager = timing_eager_order(&descent->quest->problem->frame, &steps);
    bool real = quest_offer(descent->quest, &eager) <= promised ||
                quest_offer(descent->quest, &steps) <= promised;
    if (real)
        descent->give_up = 0;
    else if (!descent->give_up)
        descent->give_up = solver_conflicts(model->solver) + UNREAL_CONFLICTS;
    else
        descent->give_up = MAX(descent->give_up, UNREAL_SOLUTION + 1) - UNREAL_SOLUTION;
    limit_makespan(descent, MIN(promised, quest_cutoff(descent->quest)));
    schedule_free(&eager);
    schedule_free(&steps);
}

static void raise_bound(const Descent *descent)
{
    const Model *model = descent->model;
    quest_raise(descent->quest,
                descent->least > model->horizon ? COST_NONE
                                                : cost_from_parts(descent->least, model->parts),
                PROOF_SCHEDULER);
}

static SolverOutcome try_for(Descent *descent, int64_t target, uint64_t conflicts)
{
    Model *model = descent->model;
    SolverOutcome outcome =
        solver_search(model->solver, term_at_most((Term){model->makespan, 0}, target), conflicts,
                      descent->quest->watch);
    if (outcome == SOLVER_FOUND)
        take_solution(descent);
    if (outcome == SOLVER_REFUTED)
        solver_require(model->solver, (Fact){model->makespan, target + 1});
    descent->least = solver_settle(model->solver)
                         ? MAX(descent->least, solver_lows(model->solver)[model->makespan])
                         : descent->most + 1;
    raise_bound(descent);
    watch_status(descent->quest->watch, "%" PRIu64 " conflicts", solver_conflicts(model->solver));
    return outcome;
}

/* Finds the highest makespan that propagation alone rules out. */
static void shave(Descent *descent)
{
    Model *model = descent->model;
    for (int64_t most = descent->most; descent->least <= most;) {
        int64_t middle = descent->least + (most - descent->least) / 2;
        if (solver_refutes(model->solver,
                           (Fact[]){term_at_most((Term){model->makespan, 0}, middle)}, 1))
            descent->least = middle + 1;
        else
            most = middle - 1;
    }
    raise_bound(descent);
}

static bool goes_on(const Descent *descent, uint64_t budget)
{
    uint64_t conflicts = solver_conflicts(descent->model->solver);
    return descent->least <= descent->most && !quest_is_settled(descent->quest) &&
           !watch_stops(descent->quest->watch) && (!budget || conflicts < budget) &&
           (!descent->give_up || conflicts < descent->give_up);
}

/* Leaps toward the bound while that is easy, and then asks only for something better. */
static void descend(Descent *descent, uint64_t budget)
{
    Model *model = descent->model;
    int64_t leap = 0, rise = 0;
    limit_makespan(descent, quest_cutoff(descent->quest));
    shave(descent);
    do {
        int64_t gap = MAX(0, descent->most - descent->least);
        leap = MIN(leap, gap / 2);
        SolverOutcome outcome =
            try_for(descent, descent->most - leap, leap ? LEAP_CONFLICTS : ROUND_CONFLICTS);
        if (outcome == SOLVER_UNDECIDED && !leap) {
            rise = rise ? MIN(rise, gap / 2) : gap / 4;
            while (goes_on(descent, budget) &&
                   try_for(descent, MIN(descent->least + rise, descent->most), PROBE_CONFLICTS) ==
                       SOLVER_REFUTED)
                rise = MIN(rise, (descent->most - descent->least) / 2);
            rise = rise / 2 + 1;
        }
        leap = outcome == SOLVER_FOUND ? 2 * leap + model->parts : leap / 4;
    } while (goes_on(descent, budget));
}

/* The search starts from the dispatched run. Each transition's firings are taken for its first
 * events, which need not be exact for a hint. */
static void suggest_run(Model *model, const Schedule *steps)
{
    const Unfolding *unfolding = model->unfolding;
    size_t *fired = NEW(size_t, unfolding->problem->frame.net->transitions.count);
    for (size_t step = 0; step < steps->steps.count; step++) {
        const IdList *events = &unfolding->events_of[steps->fired.at[step]];
        size_t index = fired[steps->fired.at[step]]++;
        if (index >= events->count)
            continue;
        solver_suggest(model->solver, model->dates[events->at[index]],
                       MIN(steps->steps.at[step].date.num, model->horizon / model->parts) *
                           model->parts);
        solver_suggest(model->solver, (Term){model->happens[events->at[index]], 0}, 1);
    }
    free(fired);
}

static void search_unfolding(Quest *quest, const Unfolding *unfolding, const Pools *pools,
                             uint64_t budget)
{
    Schedule first = {0};
    bool dispatched = dispatch(unfolding, &first) && quest_offer(quest, &first) != COST_NONE;
    if (!quest_is_settled(quest)) {
        Model model;
        if (model_build(&model, unfolding, pools)) {
            if (dispatched)
                suggest_run(&model, &first);
            descend(&(Descent){.quest = quest, .model = &model, .most = model.horizon}, budget);
        }
        model_free(&model);
    }
    schedule_free(&first);
}

void scheduler_search(Quest *quest, const Reduction *reduction, uint64_t budget)
{
    Unfolding unfolding;
    Pools pools = {0};
    if (unfolding_build(&unfolding, quest->problem, reduction->usable, quest->watch) &&
        pools_find(&unfolding, &pools))
        search_unfolding(quest, &unfolding, &pools, budget);
    pools_free(&pools);
    unfolding_free(&unfolding);
}
