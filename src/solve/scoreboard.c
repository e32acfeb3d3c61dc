/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/scoreboard.h"

#include "sim/eager.h"
#include "solve/tidy.h"

Scoreboard scoreboard_new(Structure *structure, size_t steps, Cost ceiling, Watch *watch)
{
    return (Scoreboard){
        .structure = structure,
        .steps = steps,
        .ceiling = ceiling,
        .now = {.best = COST_NONE, .best_if_unsafe = COST_NONE, .engine = ENGINE_SEARCH},
        .watch = watch};
}

void scoreboard_free(Scoreboard *scores)
{
    schedule_free(&scores->run);
    text_free(&scores->reason);
}

Cost scoreboard_cutoff(const Scoreboard *scores)
{
    return MIN(scores->now.best, scores->ceiling);
}

bool scoreboard_is_settled(const Scoreboard *scores)
{
    return scores->now.bound >= scoreboard_cutoff(scores) ||
           (scores->structure->query->any_run && scores->now.best != COST_NONE);
}

void scoreboard_publish(Scoreboard *scores, bool new_run)
{
    if (scores->publish)
        scores->publish(scores, new_run);
}

Cost scoreboard_offer(Scoreboard *scores, const Schedule *steps)
{
    Schedule run = schedule_copy(steps);
    Cost cost = tidy_run(&scores->structure->frame, scores->structure->goal, &run, false);
    if (cost >= scoreboard_cutoff(scores) || (scores->steps && run.steps.count > scores->steps)) {
        schedule_free(&run);
        return cost;
    }
    schedule_free(&scores->run);
    scores->run = run;
    scores->now.best = cost;
    scoreboard_publish(scores, true);
    return cost;
}

Cost scoreboard_offer_order(Scoreboard *scores, const Schedule *steps)
{
    Schedule eager = eager_order(&scores->structure->frame, steps);
    Cost early = scoreboard_offer(scores, &eager), own = scoreboard_offer(scores, steps);
    schedule_free(&eager);
    return MIN(early, own);
}

bool scoreboard_learn_from(Scoreboard *scores, const Scoreboard *other)
{
    Standings before = scores->now;
    if (other->now.best < scores->now.best) {
        schedule_free(&scores->run);
        scores->run = schedule_copy(&other->run);
        scores->now.best = other->now.best;
        scoreboard_publish(scores, true);
    }
    scores->now.held_back = MAX(scores->now.held_back, other->now.held_back);
    scores->now.sliced |= other->now.sliced;
    if (other->now.obstacle) {
        scores->now.obstacle = other->now.obstacle;
        scores->now.repeating = other->now.repeating;
    }
    if (other->now.absolute)
        scoreboard_refute(scores, other->now.proof);
    else
        scoreboard_raise(scores, other->now.bound, other->now.proof);
    return scores->now.best < before.best || scores->now.bound > before.bound;
}

void scoreboard_polish(Scoreboard *scores)
{
    if (scores->now.best == COST_NONE)
        return;
    scores->now.best =
        tidy_run(&scores->structure->frame, scores->structure->goal, &scores->run, true);
    scoreboard_publish(scores, true);
}

void scoreboard_raise(Scoreboard *scores, Cost bound, Proof proof)
{
    if (bound >= scoreboard_cutoff(scores))
        bound = scores->now.best;
    if (bound <= scores->now.bound)
        return;
    scores->now.bound = bound;
    scores->now.proof = proof;
    scores->now.absolute = bound == COST_NONE && !scores->steps && scores->ceiling == COST_NONE;
    scoreboard_publish(scores, false);
}

void scoreboard_refute(Scoreboard *scores, Proof proof)
{
    scores->now.bound = COST_NONE;
    scores->now.proof = proof;
    scores->now.absolute = true;
    scoreboard_publish(scores, false);
}

bool scoreboard_is_over(Scoreboard *scores)
{
    return scoreboard_is_settled(scores) || watch_stops(scores->watch);
}
