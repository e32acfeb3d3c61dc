/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/dated.h"

#include <stdlib.h>
#include <string.h>

#include "base/limits.h"

enum { MOST_IN_A_PLACE = 300, MOST_FORCED = 2000, MOST_TAIL_ROUNDS = 200, MOST_RIVALS = 8 };

static bool is_dated(const DatedMarking *dated, PlaceId place)
{
    return net_consumers(dated->net, place).count;
}

static Ticks tail_after(const DatedMarking *dated, TransitionId transition)
{
    ArcSpan outputs = net_outputs(dated->net, transition);
    Ticks tail = 0;
    EACH (const Arc, arc, outputs)
        tail = MAX(tail, dated->tails[arc->place]);
    return tail;
}

/* Every round leaves them true, and raises them towards the longest routes. */
static void find_tails(DatedMarking *dated, const bool *usable)
{
    bool raised = true;
    for (int round = 0; raised && round < MOST_TAIL_ROUNDS; round++) {
        raised = false;
        for (PlaceId p = (PlaceId)dated->net->places.count; p-- > 0;) {
            ArcSpan takers =
                dated->structure->emptied[p] ? net_consumers(dated->net, p) : (ArcSpan){0};
            Ticks tail = takers.count ? LIMIT_DATE : 0;
            EACH (const Arc, arc, takers)
                if (usable[arc->transition])
                    tail = MIN(tail, dated->structure->frame.bounds[arc->transition].low +
                                         tail_after(dated, arc->transition));
            raised |= tail > dated->tails[p];
            dated->tails[p] = tail;
        }
    }
    dated->workload_tails = NEW(Ticks, dated->workloads.count);
    for (size_t i = 0; i < dated->workloads.count; i++) {
        dated->workload_tails[i] = LIMIT_DATE;
        EACH (const Id, user, dated->workloads.at[i].users)
            dated->workload_tails[i] = MIN(dated->workload_tails[i], tail_after(dated, *user));
    }
}

static void classify(DatedMarking *dated, TransitionId t)
{
    const Structure *structure = dated->structure;
    ArcSpan inputs = net_inputs(dated->net, t);
    Bounds bounds = structure->frame.bounds[t];
    bool waits = bounds_wait(bounds), alone = true, needed = false, covered_twice = true;
    EACH (const Arc, arc, inputs) {
        alone &= net_consumers(dated->net, arc->place).count == 1;
        needed |= structure->emptied[arc->place];
        covered_twice &= structure->ceilings[arc->place] / arc->weight > 1;
        dated->prompt[arc->place] &= !waits;
    }
    PUSH(dated->chosen, t);
    if (alone && needed)
        PUSH(dated->forced, t);
    if (waits && covered_twice && (!structure->frame.rules.many || !inputs.count))
        PUSH(dated->serial, t);
    dated->previous[t] = -2 * MAX(structure->frame.clocks[t], 0);
}

static void find_rivalries(DatedMarking *dated, const bool *usable)
{
    bool *seen = NEW(bool, dated->net->transitions.count);
    EACH (const Id, first, dated->chosen) {
        IdList rivals = {0};
        if (!seen[*first])
            PUSH(rivals, *first);
        seen[*first] = true;
        for (size_t i = 0; i < rivals.count; i++) {
            ArcSpan inputs = net_inputs(dated->net, rivals.at[i]);
            EACH (const Arc, input, inputs) {
                ArcSpan takers = net_consumers(dated->net, input->place);
                EACH (const Arc, arc, takers) {
                    if (!seen[arc->transition] && usable[arc->transition])
                        PUSH(rivals, arc->transition);
                    seen[arc->transition] = true;
                }
            }
        }
        if (rivals.count > 1 && rivals.count <= MOST_RIVALS)
            PUSH(dated->rivalries, rivals);
        else
            free(rivals.at);
    }
    free(seen);
}

static bool put(DatedMarking *dated, PlaceId place, Cost date, Tokens count)
{
    Dates *tokens = &dated->tokens[place];
    if (count > (is_dated(dated, place) ? MOST_IN_A_PLACE : LIMIT_TOKENS) - dated->marking[place])
        return false;
    dated->marking[place] += count;
    for (; count > 0 && is_dated(dated, place); count--) {
        size_t at = tokens->count;
        PUSH(*tokens, date);
        for (; at > 0 && tokens->at[at - 1] > date; at--)
            tokens->at[at] = tokens->at[at - 1];
        tokens->at[at] = date;
    }
    return true;
}

