/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The relaxation has an event for each n-th firing that every run makes: a landmark. Each follows
 * the firing that must have supplied its tokens, and while its clock runs it holds its inputs'
 * share of every invariant. All else that the net can do is left out. */
#include <inttypes.h>
#include <stdlib.h>

#include "sim/earliest.h"
#include "solve/derived/derived.h"
#include "solve/tasks/scheduler.h"

enum { MOST_EVENTS = 3000, MOST_EFFORT = 50000000 };

typedef struct {
    TransitionId transition;
    Tokens number;
} Firing;

typedef struct {
    Id first, second;
} Precedence;

typedef struct {
    const Structure *structure;
    const Net *net;
    const bool *usable;
    Store known;
    VECTOR(Firing) events;
    VECTOR(Precedence) precedences;
    TransitionId *first_suppliers; /* for each place, plus one once it is known */
    size_t effort;
} Landmarks;

static Id event_for(Landmarks *landmarks, Firing firing)
{
    int64_t key[] = {firing.transition, firing.number};
    if (landmarks->events.count >= MOST_EVENTS || firing.transition == NO_ID)
        return NO_ID;
    Id id = store_add(&landmarks->known, key, sizeof key);
    if (id == landmarks->events.count)
        PUSH(landmarks->events, firing);
    return id;
}

/* The one transition that can fire before the empty place has ever been filled, if there is just
 * one. */
static TransitionId first_supplier(Landmarks *landmarks, PlaceId place)
{
    const Net *net = landmarks->net;
    if (landmarks->first_suppliers[place] ||
        (landmarks->effort += 20 * net->arcs.count) > MOST_EFFORT)
        return landmarks->first_suppliers[place] - 1;
    ArcSpan producers = net_producers(net, place);
    bool *others = COPY(bool, landmarks->usable, net->transitions.count);
    Earliest earliest = earliest_new(&landmarks->structure->frame);
    TransitionId found = NO_ID;
    size_t count = 0;
    EACH (const Arc, arc, producers)
        others[arc->transition] = false;
    earliest.usable = others;
    earliest_from_start(&earliest);
    EACH (const Arc, arc, producers)
        if (landmarks->usable[arc->transition] && !earliest.obstacles[arc->transition] && !count++)
            found = arc->transition;
    earliest_free(&earliest);
    free(others);
    return (landmarks->first_suppliers[place] = count == 1 ? found + 1 : 0) - 1;
}

/* The firing that brings the place's supply, its initial tokens included, up to the amount. */
static Id supplier_of(Landmarks *landmarks, PlaceId place, Tokens amount)
{
    ArcSpan producers = net_producers(landmarks->net, place);
    Tokens initial = landmarks->structure->frame.marking[place], gain = 0;
    Firing only = {NO_ID, 0};
    size_t count = 0;
    if (amount <= initial)
        return NO_ID;
    EACH (const Arc, arc, producers)
        if (landmarks->usable[arc->transition] &&
            (gain = net_effect(landmarks->net, arc->transition, place)) > 0 && !count++)
            only = (Firing){arc->transition, (amount - initial - 1) / gain + 1};
    return event_for(landmarks,
                     count == 1 ? only
                                : (Firing){initial ? NO_ID : first_supplier(landmarks, place), 1});
}

static void precede(Landmarks *landmarks, Id first, Id second)
{
    if (first != NO_ID)
        PUSH(landmarks->precedences, (Precedence){first, second});
}

static void find_causes(Landmarks *landmarks, Id id)
{
    Firing firing = landmarks->events.at[id];
    ArcSpan needs = transition_arcs(landmarks->net, firing.transition, ARC_INPUT, ARC_READ);
    Id before = firing.number > 1
                    ? event_for(landmarks, (Firing){firing.transition, firing.number - 1})
                    : NO_ID;
    if (!landmarks->structure->frame.rules.many)
        precede(landmarks, before, id);
    EACH (const Arc, arc, needs) {
        Tokens used = MAX(0, -net_effect(landmarks->net, firing.transition, arc->place));
        Time amount = time_add(time_mul(time_whole(used), time_whole(firing.number - 1)),
                               time_whole(arc->weight));
        if (time_fits(amount))
            precede(landmarks, supplier_of(landmarks, arc->place, amount.num), id);
    }
}

static Bounds wait_of(const Landmarks *landmarks, Firing firing)
{
    const Frame *frame = &landmarks->structure->frame;
    Bounds bounds = frame->bounds[firing.transition];
    Ticks left =
        bounds.low -
        (firing.number == 1 || frame->rules.many ? MAX(frame->clocks[firing.transition], 0) : 0);
    return (Bounds){MAX(left, 0), TICKS_NEVER, bounds.low_open && left >= 0, true};
}

