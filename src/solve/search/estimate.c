/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/estimate.h"

#include "base/limits.h"
#include "space/matrix.h"

Estimator estimator_new(const Structure *structure, const bool *usable, Watch *watch)
{
    const Net *net = structure->frame.net;
    Estimator estimator = {.structure = structure,
                           .dates = earliest_new(&structure->frame),
                           .depths = earliest_new(&structure->frame),
                           .firings = {.divisor = 1, .servers = 1},
                           .ready = NEW(Ticks, net->transitions.count)};
    estimator.dates.usable = estimator.depths.usable = usable;
    estimator.depths.count_steps = true;
    for (PlaceId p = 0; p < net->places.count; p++)
        if (structure->ranges[p].least > 0 || structure->ranges[p].most != TOKENS_ANY)
            PUSH(estimator.conditions, structure->ranges[p]);
    if (structure_uses(structure, SHORTCUT_EQUATION)) {
        estimator.workloads = workloads_find(structure, usable, watch);
        estimator.firings = workload_of_firings(structure, usable);
    }
    return estimator;
}

void estimator_free(Estimator *estimator)
{
    free(estimator->conditions.at);
    earliest_free(&estimator->dates);
    earliest_free(&estimator->depths);
    workloads_free(&estimator->workloads);
    workload_free(&estimator->firings);
    free(estimator->ready);
}

static void read_clocks(Estimator *estimator, const Zone *zone, Ticks now)
{
    const Frame *frame = &estimator->structure->frame;
    for (TransitionId t = 0; t < frame->net->transitions.count; t++)
        estimator->ready[t] = now;
    for (size_t i = zone->polyhedron ? 0 : zone->clocks.count; i-- > 0;) {
        TransitionId t = zone->clocks.at[i];
        Limit lead = *zone_cell(zone, ZONE_TIMER + 1 + i, ZONE_TIMER);
        estimator->ready[t] = MAX(frame->bounds[t].low - (lead >> 1), now);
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

/* What the cases ask beyond the ranges that they share. False if none can be met. */
static bool count_cases(const Estimator *estimator, const Tokens *marking, Estimate *estimate)
{
    const Structure *structure = estimator->structure;
    if (structure->cases.all.count == 1 && !structure->common.sums.count &&
        !structure->common.fired.count)
        return true;
    Ticks date = TICKS_NEVER, depth = TICKS_NEVER;
    EACH (const GoalCase, one, structure->cases.all) {
        Ticks own_date = earliest_case(&estimator->dates, marking, one),
              own_depth = earliest_case(&estimator->depths, marking, one);
        date = MIN(date, own_date);
        depth = MIN(depth, own_depth);
    }
    if (date == TICKS_NEVER)
        return false;
    count_part(estimate, date);
    estimate->steps = MAX(estimate->steps, (size_t)depth);
    estimate->distance += depth;
    return true;
}

Estimate estimate_state(Estimator *estimator, const Space *space)
{
    const Tokens *marking = space->marking;
    const Zone *zone = &space->next;
    const Structure *structure = estimator->structure;
    Estimate estimate = {.cost = extreme_cost(space_timer(space, zone, false)), .steps = 1};
    Ticks now = cost_ticks(estimate.cost);
    if (!structure_uses(structure, SHORTCUT_ESTIMATES))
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
            estimate.distance += depth + MIN(missing, (Tokens)LIMIT_MOVES) - 1;
    }
    if (!count_cases(estimator, marking, &estimate))
        return (Estimate){.cost = COST_NONE};
    EACH (const Workload, workload, estimator->workloads) {
        Ticks left = workload_left(workload, marking, 0), from = TICKS_NEVER;
        if (!left)
            continue;
        EACH (const Id, user, workload->users)
            if (estimator->dates.firing[*user] != TICKS_NEVER)
                from =
                    MIN(from, estimator->dates.firing[*user] - structure->frame.bounds[*user].low);
        if (from == TICKS_NEVER)
            return (Estimate){.cost = COST_NONE};
        count_part(&estimate, from + left);
    }
    /* The state equation's count falls steadily along a run, so it is the better guide where it
     * sees much. */
    Ticks firings = workload_left(&estimator->firings, marking, 0);
    if (2 * firings >= estimate.distance)
        estimate.distance = firings;
    if (structure->common.deadlock)
        estimate.distance += count_enabled(structure->frame.net, marking);
    return estimate;
}
