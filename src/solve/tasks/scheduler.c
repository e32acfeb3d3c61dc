/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/tasks/scheduler.h"

#include "sim/eager.h"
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
    Scoreboard *scores;
    Unfolding unfolding;
    Pools pools;
    Model built, *model;
    int64_t most; /* the makespans still of interest go up to this */
    int64_t least;
    Cost suggested;   /* of the run that the solver last started from, or found */
    uint64_t give_up; /* at this many conflicts; 0 while the best solution is a run */
    /* It leaps toward the bound while that is easy, and then asks only for something better.
     * Between two rounds of that, it probes for a higher bound. */
    int64_t leap, rise, shaved;
    bool probing;
    uint64_t conflicts_left; /* of the present try; 0 between two */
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
    Schedule eager = eager_order(&descent->scores->structure->frame, &steps);
    bool real = scoreboard_offer(descent->scores, &eager) <= promised ||
                scoreboard_offer(descent->scores, &steps) <= promised;
    descent->suggested = MIN(descent->suggested, descent->scores->now.best);
    if (real)
        descent->give_up = 0;
    else if (!descent->give_up)
        descent->give_up = solver_conflicts(model->solver) + UNREAL_CONFLICTS;
    else
        descent->give_up = MAX(descent->give_up, UNREAL_SOLUTION + 1) - UNREAL_SOLUTION;
    limit_makespan(descent, MIN(promised, scoreboard_cutoff(descent->scores)));
    schedule_free(&eager);
    schedule_free(&steps);
}

static void raise_bound(const Descent *descent)
{
    const Model *model = descent->model;
    scoreboard_raise(
        descent->scores,
        descent->least > model->horizon ? COST_NONE : cost_from_parts(descent->least, model->parts),
        PROOF_SCHEDULER);
}

static SolverOutcome try_for(Descent *descent, int64_t target, uint64_t conflicts)
{
    Model *model = descent->model;
    SolverOutcome outcome =
        solver_search(model->solver, term_at_most((Term){model->makespan, 0}, target), conflicts,
                      descent->scores->watch);
    if (outcome == SOLVER_FOUND)
        take_solution(descent);
    if (outcome == SOLVER_REFUTED)
        solver_require(model->solver, (Fact){model->makespan, target + 1});
    descent->least = solver_settle(model->solver)
                         ? MAX(descent->least, solver_lows(model->solver)[model->makespan])
                         : descent->most + 1;
    raise_bound(descent);
    watch_status(descent->scores->watch, "%" PRIu64 " conflicts", solver_conflicts(model->solver));
    return outcome;
}

/* Finds the highest makespan that propagation alone rules out. */
static void shave(Descent *descent)
{
    Model *model = descent->model;
    descent->shaved = MIN(descent->shaved, descent->most);
    while (descent->least <= descent->shaved && !solver_is_spent(model->solver)) {
        int64_t middle = descent->least + (descent->shaved - descent->least) / 2;
        if (solver_refutes(model->solver,
                           (Fact[]){term_at_most((Term){model->makespan, 0}, middle)}, 1))
            descent->least = middle + 1;
        else
            descent->shaved = middle - 1;
    }
    raise_bound(descent);
}

static bool goes_on(const Descent *descent)
{
    return descent->least <= descent->most &&
           (!descent->give_up || solver_conflicts(descent->model->solver) < descent->give_up);
}

