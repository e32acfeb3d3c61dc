/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/tidy.h"

#include "base/heap.h"
#include "sim/timing.h"
#include "space/dating.h"
#include "space/zone.h"

/* Trying each firing in turn takes time in proportion to firings * (firings + nodes). */
enum { QUICK_EFFORT = 5000, THOROUGH_EFFORT = 4000000, SLOW_DATING = 1000 };

typedef struct {
    const Frame *frame;
    const Goal *goal;
    Stepper stepper;
    Tokens *marking;
    IdList members;
} Tidier;

/* Copies the run without one firing, nor any that this leaves without its tokens. False if the
 * rest does not reach the goal. */
static bool copy_without(Tidier *tidier, const Schedule *run, size_t dropped, Schedule *copy)
{
    const Net *net = tidier->frame->net;
    memcpy(tidier->marking, tidier->frame->marking, net->places.count * sizeof *tidier->marking);
    schedule_cut(copy, 0);
    for (size_t step = 0; step < run->steps.count; step++) {
        IdSpan members = schedule_members(run, step);
        Refusal refusal;
        tidier->members.count = 0;
        for (size_t i = 0; i < members.count; i++)
            if (run->steps.at[step].first + i != dropped &&
                rule_enabled(net, members.at[i], tidier->marking))
                PUSH(tidier->members, members.at[i]);
        if (!tidier->members.count ||
            !stepper_fire(&tidier->stepper, tidier->marking, IDS(tidier->members), &refusal))
            continue;
        schedule_add(copy, TIME_ZERO, IDS(tidier->members));
        /* Such a goal holds for one step only, so the run ends there. */
        if (goal_counts_firings(tidier->goal) &&
            rule_goal_holds(net, tidier->goal, tidier->marking, IDS(tidier->members)))
            return true;
    }
    return (!copy->steps.count || !goal_counts_firings(tidier->goal)) &&
           rule_goal_holds(net, tidier->goal, tidier->marking, (IdSpan){0});
}

static void adopt_if_no_slower(const Tidier *tidier, Schedule *run, Cost *cost, Schedule *candidate)
{
    Extreme last;
    bool dated = dating_earliest(tidier->frame, candidate, &(TimingOptions){0}, &last);
    Cost other = dated && last.ticks.den == 1 ? extreme_cost(last) : COST_NONE;
    if (other > *cost || other == COST_NONE)
        return;
    Schedule old = *run;
    *run = *candidate;
    *candidate = old;
    *cost = other;
}

/* Puts each step into the first step of its date that follows all it shares a place with. */
static void join_steps(const Net *net, const Schedule *run, Schedule *joined)
{
    int64_t *place_free = NEW(int64_t, net->places.count),
            *transition_free = NEW(int64_t, net->transitions.count), first = 0, end = 0;
    Heap order = {0};
    for (size_t step = 0; step < run->steps.count; step++) {
        IdSpan members = schedule_members(run, step);
        if (step && time_compare(run->steps.at[step].date, run->steps.at[step - 1].date))
            first = end;
        int64_t level = first;
        for (int pass = 0; pass < 2; pass++)
            EACH (const Id, member, members) {
                ArcSpan arcs = transition_arcs(net, *member, ARC_INPUT, ARC_OUTPUT);
                EACH (const Arc, arc, arcs) {
                    if (pass)
                        place_free[arc->place] = level + 1;
                    else
                        level = MAX(level, place_free[arc->place]);
                }
                if (pass)
                    heap_push(&order, (HeapItem){level, *member, *member});
                if (pass)
                    transition_free[*member] = level + 1;
                else
                    level = MAX(level, transition_free[*member]);
            }
        end = MAX(end, level + 1);
    }
    schedule_cut(joined, 0);
    for (int64_t level = -1; order.count;) {
        HeapItem next = heap_pop(&order);
        if (next.key != level)
            schedule_add(joined, TIME_ZERO, (IdSpan){0});
        PUSH(joined->fired, next.id);
        level = next.key;
    }
    free(place_free);
    free(transition_free);
    free(order.at);
}

Cost tidy_run(const Frame *frame, const Goal *goal, Schedule *run, bool thorough)
{
    const Net *net = frame->net;
    Tidier tidier = {
        frame, goal, stepper_new(net, frame->rules), NEW(Tokens, net->places.count), {0}};
    Schedule candidate = {0};
    size_t firings = run->fired.count;
    Cost cost = COST_NONE;
    if (copy_without(&tidier, run, SIZE_MAX, &candidate))
        adopt_if_no_slower(&tidier, run, &cost, &candidate);
    if (cost != COST_NONE &&
        firings * (firings + net_node_count(net)) * (dating_is_slow(frame) ? SLOW_DATING : 1) <=
            (thorough ? THOROUGH_EFFORT : QUICK_EFFORT))
        for (size_t i = run->fired.count; i-- > 0;)
            if (i < run->fired.count && copy_without(&tidier, run, i, &candidate))
                adopt_if_no_slower(&tidier, run, &cost, &candidate);
    if (cost != COST_NONE && frame->rules.safe && !goal_counts_firings(goal)) {
        join_steps(net, run, &candidate);
        adopt_if_no_slower(&tidier, run, &cost, &candidate);
    }
    schedule_free(&candidate);
    stepper_free(&tidier.stepper);
    free(tidier.marking);
    free(tidier.members.at);
    return cost;
}
