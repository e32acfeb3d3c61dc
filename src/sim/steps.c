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
        if (refusal->cause == REFUSED_UNSAFE && finder->members.count == 1 && finder->hold)
            finder->hold(finder->context, refusal->arc);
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

static bool is_joinable(const StepFinder *finder, TransitionId transition)
{
    return !finder->joinable || finder->joinable[transition];
}

static void visit_every(StepFinder *finder, Tokens *marking, size_t first)
{
    for (size_t i = first; i < finder->enabled.count && !finder->watch->stopped; i++) {
        Refusal refusal;
        TransitionId added = finder->enabled.at[i];
        if (finder->members.count && !is_joinable(finder, added))
            continue;
        PUSH(finder->members, added);
        if ((try_members(finder, marking, &refusal) || needs_room(&refusal)) &&
            is_joinable(finder, added))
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
    finder->enabled.count = 0;
    for (TransitionId t = 0; t < net->transitions.count; t++)
        if (is_usable(finder, t) && rule_enabled(net, t, marking))
            PUSH(finder->enabled, t);
    if (finder->stepper.safe && (finder->every || (net->features & FEATURE_ENTANGLING))) {
        visit_every(finder, marking, 0);
        return;
    }
    for (size_t i = 0; i < finder->enabled.count && !finder->watch->stopped; i++)
        visit_needed(finder, marking, finder->enabled.at[i]);
}

void steps_try(StepFinder *finder, Tokens *marking, IdSpan members)
{
    Refusal refusal;
    EACH (const Id, member, members)
        PUSH(finder->members, *member);
    try_members(finder, marking, &refusal);
    finder->members.count = 0;
}

void steps_free(StepFinder *finder)
{
    stepper_free(&finder->stepper);
    free(finder->enabled.at);
    free(finder->members.at);
}
