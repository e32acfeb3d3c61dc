/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/strategy.h"

#include "sim/earliest.h"
#include "solve/derived.h"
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

Quest strategy_quest(const Query *query, Problem *problem, Watch *watch)
{
    Cost ceiling =
        query->dated
            ? cost_of(frame_ticks(&problem->frame, time_sub(query->by, problem->frame.date)), true)
            : COST_NONE;
    return quest_new(problem, query->steps, ceiling, watch);
}

static bool is_over(Quest *quest)
{
    return quest_is_settled(quest) || watch_stops(quest->watch);
}

/* With `briefly`, within the budgets for hints. */
static void search(Quest *quest, bool briefly)
{
    Effort brief = quest->steps ? HINT_EFFORT_WITHIN_STEPS : HINT_EFFORT;

    static const Method *const METHODS[] = {
        &METHOD_SCHEDULER,  &METHOD_IMPROVE, &METHOD_RESTRICTION,
        &METHOD_RELAXATION, &METHOD_TOKENS,  &METHOD_EQUATION,
        &METHOD_ZONES,      &METHOD_ABSENCE, NULL};
    if (is_over(quest))
        return;
    Turns *turns = turns_new(quest, METHODS, quest->problem->query->threads);
    turns_play(turns, briefly ? brief : 0);
    turns_free(turns);
}

static void pass_runs(Quest *helper, bool new_run)
{
    if (new_run)
        quest_offer(helper->context, &helper->run);
}

/* Searches briefly on behalf of the quest, with a limit on steps of its own. A helper that runs out
 * of room does not stop the quest. The caller frees the result. */
static Quest consult(Quest *quest, size_t steps, bool take_runs)
{
    Quest helper = quest_new(quest->problem, steps,
                             take_runs ? quest_cutoff(quest) : quest->ceiling, quest->watch);
    helper.publish = take_runs ? pass_runs : NULL;
    helper.context = quest;
    helper.now.bound = quest->now.bound;
    search(&helper, true);
    if (quest->watch->stopped == STOP_MEMORY || quest->watch->stopped == STOP_LIMIT)
        quest->watch->stopped = STOP_NONE;
    return helper;
}

static void adopt_bound(Quest *quest, const Quest *helper)
{
    if (helper->now.absolute)
        quest_refute(quest, helper->now.proof);
    else
        quest_raise(quest, MIN(helper->now.bound, helper->ceiling), helper->now.proof);
}

/* A run of any length that happens to fit is a first run, and their best is a bound. */
static void hint_from_any_length(Quest *quest)
{
    if (!problem_uses(quest->problem, SHORTCUT_HINTS) || is_over(quest))
        return;
    Quest helper = consult(quest, 0, true);
    adopt_bound(quest, &helper);
    quest_free(&helper);
}

static void solve_within_steps(Quest *quest, Engine engine)
{
    const Problem *problem = quest->problem;
    bool hinted = engine != ENGINE_PAPER && problem_uses(problem, SHORTCUT_HINTS);
    if (!program_fits(problem, engine, quest->steps, &quest->reason))
        return;
    if (hinted)
        hint_from_any_length(quest);
    if (hinted && !program_is_trusted(problem, quest->steps)) {
        text_set(&quest->reason, "the bounds span too many units for GLPK's floating-point proofs, "
                                 "so the exact search answered");
        quest->now.engine = ENGINE_SEARCH;
        search(quest, false);
        return;
    }
    if (hinted && !is_over(quest)) {
        /* One who asks for the integer program wants its proof, and takes only a first run from
         * here. */
        Quest helper = consult(quest, quest->steps, true);
        quest_free(&helper);
    }
    quest->now.hinted = hinted;
    if (quest->now.bound != COST_NONE)
        optimise_within_steps(quest, engine);
}

static void solve_raising_steps(Quest *quest, Engine engine)
{
    bool hinted = problem_uses(quest->problem, SHORTCUT_HINTS);
    Quest helper = hinted ? consult(quest, 0, false)
                          : quest_new(quest->problem, 0, quest->ceiling, quest->watch);
    bool fallback = engine == ENGINE_IP && helper.now.best != COST_NONE;
    adopt_bound(quest, &helper);
    optimise_raising_steps(quest, engine, helper.run.steps.count, fallback);
    if (fallback && helper.now.best < quest->now.best) {
        text_set(&quest->reason, "GLPK became slow as K rose, so this run is the search's");
        quest->now.engine = ENGINE_SEARCH;
        quest->now.horizon = 0;
        quest_offer(quest, &helper.run);
    }
    quest_free(&helper);
}

/* Looks briefly for a better run without the safe rule, so that the answer can say what it costs.
 */
static void blame_safe_rule(Quest *quest)
{
    Query query = *quest->problem->query;
    if (!quest->problem->frame.rules.safe || quest->problem->stays_safe || query.any_run ||
        !quest_cutoff(quest) || (quest->steps && !quest->now.absolute))
        return;
    query.disabled = 0;
    Problem unsafe = problem_new(&query, quest->watch);
    unsafe.frame.rules.safe = false;
    Quest helper = quest_new(&unsafe, 0, quest_cutoff(quest), quest->watch);
    refute_by_structure(&helper);
    search(&helper, true);
    quest->now.best_if_unsafe = helper.now.best;
    if (quest_is_settled(&helper) && helper.now.best == COST_NONE)
        quest->now.held_back = 0;
    quest_free(&helper);
    problem_free(&unsafe);
}

void strategy_solve(Quest *quest, Engine engine)
{
    quest->now.engine = engine == ENGINE_AUTO ? ENGINE_SEARCH : engine;
    const Frame *frame = &quest->problem->frame;
    if (rule_goal_holds(frame->net, quest->problem->goal, frame->marking, (IdSpan){0}))
        quest_offer(quest, &(Schedule){0});
    else
        refute_by_structure(quest);
    if (refutation_is_quick(frame->net))
        refute_by_equation(quest);
    if (!is_over(quest) && quest->now.engine == ENGINE_SEARCH) {
        if (quest->problem->query->hint && problem_uses(quest->problem, SHORTCUT_HINTS))
            quest_offer_order(quest, quest->problem->query->hint);
        if (quest->steps)
            hint_from_any_length(quest);
        search(quest, false);
    } else if (!is_over(quest)) {
        (quest->steps ? solve_within_steps : solve_raising_steps)(quest, engine);
    }
    quest_polish(quest);
    if (quest_is_settled(quest))
        blame_safe_rule(quest);
}