bool dated_new(DatedMarking *dated, const Structure *structure, const bool *usable, Watch *watch)
{
    const Net *net = structure->frame.net;
    size_t places = net->places.count;
    bool fits = true;
    *dated = (DatedMarking){.structure = structure,
                            .net = net,
                            .prompt = memset(NEW(bool, places), true, places),
                            .tails = NEW(Ticks, places),
                            .firings = {.divisor = 1, .servers = 1},
                            .marking = NEW(Tokens, places),
                            .tokens = NEW(Dates, places),
                            .previous = NEW(Cost, net->transitions.count)};
    for (TransitionId t = 0; t < net->transitions.count; t++)
        if (usable[t])
            classify(dated, t);
    /* A clock is the age of its youngest input, so these dates give every clock its value. */
    for (PlaceId p = 0; p < places; p++) {
        ArcSpan takers = net_consumers(net, p);
        Cost date = 0;
        EACH (const Arc, arc, takers)
            date = MIN(date, dated->previous[arc->transition]);
        fits &= put(dated, p, date, structure->frame.marking[p]);
    }
    if (fits && structure_uses(structure, SHORTCUT_EQUATION)) {
        dated->workloads = workloads_find(structure, usable, watch);
        dated->firings = workload_of_firings(structure, usable);
    }
    find_tails(dated, usable);
    find_rivalries(dated, usable);
    return fits;
}

void dated_free(DatedMarking *dated)
{
    for (PlaceId p = 0; p < dated->net->places.count; p++)
        free(dated->tokens[p].at);
    EACH (IdList, rivals, dated->rivalries)
        free(rivals->at);
    void *arrays[] = {dated->rivalries.at,   dated->chosen.at, dated->forced.at,
                      dated->serial.at,      dated->prompt,    dated->tails,
                      dated->workload_tails, dated->marking,   dated->tokens,
                      dated->previous};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    workloads_free(&dated->workloads);
    workload_free(&dated->firings);
}

static bool fire(DatedMarking *dated, TransitionId t, bool chosen, Schedule *log)
{
    Bounds bounds = dated->structure->frame.bounds[t];
    ArcSpan inputs = net_inputs(dated->net, t), outputs = net_outputs(dated->net, t);
    bool serial = ids_hold(IDS(dated->serial), t), fits = true;
    Cost date = serial ? dated->previous[t] : -TICKS_NEVER;
    EACH (const Arc, arc, inputs) {
        Dates *tokens = &dated->tokens[arc->place];
        date = MAX(date, tokens->at[arc->weight - 1]);
        tokens->count -= (size_t)arc->weight;
        memmove(tokens->at, tokens->at + arc->weight, tokens->count * sizeof *tokens->at);
        dated->marking[arc->place] -= arc->weight;
    }
    date = MAX((date + 2 * bounds.low) | bounds.low_open, dated->now);
    dated->previous[t] = date;
    dated->latest = MAX(dated->latest, date);
    dated->now = chosen ? date : dated->now;
    EACH (const Arc, arc, outputs)
        fits &= put(dated, arc->place, date, arc->weight);
    if (log)
        PUSH(log->fired, t);
    return fits && cost_ticks(date) <= LIMIT_DATE;
}

/* It is enabled, and no token that comes later can be ready before those that it would take. */
static bool is_settled(const DatedMarking *dated, TransitionId t)
{
    ArcSpan inputs = net_inputs(dated->net, t);
    EACH (const Arc, arc, inputs)
        if (dated->marking[arc->place] < arc->weight ||
            (dated->structure->ceilings[arc->place] > arc->weight &&
             dated->tokens[arc->place].at[arc->weight - 1] > dated->now))
            return false;
    return true;
}

/* Tokens that pass it one by one, each with its own clock, may do so in any order. */
static bool is_due(const DatedMarking *dated, TransitionId t)
{
    ArcSpan inputs = net_inputs(dated->net, t);
    return dated->marking[inputs.at->place] &&
           (is_settled(dated, t) ||
            (inputs.count == 1 && inputs.at->weight == 1 && !ids_hold(IDS(dated->serial), t)));
}

