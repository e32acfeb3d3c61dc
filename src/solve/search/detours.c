/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A token is followed through the places of an invariant. A transition is a detour if each of its
 * firings lies on a loop that starts at one place, the rest: its input, if the token must come back
 * there or may as well have stayed, or its output, if the token must have come from there. The
 * token of a source rests outside the net. */
#include "solve/search/detours.h"

#include <stdlib.h>

enum { MOST_EFFORT = 5000000 };

/* How a transition moves the token. */
typedef struct {
    TransitionId transition;
    PlaceId from, to;
} Hop;

typedef struct {
    const Relevance *relevance;
    const Structure *structure;
    const Net *net;
    const bool *usable;
    const Invariant *invariant;
    bool *follows; /* for each place: it is one of the invariant's */
    PlaceId rest;  /* one past the last place for outside the net */
    IdList body;   /* the loop's other places */
    bool *in_body;
    VECTOR(Hop) hops;
    Tokens *gains; /* for each place: room for largest_gain() */
    size_t effort;
} Loop;

static bool rests_outside(const Loop *loop)
{
    return loop->rest == loop->net->places.count;
}

/* The one place of the invariant among the arcs, if it is given or taken one token. */
static PlaceId only_followed(Loop *loop, ArcSpan arcs)
{
    PlaceId found = NO_ID;
    loop->effort += arcs.count;
    EACH (const Arc, arc, arcs) {
        if (!loop->follows[arc->place])
            continue;
        if (found != NO_ID || arc->weight != 1)
            return NO_ID;
        found = arc->place;
    }
    return found;
}

static bool find_hop(Loop *loop, TransitionId transition, Hop *hop)
{
    *hop = (Hop){transition, only_followed(loop, net_inputs(loop->net, transition)),
                 only_followed(loop, net_outputs(loop->net, transition))};
    return hop->from != NO_ID && hop->to != NO_ID;
}

static void add_hop(Loop *loop, Hop hop, bool forward)
{
    PlaceId next = forward ? hop.to : hop.from;
    PUSH(loop->hops, hop);
    if (next == loop->rest || loop->in_body[next])
        return;
    loop->in_body[next] = true;
    PUSH(loop->body, next);
}

/* Whether the run may end with the token in the place, and would miss it if it rested instead. */
static bool goal_minds(const Loop *loop, PlaceId place)
{
    const Wishes *wants = loop->relevance->goal_wants;
    return !rests_outside(loop) && !loop->structure->emptied[place] &&
           (wants[place] & WANTS_MORE || wants[loop->rest] & WANTS_FEWER);
}

/* Gathers every way on from the first hop to the rest, or every way from the rest to it. */
static bool trace(Loop *loop, bool forward)
{
    for (size_t i = 0; i < loop->body.count; i++) {
        PlaceId place = loop->body.at[i];
        ArcSpan arcs = forward ? net_consumers(loop->net, place) : net_producers(loop->net, place);
        Hop hop;
        if (forward ? goal_minds(loop, place) : loop->structure->frame.marking[place] > 0)
            return false;
        EACH (const Arc, arc, arcs) {
            if (!loop->usable[arc->transition])
                continue;
            if (loop->effort > MOST_EFFORT || !find_hop(loop, arc->transition, &hop))
                return false;
            add_hop(loop, hop, forward);
        }
    }
    return true;
}

/* Several tokens share clocks, so one can be left out of a place only if all are. */
static bool is_private(Loop *loop)
{
    Hop hop;
    EACH (const Id, place, loop->body) {
        ArcSpan producers = net_producers(loop->net, *place);
        if (loop->structure->frame.marking[*place])
            return false;
        EACH (const Arc, arc, producers)
            if (loop->usable[arc->transition] && arc->transition != loop->hops.at->transition &&
                !(find_hop(loop, arc->transition, &hop) && loop->in_body[hop.from]))
                return false;
    }
    return true;
}

