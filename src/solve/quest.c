/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/quest.h"

#include "solve/tidy.h"

Problem problem_new(const Query *query, Watch *watch)
{
    const Net *net = query->from->net;
    Problem problem = {.frame = query_frame(query),
                       .goal = query->goal,
                       .ranges = goal_ranges(query->goal, net),
                       .invariants = invariants_find(net, NODE_PLACE, INVARIANTS_QUICK, watch),
                       .disabled = query->disabled};
    problem.stays_safe = invariants_prove_safe(&problem.invariants, net);
    return problem;
}

void problem_free(Problem *problem)
{
    frame_free(&problem->frame);
    free(problem->ranges);
    invariants_free(&problem->invariants);
}

Quest quest_new(const Problem *problem, size_t steps, Cost ceiling, Watch *watch)
{
    return (Quest){.problem = problem,
                   .steps = steps,
                   .ceiling = ceiling,
                   .now = {.best = COST_NONE, .engine = ENGINE_SEARCH},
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
    return quest->now.bound >= quest_cutoff(quest);
}

void quest_publish(Quest *quest, bool new_run)
{
    if (quest->publish)
        quest->publish(quest, new_run);
}

Cost quest_offer(Quest *quest, const Schedule *steps)
{
    Schedule run = schedule_copy(steps);
    Cost cost = tidy_run(&quest->problem->frame, quest->problem->goal, &run);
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
