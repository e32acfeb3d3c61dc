/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The firings that need one token cannot wait out their lower bounds at the same time, and neither
 * can the firings of one transition. So the sum of those bounds is a bound on time. */
#include "solve/ip/equation.h"
#include "solve/ip/weights.h"

/* Each workload takes a linear program, so large nets get fewer. */
enum { MOST_WORKLOADS = 64, MOST_WORKLOAD_NODES = 40000, LARGEST_NET = 4000 };

typedef VECTOR(int64_t *) PriceLists;

static void list_token_prices(const Problem *problem, size_t most, PriceLists *lists)
{
    const Net *net = problem->frame.net;
    EACH (const Invariant, invariant, problem->invariants.all) {
        if (invariant->tokens != 1 || lists->count == most)
            continue;
        PUSH(*lists, NEW(int64_t, net->transitions.count));
        EACH (const Weighted, term, invariant->terms) {
            ArcSpan takers = net_consumers(net, term->id);
            EACH (const Arc, arc, takers)
                LAST(*lists)[arc->transition] = problem->frame.bounds[arc->transition].low;
        }
    }
}

static void list_transition_prices(const Problem *problem, size_t most, PriceLists *lists)
{
    size_t transitions = problem->frame.net->transitions.count;
    for (TransitionId t = 0; t < transitions && lists->count < most; t++) {
        bool covered =
            problem->frame.bounds[t].low == 0 || (rules_multiply_clocks(problem->frame.rules) &&
                                                  net_inputs(problem->frame.net, t).count);
        for (size_t i = 0; i < lists->count; i++)
            covered |= lists->at[i][t] > 0;
        if (covered)
            continue;
        PUSH(*lists, NEW(int64_t, transitions));
        LAST(*lists)[t] = problem->frame.bounds[t].low;
    }
}

static void add_workload(WeightQuestion question, const int64_t *prices, int64_t servers,
                         Workloads *workloads)
{
    Weighting weighting;
    question.prices = prices;
    if (!weights_find(&question, &weighting))
        return;
    Workload workload = {weighting.weights, weighting.at_goal, 0, {0}};
    if (__builtin_mul_overflow(weighting.divisor, servers, &workload.divisor))
        workload.divisor = INT64_MAX;
    for (TransitionId t = 0; t < question.problem->frame.net->transitions.count; t++)
        if (prices[t])
            PUSH(workload.users, t);
    PUSH(*workloads, workload);
}

/* Where work can go to one of several machines, only a blend of their workloads says anything. */
static void add_blend(const WeightQuestion *question, const PriceLists *lists, Workloads *workloads)
{
    size_t transitions = question->problem->frame.net->transitions.count, blended = 0;
    int64_t *shares = NEW(int64_t, lists->count), *prices = NEW(int64_t, transitions), servers = 0;
    weights_blend(question, lists->at, lists->count, shares);
    bool fits = true;
    for (size_t i = 0; i < lists->count; i++) {
        blended += shares[i] > 0;
        servers += shares[i];
        for (TransitionId t = 0; t < transitions; t++) {
            Time price = time_add(time_whole(prices[t]),
                                  time_mul(time_whole(shares[i]), time_whole(lists->at[i][t])));
            fits &= time_fits(price);
            prices[t] = price.num;
        }
    }
    if (blended > 1 && fits)
        add_workload(*question, prices, servers, workloads);
    free(shares);
    free(prices);
}

Workloads workloads_find(const Problem *problem, const bool *usable, Watch *watch)
{
    const Net *net = problem->frame.net;
    size_t most = MIN((size_t)MOST_WORKLOADS,
                      MOST_WORKLOAD_NODES / (net->places.count + net->transitions.count + 1));
    if (net->places.count + net->transitions.count > LARGEST_NET)
        most = 0;
    WeightQuestion question = {.problem = problem, .usable = usable};
    PriceLists lists = {0};
    Workloads workloads = {0};
    list_token_prices(problem, most, &lists);
    list_transition_prices(problem, most, &lists);
    for (size_t i = 0; i < lists.count && !watch_stops(watch); i++)
        add_workload(question, lists.at[i], 1, &workloads);
    if (lists.count > 1)
        add_blend(&question, &lists, &workloads);
    while (lists.count)
        free(POP(lists));
    free(lists.at);
    return workloads;
}

Workload workload_of_firings(const Problem *problem, const bool *usable)
{
    const Net *net = problem->frame.net;
    int64_t *prices = NEW(int64_t, net->transitions.count);
    Workloads found = {0};
    for (TransitionId t = 0; t < net->transitions.count; t++)
        prices[t] = 1;
    if (net->places.count + net->transitions.count <= LARGEST_NET)
        add_workload((WeightQuestion){.problem = problem, .usable = usable}, prices, 1, &found);
    Workload workload = found.count ? found.at[0] : (Workload){.divisor = 1};
    free(found.at);
    free(prices);
    return workload;
}

void workload_free(Workload *workload)
{
    free(workload->weights.at);
    free(workload->users.at);
}

void workloads_free(Workloads *workloads)
{
    EACH (Workload, workload, *workloads)
        workload_free(workload);
    free(workloads->at);
}

Ticks workload_left(const Workload *workload, const Tokens *marking)
{
    int64_t rise = workload->at_goal, held = 0;
    EACH (const Weighted, term, workload->weights)
        if (__builtin_mul_overflow(term->weight, marking[term->id], &held) ||
            __builtin_sub_overflow(rise, held, &rise))
            return 0;
    return rise > 0 ? MIN((rise - 1) / workload->divisor + 1, TICKS_NEVER / 4) : 0;
}
