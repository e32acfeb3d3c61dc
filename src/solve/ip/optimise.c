/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/ip/optimise.h"

#include "base/limits.h"
#include "sim/timing.h"
#include "solve/ip/glpk.h"
#include "solve/ip/program.h"

#include <math.h>
#include <stdio.h>

enum { FRUITLESS_RAISES = 3 };

/* For one K, when it is being raised and there is already a run to show. */
static const double PATIENCE_SECONDS = 2;

typedef struct {
    Scoreboard *scores;
    Program program;
    bool trusted;
    bool *limited; /* upper bounds that some solution has broken */
} Attempt;

static void on_solution(void *context, const double *values)
{
    Attempt *attempt = context;
    const Frame *frame = &attempt->scores->structure->frame;
    Schedule steps = {0};
    IdList members = {0};
    for (size_t k = 1; k <= attempt->program.steps; k++) {
        members.count = 0;
        for (TransitionId t = 0; t < frame->net->transitions.count; t++)
            if (values[program_firing(&attempt->program, k, t)] > 0.5)
                PUSH(members, t);
        if (members.count)
            schedule_add(&steps, TIME_ZERO, IDS(members));
    }
    timing_solve(frame, &steps, &(TimingOptions){.overrun = attempt->limited});
    scoreboard_offer(attempt->scores, &steps);
    schedule_free(&steps);
    free(members.at);
}

/* The best value is whole, so a bound rounds up, less a margin for GLPK's tolerances. */
static Cost proved_cost(const Attempt *attempt, double bound)
{
    const double margin = 0.1;
    return bound > 0 ? cost_from_parts((int64_t)ceil(bound - margin), attempt->program.parts) : 0;
}

static void on_bound(void *context, double bound)
{
    Attempt *attempt = context;
    if (attempt->trusted && attempt->scores->steps)
        scoreboard_raise(attempt->scores, proved_cost(attempt, bound), PROOF_PROGRAM);
}

/* A known run and a known bound leave GLPK only the durations between them. */
static void narrow_duration(Attempt *attempt)
{
    Program *program = &attempt->program;
    const Scoreboard *scores = attempt->scores;
    const Cost beyond = cost_from_parts(program->big + program->parts, program->parts);
    if (scoreboard_cutoff(scores) < beyond) {
        linear_term(&program->linear, 1, program->duration);
        linear_row(&program->linear, ROW_AT_MOST,
                   cost_in_parts(scoreboard_cutoff(scores), program->parts) - 1, "faster");
    }
    program->linear.columns.at[program->duration].least =
        cost_in_parts(MIN(scores->now.bound, beyond), program->parts);
}

/* No part of either program, but it spares GLPK the many ways to place the empty steps. */
static void put_empty_steps_last(Program *program)
{
    size_t transitions = program->structure->frame.net->transitions.count;
    for (size_t k = 1; k < program->steps; k++) {
        for (TransitionId t = 0; t < transitions; t++) {
            linear_term(&program->linear, 1, program_firing(program, k + 1, t));
            linear_term(&program->linear,
                        program->structure->frame.rules.safe ? -(int64_t)transitions : -1,
                        program_firing(program, k, t));
        }
        linear_row(&program->linear, ROW_AT_MOST, 0, "packed%zu", k);
    }
}

static size_t count_limited(const Attempt *attempt)
{
    size_t count = 0;
    for (TransitionId t = 0; t < attempt->scores->structure->frame.net->transitions.count; t++)
        count += attempt->limited[t];
    return count;
}

/* True once no run of this many steps can beat the scoreboard's cutoff. The tight program is solved
 * again whenever its best solution breaks an upper bound that it had left out. */
static bool exhaust(Scoreboard *scores, Engine engine, size_t steps, double seconds, bool *limited)
{
    Attempt attempt = {.scores = scores,
                       .trusted = program_is_trusted(scores->structure, steps),
                       .limited = limited};
    Branching branching = {.seconds = seconds,
                           .steps = engine == ENGINE_IP ? steps : 0,
                           .step_width = scores->structure->frame.net->transitions.count,
                           .watch = scores->watch,
                           .found = on_solution,
                           .bounded = on_bound,
                           .context = &attempt};
    for (;;) {

        size_t stated = count_limited(&attempt);
        double objective = 0;
        attempt.program = program_new(scores->structure, engine, steps, limited, scores->watch);
        if (scores->watch->stopped) {
            program_free(&attempt.program);
            return false;
        }
        narrow_duration(&attempt);

        put_empty_steps_last(&attempt.program);
        scores->now.columns = attempt.program.linear.columns.count;
        scores->now.rows = attempt.program.linear.rows.count;
        scoreboard_publish(scores, false);

        LinearOutcome outcome = glpk_solve(&attempt.program.linear, &branching, &objective);
        if (outcome == LINEAR_OPTIMAL)
            on_bound(&attempt, objective);
        bool done = outcome == LINEAR_INFEASIBLE ||
                    (outcome == LINEAR_OPTIMAL &&
                     proved_cost(&attempt, objective) >= scoreboard_cutoff(scores));
        program_free(&attempt.program);
        if (!attempt.trusted)
            text_set(&scores->reason, "the bounds span too many units for GLPK's floating-point "
                                      "proofs to be trusted; `using search` is exact");
        if (done || outcome == LINEAR_UNDECIDED || engine == ENGINE_PAPER ||
            count_limited(&attempt) == stated)
            return done && attempt.trusted;
    }
}

void optimise_within_steps(Scoreboard *scores, Engine engine)
{
    bool *limited = NEW(bool, scores->structure->frame.net->transitions.count);
    if (exhaust(scores, engine, scores->steps, 0, limited))
        scoreboard_raise(scores, COST_NONE, PROOF_PROGRAM);
    free(limited);
}

void optimise_raising_steps(Scoreboard *scores, Engine engine, size_t enough, bool impatient)
{
    size_t transitions = scores->structure->frame.net->transitions.count,
           last = enough ? enough : 2 * transitions + FRUITLESS_RAISES;
    bool *limited = NEW(bool, transitions);
    for (size_t steps = 1;
         steps <= MIN(last, (size_t)LIMIT_STEPS) && !scoreboard_is_settled(scores); steps++) {
        Cost before = scores->now.best;
        double seconds = before != COST_NONE || impatient ? PATIENCE_SECONDS : 0,
               began = watch_clock();
        if (watch_stops(scores->watch) ||
            !program_fits(scores->structure, engine, steps, &scores->reason))
            break;
        scores->now.horizon = steps;
        scoreboard_publish(scores, false);
        if (exhaust(scores, engine, steps, seconds, limited))
            scores->now.within = steps;
        else if (seconds > 0 && watch_clock() - began >= seconds)
            break;
        if (scores->now.best < before)
            last = MAX(enough, steps + FRUITLESS_RAISES);
    }
    free(limited);
}
