/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/tasks/unfold.h"

enum {
    MOST_EVENTS = 200000,
    MOST_SLOTS = 600000,
    MOST_SLOTS_IN_A_PLACE = 5000,
    MOST_EFFORT = 40000000
};

typedef struct {
    Unfolding *unfolding;
    const Net *net;
    uint32_t
        *waiting; /* for each place and then each transition: what must be unfolded before it */
    IdList ready;
    bool *ordered;   /* for each place: its slots fill in order */
    PlaceId trouble; /* the place to share next */
    size_t effort;
} Builder;

static bool contexts_conflict(const Context *a, const Context *b)
{
    EACH (const Commitment, one, *a)
        EACH (const Commitment, other, *b)
            if (one->slot == other->slot && one->event != other->event)
                return true;
    return false;
}

bool events_exclusive(const Unfolding *unfolding, EventId a, EventId b)
{
    return contexts_conflict(&unfolding->events.at[a].context, &unfolding->events.at[b].context);
}

static bool context_holds(const Context *context, Commitment wanted)
{
    EACH (const Commitment, commitment, *context)
        if (commitment->slot == wanted.slot && commitment->event == wanted.event)
            return true;
    return false;
}

/* A context may forget commitments: that only makes fewer events seem exclusive. */
static void context_add(Context *context, Commitment commitment)
{
    const size_t longest = 32;
    if (context->count < longest && !context_holds(context, commitment))
        PUSH(*context, commitment);
}

static size_t count_usable(const Builder *builder, ArcSpan arcs)
{
    size_t count = 0;
    EACH (const Arc, arc, arcs)
        count += builder->unfolding->usable[arc->transition];
    return count;
}

static bool is_flow(const Builder *builder, const Arc *arc)
{
    return !builder->unfolding->shared[arc->place] && builder->unfolding->usable[arc->transition];
}

static size_t count_flow(const Builder *builder, ArcSpan arcs)
{
    size_t count = 0;
    EACH (const Arc, arc, arcs)
        count += is_flow(builder, arc);
    return count;
}

static bool can_join(Builder *builder, const Slot *slot, EventId producer)
{
    builder->effort += 1 + slot->producers.count;
    EACH (const Id, other, slot->producers)
        if (!events_exclusive(builder->unfolding, *other, producer))
            return false;
    return slot->producers.count > 0;
}

static void add_token(Builder *builder, PlaceId place, EventId producer)
{
    Unfolding *unfolding = builder->unfolding;
    IdList *slots = &unfolding->slots_of[place];
    const Context *context =
        producer == NO_ID ? &(Context){0} : &unfolding->events.at[producer].context;
    for (size_t i = 0; context->count && !builder->ordered[place] && i < slots->count; i++) {
        Slot *slot = &unfolding->slots.at[slots->at[i]];
        if (!can_join(builder, slot, producer))
            continue;
        size_t kept = 0;
        EACH (const Commitment, commitment, slot->context)
            if (context_holds(context, *commitment))
                slot->context.at[kept++] = *commitment;
        slot->context.count = kept;
        PUSH(slot->producers, producer);
        return;
    }
    Slot slot = {.place = place,
                 .previous = builder->ordered[place] && slots->count ? LAST(*slots) : NO_ID};
    if (producer != NO_ID)
        PUSH(slot.producers, producer);
    EACH (const Commitment, commitment, *context)
        PUSH(slot.context, *commitment);
    PUSH(*slots, (Id)unfolding->slots.count);
    PUSH(unfolding->slots, slot);
}

