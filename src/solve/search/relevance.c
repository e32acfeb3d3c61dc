/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/relevance.h"

#include "space/space.h"

/* Deleting the other firings from a run leaves at least as many tokens in each place that
 * WANTS_MORE and at most as many in each that WANTS_FEWER, at every moment. */
enum { WANTS_MORE = 1, WANTS_FEWER = 2 };

typedef struct {
    const Structure *structure;
    bool eager;
    uint8_t *wants;
    bool *relevant;
    IdList pending;
} Relevance;

static void need_transitions(Relevance *relevance, ArcSpan arcs)
{
    EACH (const Arc, arc, arcs)
        if (!relevance->relevant[arc->transition]) {
            relevance->relevant[arc->transition] = true;
            PUSH(relevance->pending, arc->transition);
        }
}

static void want(Relevance *relevance, PlaceId place, unsigned wishes)
{
    const Net *net = relevance->structure->frame.net;
    wishes &= ~(unsigned)relevance->wants[place];
    relevance->wants[place] |= (uint8_t)wishes;
    if (wishes & WANTS_MORE)
        need_transitions(relevance, net_producers(net, place));
    if (wishes & WANTS_FEWER) {
        need_transitions(relevance, net_consumers(net, place));
        need_transitions(relevance, place_arcs(net, place, ARC_RESET, ARC_RESET));
    }
}

static void want_case(Relevance *relevance, const GoalCase *one)
{
    EACH (const Condition, condition, one->conditions)
        want(relevance, condition->place,
             (condition->least > 0 ? WANTS_MORE : 0) |
                 (condition->most != TOKENS_ANY ? WANTS_FEWER : 0));
    EACH (const Inequality, sum, one->sums)
        EACH (const Weighted, term, sum->terms)
            want(relevance, term->id, term->weight > 0 ? WANTS_MORE : WANTS_FEWER);
    EACH (const Id, transition, one->fired)
        need_transitions(relevance, (ArcSpan){&(Arc){.transition = *transition}, 1});
}

static void follow(Relevance *relevance, TransitionId transition)
{
    const Frame *frame = &relevance->structure->frame;
    /* A clock that can expire must start exactly when it did. So must one of several: with more
     * tokens about, a rival may stop an old clock and spare a young one. */
    bool expires =
        !relevance->eager &&
        (frame->bounds[transition].high != TICKS_NEVER ||
         (rules_multiply_clocks(frame->rules) && bounds_wait(frame->bounds[transition])));
    ArcSpan guards = net_guards(frame->net, transition),
            outputs = net_outputs(frame->net, transition);
    EACH (const Arc, arc, guards)
        want(relevance, arc->place,
             expires                      ? WANTS_MORE | WANTS_FEWER
             : arc->kind == ARC_INHIBITOR ? WANTS_FEWER
                                          : WANTS_MORE);
    if (frame->rules.safe && !relevance->structure->stays_safe)
        EACH (const Arc, arc, outputs)
            want(relevance, arc->place, WANTS_FEWER);
}

bool *relevance_find(const Structure *structure, bool eager)
{
    const Net *net = structure->frame.net;
    Relevance relevance = {
        structure, eager, NEW(uint8_t, net->places.count), NEW(bool, net->transitions.count), {0}};
    bool everything = !structure_uses(structure, SHORTCUT_RELEVANCE) || !structure->cases.exact ||
                      (net->features & FEATURE_PREEMPTION);
    EACH (const GoalCase, one, structure->cases.all)
        everything |= one->deadlock;
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        bool forced =
            structure->frame.rules.strong && structure->frame.bounds[t].high != TICKS_NEVER;
        relevance.relevant[t] = forced || everything;
        if (relevance.relevant[t])
            PUSH(relevance.pending, t);
    }
    EACH (const GoalCase, one, structure->cases.all)
        want_case(&relevance, one);
    while (relevance.pending.count)
        follow(&relevance, POP(relevance.pending));
    free(relevance.wants);
    free(relevance.pending.at);
    return relevance.relevant;
}
