/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/stubborn.h"

#include <stdlib.h>

enum { MOST_SEEDS = 16 };

enum { LOWERS, RAISES };

struct Stubborn {
    const Structure *structure;
    const Net *net;
    const bool *usable;
    IdList *movers[2]; /* for each place: the transitions that lower it, and those that raise it */
    const Tokens *marking;
    bool *chosen;
    IdList members;
    Effort spent;
};

Stubborn *stubborn_new(const Structure *structure, const bool *usable)
{
    const Net *net = structure->frame.net;
    if ((structure->frame.rules.safe && !structure->stays_safe) ||
        (net->features & FEATURE_ENTANGLING) || !structure->cases.exact ||
        goal_counts_firings(structure->goal))
        return NULL;
    Stubborn *stubborn = NEW(Stubborn, 1);
    *stubborn = (Stubborn){structure,
                           net,
                           usable,
                           {NEW(IdList, net->places.count), NEW(IdList, net->places.count)},
                           .chosen = NEW(bool, net->transitions.count)};
    EACH (const Arc, arc, net->arcs) {
        Tokens effect = usable[arc->transition] ? net_effect(net, arc->transition, arc->place) : 0;
        if (arc->kind == (effect > 0 ? ARC_OUTPUT : ARC_INPUT) && effect)
            PUSH(stubborn->movers[effect > 0][arc->place], arc->transition);
    }
    return stubborn;
}

void stubborn_free(Stubborn *stubborn)
{
    for (int way = LOWERS; stubborn && way <= RAISES; way++) {
        for (PlaceId p = 0; p < stubborn->net->places.count; p++)
            free(stubborn->movers[way][p].at);
        free(stubborn->movers[way]);
    }
    if (!stubborn)
        return;
    free(stubborn->chosen);
    free(stubborn->members.at);
    free(stubborn);
}

const bool *stubborn_set(const Stubborn *stubborn)
{
    return stubborn->chosen;
}

static void add(Stubborn *stubborn, TransitionId transition)
{
    stubborn->spent += 2;
    if (stubborn->chosen[transition] || !stubborn->usable[transition])
        return;
    stubborn->chosen[transition] = true;
    PUSH(stubborn->members, transition);
}

static void add_movers(Stubborn *stubborn, PlaceId place, int way)
{
    EACH (const Id, transition, stubborn->movers[way][place])
        add(stubborn, *transition);
}

/* Of the arcs that keep it from firing, that which the fewest further transitions can mend. */
static const Arc *scapegoat(Stubborn *stubborn, TransitionId transition)
{
    ArcSpan guards = net_guards(stubborn->net, transition);
    const Arc *best = NULL;
    size_t fewest = SIZE_MAX;
    EACH (const Arc, arc, guards) {
        size_t further = 0;
        if (rule_arc_allows(arc, stubborn->marking))
            continue;
        EACH (const Id, mender, stubborn->movers[arc->kind != ARC_INHIBITOR][arc->place])
            further += !stubborn->chosen[*mender];
        stubborn->spent += further;
        best = further < fewest ? arc : best;
        fewest = MIN(fewest, further);
    }
    stubborn->spent += guards.count;
    return best;
}

/* An enabled member brings in all that it could disable. Returns how many members are enabled, or
 * stops at `most`. */
static size_t close_set(Stubborn *stubborn, size_t most)
{
    size_t enabled = 0;
    for (size_t i = 0; i < stubborn->members.count && enabled < most; i++) {
        TransitionId t = stubborn->members.at[i];
        const Arc *lacking = scapegoat(stubborn, t);
        ArcSpan arcs =
            lacking ? (ArcSpan){0} : transition_arcs(stubborn->net, t, ARC_INPUT, ARC_OUTPUT);
        enabled += !lacking;
        if (lacking)
            add_movers(stubborn, lacking->place, lacking->kind != ARC_INHIBITOR);
        EACH (const Arc, arc, arcs) {
            Tokens effect = net_effect(stubborn->net, t, arc->place);
            ArcSpan harmed = !effect ? (ArcSpan){0}
                                     : place_arcs(stubborn->net, arc->place,
                                                  effect < 0 ? ARC_INPUT : ARC_INHIBITOR,
                                                  effect < 0 ? ARC_READ : ARC_INHIBITOR);
            EACH (const Arc, other, harmed)
                add(stubborn, other->transition);
        }
    }
    return enabled;
}

static void clear(Stubborn *stubborn)
{
    while (stubborn->members.count)
        stubborn->chosen[POP(stubborn->members)] = false;
}

/* Before a deadlock, an enabled transition must fire or be disabled. */
static void add_key(Stubborn *stubborn, TransitionId key)
{
    ArcSpan guards = net_guards(stubborn->net, key);
    add(stubborn, key);
    EACH (const Arc, arc, guards)
        add_movers(stubborn, arc->place, arc->kind == ARC_INHIBITOR);
}

static TransitionId best_key(Stubborn *stubborn)
{
    TransitionId best = NO_ID;
    size_t fewest = SIZE_MAX, tried = 0;
    for (TransitionId t = 0;
         t < stubborn->net->transitions.count && fewest > 1 && tried < MOST_SEEDS; t++) {
        if (!rule_enabled(stubborn->net, t, stubborn->marking))
            continue;
        tried++;
        add_key(stubborn, t);
        size_t enabled = close_set(stubborn, fewest);
        best = enabled < fewest ? t : best;
        fewest = MIN(fewest, enabled);
        clear(stubborn);
    }
    return best;
}

/* Adds what can mend one part of the case that does not hold. */
static void add_menders(Stubborn *stubborn, const GoalCase *one)
{
    const Tokens *marking = stubborn->marking;
    EACH (const Condition, condition, one->conditions)
        if (marking[condition->place] < condition->least ||
            marking[condition->place] > condition->most) {
            add_movers(stubborn, condition->place, marking[condition->place] < condition->least);
            return;
        }
    EACH (const Inequality, sum, one->sums)
        if (!formula_sum_holds(&sum->terms, sum->least, marking)) {
            EACH (const Weighted, term, sum->terms)
                add_movers(stubborn, term->id, term->weight > 0);
            return;
        }
}

Effort stubborn_choose(Stubborn *stubborn, const Tokens *marking)
{
    bool deadlock = false;
    stubborn->marking = marking;
    stubborn->spent = 0;
    clear(stubborn);
    EACH (const GoalCase, one, stubborn->structure->cases.all)
        deadlock |= one->deadlock;
    TransitionId key = deadlock ? best_key(stubborn) : NO_ID;
    EACH (const GoalCase, one, stubborn->structure->cases.all)
        if (one->deadlock && key != NO_ID)
            add_key(stubborn, key);
        else
            add_menders(stubborn, one);
    close_set(stubborn, SIZE_MAX);
    return stubborn->spent;
}