static bool unfold_place(Builder *builder, PlaceId place)
{
    Unfolding *unfolding = builder->unfolding;
    ArcSpan producers = net_producers(builder->net, place);
    Tokens initial = unfolding->structure->frame.marking[place], total = initial;
    size_t sources = 0;
    builder->ordered[place] = true;
    EACH (const Arc, arc, producers) {
        const IdList *events = &unfolding->events_of[arc->transition];
        if (!events->count)
            continue;
        total += MIN(arc->weight, (Tokens)MOST_SLOTS) * (Tokens)events->count;
        builder->ordered[place] &=
            ++sources == 1 &&
            (events->count == 1 || unfolding->events.at[LAST(*events)].previous != NO_ID);
    }
    builder->trouble = place;
    if (total > MOST_SLOTS_IN_A_PLACE)
        return false;
    for (Tokens i = 0; i < initial; i++)
        add_token(builder, place, NO_ID);
    EACH (const Arc, arc, producers)
        EACH (const Id, event, unfolding->events_of[arc->transition])
            for (Tokens i = 0; i < arc->weight; i++)
                add_token(builder, place, *event);
    return true;
}

static void take_slot(Builder *builder, EventId id, SlotId slot_id)
{
    Event *event = &builder->unfolding->events.at[id];
    Slot *slot = &builder->unfolding->slots.at[slot_id];
    PUSH(event->takes, slot_id);
    PUSH(slot->consumers, id);
    if (count_usable(builder, net_consumers(builder->net, slot->place)) > 1)
        context_add(&event->context, (Commitment){slot_id, id});
    EACH (const Commitment, commitment, slot->context)
        context_add(&event->context, *commitment);
}

/* Firing number `index` takes the tokens of that rank from each input. */
static void add_event(Builder *builder, TransitionId transition, size_t index, bool in_order)
{
    Unfolding *unfolding = builder->unfolding;
    EventId id = (EventId)unfolding->events.count;
    PUSH(unfolding->events,
         (Event){.transition = transition, .previous = in_order && index ? id - 1 : NO_ID});
    PUSH(unfolding->events_of[transition], id);
    ArcSpan needs = transition_arcs(builder->net, transition, ARC_INPUT, ARC_READ);
    EACH (const Arc, arc, needs) {
        const IdList *slots = &unfolding->slots_of[arc->place];
        size_t weight = (size_t)arc->weight;
        if (!is_flow(builder, arc))
            continue;
        for (size_t i = 0; arc->kind == ARC_INPUT && i < weight; i++)
            take_slot(builder, id, slots->at[index * weight + i]);
        if (arc->kind == ARC_READ && weight <= slots->count &&
            (builder->ordered[arc->place] || weight == slots->count))
            PUSH(LAST(unfolding->events).reads, slots->at[weight - 1]);
    }
}

/* It must be clear which tokens each firing takes: all that there can be, or the next in order, or
 * else one firing stands for each token of a single input. */
static bool unfold_transition(Builder *builder, TransitionId transition)
{
    const Unfolding *unfolding = builder->unfolding;
    ArcSpan inputs = net_inputs(builder->net, transition);
    size_t firings = SIZE_MAX;
    bool in_order = true;
    EACH (const Arc, arc, inputs) {
        if (!is_flow(builder, arc))
            continue;
        size_t slots = unfolding->slots_of[arc->place].count;
        bool alone = count_usable(builder, net_consumers(builder->net, arc->place)) == 1;
        firings = MIN(firings, slots / (size_t)arc->weight);
        if (slots <= (size_t)arc->weight || (alone && builder->ordered[arc->place]))
            continue;
        /* One token can run the clocks of several transitions, and then no token explains a firing.
         */
        Bounds bounds = unfolding->structure->frame.bounds[transition];
        bool waits = bounds_wait(bounds);
        bool token_by_token =
            arc->weight == 1 && count_flow(builder, inputs) == 1 && (alone || !waits);
        builder->trouble = arc->place;
        in_order = false;
        if (!token_by_token)
            return false;
    }
    builder->trouble = NO_ID;
    if (firings == SIZE_MAX) {
        builder->unfolding->repeating = transition;
        return false;
    }
    for (size_t i = 0; i < firings; i++)
        add_event(builder, transition, i, in_order);
    return true;
}

static void release(Builder *builder, Id node)
{
    if (--builder->waiting[node] == 0)
        PUSH(builder->ready, node);
}

