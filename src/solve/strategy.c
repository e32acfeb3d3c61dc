/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/strategy.h"

#include "sim/earliest.h"
#include "solve/ip/equation.h"
#include "solve/ip/optimise.h"
#include "solve/ip/program.h"
#include "solve/refute.h"
#include "solve/search/zones.h"
#include "solve/tasks/scheduler.h"

/* What a search may spend when it only prepares the way. */
enum { HINT_CONFLICTS = 20000, HINT_STATES = 20000, HINT_STATES_WITHIN_STEPS = 400000 };

/* Above this many nodes the state equation is slow to solve, and waits until after the scheduler.
 */
enum { SMALL_NET = 700, LARGEST_NET_FOR_EQUATION = 20000 };

Quest strategy_quest(const Query *query, Problem *problem, Watch *watch)
{
    Cost ceiling =
        query->dated
            ? cost_of(frame_ticks(&problem->frame, time_sub(query->by, problem->frame.date)), true)
            : COST_NONE;
    return quest_new(problem, query->steps, ceiling, watch);
}

static size_t net_size(const Quest *quest)
{
    return quest->problem->frame.net->places.count + quest->problem->frame.net->transitions.count;
}

static bool is_over(Quest *quest)
{
    return quest_is_settled(quest) || watch_stops(quest->watch);
}

static void examine_equation(Quest *quest)
{
    /* A refutation by other means gives no reason, and this may. */
    bool wanted = !is_over(quest) || (quest->now.absolute && !quest->reason.length);
    if (wanted && problem_uses(quest->problem, SHORTCUT_EQUATION) &&
        net_size(quest) <= LARGEST_NET_FOR_EQUATION)
        refute_by_equation(quest);
}

/* With `briefly`, within the budgets for hints. */
static void search(Quest *quest, bool briefly)
{
    if (is_over(quest))
        return;
    Reduction reduction = reduction_new(quest);
    if (!quest->steps && problem_uses(quest->problem, SHORTCUT_SCHEDULER))
        scheduler_search(quest, &reduction, briefly ? HINT_CONFLICTS : 0);
    if (!briefly && net_size(quest) > SMALL_NET)
        examine_equation(quest);
    if (!is_over(quest))
        zones_search(quest, &reduction,
                     !briefly       ? 0
                     : quest->steps ? HINT_STATES_WITHIN_STEPS
                                    : HINT_STATES);
    reduction_free(&reduction);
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
    if (!program_fits(problem, quest->steps, &quest->reason))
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

/* Tells the user if the goal could be reached without the safe rule. */
static void blame_safe_rule(Quest *quest)
{
    const Query *query = quest->problem->query;
    if (!quest->problem->frame.rules.safe || quest->problem->stays_safe)
        return;
    Problem unsafe = problem_new(
        &(Query){.from = query->from, .goal = query->goal, .dated = query->dated, .by = query->by},
        quest->watch);
    unsafe.frame.rules.safe = false;
    Quest helper = quest_new(&unsafe, 0, quest->ceiling, quest->watch);
    search(&helper, true);
    if (helper.now.best != COST_NONE)
        text_printf(&quest->reason,
                    "%sthe safe rule is what blocks it: after `set safe off` a run reaches the "
                    "goal at date %s",
                    quest->reason.length ? "; " : "",
                    TIME(frame_date(&unsafe.frame, cost_ticks(helper.now.best))));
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
    if (net_size(quest) <= SMALL_NET)
        examine_equation(quest);
    if (!is_over(quest) && quest->now.engine == ENGINE_SEARCH) {
        if (quest->steps)
            hint_from_any_length(quest);
        search(quest, false);
    } else if (!is_over(quest)) {
        (quest->steps ? solve_within_steps : solve_raising_steps)(quest, engine);
    }
    quest_polish(quest);
    if (quest->now.bound == COST_NONE && (quest->now.absolute || !quest->steps))
        blame_safe_rule(quest);
}
