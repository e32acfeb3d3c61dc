/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/reduce.h"

#include "sim/earliest.h"
#include "solve/search/detours.h"
#include "solve/search/relevance.h"

/* Nothing but its tokens can make a transition wait, and no clock is shared between tokens. The
 * safe rule may still limit how often a place that nothing looks at is filled. */
static bool bounds_are_idle(const Scoreboard *scores)
{
    const Structure *structure = scores->structure;
    const Frame *frame = &structure->frame;
    if (!structure_uses(structure, SHORTCUT_EAGER) || frame->rules.strong || scores->steps ||
        goal_counts_firings(structure->goal) ||
        (frame->net->features & (FEATURE_SPECIAL_ARCS | FEATURE_PRIORITY)))
        return false;
    for (PlaceId p = 0; p < frame->net->places.count; p++)
        if (structure_may_overflow(structure, p) && net_consumers(frame->net, p).count)
            return false;
    for (TransitionId t = 0; t < frame->net->transitions.count; t++)
        if (frame->clocks[t] > frame->bounds[t].high - frame->bounds[t].high_open ||
            frame_clocks(frame, t).count > 1 || !structure_has_own_tokens(structure, t))
            return false;
    return true;
}

/* The most tokens that each place can have had in all, its initial ones included. */
static Tokens *find_supplies(const Frame *frame, const bool *usable)
{
    const Net *net = frame->net;
    Tokens *supplies = COPY(Tokens, frame->marking, net->places.count);
    uint32_t *unlimited = NEW(uint32_t, net->places.count); /* producers with no limit as yet */
    bool *limited = NEW(bool, net->transitions.count);
    Heap known = {0};
    EACH (const Arc, arc, net->arcs)
        unlimited[arc->place] += arc->kind == ARC_OUTPUT && usable[arc->transition];
    for (PlaceId p = 0; p < net->places.count; p++)
        if (!unlimited[p])
            heap_push(&known, (HeapItem){supplies[p], p, p});
    while (known.count) {
        HeapItem place = heap_pop(&known);
        ArcSpan consumers = net_consumers(net, place.id);
        EACH (const Arc, consumer, consumers) {
            TransitionId t = consumer->transition;
            ArcSpan outputs = usable[t] && !limited[t] ? net_outputs(net, t) : (ArcSpan){0};
            limited[t] = true;
            EACH (const Arc, arc, outputs) {
                Tokens given = 0, *supply = &supplies[arc->place];
                if (!__builtin_mul_overflow(place.key / consumer->weight, arc->weight, &given) &&
                    !__builtin_add_overflow(*supply, given, supply) && !--unlimited[arc->place])
                    heap_push(&known, (HeapItem){*supply, arc->place, arc->place});
            }
        }
    }
    for (PlaceId p = 0; p < net->places.count; p++)
        supplies[p] = unlimited[p] ? TOKENS_ANY : supplies[p];
    free(unlimited);
    free(limited);
    free(known.at);
    return supplies;
}

/* Strikes the transitions that would take what the goal needs, and what cannot be replaced. */
static bool strike_spendthrifts(const Structure *structure, bool *usable)
{
    Tokens *supplies = find_supplies(&structure->frame, usable);
    bool struck = false;
    EACH (const Arc, arc, structure->frame.net->arcs)
        if (arc->kind == ARC_INPUT && usable[arc->transition] &&
            supplies[arc->place] != TOKENS_ANY &&
            arc->weight > supplies[arc->place] - MAX(structure->ranges[arc->place].least, 0) &&
            !frame_forces(&structure->frame, arc->transition)) {
            usable[arc->transition] = false;
            struck = true;
        }
    free(supplies);
    return struck;
}

static void strike_unreachable(const Frame *frame, bool *usable)
{
    Earliest earliest = earliest_new(frame);
    earliest.usable = usable;
    earliest_from_start(&earliest);
    for (TransitionId t = 0; t < frame->net->transitions.count; t++)
        usable[t] &= earliest.firing[t] != TICKS_NEVER;
    earliest_free(&earliest);
}

/* What one pass strikes can make more of the net irrelevant. */
static void strike_irrelevant(const Structure *structure, bool eager, bool *usable)
{
    const int most_passes = 4;
    bool struck = true, cuts = structure_uses(structure, SHORTCUT_DETOURS) &&
                               !goal_counts_firings(structure->goal);
    for (int pass = 1; struck; pass++) {
        Relevance relevance = relevance_find(structure, eager, usable);
        memcpy(usable, relevance.relevant,
               structure->frame.net->transitions.count * sizeof *usable);
        struck = cuts && pass < most_passes &&
                 (strike_spendthrifts(structure, usable) || detours_strike(&relevance, usable));
        relevance_free(&relevance);
    }
}

Reduction reduction_new(const Scoreboard *scores)
{
    const Structure *structure = scores->structure;
    size_t count = structure->frame.net->transitions.count;
    bool idle = bounds_are_idle(scores);
    Reduction reduction = {idle && (!structure->frame.rules.safe || structure->stays_safe),
                           memset(NEW(bool, count), true, count * sizeof(bool))};
    if (relevance_applies(structure))
        strike_irrelevant(structure, idle, reduction.usable);
    if (structure_uses(structure, SHORTCUT_RELEVANCE))
        strike_unreachable(&structure->frame, reduction.usable);
    return reduction;
}

void reduction_free(Reduction *reduction)
{
    free(reduction->usable);
}
