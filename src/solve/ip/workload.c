/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The firings that need one token cannot wait out their lower bounds at the same time, and neither
 * can the firings of one transition. So the sum of those bounds is a bound on time. */
#include "base/limits.h"
#include "solve/ip/equation.h"
#include "solve/ip/weights.h"

/* Each workload takes a linear program, so large nets get fewer. */
enum { MOST_WORKLOADS = 64, MOST_WORKLOAD_NODES = 40000, LARGEST_NET = 4000 };

typedef struct {
    VECTOR(int64_t *) prices;
    VECTOR(const Invariant *) invariants; /* NULL for a transition's own */
} PriceLists;

enum { MOST_SERVERS = 1000 };

static void list_token_prices(const Structure *structure, size_t most, bool single,
                              PriceLists *lists)
{
    const Net *net = structure->frame.net;
    EACH (const Invariant, invariant, structure->invariants.all) {
        if ((invariant->tokens == 1) != single || invariant->tokens < 1 ||
            invariant->tokens > MOST_SERVERS || lists->prices.count == most)
            continue;
        PUSH(lists->prices, NEW(int64_t, net->transitions.count));
        PUSH(lists->invariants, invariant);
        EACH (const Weighted, term, invariant->terms) {
            ArcSpan takers = net_consumers(net, term->id);
            EACH (const Arc, arc, takers)
                if (arc->weight <= invariant->tokens / term->weight &&
                    (single || structure_has_own_tokens(structure, arc->transition)))
                    LAST(lists->prices)
            [arc->transition] =
                MIN(LAST(lists->prices)[arc->transition] +
                        structure->frame.bounds[arc->transition].low * arc->weight * term->weight,
                    LIMIT_DATE);
        }
    }
}

static void list_transition_prices(const Structure *structure, size_t most, PriceLists *lists)
{
    size_t transitions = structure->frame.net->transitions.count;
    for (TransitionId t = 0; t < transitions && lists->prices.count < most; t++) {
        bool covered =
            structure->frame.bounds[t].low == 0 || (rules_multiply_clocks(structure->frame.rules) &&
                                                    net_inputs(structure->frame.net, t).count);
        for (size_t i = 0; i < lists->prices.count; i++)
            covered |= lists->prices.at[i][t] > 0;
        if (covered)
            continue;
        PUSH(lists->prices, NEW(int64_t, transitions));
        PUSH(lists->invariants, NULL);
        LAST(lists->prices)[t] = structure->frame.bounds[t].low;
    }
}

static bool add_workload(WeightQuestion question, const int64_t *prices, int64_t servers,
                         Workloads *workloads)
{
    Weighting weighting;
    question.prices = prices;
    if (!weights_find(&question, &weighting))
        return false;
    Workload workload = {weighting.weights, weighting.at_goal, weighting.divisor,
                         .servers = servers};
    for (TransitionId t = 0; t < question.structure->frame.net->transitions.count; t++)
        if (prices[t])
            PUSH(workload.users, t);
    PUSH(*workloads, workload);
    return true;
}

static void add_holders(Workload *workload, const Invariant *invariant, int64_t share)
{
    for (size_t i = 0; invariant && share && i < invariant->terms.count; i++)
        if (invariant->terms.at[i].weight <= invariant->tokens)
            PUSH(workload->holders,
                 (Weighted){invariant->terms.at[i].id, invariant->terms.at[i].weight * share});
}

static int64_t servers_of(const PriceLists *lists, size_t index)
{
    return lists->invariants.at[index] ? lists->invariants.at[index]->tokens : 1;
}

/* The lists are weighed by their work for each server. Those whose servers have no small common
 * multiple take no part. */
static void blend_evenly(const WeightQuestion *question, const PriceLists *lists, int64_t *shares)
{
    const int64_t largest_multiple = 60;
    size_t transitions = question->structure->frame.net->transitions.count,
           count = lists->prices.count;
    int64_t multiple = 1, **scaled = NEW(int64_t *, count);
    for (size_t i = 0; i < count; i++)
        if (whole_lcm(multiple, servers_of(lists, i)) <= largest_multiple)
            multiple = whole_lcm(multiple, servers_of(lists, i));
    for (size_t i = 0; i < count; i++) {
        scaled[i] = NEW(int64_t, transitions);
        for (TransitionId t = 0; multiple % servers_of(lists, i) == 0 && t < transitions; t++)
            scaled[i][t] =
                MIN(lists->prices.at[i][t], LIMIT_BOUND) * (multiple / servers_of(lists, i));
    }
    weights_blend(question, scaled, count, shares);
    for (size_t i = 0; i < count; i++) {
        shares[i] *= multiple % servers_of(lists, i) ? 0 : multiple / servers_of(lists, i);
        free(scaled[i]);
    }
    free(scaled);
}

