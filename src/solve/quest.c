/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/quest.h"

#include "net/cases.h"
#include "sim/timing.h"
#include "solve/tidy.h"

static bool narrow(Condition *range, Tokens least, Tokens most)
{
    Condition before = *range;
    range->least = MAX(range->least, least);
    range->most = MIN(range->most, most);
    return range->least != before.least || range->most != before.most;
}

/* If all of a transition's conditions but one are sure to hold, a deadlock denies that one. */
static bool narrow_by_transition(const Net *net, TransitionId transition, Condition *ranges)
{
    ArcSpan guards = net_guards(net, transition);
    const Arc *open = NULL;
    EACH (const Arc, arc, guards) {
        if (arc->kind == ARC_INHIBITOR ? ranges[arc->place].most < arc->weight
                                       : ranges[arc->place].least >= arc->weight)
            continue;
        if (open)
            return false;
        open = arc;
    }
    return open &&
           (open->kind == ARC_INHIBITOR ? narrow(&ranges[open->place], open->weight, TOKENS_ANY)
                                        : narrow(&ranges[open->place], 0, open->weight - 1));
}

/* If all of an invariant's places but one are empty, that one has its tokens. */
static bool narrow_by_invariant(const Invariant *invariant, Condition *ranges)
{
    const Weighted *open = NULL;
    EACH (const Weighted, term, invariant->terms) {
        if (ranges[term->id].most == 0)
            continue;
        if (open)
            return false;
        open = term;
    }
    return open && invariant->tokens > 0 &&
           narrow(&ranges[open->id], invariant->tokens / open->weight, TOKENS_ANY);
}

/* Turns as much of `deadlock` as can be into counts of tokens, which the bounds understand. */
static void spell_out_deadlock(Problem *problem)
{
    const int most_rounds = 20;
    bool narrowed = true;
    for (int round = 0; narrowed && round < most_rounds; round++) {
        narrowed = false;
        for (TransitionId t = 0; t < problem->frame.net->transitions.count; t++)
            narrowed |= narrow_by_transition(problem->frame.net, t, problem->ranges);
        EACH (const Invariant, invariant, problem->invariants.all)
            narrowed |= narrow_by_invariant(invariant, problem->ranges);
    }
}

/* Where the goal wants all of an invariant's tokens in some places, the others are empty. */
static void find_emptied(Problem *problem)
{
    for (PlaceId p = 0; p < problem->frame.net->places.count; p++)
        problem->emptied[p] = problem->ranges[p].most == 0;
    EACH (const Invariant, invariant, problem->invariants.all) {
        Tokens elsewhere = invariant->tokens;
        EACH (const Weighted, term, invariant->terms)
            elsewhere -= elsewhere > 0 ? term->weight * MIN(problem->ranges[term->id].least,
                                                            elsewhere / term->weight)
                                       : 0;
        EACH (const Weighted, term, invariant->terms)
            problem->emptied[term->id] |= !elsewhere && !problem->ranges[term->id].least;
    }
}

static void sum_up_cases(Problem *problem)
{
    problem->ranges = cases_ranges(&problem->cases, problem->frame.net);
    problem->common = problem->cases.all.count == 1 ? problem->cases.all.at[0] : (GoalCase){0};
    if (problem->common.deadlock && problem_uses(problem, SHORTCUT_ESTIMATES))
        spell_out_deadlock(problem);
}

static Tokens *find_ceilings(const Problem *problem)
{
    Tokens *ceilings = NEW(Tokens, problem->frame.net->places.count);
    for (PlaceId p = 0; p < problem->frame.net->places.count; p++)
        ceilings[p] = problem->stays_safe ? 1 : TOKENS_ANY;
    EACH (const Invariant, invariant, problem->invariants.all)
        EACH (const Weighted, term, invariant->terms)
            if (invariant->tokens >= 0)
                ceilings[term->id] = MIN(ceilings[term->id], invariant->tokens / term->weight);
    return ceilings;
}

Problem problem_new(const Query *query, Watch *watch)
{
    const Net *net = query->from->net;
    Problem problem = {.query = query,
                       .frame = query_frame(query),
                       .goal = query->goal,
                       .cases = cases_of(query->goal, net),
                       .invariants = invariants_find(net, NODE_PLACE, INVARIANTS_QUICK, watch),
                       .disabled = query->disabled};
    problem.stays_safe = invariants_prove_safe(&problem.invariants, net);
    problem.ceilings = find_ceilings(&problem);
    problem.emptied = NEW(bool, net->places.count);
    sum_up_cases(&problem);
    find_emptied(&problem);
    return problem;
}

