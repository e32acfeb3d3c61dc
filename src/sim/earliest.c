/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/earliest.h"

Earliest earliest_new(const Frame *frame)
{
    size_t places = frame->net->places.count, transitions = frame->net->transitions.count;
    return (Earliest){.frame = frame,
                      .firing = NEW(Ticks, transitions),
                      .gain = NEW(Ticks, places),
                      .loss = NEW(Ticks, places),
                      .obstacles = NEW(uint32_t, transitions)};
}

void earliest_free(Earliest *earliest)
{
    free(earliest->firing);
    free(earliest->gain);
    free(earliest->loss);
    free(earliest->obstacles);
    free(earliest->queue.at);
}

static void schedule_firing(Earliest *earliest, TransitionId transition, Ticks date)
{
    if (earliest->usable && !earliest->usable[transition])
        return;
    earliest->firing[transition] = MIN(date, TICKS_NEVER - 1);
    heap_push(&earliest->queue, (HeapItem){earliest->firing[transition], 0, transition});
}

static void change_place(Earliest *earliest, const Tokens *marking, PlaceId place, bool gains,
                         Ticks date)
{
    Ticks *first = gains ? &earliest->gain[place] : &earliest->loss[place];
    if (*first != TICKS_NEVER)
        return;
    *first = date;
    ArcSpan helped = place_arcs(earliest->frame->net, place, gains ? ARC_INPUT : ARC_INHIBITOR,
                                gains ? ARC_READ : ARC_INHIBITOR);
    EACH (const Arc, arc, helped)
        if (!rule_arc_allows(arc, marking) && --earliest->obstacles[arc->transition] == 0)
            schedule_firing(
                earliest, arc->transition,
                date + (earliest->count_steps ? 1 : earliest->frame->bounds[arc->transition].low));
}

void earliest_compute(Earliest *earliest, const Tokens *marking, const Ticks *ready)
{
    const Net *net = earliest->frame->net;
    for (PlaceId p = 0; p < net->places.count; p++)
        earliest->gain[p] = earliest->loss[p] = TICKS_NEVER;
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        ArcSpan guards = net_guards(net, t);
        earliest->firing[t] = TICKS_NEVER;
        earliest->obstacles[t] = 0;
        EACH (const Arc, arc, guards)
            earliest->obstacles[t] += !rule_arc_allows(arc, marking);
        if (!earliest->obstacles[t])
            schedule_firing(earliest, t, earliest->count_steps ? 1 : ready[t]);
    }
    while (earliest->queue.count) {
        HeapItem next = heap_pop(&earliest->queue);
        ArcSpan arcs = transition_arcs(net, next.id, ARC_INPUT, ARC_OUTPUT);
        EACH (const Arc, arc, arcs)
            if (arc->kind == ARC_INPUT || arc->kind >= ARC_RESET)
                change_place(earliest, marking, arc->place, arc->kind == ARC_OUTPUT, next.key);
    }
}

void earliest_from_start(Earliest *earliest)
{
    const Frame *frame = earliest->frame;
    Ticks *ready = NEW(Ticks, frame->net->transitions.count);
    for (TransitionId t = 0; t < frame->net->transitions.count; t++)
        ready[t] = MAX(0, frame->bounds[t].low - frame->clocks[t]);
    earliest_compute(earliest, frame->marking, ready);
    free(ready);
}

Ticks earliest_condition(const Earliest *earliest, const Tokens *marking, Condition condition)
{
    if (condition.least > condition.most)
        return TICKS_NEVER;
    if (marking[condition.place] < condition.least)
        return earliest->gain[condition.place];
    return marking[condition.place] > condition.most ? earliest->loss[condition.place] : 0;
}

Ticks earliest_sum(const Earliest *earliest, const Tokens *marking, const Inequality *sum)
{
    Ticks first = formula_sum_holds(&sum->terms, sum->least, marking) ? 0 : TICKS_NEVER;
    EACH (const Weighted, term, sum->terms)
        first = MIN(first, (term->weight > 0 ? earliest->gain : earliest->loss)[term->id]);
    return first;
}

Ticks earliest_case(const Earliest *earliest, const Tokens *marking, const GoalCase *one)
{
    Ticks last = 0;
    EACH (const Condition, condition, one->conditions) {
        Ticks date = earliest_condition(earliest, marking, *condition);
        last = MAX(last, date);
    }
    EACH (const Inequality, sum, one->sums) {
        Ticks date = earliest_sum(earliest, marking, sum);
        last = MAX(last, date);
    }
    EACH (const Id, transition, one->fired)
        last = MAX(last, earliest->firing[*transition]);
    return last;
}