/* Where work can go to one of several machines, only a blend of their workloads says anything. */
static void add_blend(const WeightQuestion *question, const PriceLists *lists, Workloads *workloads)
{
    size_t transitions = question->structure->frame.net->transitions.count, blended = 0;
    int64_t *shares = NEW(int64_t, lists->prices.count), *prices = NEW(int64_t, transitions),
            servers = 0;
    blend_evenly(question, lists, shares);
    bool fits = true;
    for (size_t i = 0; i < lists->prices.count; i++) {
        blended += shares[i] > 0;
        servers += shares[i] * servers_of(lists, i);
        for (TransitionId t = 0; t < transitions; t++) {
            Time price =
                time_add(time_whole(prices[t]),
                         time_mul(time_whole(shares[i]), time_whole(lists->prices.at[i][t])));
            fits &= time_fits(price);
            prices[t] = price.num;
        }
    }
    if (blended > 1 && fits && add_workload(*question, prices, servers, workloads))
        for (size_t i = 0; i < lists->prices.count; i++)
            add_holders(&LAST(*workloads), lists->invariants.at[i], shares[i]);
    free(shares);
    free(prices);
}

Workloads workloads_find(const Structure *structure, const bool *usable, Watch *watch)
{
    const Net *net = structure->frame.net;
    size_t most = MIN((size_t)MOST_WORKLOADS, MOST_WORKLOAD_NODES / (net_node_count(net) + 1));
    if (net_node_count(net) > LARGEST_NET)
        most = 0;
    WeightQuestion question = {.structure = structure, .usable = usable};
    PriceLists lists = {0};
    Workloads workloads = {0};
    list_token_prices(structure, most, true, &lists);
    list_transition_prices(structure, most, &lists);
    list_token_prices(structure, most, false, &lists);
    if (lists.prices.count > 1)
        add_blend(&question, &lists, &workloads);
    for (size_t i = 0; i < lists.prices.count && !watch_stops(watch); i++) {
        const Invariant *invariant = lists.invariants.at[i];
        if (add_workload(question, lists.prices.at[i], invariant ? invariant->tokens : 1,
                         &workloads))
            add_holders(&LAST(workloads), invariant, 1);
    }
    free(lists.invariants.at);
    while (lists.prices.count)
        free(POP(lists.prices));
    free(lists.prices.at);
    return workloads;
}

Workload workload_of_firings(const Structure *structure, const bool *usable)
{
    const Net *net = structure->frame.net;
    int64_t *prices = NEW(int64_t, net->transitions.count);
    Workloads found = {0};
    for (TransitionId t = 0; t < net->transitions.count; t++)
        prices[t] = 1;
    if (net_node_count(net) <= LARGEST_NET)
        add_workload((WeightQuestion){.structure = structure, .usable = usable}, prices, 1, &found);
    Workload workload = found.count ? found.at[0] : (Workload){.divisor = 1, .servers = 1};
    free(found.at);
    free(prices);
    return workload;
}

void workload_free(Workload *workload)
{
    free(workload->weights.at);
    free(workload->users.at);
    free(workload->holders.at);
}

void workloads_free(Workloads *workloads)
{
    EACH (Workload, workload, *workloads)
        workload_free(workload);
    free(workloads->at);
}

Ticks workload_left(const Workload *workload, const Tokens *marking, Ticks busy)
{
    int64_t rise = workload->at_goal, held = 0;
    EACH (const Weighted, term, workload->weights)
        if (__builtin_mul_overflow(term->weight, marking[term->id], &held) ||
            __builtin_sub_overflow(rise, held, &rise))
            return 0;
    if (rise <= 0)
        return 0;
    /* Division is slow, and mostly by 1. */
    Ticks work =
        MIN(workload->divisor > 1 ? (rise - 1) / workload->divisor + 1 : rise, TICKS_NEVER / 4) +
        busy;
    return workload->servers > 1 ? (work - 1) / workload->servers + 1 : work;
}
