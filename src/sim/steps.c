/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/steps.h"

static bool is_usable(const StepFinder *finder, TransitionId transition)
{
    return !finder->usable || finder->usable[transition];
}

/* Visits the members if they make a step. Otherwise the refusal says why not. */
static bool try_members(StepFinder *finder, Tokens *marking, Refusal *refusal)
{
    *refusal = (Refusal){0};
    if (finder->members.count > 1 && watch_stops(finder->watch))
        return false;
    if (finder->admits && !finder->admits(finder->context, IDS(finder->members)))
        return false;
    if (!stepper_fire(&finder->stepper, marking, IDS(finder->members), refusal)) {
        /* Its successors are beyond counting, so no exploration that met it is complete. */
        if (refusal->cause == REFUSED_OVERFLOW)
            finder->watch->stopped = STOP_LIMIT;
        return false;
    }
    finder->visit(finder->context, IDS(finder->members));
    stepper_revert(&finder->stepper, marking);
    return true;
}

/* The only refusal that a further member can lift. */
static bool needs_room(const Refusal *refusal)
{
    return refusal->cause == REFUSED_UNSAFE && refusal->tokens > 0;
}

static void visit_every(StepFinder *finder, Tokens *marking, size_t first)
{
    for (size_t i = first; i < finder->enabled.count; i++) {
        Refusal refusal;
        PUSH(finder->members, finder->enabled.at[i]);
        if (try_members(finder, marking, &refusal) || needs_room(&refusal))
            visit_every(finder, marking, i + 1);
        finder->members.count--;
    }
}

/* A step that cannot be taken apart is found from its lowest member, and none of its members can
 * fire alone. */
static void visit_needed(StepFinder *finder, Tokens *marking, TransitionId added)
{
    Refusal refusal, alone;
    PUSH(finder->members, added);
    if (!try_members(finder, marking, &refusal) && needs_room(&refusal)) {
        ArcSpan takers = net_consumers(finder->stepper.net, refusal.arc->place);
        EACH (const Arc, taker, takers) {
            TransitionId t = taker->transition;
            if (t > finder->members.at[0] && is_usable(finder, t) &&
                !stepper_allows(&finder->stepper, marking, (IdSpan){&t, 1}, &alone) &&
                needs_room(&alone))
                visit_needed(finder, marking, t);
        }
    }
    finder->members.count--;
}

void steps_visit(StepFinder *finder, Tokens *marking)
{
    const Net *net = finder->stepper.net;
    clocks_list(net, finder->usable, marking, &finder->enabled);
    if (finder->stepper.safe && (finder->every || (net->features & FEATURE_RESET))) {
        visit_every(finder, marking, 0);
        return;
    }
    for (size_t i = 0; i < finder->enabled.count && !finder->watch->stopped; i++)
        visit_needed(finder, marking, finder->enabled.at[i]);
}

void steps_free(StepFinder *finder)
{
    stepper_free(&finder->stepper);
    free(finder->enabled.at);
    free(finder->members.at);
}

void clocks_list(const Net *net, const bool *timed, const Tokens *marking, IdList *clocks)
{
    clocks->count = 0;
    for (TransitionId t = 0; t < net->transitions.count; t++)
        if ((!timed || timed[t]) && rule_enabled(net, t, marking))
            PUSH(*clocks, t);
}

void clocks_after(const Stepper *stepper, const bool *timed, IdSpan before, IdList *after,
                  IdList *kept)
{
    after->count = kept->count = 0;
    for (Id i = 0; i < before.count; i++) {
        const TransitionChange *change = stepper_change(stepper, before.at[i]);
        if (change && !change->unbroken)
            continue;
        PUSH(*after, before.at[i]);
        PUSH(*kept, i);
    }
    EACH (const TransitionChange, change, stepper->transitions) {
        TransitionId t = change->transition;
        if (!change->enabled || !timed[t] || (change->unbroken && ids_hold(before, t)))
            continue;
        size_t at = after->count;
        PUSH(*after, t);
        PUSH(*kept, NO_ID);
        for (; at > 0 && after->at[at - 1] > t; at--) {
            after->at[at] = after->at[at - 1];
            kept->at[at] = kept->at[at - 1];
        }
        after->at[at] = t;
        kept->at[at] = NO_ID;
    }
}

/* Each marked place is its distance from the last one and a bit, then its count unless that is 1.
 */
Id markings_add(Markings *markings, const Tokens *marking, size_t places)
{
    RESERVE(markings->scratch, places * 2 * PACKED_NUMBER_MAX + 1);
    char *end = markings->scratch.at;
    for (size_t p = 0, last = 0; p < places; p++) {
        if (!marking[p])
            continue;
        end = pack_number(end, 2 * (p - last) + (marking[p] > 1));
        if (marking[p] > 1)
            end = pack_number(end, (uint64_t)marking[p]);
        last = p;
    }
    return store_add(&markings->store, markings->scratch.at, (size_t)(end - markings->scratch.at));
}

void markings_get(const Markings *markings, Id id, Tokens *marking, size_t places)
{
    const char *in = store_get(&markings->store, id),
               *end = in + store_length(&markings->store, id);
    memset(marking, 0, places * sizeof *marking);
    for (size_t p = 0; in < end;) {
        uint64_t head = unpack_number(&in);
        p += head / 2;
        marking[p] = head % 2 ? (Tokens)unpack_number(&in) : 1;
    }
}

void markings_free(Markings *markings)
{
    store_free(&markings->store);
    free(markings->scratch.at);
}

Id step_number(Store *joint, const Net *net, IdSpan members)
{
    if (members.count == 1)
        return members.at[0];
    return (Id)net->transitions.count +
           store_add(joint, members.at, members.count * sizeof *members.at);
}

void step_members(const Store *joint, const Net *net, Id number, IdList *members)
{
    members->count = 0;
    if (number < net->transitions.count) {
        PUSH(*members, number);
        return;
    }
    number -= (Id)net->transitions.count;
    members->count = store_length(joint, number) / sizeof *members->at;
    RESERVE(*members, members->count + 1);
    memcpy(members->at, store_get(joint, number), store_length(joint, number));
}
