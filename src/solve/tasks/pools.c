/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/tasks/pools.h"

enum { MOST_EFFORT = 20000000, DEEPEST_SEARCH = 1000 };

static const Tokens LARGEST_AMOUNT = INT64_C(1) << 40;

typedef struct {
    const Unfolding *unfolding;
    Pool pool;
    Id *hold_of; /* for each event; valid if that hold names it */
    size_t *visited,
        visit; /* for each slot: `visit` once it has failed, visit + 1 once it has succeeded */
    EventId release;
    Tokens amount;
    IdList found; /* holds */
    size_t effort;
} Matcher;

static Hold *open_hold(const Matcher *matcher, EventId event)
{
    Id id = matcher->hold_of[event];
    Hold *hold = id < matcher->pool.holds.count ? &matcher->pool.holds.at[id] : NULL;
    if (!hold || hold->acquire != event || hold->demand != matcher->amount)
        return NULL;
    EACH (const Id, other, hold->releases)
        if (!events_exclusive(matcher->unfolding, *other, matcher->release))
            return NULL;
    return hold;
}

static bool trace_slot(Matcher *matcher, SlotId id, int depth);

/* Whether one of the event's tokens surely comes from an event that acquired. */
static bool trace_inputs(Matcher *matcher, EventId event, int depth)
{
    EACH (const Id, slot, matcher->unfolding->events.at[event].takes)
        if (trace_slot(matcher, *slot, depth + 1))
            return true;
    return false;
}

static bool trace_slot(Matcher *matcher, SlotId id, int depth)
{
    const Slot *slot = &matcher->unfolding->slots.at[id];
    if (matcher->visited[id] >= matcher->visit)
        return matcher->visited[id] > matcher->visit;
    size_t before = matcher->found.count;
    bool traced =
        slot->producers.count && depth < DEEPEST_SEARCH && ++matcher->effort < MOST_EFFORT;
    for (size_t i = 0; traced && i < slot->producers.count; i++) {
        EventId producer = slot->producers.at[i];
        if (open_hold(matcher, producer))
            PUSH(matcher->found, matcher->hold_of[producer]);
        else
            traced = trace_inputs(matcher, producer, depth);
    }
    /* Dropping what was found also voids the successes that rested on it. */
    if (!traced && matcher->found.count > before) {
        matcher->found.count = before;
        matcher->visit += 2;
    }
    matcher->visited[id] = matcher->visit + traced;
    return traced;
}

static Hold *add_hold(Matcher *matcher, EventId acquire, Tokens demand)
{
    PUSH(matcher->pool.holds, (Hold){.acquire = acquire, .demand = demand});
    return &LAST(matcher->pool.holds);
}

static void match_release(Matcher *matcher, EventId release, Tokens amount)
{
    matcher->release = release;
    matcher->amount = amount;
    matcher->found.count = 0;
    matcher->visit += 2;
    if (!trace_inputs(matcher, release, 0)) {
        Hold *hold = add_hold(matcher, NO_ID, amount);
        PUSH(hold->releases, release);
        matcher->pool.capacity += amount;
    }
    EACH (const Id, id, matcher->found) {
        IdList *releases = &matcher->pool.holds.at[*id].releases;
        if (!ids_hold(IDS(*releases), release))
            PUSH(*releases, release);
    }
}

/* The events of the transitions that take from the places or fill them, in causal order. */
static IdList events_around(const Unfolding *unfolding, IdSpan places)
{
    const Net *net = unfolding->structure->frame.net;
    IdList events = {0};

    EACH (const Id, place, places) {
        ArcSpan arcs = place_arcs(net, *place, ARC_INPUT, ARC_OUTPUT);
        EACH (const Arc, arc, arcs)
            if (arc->kind == ARC_INPUT || arc->kind == ARC_OUTPUT)
                EACH (const Id, event, unfolding->events_of[arc->transition])
                    PUSH(events, *event);
    }
    ids_sort_unique(&events);
    return events;
}

/* The pool of the places' tokens, or with `room` that of their room, leaving out what is free at
 * first.
 */
static Pool match(Matcher *matcher, IdSpan places, bool room)
{
    const Net *net = matcher->unfolding->structure->frame.net;
    IdList events = events_around(matcher->unfolding, places);
    matcher->pool = (Pool){.enables = true};
    EACH (const Id, event, events) {
        TransitionId transition = matcher->unfolding->events.at[*event].transition;
        Tokens taken = 0, put = 0;
        EACH (const Id, place, places) {
            taken += net_weight(net, transition, ARC_INPUT, *place);
            put += net_weight(net, transition, ARC_OUTPUT, *place);
        }
        Tokens gain = room ? taken - put : put - taken, borrowed = room ? 0 : MIN(taken, put);
        if (gain > 0)
            match_release(matcher, *event, gain);
        if (borrowed) {
            Hold *hold = add_hold(matcher, *event, borrowed);
            PUSH(hold->releases, *event);
        }
        if (gain < 0) {
            matcher->hold_of[*event] = (Id)matcher->pool.holds.count;
            add_hold(matcher, *event, -gain);
        }
    }
    free(events.at);
    return matcher->pool;
}