/* A machine is marked at first and widely used, and sharing it leaves its users another input. */
static int64_t fitness_to_share(const Builder *builder, PlaceId place)
{
    ArcSpan consumers = net_consumers(builder->net, place);
    bool spare = true;
    EACH (const Arc, arc, consumers)
        spare &= !is_flow(builder, arc) ||
                 count_flow(builder, net_inputs(builder->net, arc->transition)) > 1;
    int64_t rank = 2 * spare + (builder->net->places.at[place].initial > 0);
    return (rank << 32) + (int64_t)place_arcs(builder->net, place, ARC_INPUT, ARC_OUTPUT).count;
}

static Id waiting_cause(const Builder *builder, Id node)
{
    Id places = (Id)builder->net->places.count;
    ArcSpan arcs = node < places
                       ? net_producers(builder->net, node)
                       : transition_arcs(builder->net, node - places, ARC_INPUT, ARC_READ);
    EACH (const Arc, arc, arcs) {
        Id cause = node < places ? places + arc->transition : arc->place;
        if (is_flow(builder, arc) && builder->waiting[cause])
            return cause;
    }
    return node;
}

/* Walks back from a node that still waits until the walk closes a cycle. */
static PlaceId place_on_cycle(const Builder *builder, Id node)
{
    Id ahead = node;
    do {
        node = waiting_cause(builder, node);
        ahead = waiting_cause(builder, waiting_cause(builder, ahead));
    } while (node != ahead);
    PlaceId best = NO_ID;
    do {
        if (node < builder->net->places.count &&
            (best == NO_ID || fitness_to_share(builder, node) > fitness_to_share(builder, best)))
            best = node;
        node = waiting_cause(builder, node);
    } while (node != ahead);
    return best;
}

static void clear(Unfolding *unfolding)
{
    EACH (Event, event, unfolding->events) {
        free(event->takes.at);
        free(event->reads.at);
        free(event->context.at);
    }
    EACH (Slot, slot, unfolding->slots) {
        free(slot->producers.at);
        free(slot->consumers.at);
        free(slot->context.at);
    }
    unfolding->events.count = unfolding->slots.count = 0;
    for (PlaceId p = 0; p < unfolding->structure->frame.net->places.count; p++)
        unfolding->slots_of[p].count = 0;
    for (TransitionId t = 0; t < unfolding->structure->frame.net->transitions.count; t++)
        unfolding->events_of[t].count = 0;
}

/* Unfolds all, or else names the place that stands in the way, if one does. */
static bool attempt(Builder *builder)
{
    const Net *net = builder->net;
    const Unfolding *unfolding = builder->unfolding;
    Id places = (Id)net->places.count, nodes = places + (Id)net->transitions.count;
    builder->ready.count = 0;
    builder->effort += nodes + net->arcs.count;
    for (Id node = 0; node < nodes; node++) {
        builder->waiting[node] = (uint32_t)count_flow(
            builder, node < places ? net_producers(net, node)
                                   : transition_arcs(net, node - places, ARC_INPUT, ARC_READ));
        if (!builder->waiting[node] &&
            (node < places ? !unfolding->shared[node] : unfolding->usable[node - places]))
            PUSH(builder->ready, node);
    }
    for (size_t next = 0; next < builder->ready.count; next++) {
        Id node = builder->ready.at[next];
        if (!(node < places ? unfold_place(builder, node)
                            : unfold_transition(builder, node - places)))
            return false;
        builder->trouble = NO_ID;
        if (unfolding->events.count > MOST_EVENTS || unfolding->slots.count > MOST_SLOTS ||
            builder->effort > MOST_EFFORT)
            return false;
        ArcSpan onward = node < places ? place_arcs(net, node, ARC_INPUT, ARC_READ)
                                       : net_outputs(net, node - places);
        EACH (const Arc, arc, onward)
            if (is_flow(builder, arc))
                release(builder, node < places ? places + arc->transition : arc->place);
    }
    for (Id node = 0; node < nodes; node++)
        if (builder->waiting[node]) {
            builder->trouble = place_on_cycle(builder, node);
            return false;
        }
    return true;
}

