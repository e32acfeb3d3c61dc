/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/strategy.h"

#include "sim/earliest.h"
#include "solve/derived/derived.h"
#include "solve/ip/equation.h"
#include "solve/ip/optimise.h"
#include "solve/ip/program.h"
#include "solve/refute.h"
#include "solve/search/absence.h"
#include "solve/search/tokens.h"
#include "solve/search/zones.h"
#include "solve/tasks/scheduler.h"
#include "solve/turns.h"

/* What a search may spend when it only prepares the way. */
enum { HINT_EFFORT = 20000000, HINT_EFFORT_WITHIN_STEPS = 400000000 };

Scoreboard strategy_scoreboard(const Query *query, Structure *structure, Watch *watch)
{
    Cost ceiling =
        query->dated
            ? cost_of(frame_ticks(&structure->frame, time_sub(query->by, structure->frame.date)),
                      true)
            : COST_NONE;
    return scoreboard_new(structure, query->steps, ceiling, watch);
}

/* With `briefly`, within the budgets for hints. */
static void search(Scoreboard *scores, bool briefly)
{
    Effort brief = scores->steps ? HINT_EFFORT_WITHIN_STEPS : HINT_EFFORT;

    static const Method *const METHODS[] = {
        &METHOD_SCHEDULER,  &METHOD_IMPROVE, &METHOD_RESTRICTION,
        &METHOD_RELAXATION, &METHOD_TOKENS,  &METHOD_EQUATION,
        &METHOD_ZONES,      &METHOD_ABSENCE, NULL};
    if (scoreboard_is_over(scores))
        return;
    Turns *turns = turns_new(scores, METHODS, scores->structure->query->threads);
    turns_play(turns, briefly ? brief : 0);
    turns_free(turns);
}

static void pass_runs(Scoreboard *helper, bool new_run)
{
    if (new_run)
        scoreboard_offer(helper->context, &helper->run);
}

/* Searches briefly on behalf of the scoreboard, with a limit on steps of its own. A helper that
 * runs out of room does not stop the scoreboard. The caller frees the result. */
static Scoreboard consult(Scoreboard *scores, size_t steps, bool take_runs)
{
    Scoreboard helper =
        scoreboard_new(scores->structure, steps,
                       take_runs ? scoreboard_cutoff(scores) : scores->ceiling, scores->watch);
    helper.publish = take_runs ? pass_runs : NULL;
    helper.context = scores;
    helper.now.bound = scores->now.bound;
    search(&helper, true);
    if (scores->watch->stopped == STOP_MEMORY || scores->watch->stopped == STOP_LIMIT)
        scores->watch->stopped = STOP_NONE;
    return helper;
}

static void adopt_bound(Scoreboard *scores, const Scoreboard *helper)
{
    if (helper->now.absolute)
        scoreboard_refute(scores, helper->now.proof);
    else
        scoreboard_raise(scores, MIN(helper->now.bound, helper->ceiling), helper->now.proof);
}

/* A run of any length that happens to fit is a first run, and their best is a bound. */
static void hint_from_any_length(Scoreboard *scores)
{
    if (!structure_uses(scores->structure, SHORTCUT_HINTS) || scoreboard_is_over(scores))
        return;
    Scoreboard helper = consult(scores, 0, true);
    adopt_bound(scores, &helper);
    scoreboard_free(&helper);
}

static void solve_within_steps(Scoreboard *scores, Engine engine)
{
    const Structure *structure = scores->structure;
    bool hinted = engine != ENGINE_PAPER && structure_uses(structure, SHORTCUT_HINTS);
    if (!program_fits(structure, engine, scores->steps, &scores->reason))
        return;
    if (hinted)
        hint_from_any_length(scores);
    if (hinted && !program_is_trusted(structure, scores->steps)) {
        text_set(&scores->reason,
                 "the bounds span too many units for GLPK's floating-point proofs, "
                 "so the exact search answered");
        scores->now.engine = ENGINE_SEARCH;
        search(scores, false);
        return;
    }
    if (hinted && !scoreboard_is_over(scores)) {
        /* One who asks for the integer program wants its proof, and takes only a first run from
         * here. */
        Scoreboard helper = consult(scores, scores->steps, true);
        scoreboard_free(&helper);
    }
    scores->now.hinted = hinted;
    if (scores->now.bound != COST_NONE)
        optimise_within_steps(scores, engine);
}

static void solve_raising_steps(Scoreboard *scores, Engine engine)
{
    bool hinted = structure_uses(scores->structure, SHORTCUT_HINTS);
    Scoreboard helper = hinted
                            ? consult(scores, 0, false)
                            : scoreboard_new(scores->structure, 0, scores->ceiling, scores->watch);
    bool fallback = engine == ENGINE_IP && helper.now.best != COST_NONE;
    adopt_bound(scores, &helper);
    optimise_raising_steps(scores, engine, helper.run.steps.count, fallback);
    if (fallback && helper.now.best < scores->now.best) {
        text_set(&scores->reason, "GLPK became slow as K rose, so this run is the search's");
        scores->now.engine = ENGINE_SEARCH;
        scores->now.horizon = 0;
        scoreboard_offer(scores, &helper.run);
    }
    scoreboard_free(&helper);
}

/* Looks briefly for a better run without the safe rule, so that the answer can say what it costs.
 */
static void blame_safe_rule(Scoreboard *scores)
{
    Query query = *scores->structure->query;
    if (!scores->structure->frame.rules.safe || scores->structure->stays_safe || query.any_run ||
        !scoreboard_cutoff(scores) || (scores->steps && !scores->now.absolute))
        return;
    query.disabled = 0;
    Structure unsafe = structure_new(&query, scores->watch);
    unsafe.frame.rules.safe = false;
    Scoreboard helper = scoreboard_new(&unsafe, 0, scoreboard_cutoff(scores), scores->watch);
    refute_by_structure(&helper);
    search(&helper, true);
    scores->now.best_if_unsafe = helper.now.best;
    if (scoreboard_is_settled(&helper) && helper.now.best == COST_NONE)
        scores->now.held_back = 0;
    scoreboard_free(&helper);
    structure_free(&unsafe);
}

void strategy_solve(Scoreboard *scores, Engine engine)
{
    scores->now.engine = engine == ENGINE_AUTO ? ENGINE_SEARCH : engine;
    const Frame *frame = &scores->structure->frame;
    if (rule_goal_holds(frame->net, scores->structure->goal, frame->marking, (IdSpan){0}))
        scoreboard_offer(scores, &(Schedule){0});
    else
        refute_by_structure(scores);
    if (refutation_is_quick(frame->net))
        refute_by_equation(scores);
    if (!scoreboard_is_over(scores) && scores->now.engine == ENGINE_SEARCH) {
        if (scores->structure->query->hint && structure_uses(scores->structure, SHORTCUT_HINTS))
            scoreboard_offer_order(scores, scores->structure->query->hint);
        if (scores->steps)
            hint_from_any_length(scores);
        search(scores, false);
    } else if (!scoreboard_is_over(scores)) {
        (scores->steps ? solve_within_steps : solve_raising_steps)(scores, engine);
    }
    scoreboard_polish(scores);
    if (scoreboard_is_settled(scores))
        blame_safe_rule(scores);
}