/* Whether no transition minds that the token is in the rest when it would have been in the body. */
static bool may_rest(Loop *loop)
{
    for (size_t i = 0; i < loop->body.count + !rests_outside(loop); i++) {
        bool is_rest = i == loop->body.count;
        ArcSpan arcs = place_arcs(loop->net, is_rest ? loop->rest : loop->body.at[i],
                                  is_rest ? ARC_INPUT : ARC_READ, ARC_INHIBITOR);
        loop->effort += arcs.count;
        EACH (const Arc, arc, arcs)
            if (loop->usable[arc->transition] && arc->transition != loop->hops.at->transition &&
                relevance_of_guard(loop->relevance, arc) & (is_rest ? WANTS_FEWER : WANTS_MORE))
                return false;
    }
    return rests_outside(loop) || !structure_may_overflow(loop->structure, loop->rest);
}

/* Whether some way from the rest along the hops adds to the place, or with sign -1 takes from it.
 */
static bool may_gain(Loop *loop, PlaceId place, Tokens sign)
{
    const Tokens unreached = INT64_MIN;
    EACH (const Id, inside, loop->body)
        loop->gains[*inside] = unreached;
    loop->gains[loop->rest] = 0;
    for (bool rising = true; rising;) {
        rising = false;
        EACH (const Hop, hop, loop->hops) {
            Tokens gain = 0;
            if (loop->gains[hop->from] == unreached)
                continue;
            if (++loop->effort > MOST_EFFORT ||
                __builtin_add_overflow(loop->gains[hop->from],
                                       sign * net_effect(loop->net, hop->transition, place),
                                       &gain) ||
                gain > 0)
                return true;
            rising |= gain > loop->gains[hop->to];
            loop->gains[hop->to] = MAX(loop->gains[hop->to], gain);
        }
    }
    return false;
}

/* Whether the hops can only hinder, in the places outside the invariant. */
static bool only_hinders(Loop *loop)
{
    EACH (const Hop, hop, loop->hops) {
        ArcSpan arcs = transition_arcs(loop->net, hop->transition, ARC_INPUT, ARC_OUTPUT);
        EACH (const Arc, arc, arcs) {
            Wishes wants = loop->relevance->wants[arc->place];
            if (!wants || loop->follows[arc->place] || arc->kind == ARC_READ ||
                arc->kind == ARC_INHIBITOR)
                continue;
            if (wants == WANTS_SAME ||
                place_arcs(loop->net, arc->place, ARC_RESET, ARC_RESET).count ||
                may_gain(loop, arc->place, wants == WANTS_MORE ? 1 : -1))
                return false;
        }
    }
    return true;
}

static void begin_loop(Loop *loop, Hop first, bool forward)
{
    EACH (const Id, place, loop->body)
        loop->in_body[*place] = false;
    loop->body.count = loop->hops.count = 0;
    loop->rest = forward ? first.from : first.to;
    add_hop(loop, first, forward);
}

static bool is_detour(Loop *loop, Hop first, bool forward)
{
    begin_loop(loop, first, forward);
    /* Most transitions are told from detours by what they do themselves. */
    if ((forward && !only_hinders(loop)) || !trace(loop, forward))
        return false;
    return (loop->invariant->tokens == 1 || (forward && is_private(loop))) && only_hinders(loop) &&
           may_rest(loop);
}

static bool strike_within(Loop *loop, bool *usable)
{
    bool struck = false;
    Hop hop;
    EACH (const Weighted, term, loop->invariant->terms) {
        ArcSpan consumers = net_consumers(loop->net, term->id);
        EACH (const Arc, arc, consumers) {
            TransitionId t = arc->transition;
            if (loop->effort > MOST_EFFORT || !usable[t] ||
                frame_forces(&loop->structure->frame, t) || !find_hop(loop, t, &hop))
                continue;
            usable[t] = !is_detour(loop, hop, true) && !is_detour(loop, hop, false);
            struck |= !usable[t];
        }
    }
    return struck;
}

static Loop loop_new(const Relevance *relevance, const bool *usable)
{
    const Net *net = relevance->structure->frame.net;
    return (Loop){relevance,
                  relevance->structure,
                  net,
                  usable,
                  .follows = NEW(bool, net->places.count),
                  .in_body = NEW(bool, net->places.count),
                  .gains = NEW(Tokens, net->places.count + 1)};
}

static void loop_free(Loop *loop)
{
    free(loop->follows);
    free(loop->in_body);
    free(loop->gains);
    free(loop->body.at);
    free(loop->hops.at);
}