Problem problem_of_case(const Problem *problem, size_t index)
{
    Problem alone = *problem;
    alone.cases.all.at += index;
    alone.cases.all.count = 1;
    sum_up_cases(&alone);
    return alone;
}

void problem_drop_case(Problem *problem, size_t index)
{
    GoalCase *dropped = &problem->cases.all.at[index];
    case_free(dropped);
    memmove(dropped, dropped + 1, (--problem->cases.all.count - index) * sizeof *dropped);
    free(problem->ranges);
    sum_up_cases(problem);
    find_emptied(problem);
}

bool problem_has_own_tokens(const Problem *problem, TransitionId transition)
{
    const Net *net = problem->frame.net;
    Bounds bounds = problem->frame.bounds[transition];
    ArcSpan inputs = net_inputs(net, transition);
    EACH (const Arc, arc, inputs)
        if (net_consumers(net, arc->place).count > 1 && problem->ceilings[arc->place] > 1)
            return !bounds.low && !bounds.low_open && bounds.high == TICKS_NEVER;
    return true;
}

void problem_free(Problem *problem)
{
    frame_free(&problem->frame);
    free(problem->ceilings);
    free(problem->emptied);
    free(problem->ranges);
    cases_free(&problem->cases);
    text_free(&problem->refuted);
    invariants_free(&problem->invariants);
}

Quest quest_new(Problem *problem, size_t steps, Cost ceiling, Watch *watch)
{
    return (Quest){.problem = problem,
                   .steps = steps,
                   .ceiling = ceiling,
                   .now = {.best = COST_NONE, .best_if_unsafe = COST_NONE, .engine = ENGINE_SEARCH},
                   .watch = watch};
}

void quest_free(Quest *quest)
{
    schedule_free(&quest->run);
    text_free(&quest->reason);
}

Cost quest_cutoff(const Quest *quest)
{
    return MIN(quest->now.best, quest->ceiling);
}

bool quest_is_settled(const Quest *quest)
{
    return quest->now.bound >= quest_cutoff(quest) ||
           (quest->problem->query->any_run && quest->now.best != COST_NONE);
}

void quest_publish(Quest *quest, bool new_run)
{
    if (quest->publish)
        quest->publish(quest, new_run);
}

Cost quest_offer(Quest *quest, const Schedule *steps)
{
    Schedule run = schedule_copy(steps);
    Cost cost = tidy_run(&quest->problem->frame, quest->problem->goal, &run, false);
    if (cost >= quest_cutoff(quest) || (quest->steps && run.steps.count > quest->steps)) {
        schedule_free(&run);
        return cost;
    }
    schedule_free(&quest->run);
    quest->run = run;
    quest->now.best = cost;
    quest_publish(quest, true);
    return cost;
}

Cost quest_offer_order(Quest *quest, const Schedule *steps)
{
    Schedule eager = timing_eager_order(&quest->problem->frame, steps);
    Cost early = quest_offer(quest, &eager), own = quest_offer(quest, steps);
    schedule_free(&eager);
    return MIN(early, own);
}

bool quest_learn_from(Quest *quest, const Quest *other)
{
    Standings before = quest->now;
    if (other->now.best < quest->now.best) {
        schedule_free(&quest->run);
        quest->run = schedule_copy(&other->run);
        quest->now.best = other->now.best;
        quest_publish(quest, true);
    }
    quest->now.held_back = MAX(quest->now.held_back, other->now.held_back);
    if (other->now.obstacle) {
        quest->now.obstacle = other->now.obstacle;
        quest->now.repeating = other->now.repeating;
    }
    if (other->now.absolute)
        quest_refute(quest, other->now.proof);
    else
        quest_raise(quest, other->now.bound, other->now.proof);
    return quest->now.best < before.best || quest->now.bound > before.bound;
}

void quest_polish(Quest *quest)
{
    if (quest->now.best == COST_NONE)
        return;
    quest->now.best = tidy_run(&quest->problem->frame, quest->problem->goal, &quest->run, true);
    quest_publish(quest, true);
}

void quest_raise(Quest *quest, Cost bound, Proof proof)
{
    if (bound >= quest_cutoff(quest))
        bound = quest->now.best;
    if (bound <= quest->now.bound)
        return;
    quest->now.bound = bound;
    quest->now.proof = proof;
    quest->now.absolute = bound == COST_NONE && !quest->steps && quest->ceiling == COST_NONE;
    quest_publish(quest, false);
}

void quest_refute(Quest *quest, Proof proof)
{
    quest->now.bound = COST_NONE;
    quest->now.proof = proof;
    quest->now.absolute = true;
    quest_publish(quest, false);
}
