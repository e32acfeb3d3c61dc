/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/relevance.h"

#include <stdlib.h>

#include "space/space.h"

bool relevance_applies(const Structure *structure)
{
    bool applies = structure_uses(structure, SHORTCUT_RELEVANCE) && structure->cases.exact &&
                   !(structure->frame.net->features & FEATURE_PREEMPTION);
    EACH (const GoalCase, one, structure->cases.all)
        applies &= !one->deadlock;
    return applies;
}

static void need(Relevance *relevance, TransitionId transition)
{
    if (relevance->relevant[transition] || !relevance->allowed[transition])
        return;
    relevance->relevant[transition] = true;
    PUSH(relevance->pending, transition);
}

static void want(Relevance *relevance, PlaceId place, Wishes wishes)
{
    const Frame *frame = &relevance->structure->frame;
    wishes &= (Wishes)~relevance->wants[place];
    relevance->wants[place] |= wishes;
    ArcSpan arcs = wishes ? place_arcs(frame->net, place, ARC_INPUT, ARC_OUTPUT) : (ArcSpan){0};
    EACH (const Arc, arc, arcs) {
        Wishes serves = arc->kind == ARC_OUTPUT                            ? WANTS_MORE
                        : arc->kind == ARC_INPUT || arc->kind == ARC_RESET ? WANTS_FEWER
                                                                           : 0;
        if (wishes & serves || (serves && frame_forces(frame, arc->transition)))
            need(relevance, arc->transition);
    }
}

static void want_condition(Relevance *relevance, PlaceId place, Condition condition)
{
    want(relevance, place,
         (condition.least > 0 ? WANTS_MORE : 0) | (condition.most != TOKENS_ANY ? WANTS_FEWER : 0));
}

static void want_case(Relevance *relevance, const GoalCase *one)
{
    EACH (const Condition, condition, one->conditions)
        want_condition(relevance, condition->place, *condition);
    EACH (const Inequality, sum, one->sums)
        EACH (const Weighted, term, sum->terms)
            want(relevance, term->id, term->weight > 0 ? WANTS_MORE : WANTS_FEWER);
    EACH (const Id, transition, one->fired)
        need(relevance, *transition);
}

/* That is so of a clock that can expire, and of one of several: with more tokens about, a rival may
 * stop an old clock and spare a young one. */
bool relevance_pins_clock(const Relevance *relevance, TransitionId transition)
{
    const Frame *frame = &relevance->structure->frame;
    return !relevance->eager &&
           (frame->bounds[transition].high != TICKS_NEVER ||
            (rules_multiply_clocks(frame->rules) && bounds_wait(frame->bounds[transition])));
}

/* It leaves a token for good where the goal wants none. */
static bool is_ruinous(const Structure *structure, TransitionId transition)
{
    const Net *net = structure->frame.net;
    ArcSpan outputs = net_outputs(net, transition);
    EACH (const Arc, arc, outputs)
        if (!structure->ranges[arc->place].most && !net_consumers(net, arc->place).count &&
            !place_arcs(net, arc->place, ARC_RESET, ARC_RESET).count)
            return true;
    return false;
}

Wishes relevance_of_guard(const Relevance *relevance, const Arc *guard)
{
    /* An alarm that must not ring can only gain by being inhibited more. */
    if (guard->kind == ARC_INHIBITOR && is_ruinous(relevance->structure, guard->transition))
        return WANTS_MORE;
    return relevance_pins_clock(relevance, guard->transition) ? WANTS_SAME
           : guard->kind == ARC_INHIBITOR                     ? WANTS_FEWER
                                                              : WANTS_MORE;
}

static void follow_pending(Relevance *relevance)
{
    const Structure *structure = relevance->structure;
    while (relevance->pending.count) {
        TransitionId transition = POP(relevance->pending);
        ArcSpan guards = net_guards(structure->frame.net, transition),
                outputs = net_outputs(structure->frame.net, transition);
        EACH (const Arc, arc, guards)
            want(relevance, arc->place, relevance_of_guard(relevance, arc));
        EACH (const Arc, arc, outputs)
            if (structure_may_overflow(structure, arc->place))
                want(relevance, arc->place, WANTS_FEWER);
    }
}

static Relevance relevance_new(const Structure *structure, bool eager, const bool *allowed)
{
    const Net *net = structure->frame.net;
    return (Relevance){structure, eager, allowed, .wants = NEW(Wishes, net->places.count),
                       .relevant = NEW(bool, net->transitions.count)};
}

Relevance relevance_find(const Structure *structure, bool eager, const bool *allowed)
{
    const Net *net = structure->frame.net;
    Relevance relevance = relevance_new(structure, eager, allowed);
    EACH (const GoalCase, one, structure->cases.all)
        want_case(&relevance, one);
    relevance.goal_wants = COPY(Wishes, relevance.wants, net->places.count);
    for (TransitionId t = 0; t < net->transitions.count; t++)
        if (frame_forces(&structure->frame, t))
            need(&relevance, t);
    follow_pending(&relevance);
    return relevance;
}

void relevance_free(Relevance *relevance)
{
    free(relevance->wants);
    free(relevance->goal_wants);
    free(relevance->relevant);
    free(relevance->pending.at);
}

bool relevance_slice(Relevance *slice, const Structure *structure, bool eager, const bool *usable)
{
    const Net *net = structure->frame.net;
    bool holds =
        structure_uses(structure, SHORTCUT_RELEVANCE) && !(net->features & FEATURE_PREEMPTION);
    *slice = relevance_new(structure, eager, usable);
    for (PlaceId p = 0; p < net->places.count; p++)
        want_condition(slice, p, structure->ranges[p]);
    want_case(slice, &structure->common);
    follow_pending(slice);
    EACH (const Arc, arc, net->arcs)
        holds &= arc->kind != ARC_RESET || !usable[arc->transition] ||
                 !(slice->wants[arc->place] & WANTS_FEWER);
    return holds;
}