/* Makes one try, or the part of it that the effort allows. */
static void descend(Descent *descent)
{
    Solver *solver = descent->model->solver;
    int64_t gap = MAX(0, descent->most - descent->least);
    descent->leap = MIN(descent->leap, gap / 2);
    if (!descent->conflicts_left)
        descent->conflicts_left = descent->probing ? PROBE_CONFLICTS
                                  : descent->leap  ? LEAP_CONFLICTS
                                                   : ROUND_CONFLICTS;
    uint64_t before = solver_conflicts(solver);
    SolverOutcome outcome =
        try_for(descent,
                descent->probing ? MIN(descent->least + descent->rise, descent->most)
                                 : descent->most - descent->leap,
                descent->conflicts_left);
    descent->conflicts_left -= outcome == SOLVER_UNDECIDED
                                   ? MIN(descent->conflicts_left, solver_conflicts(solver) - before)
                                   : descent->conflicts_left;
    if (descent->conflicts_left)
        return;
    if (descent->probing) {
        descent->probing = outcome == SOLVER_REFUTED;
        descent->rise = descent->probing ? MIN(descent->rise, (descent->most - descent->least) / 2)
                                         : descent->rise / 2 + 1;
    } else if (outcome == SOLVER_UNDECIDED && !descent->leap) {
        descent->probing = true;
        descent->rise = descent->rise ? MIN(descent->rise, gap / 2) : gap / 4;
    } else {
        descent->leap =
            outcome == SOLVER_FOUND ? 2 * descent->leap + descent->model->parts : descent->leap / 4;
    }
}

/* The search goes on from the best run, whoever found it. */
static void suggest_run(Descent *descent)
{
    const Scoreboard *scores = descent->scores;
    if (scores->now.best >= descent->suggested)
        return;
    Ticks *dates = NEW(Ticks, descent->unfolding.events.count);
    unfolding_trace(&descent->unfolding, &scores->run, dates);
    model_suggest(descent->model, dates, NULL);
    descent->suggested = scores->now.best;
    free(dates);
}

static void end(void *state)
{
    Descent *descent = state;
    if (descent->model)
        model_free(descent->model);
    pools_free(&descent->pools);
    unfolding_free(&descent->unfolding);
    free(descent);
}

static bool build(Descent *descent)
{
    Scoreboard *scores = descent->scores;
    Schedule first = {0};
    if (dispatch(&descent->unfolding, &first))
        scoreboard_offer(scores, &first);
    bool built =
        !scoreboard_is_settled(scores) &&
        model_build(descent->model = &descent->built, &descent->unfolding, &descent->pools, NULL);
    descent->most = descent->shaved = descent->built.horizon;
    schedule_free(&first);
    return built;
}

static void *begin(Scoreboard *scores, const Reduction *reduction)
{
    const Structure *structure = scores->structure;
    Features features = structure->frame.net->features;
    scores->now.obstacle = scores->steps                  ? OBSTACLE_STEPS
                           : features & FEATURE_STOPWATCH ? OBSTACLE_STOPWATCH
                           : features & FEATURE_RESET     ? OBSTACLE_RESET
                                                          : OBSTACLE_NONE;
    if (scores->now.obstacle || !structure_uses(structure, SHORTCUT_SCHEDULER))
        return NULL;
    Descent *descent = NEW(Descent, 1);
    *descent = (Descent){.scores = scores, .suggested = COST_NONE};
    if (unfolding_build(&descent->unfolding, structure, reduction->usable, scores->watch) &&
        pools_find(&descent->unfolding, &descent->pools) && build(descent))
        return descent;
    scores->now.repeating = descent->unfolding.repeating;
    scores->now.obstacle = scores->now.repeating == NO_ID ? OBSTACLE_SIZE : OBSTACLE_REPEATS;
    end(descent);
    return NULL;
}

static bool work(void *state, Effort effort)
{
    Descent *descent = state;
    solver_allow(descent->model->solver, effort);
    suggest_run(descent);
    limit_makespan(descent, scoreboard_cutoff(descent->scores));
    shave(descent);
    while (goes_on(descent) && !solver_is_spent(descent->model->solver) &&
           !scoreboard_is_settled(descent->scores) && !watch_stops(descent->scores->watch))
        descend(descent);
    if (descent->give_up && !goes_on(descent))
        descent->scores->now.obstacle = OBSTACLE_UNREAL;
    return goes_on(descent);
}

static unsigned share(const void *state)
{
    const Descent *descent = state;
    return descent->give_up                             ? FULL_SHARE / 4
           : descent->scores->now.proof == PROOF_TOKENS ? FULL_SHARE / 2
                                                        : FULL_SHARE;
}

const Method METHOD_SCHEDULER = {.begin = begin, .work = work, .end = end, .share = share};