const IdList *dated_rivalry(DatedMarking *dated)
{
    EACH (const IdList, rivals, dated->rivalries) {
        bool settled = true, needed = false;
        for (size_t i = 0; settled && i < rivals->count; i++) {
            ArcSpan inputs = net_inputs(dated->net, rivals->at[i]);
            settled = is_settled(dated, rivals->at[i]);
            EACH (const Arc, arc, inputs)
                needed |= dated->structure->emptied[arc->place];
        }
        dated->spent += 4;
        if (settled && needed)
            return rivals;
    }
    return NULL;
}

/* A run that begins the rivalry with `worse` stays a run when it is swapped: the tokens that differ
 * are taken only by rivals, without a wait, and none of those comes before `worse`. */
static bool swap_gains(const DatedMarking *dated, const Swap *swap, TransitionId better,
                       TransitionId worse)
{
    bool gains = better < worse;
    EACH (const Pair, pair, swap->pairs[NODE_TRANSITION])
        if (ids_hold(IDS(dated->serial), pair->one) || ids_hold(IDS(dated->serial), pair->other))
            return false;
    EACH (const Pair, pair, swap->pairs[NODE_PLACE]) {
        bool turned = net_weight(dated->net, better, ARC_INPUT, pair->other);
        PlaceId own = turned ? pair->other : pair->one, other = turned ? pair->one : pair->other;
        if (!dated->marking[own] && !dated->marking[other])
            continue;
        if (dated->marking[own] != 1 || dated->marking[other] != 1 || !dated->prompt[own] ||
            !net_weight(dated->net, better, ARC_INPUT, own) ||
            net_weight(dated->net, better, ARC_INPUT, other) ||
            dated->tokens[own].at[0] > dated->tokens[other].at[0])
            return false;
        gains |= dated->tokens[own].at[0] < dated->tokens[other].at[0];
    }
    return gains;
}

bool dated_has_better_twin(DatedMarking *dated, const Symmetry *symmetry, const IdList *rivals,
                           TransitionId rival)
{
    EACH (const Swap, swap, symmetry->swaps)
        EACH (const Pair, pair, swap->pairs[NODE_TRANSITION]) {
            TransitionId twin = pair->one == rival     ? pair->other
                                : pair->other == rival ? pair->one
                                                       : NO_ID;
            dated->spent++;
            if (twin != NO_ID && ids_hold(IDS(*rivals), twin) &&
                swap_gains(dated, swap, twin, rival))
                return true;
        }
    return false;
}

bool dated_fire(DatedMarking *dated, TransitionId transition, bool ahead, Schedule *log)
{
    if (log)
        schedule_add(log, TIME_ZERO, (IdSpan){0});
    bool fits = transition == NO_ID || fire(dated, transition, !ahead, log);
    for (size_t fired = 0, before = SIZE_MAX; fits && fired != before;) {
        before = fired;
        EACH (const Id, t, dated->forced)
            if (fits && is_due(dated, *t))
                fits = fire(dated, *t, false, log) && ++fired < MOST_FORCED;
        dated->spent += 2 * dated->forced.count;
    }
    /* Dates that are past tell nothing where no clock runs from them. */
    for (PlaceId p = 0; p < dated->net->places.count; p++)
        for (size_t i = 0; dated->prompt[p] && i < dated->tokens[p].count; i++)
            dated->tokens[p].at[i] = MAX(dated->tokens[p].at[i], dated->now);
    EACH (const Id, t, dated->serial)
        if (!rule_enabled(dated->net, *t, dated->marking))
            dated->previous[*t] = MAX(dated->previous[*t], dated->now);
    dated->spent += 8 * dated->net->places.count;
    return fits;
}

void dated_pack(const DatedMarking *dated, Dates *out)
{
    out->count = 0;
    PUSH(*out, dated->now);
    PUSH(*out, dated->latest);
    EACH (const Id, t, dated->serial)
        PUSH(*out, dated->previous[*t]);
    for (PlaceId p = 0; p < dated->net->places.count; p++)
        EACH (const Cost, date, dated->tokens[p])
            PUSH(*out, *date);
}

