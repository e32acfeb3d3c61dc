/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/reduce.h"

#include "sim/earliest.h"
#include "space/space.h"

/* Nothing but its tokens can hold a transition back, and no clock is shared between tokens. */
static bool eager_is_sound(const Scoreboard *scores)
{
    const Structure *structure = scores->structure;
    const Frame *frame = &structure->frame;
    if (frame->rules.strong || scores->steps || (frame->rules.safe && !structure->stays_safe) ||
        goal_counts_firings(structure->goal) ||
        (frame->net->features & (FEATURE_SPECIAL_ARCS | FEATURE_PRIORITY)))
        return false;
    for (TransitionId t = 0; t < frame->net->transitions.count; t++)
        if (frame->clocks[t] > frame->bounds[t].high - frame->bounds[t].high_open ||
            frame_clocks(frame, t).count > 1 || !structure_has_own_tokens(structure, t))
            return false;
    return true;
}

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

static bool *find_relevant(const Structure *structure, bool eager)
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

Reduction reduction_new(const Scoreboard *scores)
{
    const Structure *structure = scores->structure;
    Reduction reduction = {.eager =
                               structure_uses(structure, SHORTCUT_EAGER) && eager_is_sound(scores)};
    reduction.usable = find_relevant(structure, reduction.eager);
    if (!structure_uses(structure, SHORTCUT_RELEVANCE))
        return reduction;
    Earliest earliest = earliest_new(&structure->frame);
    earliest_from_start(&earliest);
    for (TransitionId t = 0; t < structure->frame.net->transitions.count; t++)
        reduction.usable[t] &= earliest.firing[t] != TICKS_NEVER;
    earliest_free(&earliest);
    return reduction;
}

void reduction_free(Reduction *reduction)
{
    free(reduction->usable);
}