/* For each transition, its arcs to the pools, as text. */
static void write_pools(const Landmarks *landmarks, Text *uses, Text *out)
{
    const Structure *structure = landmarks->structure;
    Tokens *demands = NEW(Tokens, landmarks->net->transitions.count);
    EACH (const Invariant, invariant, structure->invariants.all) {
        size_t pool = (size_t)(invariant - structure->invariants.all.at);
        if (invariant->tokens < 1 ||
            (landmarks->effort + pool * landmarks->net->arcs.count) > 2 * (size_t)MOST_EFFORT)
            continue;
        text_printf(out, "pl r%zu (%" PRId64 ")\n", pool, invariant->tokens);
        for (int writes = 0; writes < 2; writes++)
            EACH (const Weighted, term, invariant->terms) {
                ArcSpan takers = net_consumers(landmarks->net, term->id);
                EACH (const Arc, arc, takers) {
                    Tokens *demand = &demands[arc->transition];
                    if (!writes && arc->weight <= invariant->tokens / term->weight &&
                        (invariant->tokens == 1 ||
                         structure_has_own_tokens(structure, arc->transition)))
                        *demand = MIN(*demand + arc->weight * term->weight, invariant->tokens);
                    if (writes && *demand)
                        text_printf(&uses[arc->transition], " r%zu*%" PRId64, pool, *demand);
                    *demand = writes ? 0 : *demand;
                }
            }
    }
    free(demands);
}

/* Each event is a start, which its causes enable, and an end. */
static void write_net(const Landmarks *landmarks, Text *out, Text *goal)
{
    Text *uses = NEW(Text, landmarks->net->transitions.count);
    write_pools(landmarks, uses, out);
    for (Id id = 0; id < landmarks->events.count; id++) {
        Firing firing = landmarks->events.at[id];
        Bounds wait = wait_of(landmarks, firing);
        const char *held = wait.low ? text_string(&uses[firing.transition]) : "";
        text_printf(out, "pl a%u (1)\ntr s%u a%u%s -> b%u\ntr e%u", id, id, id, held, id, id);
        derived_write_interval(wait, out);
        text_printf(out, " b%u -> c%u%s\n", id, id, held);
        text_printf(goal, " c%u", id);
    }
    EACH (const Precedence, it, landmarks->precedences)
        text_printf(out, "pl l%zu e%u -> s%u\n", (size_t)(it - landmarks->precedences.at),
                    it->first, it->second);
    for (TransitionId t = 0; t < landmarks->net->transitions.count; t++)
        text_free(&uses[t]);
    free(uses);
}

typedef struct {
    Scoreboard *scores;
    Derived *derived;
} Relaxation;

static void *begin(Scoreboard *scores, const Reduction *reduction)
{
    static const Method *const METHODS[] = {&METHOD_SCHEDULER, NULL};
    const Structure *structure = scores->structure;
    const Net *net = structure->frame.net;
    if (!structure_uses(structure, SHORTCUT_DERIVED) || scores->now.obstacle < OBSTACLE_STOPWATCH ||
        !(net->features & FEATURE_TIME))
        return NULL;
    Landmarks landmarks = {structure, net, reduction->usable,
                           .first_suppliers = NEW(TransitionId, net->places.count)};
    Text text = {0}, goal = {0};
    for (PlaceId p = 0; p < net->places.count; p++)
        supplier_of(&landmarks, p, structure->ranges[p].least);
    for (Id id = 0; id < landmarks.events.count; id++)
        find_causes(&landmarks, id);
    write_net(&landmarks, &text, &goal);
    Derived *derived = landmarks.events.count
                           ? derived_new(text.chars, goal.chars, (Rules){0}, METHODS, scores->watch)
                           : NULL;
    store_free(&landmarks.known);
    free(landmarks.events.at);
    free(landmarks.precedences.at);
    free(landmarks.first_suppliers);
    text_free(&text);
    text_free(&goal);
    return derived ? COPY(Relaxation, (&(Relaxation){scores, derived}), 1) : NULL;
}

static bool work(void *state, Effort effort)
{
    Relaxation *relaxation = state;
    bool goes_on = derived_work(relaxation->derived, scoreboard_cutoff(relaxation->scores), effort);
    const Scoreboard *inner = derived_scoreboard(relaxation->derived);
    scoreboard_raise(relaxation->scores, MIN(inner->now.bound, inner->ceiling), PROOF_LANDMARKS);
    return goes_on && inner->now.best > relaxation->scores->now.bound;
}

static void prepare(void *state)
{
    derived_prepare(((Relaxation *)state)->derived);
}

static void end(void *state)
{
    derived_free(((Relaxation *)state)->derived);
    free(state);
}

static unsigned share(const void *state)
{
    (void)state;
    return FULL_SHARE / 2;
}

const Method METHOD_RELAXATION = {
    .begin = begin, .work = work, .end = end, .prepare = prepare, .share = share, .wait = 20000000};