bool detours_strike(const Relevance *relevance, bool *usable)
{
    Loop loop = loop_new(relevance, usable);
    bool struck = false;
    EACH (const Invariant, invariant, relevance->structure->invariants.all) {
        loop.invariant = invariant;
        EACH (const Weighted, term, invariant->terms)
            loop.follows[term->id] = true;
        struck |= invariant->tokens > 0 && strike_within(&loop, usable);
        EACH (const Weighted, term, invariant->terms)
            loop.follows[term->id] = false;
    }
    loop_free(&loop);
    return struck;
}

/* No invariant has a source's tokens, so their way is a guess, which trace() checks: on to the
 * output that is least like a resource. */
static void guess_way(Loop *loop, PlaceId first, IdList *way)
{
    const Tokens *ceilings = loop->structure->ceilings;
    PUSH(*way, first);
    loop->follows[first] = true;
    for (size_t i = 0; i < way->count && loop->effort <= MOST_EFFORT; i++) {
        ArcSpan consumers = net_consumers(loop->net, way->at[i]);
        EACH (const Arc, consumer, consumers) {
            ArcSpan outputs = loop->usable[consumer->transition]
                                  ? net_outputs(loop->net, consumer->transition)
                                  : (ArcSpan){0};
            PlaceId next = NO_ID;
            loop->effort += 1 + outputs.count;
            EACH (const Arc, arc, outputs)
                next = next == NO_ID || ceilings[arc->place] > ceilings[next] ? arc->place : next;
            if (next != NO_ID && !loop->follows[next]) {
                loop->follows[next] = true;
                PUSH(*way, next);
            }
        }
    }
}

/* Whether no token of the body runs a clock for another. */
static bool keeps_clocks_apart(const Loop *loop)
{
    const Frame *frame = &loop->structure->frame;
    EACH (const Hop, hop, loop->hops)
        if (hop->from != loop->rest && !frame->rules.safe &&
            loop->structure->ceilings[hop->from] > 1 &&
            (bounds_wait(frame->bounds[hop->transition]) ||
             relevance_pins_clock(loop->relevance, hop->transition)))
            return false;
    return true;
}

static Tokens tokens_needed(const Loop *loop)
{
    Tokens needed = 0;
    EACH (const Inequality, sum, loop->structure->common.sums)
        EACH (const Weighted, term, sum->terms)
            if (term->weight > 0 && loop->in_body[term->id])
                return TOKENS_ANY;
    EACH (const Id, place, loop->body)
        if (__builtin_add_overflow(needed, MAX(loop->structure->ranges[*place].least, 0), &needed))
            return TOKENS_ANY;
    return needed;
}

/* A source that must keep its beat keeps its first firings, and their tokens wait longer. */
static Tokens limit_source(Loop *loop, const Arc *output)
{
    IdList way = {0};
    guess_way(loop, output->place, &way);
    begin_loop(loop, (Hop){output->transition, (PlaceId)loop->net->places.count, output->place},
               true);
    bool limited = !(relevance_pins_clock(loop->relevance, output->transition) &&
                     loop->relevance->wants[output->place] & WANTS_FEWER) &&
                   trace(loop, true) && is_private(loop) && keeps_clocks_apart(loop) &&
                   only_hinders(loop) && may_rest(loop);
    EACH (const Id, place, way)
        loop->follows[*place] = false;
    free(way.at);
    return limited ? tokens_needed(loop) : TOKENS_ANY;
}

void detours_limit_sources(const Relevance *slice, Tokens *limits)
{
    Loop loop = loop_new(slice, slice->relevant);
    for (TransitionId t = 0; t < loop.net->transitions.count; t++) {
        ArcSpan arcs = transition_arcs(loop.net, t, ARC_INPUT, ARC_OUTPUT);
        bool is_plain = arcs.count == 1 && arcs.at->kind == ARC_OUTPUT && arcs.at->weight == 1;
        limits[t] =
            is_plain && slice->relevant[t] && structure_uses(slice->structure, SHORTCUT_DETOURS)
                ? limit_source(&loop, arcs.at)
                : TOKENS_ANY;
    }
    loop_free(&loop);
}
