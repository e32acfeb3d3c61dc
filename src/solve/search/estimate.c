/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/estimate.h"

#include "base/limits.h"

Estimator estimator_new(const Problem *problem, const bool *usable, Watch *watch)
{
    const Net *net = problem->frame.net;
    Estimator estimator = {.problem = problem,
                           .dates = earliest_new(&problem->frame),
                           .depths = earliest_new(&problem->frame),
                           .started = NEW(Ticks, net->transitions.count),
                           .ready = NEW(Ticks, net->transitions.count)};
    estimator.dates.usable = estimator.depths.usable = usable;
    estimator.depths.count_steps = true;
    for (PlaceId p = 0; p < net->places.count; p++)
        if (problem->ranges[p].least > 0 || problem->ranges[p].most != TOKENS_ANY)
            PUSH(estimator.conditions, problem->ranges[p]);
    if (problem_uses(problem, SHORTCUT_EQUATION))
        estimator.workloads = workloads_find(problem, usable, watch);
    return estimator;
}

void estimator_free(Estimator *estimator)
{
    free(estimator->conditions.at);
    earliest_free(&estimator->dates);
    earliest_free(&estimator->depths);
    workloads_free(&estimator->workloads);
    free(estimator->started);
    free(estimator->ready);
}

static void read_clocks(Estimator *estimator, const Zone *zone, Ticks now)
{
    const Frame *frame = &estimator->problem->frame;
    for (TransitionId t = 0; t < frame->net->transitions.count; t++)
        estimator->started[t] = estimator->ready[t] = now;
    for (size_t i = 0; i < zone->clocks.count; i++) {
        TransitionId t = zone->clocks.at[i];
        Limit lead = *zone_cell(zone, ZONE_DATE + 1 + i, ZONE_DATE);
        /* Waiting beyond the lower bound earns nothing. */
        estimator->started[t] = MAX(-(lead >> 1), now - frame->bounds[t].low);
        estimator->ready[t] = estimator->started[t] + frame->bounds[t].low;
    }
}

static void count_part(Estimate *estimate, Ticks date)
{
    estimate->cost = MAX(estimate->cost, cost_of(date, false));
    estimate->lateness = MIN(estimate->lateness + date, TICKS_NEVER);
}

/* For a deadlock, each enabled transition must fire or be disabled. */
static int64_t count_enabled(const Net *net, const Tokens *marking)
{
    int64_t count = 0;
    for (TransitionId t = 0; t < net->transitions.count; t++)
        count += rule_enabled(net, t, marking);
    return count;
}

Estimate estimate_state(Estimator *estimator, const Tokens *marking, const Zone *zone)
{
    const Problem *problem = estimator->problem;
    Estimate estimate = {.cost = zone_cost(zone), .steps = 1};
    Ticks now = cost_ticks(estimate.cost);
    if (!problem_uses(problem, SHORTCUT_ESTIMATES))
        return estimate;
    read_clocks(estimator, zone, now);
    earliest_compute(&estimator->dates, marking, estimator->ready);
    earliest_compute(&estimator->depths, marking, NULL);
    EACH (const Condition, condition, estimator->conditions) {
        Ticks date = earliest_condition(&estimator->dates, marking, *condition),
              depth = earliest_condition(&estimator->depths, marking, *condition);
        Tokens tokens = marking[condition->place],
               missing = MAX(condition->least - tokens, tokens - condition->most);
        if (date == TICKS_NEVER)
            return (Estimate){.cost = COST_NONE};
        count_part(&estimate, date);
        estimate.steps = MAX(estimate.steps, (size_t)depth);
        if (missing > 0)
            estimate.distance += depth + MIN(missing, (Tokens)LIMIT_MOVES) * 8;
    }
    EACH (const Workload, workload, estimator->workloads) {
        Ticks left = workload_left(workload, marking), from = now;
        if (!left)
            continue;
        EACH (const Id, user, workload->users)
            from = MIN(from, estimator->started[*user]);
        count_part(&estimate, from + left);
    }
    if (problem->goal->deadlock)
        estimate.distance += count_enabled(problem->frame.net, marking);
    return estimate;
}
