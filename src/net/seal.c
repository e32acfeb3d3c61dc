/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/seal.h"

#include "base/limits.h"

static size_t arc_key(const Arc *arc, NodeKind by)
{
    return (size_t)(by == NODE_PLACE ? arc->place : arc->transition) * ARC_KINDS + arc->kind;
}

/* A counting sort, so arcs keep their declared order within each node and kind. */
static Arc *index_arcs(Net *net, NodeKind by)
{
    size_t keys = net_count(net, by) * ARC_KINDS;
    uint32_t *starts = NEW(uint32_t, keys + 2);
    EACH (const Arc, arc, net->arcs)
        starts[arc_key(arc, by) + 2]++;
    for (size_t key = 2; key < keys + 2; key++)
        starts[key] += starts[key - 1];
    Arc *sorted = NEW(Arc, net->arcs.count);
    EACH (const Arc, arc, net->arcs)
        sorted[starts[arc_key(arc, by) + 1]++] = *arc;
    free(net->arc_starts[by]);
    net->arc_starts[by] = starts;
    return sorted;
}

static void sort_by_transition(Net *net)
{
    Arc *sorted = index_arcs(net, NODE_TRANSITION);
    free(net->arcs.at);
    net->arcs.at = sorted;
    net->arcs.room = net->arcs.count;
}

static Tokens merged_weight(const Arc *first, const Arc *second)
{
    switch (first->kind) {
    case ARC_INPUT:
    case ARC_OUTPUT: return first->weight + second->weight;
    case ARC_INHIBITOR:
    case ARC_STOPWATCH_INHIBITOR: return MIN(first->weight, second->weight);
    default: return MAX(first->weight, second->weight);
    }
}

static bool merge_arcs(Net *net, SealReport *report, Text *error)
{
    sort_by_transition(net);
    size_t *latest = NEW(size_t, net->places.count), kept = 0;
    bool valid = true;
    for (size_t i = 0; valid && i < net->arcs.count; i++) {
        Arc arc = net->arcs.at[i],
            *twin = latest[arc.place] ? &net->arcs.at[latest[arc.place] - 1] : NULL;
        if (arc_is_void(arc.kind, arc.weight))
            continue;
        if (!twin || twin->transition != arc.transition || twin->kind != arc.kind) {
            net->arcs.at[kept++] = arc;
            latest[arc.place] = kept;
            continue;
        }
        twin->weight = merged_weight(twin, &arc);
        if (!report->repeated.weight && (arc.kind == ARC_INPUT || arc.kind == ARC_OUTPUT))
            report->repeated = arc;
        report->source = arc.source;
        valid = twin->weight <= LIMIT_TOKENS ||
                FAIL(error,
                     "the weights of this repeated arc add up past the limit of 10^18; lower them");
    }
    free(latest);
    if (kept < net->arcs.count) {
        net->arcs.count = kept;
        sort_by_transition(net);
    }
    free(net->arcs_by_place);
    net->arcs_by_place = index_arcs(net, NODE_PLACE);
    return valid;
}

static int compare_priorities(const void *left, const void *right)
{
    const Priority *a = left, *b = right;
    return a->low != b->low ? ORDER(a->low, b->low) : ORDER(a->high, b->high);
}

static void index_priorities(Net *net)
{
    RESERVE(net->priorities, 1);
    SORT(net->priorities, compare_priorities);
    free(net->priority_starts);
    net->priority_starts = NEW(uint32_t, net->transitions.count + 1);
    size_t kept = 0;
    EACH (const Priority, priority, net->priorities)
        if (!kept || compare_priorities(priority, &net->priorities.at[kept - 1]) != 0) {
            net->priority_starts[priority->low + 1]++;
            net->priorities.at[kept++] = *priority;
        }
    net->priorities.count = kept;
    for (TransitionId t = 0; t < net->transitions.count; t++)
        net->priority_starts[t + 1] += net->priority_starts[t];
}

/* A depth-first walk upward; a priority that leads back onto the path closes a cycle. */
static const Priority *find_priority_cycle(const Net *net)
{
    enum Visit { UNSEEN, ON_PATH, DONE } *visit = NEW(enum Visit, net->transitions.count);
    uint32_t *tried = NEW(uint32_t, net->transitions.count);
    IdList path = {0};
    const Priority *closing = NULL;
    for (TransitionId root = 0; root < net->transitions.count && !closing; root++) {
        if (visit[root] == UNSEEN)
            PUSH(path, root);
        while (path.count && !closing) {
            TransitionId t = LAST(path);
            PrioritySpan above = net_superiors(net, t);
            visit[t] = ON_PATH;
            if (tried[t] == above.count) {
                visit[POP(path)] = DONE;
                continue;
            }
            const Priority *next = &above.at[tried[t]++];
            if (visit[next->high] == ON_PATH)
                closing = next;
            else if (visit[next->high] == UNSEEN)
                PUSH(path, next->high);
        }
    }
    free(visit);
    free(tried);
    free(path.at);
    return closing;
}

static bool measure_bounds(Net *net, SealReport *report, Text *error)
{
    net->denominator = 1;
    net->largest_bound = TIME_ZERO;
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        Interval interval = net->transitions.at[t].interval;
        net->denominator =
            whole_lcm(whole_lcm(net->denominator, interval.low.den), interval.high.den);
        net->largest_bound = time_max(net->largest_bound, time_max(interval.low, interval.high));
        if (!net->denominator || time_compare(time_max(net->largest_bound, time_whole(1)),
                                              (Time){LIMIT_BOUND, net->denominator}) > 0) {
            report->transition = t;
            return FAIL(error,
                        "with the interval %s of %s, the bounds over their common denominator pass "
                        "the limit of 10^15; round them, or use a larger unit of time",
                        INTERVAL(interval), transition_shown(net, t));
        }
        if (interval_has_open_bound(interval))
            net->features |= FEATURE_OPEN;
        if (!interval_is_any(interval))
            net->features |= FEATURE_TIME;
    }
    return true;
}

bool net_measure(Net *net, SealReport *report, Text *error)
{
    net->features = net->priorities.count ? FEATURE_PRIORITY : 0;
    EACH (const Arc, arc, net->arcs)
        net->features |=
            (1U << arc->kind & FEATURE_SPECIAL_ARCS) | (arc->weight > 1 ? FEATURE_WEIGHT : 0);
    EACH (const Place, place, net->places)
        net->features |= place->initial > 1 ? FEATURE_TOKENS : 0;
    bool fits = measure_bounds(net, report, error);
    net->features |= net->denominator > 1 ? FEATURE_FRACTION : 0;
    return fits;
}

bool net_seal(Net *net, SealReport *report, Text *error)
{
    *report = (SealReport){.transition = NO_ID};
    if (!merge_arcs(net, report, error) || !net_measure(net, report, error))
        return false;
    index_priorities(net);
    const Priority *cycle = net->priorities.count ? find_priority_cycle(net) : NULL;
    if (cycle) {
        report->source = cycle->source;
        return FAIL(error,
                    "the priority of %s over %s closes a cycle of priorities; remove one of them",
                    transition_shown(net, cycle->high), transition_shown(net, cycle->low));
    }
    return true;
}