bool unfolding_build(Unfolding *unfolding, const Structure *structure, const bool *usable,
                     Watch *watch)
{
    const Net *net = structure->frame.net;
    *unfolding = (Unfolding){.structure = structure,
                             .usable = COPY(bool, usable, net->transitions.count),
                             .setups = setups_new(structure, usable),
                             .repeating = NO_ID,
                             .shared = NEW(bool, net->places.count),
                             .slots_of = NEW(IdList, net->places.count),
                             .events_of = NEW(IdList, net->transitions.count)};
    if (net->features & FEATURE_RESET)
        return false;
    EACH (const Arc, arc, net->arcs)
        if (unfolding->setups.moves[arc->transition]) {
            unfolding->usable[arc->transition] = false;
            unfolding->shared[arc->place] = true;
        }
    Builder builder = {.unfolding = unfolding,
                       .net = net,
                       .waiting = NEW(uint32_t, net_node_count(net)),
                       .ordered = NEW(bool, net->places.count)};
    bool built = false;
    while (!(built = attempt(&builder)) && builder.trouble != NO_ID &&
           builder.effort <= MOST_EFFORT && !watch_stops(watch)) {
        unfolding->shared[builder.trouble] = true;
        clear(unfolding);
    }
    free(builder.waiting);
    free(builder.ready.at);
    free(builder.ordered);
    return built && (unfolding->repeating =
                         setups_group(&unfolding->setups, structure, unfolding->shared)) == NO_ID;
}

void unfolding_free(Unfolding *unfolding)
{
    clear(unfolding);
    for (PlaceId p = 0; p < unfolding->structure->frame.net->places.count; p++)
        free(unfolding->slots_of[p].at);
    for (TransitionId t = 0; t < unfolding->structure->frame.net->transitions.count; t++)
        free(unfolding->events_of[t].at);
    free(unfolding->slots_of);
    free(unfolding->events_of);
    free(unfolding->shared);
    free(unfolding->usable);
    setups_free(&unfolding->setups);
    free(unfolding->events.at);
    free(unfolding->slots.at);
}

/* Of the transition's events whose tokens are there, the one whose tokens came first. */
static EventId next_event(const Unfolding *unfolding, TransitionId transition, const Ticks *dates,
                          const bool *taken)
{
    EventId best = NO_ID;
    Ticks soonest = TICKS_NEVER;
    EACH (const Id, event, unfolding->events_of[transition]) {
        Ticks ready = 0;
        EACH (const Id, slot, unfolding->events.at[*event].takes) {
            Ticks came = unfolding->slots.at[*slot].producers.count ? TICKS_NEVER : 0;
            EACH (const Id, producer, unfolding->slots.at[*slot].producers)
                came = dates[*producer] >= 0 ? dates[*producer] : came;
            ready = taken[*slot] ? TICKS_NEVER : MAX(ready, came);
        }
        best = ready < soonest ? *event : best;
        soonest = MIN(soonest, ready);
    }
    return best;
}

void unfolding_trace(const Unfolding *unfolding, const Schedule *run, Ticks *dates)
{
    const Frame *frame = &unfolding->structure->frame;
    bool *taken = NEW(bool, unfolding->slots.count);
    for (EventId e = 0; e < unfolding->events.count; e++)
        dates[e] = -1;
    for (size_t step = 0; step < run->steps.count; step++) {
        IdSpan members = schedule_members(run, step);
        Time ticks = time_div(time_sub(run->steps.at[step].date, frame->date), frame->tick);
        EACH (const Id, t, members) {
            EventId event = next_event(unfolding, *t, dates, taken);

            if (event == NO_ID || !time_fits(ticks))
                continue;
            dates[event] = ticks.num / ticks.den;
            EACH (const Id, slot, unfolding->events.at[event].takes)
                taken[*slot] = true;
        }
    }
    free(taken);
}