static void pool_free(Pool *pool)
{
    EACH (Hold, hold, pool->holds)
        free(hold->releases.at);
    free(pool->holds.at);
}

/* The most that the place can hold, because every firing that fills it is inhibited by it. */
static Tokens inhibited_ceiling(const Unfolding *unfolding, PlaceId place)
{
    const Net *net = unfolding->structure->frame.net;
    ArcSpan producers = net_producers(net, place);
    Tokens ceiling = unfolding->structure->frame.marking[place];
    EACH (const Arc, arc, producers) {
        Tokens gain = net_effect(net, arc->transition, place),
               inhibitor = net_weight(net, arc->transition, ARC_INHIBITOR, place);
        if (gain <= 0 || !unfolding->usable[arc->transition])
            continue;
        if (!inhibitor)
            return TOKENS_ANY;
        ceiling = MAX(ceiling, inhibitor - 1 + gain);
    }
    return ceiling;
}

static void keep_if(Pools *pools, Pool pool, bool wanted)
{
    pool.unary = true;
    EACH (const Hold, hold, pool.holds)
        pool.unary &= 2 * hold->demand > pool.capacity;
    if (wanted && pool.holds.count)
        PUSH(*pools, pool);
    else
        pool_free(&pool);
}

static bool is_borrowed(const Pool *pool)
{
    EACH (const Hold, hold, pool->holds)
        if (hold->releases.count && hold->releases.at[0] == hold->acquire)
            return true;
    return false;
}

static void add_pools(Matcher *matcher, PlaceId place, Pools *pools)
{
    const Unfolding *unfolding = matcher->unfolding;
    const Frame *frame = &unfolding->structure->frame;
    if (unfolding->setups.setup_of[place] != NO_ID ||
        (!unfolding->shared[place] && unfolding->slots_of[place].count <= 1))
        return;
    Tokens initial = frame->marking[place], inhibited = inhibited_ceiling(unfolding, place),
           ceiling = MIN(inhibited, frame->rules.safe ? 1 : TOKENS_ANY);
    if (!unfolding->shared[place] && ceiling == TOKENS_ANY)
        return;
    Pool tokens = match(matcher, (IdSpan){&place, 1}, false), room = {0};
    tokens.capacity += initial;
    /* Each of the two may imply the other: tokens that only come back never overflow, and tokens
     * that are only taken by those who brought them never run short. */
    bool overflows = tokens.capacity > ceiling;
    if (overflows)
        room = match(matcher, (IdSpan){&place, 1}, true);
    bool runs_short =
        unfolding->shared[place] && (!overflows || room.capacity > initial || is_borrowed(&tokens));
    room.capacity += overflows ? ceiling - initial : 0;
    room.enables = inhibited == 1;
    /* A stock that nothing refills is a sum, and not a matter of dates. */
    keep_if(pools, tokens, runs_short && net_producers(frame->net, place).count);
    keep_if(pools, room, overflows);
}

/* Its states count only if every release is matched; otherwise it is a plain pool, which is a
 * relaxation. */
static void add_setup_pool(Matcher *matcher, const Setup *setup, Pools *pools)
{
    Pool pool = match(matcher, IDS(setup->places), false);
    EACH (const Id, place, setup->places)
        pool.capacity += matcher->unfolding->structure->frame.marking[*place];
    pool.setup = pool.capacity == 1 ? setup : NULL;
    keep_if(pools, pool, true);
}

bool pools_find(const Unfolding *unfolding, Pools *pools)
{
    const Frame *frame = &unfolding->structure->frame;
    EACH (const Arc, arc, frame->net->arcs)
        if (arc->weight > LARGEST_AMOUNT)
            return false;
    Matcher matcher = {.unfolding = unfolding,
                       .hold_of = NEW(Id, unfolding->events.count),
                       .visited = NEW(size_t, unfolding->slots.count)};
    for (PlaceId p = 0; p < frame->net->places.count; p++)
        add_pools(&matcher, p, pools);
    EACH (const Setup, setup, unfolding->setups.all)
        add_setup_pool(&matcher, setup, pools);
    free(matcher.hold_of);
    free(matcher.visited);
    free(matcher.found.at);
    return true;
}

void pools_free(Pools *pools)
{
    EACH (Pool, pool, *pools)
        pool_free(pool);
    free(pools->at);
}