void dated_unpack(DatedMarking *dated, const Cost *packed)
{
    dated->now = *packed++;
    dated->latest = *packed++;
    EACH (const Id, t, dated->serial)
        dated->previous[*t] = *packed++;
    for (PlaceId p = 0; p < dated->net->places.count; p++) {
        Dates *tokens = &dated->tokens[p];
        tokens->count = dated->marking[p] && is_dated(dated, p) ? (size_t)dated->marking[p] : 0;
        if (!tokens->count)
            continue;
        RESERVE(*tokens, tokens->count);
        for (size_t i = 0; i < tokens->count; i++)
            tokens->at[i] = *packed++;
    }
}

static int compare(void *state, const Swap *swap)
{
    DatedMarking *dated = state;
    int order = swap_compare_marking(swap, dated->marking);
    EACH (const Pair, pair, swap->pairs[NODE_PLACE])
        for (size_t i = 0; !order && i < dated->tokens[pair->one].count; i++)
            order = ORDER(dated->tokens[pair->one].at[i], dated->tokens[pair->other].at[i]);
    dated->spent += swap->pairs[NODE_PLACE].count;
    return order;
}

/* Which transitions are serial rests on invariants, which may not be found alike in like parts. */
static void apply(void *state, const Swap *swap)
{
    DatedMarking *dated = state;
    swap_entries(swap, NODE_PLACE, dated->marking, sizeof *dated->marking);
    swap_entries(swap, NODE_PLACE, dated->tokens, sizeof *dated->tokens);
    for (size_t i = 0; dated->serial.count && i < swap->pairs[NODE_TRANSITION].count; i++) {
        Pair pair = swap->pairs[NODE_TRANSITION].at[i];
        Cost one =
            ids_hold(IDS(dated->serial), pair.one) ? dated->previous[pair.one] : -TICKS_NEVER;
        dated->previous[pair.one] =
            ids_hold(IDS(dated->serial), pair.other) ? dated->previous[pair.other] : -TICKS_NEVER;
        dated->previous[pair.other] = one;
    }
}

Swappable dated_swappable(DatedMarking *dated)
{
    return (Swappable){compare, apply, dated};
}

/* The tokens that share a workload are busy until their dates, and the one that ends it has a tail.
 */
static Ticks end_of_work(DatedMarking *dated, size_t index)
{
    const Workload *workload = &dated->workloads.at[index];
    Ticks busy = 0, weight = 0, part = 0;
    dated->spent += workload->holders.count + workload->weights.count;
    EACH (const Weighted, holder, workload->holders) {
        weight += holder->weight * dated->marking[holder->id];
        EACH (const Cost, date, dated->tokens[holder->id])
            if (__builtin_mul_overflow(holder->weight, cost_ticks(*date), &part) ||
                __builtin_add_overflow(busy, part, &busy))
                return 0;
    }
    if (weight != workload->servers || busy > LIMIT_DATE || busy < 0)
        return 0;
    return workload_left(workload, dated->marking, busy + dated->workload_tails[index]);
}

Estimate dated_estimate(DatedMarking *dated, Cost cutoff)
{
    const Structure *structure = dated->structure;
    Estimate estimate = {.cost = dated->latest, .lateness = cost_ticks(dated->now)};
    for (size_t i = 0; i < dated->workloads.count; i++) {
        Ticks end = end_of_work(dated, i);
        estimate.cost = MAX(estimate.cost, cost_of(end, false));
        estimate.lateness = MIN(estimate.lateness + MAX(end, cost_ticks(dated->now)), TICKS_NEVER);
        if (estimate.cost >= cutoff)
            return estimate;
    }
    estimate.distance = workload_left(&dated->firings, dated->marking, 0);
    for (PlaceId p = 0; p < dated->net->places.count; p++) {
        if (!dated->firings.weights.count)
            estimate.distance += dated->marking[p] < structure->ranges[p].least ||
                                 dated->marking[p] > structure->ranges[p].most;
        if (dated->tokens[p].count)
            estimate.cost = MAX(estimate.cost, LAST(dated->tokens[p]) + 2 * dated->tails[p]);
    }

    return estimate;
}
