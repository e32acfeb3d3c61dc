/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/structure.h"

static bool narrow(Condition *range, Tokens least, Tokens most)
{
    Condition before = *range;
    range->least = MAX(range->least, least);
    range->most = MIN(range->most, most);
    return range->least != before.least || range->most != before.most;
}

/* If all of a transition's conditions but one are sure to hold, a deadlock denies that one. */
static bool narrow_by_transition(const Net *net, TransitionId transition, Condition *ranges)
{
    ArcSpan guards = net_guards(net, transition);
    const Arc *open = NULL;
    EACH (const Arc, arc, guards) {
        if (arc->kind == ARC_INHIBITOR ? ranges[arc->place].most < arc->weight
                                       : ranges[arc->place].least >= arc->weight)
            continue;
        if (open)
            return false;
        open = arc;
    }
    return open &&
           (open->kind == ARC_INHIBITOR ? narrow(&ranges[open->place], open->weight, TOKENS_ANY)
                                        : narrow(&ranges[open->place], 0, open->weight - 1));
}

/* If all of an invariant's places but one are empty, that one has its tokens. */
static bool narrow_by_invariant(const Invariant *invariant, Condition *ranges)
{
    const Weighted *open = NULL;
    EACH (const Weighted, term, invariant->terms) {
        if (ranges[term->id].most == 0)
            continue;
        if (open)
            return false;
        open = term;
    }
    return open && invariant->tokens > 0 &&
           narrow(&ranges[open->id], invariant->tokens / open->weight, TOKENS_ANY);
}

/* Turns as much of `deadlock` as can be into counts of tokens, which the bounds understand. */
static void spell_out_deadlock(Structure *structure)
{
    const int most_rounds = 20;
    bool narrowed = true;
    for (int round = 0; narrowed && round < most_rounds; round++) {
        narrowed = false;
        for (TransitionId t = 0; t < structure->frame.net->transitions.count; t++)
            narrowed |= narrow_by_transition(structure->frame.net, t, structure->ranges);
        EACH (const Invariant, invariant, structure->invariants.all)
            narrowed |= narrow_by_invariant(invariant, structure->ranges);
    }
}

/* Where the goal wants all of an invariant's tokens in some places, the others are empty. */
static void find_emptied(Structure *structure)
{
    for (PlaceId p = 0; p < structure->frame.net->places.count; p++)
        structure->emptied[p] = structure->ranges[p].most == 0;
    EACH (const Invariant, invariant, structure->invariants.all) {
        Tokens elsewhere = invariant->tokens;
        EACH (const Weighted, term, invariant->terms)
            elsewhere -= elsewhere > 0 ? term->weight * MIN(structure->ranges[term->id].least,
                                                            elsewhere / term->weight)
                                       : 0;
        EACH (const Weighted, term, invariant->terms)
            structure->emptied[term->id] |= !elsewhere && !structure->ranges[term->id].least;
    }
}

static void sum_up_cases(Structure *structure)
{
    structure->ranges = cases_ranges(&structure->cases, structure->frame.net);
    structure->common =
        structure->cases.all.count == 1 ? structure->cases.all.at[0] : (GoalCase){0};
    if (structure->common.deadlock && structure_uses(structure, SHORTCUT_ESTIMATES))
        spell_out_deadlock(structure);
}

static Tokens *find_ceilings(const Structure *structure)
{
    Tokens *ceilings = NEW(Tokens, structure->frame.net->places.count);
    for (PlaceId p = 0; p < structure->frame.net->places.count; p++)
        ceilings[p] = structure->stays_safe ? 1 : TOKENS_ANY;
    EACH (const Invariant, invariant, structure->invariants.all)
        EACH (const Weighted, term, invariant->terms)
            if (invariant->tokens >= 0)
                ceilings[term->id] = MIN(ceilings[term->id], invariant->tokens / term->weight);
    return ceilings;
}

Structure structure_new(const Query *query, Watch *watch)
{
    const Net *net = query->from->net;
    Structure structure = {.query = query,
                           .frame = query_frame(query),
                           .goal = query->goal,
                           .cases = cases_of(query->goal, net),
                           .invariants = invariants_find(net, NODE_PLACE, INVARIANTS_QUICK, watch),
                           .disabled = query->disabled};
    invariants_recount(&structure.invariants, query->from->marking);
    structure.stays_safe = invariants_prove_safe(&structure.invariants, net, query->from->marking);
    structure.ceilings = find_ceilings(&structure);
    structure.emptied = NEW(bool, net->places.count);
    sum_up_cases(&structure);
    find_emptied(&structure);
    return structure;
}

Structure structure_of_case(const Structure *structure, size_t index)
{
    Structure alone = *structure;
    alone.cases.all.at += index;
    alone.cases.all.count = 1;
    sum_up_cases(&alone);
    return alone;
}

void structure_drop_case(Structure *structure, size_t index)
{
    GoalCase *dropped = &structure->cases.all.at[index];
    case_free(dropped);
    memmove(dropped, dropped + 1, (--structure->cases.all.count - index) * sizeof *dropped);
    free(structure->ranges);
    sum_up_cases(structure);
    find_emptied(structure);
}

bool structure_has_own_tokens(const Structure *structure, TransitionId transition)
{
    const Net *net = structure->frame.net;
    Bounds bounds = structure->frame.bounds[transition];
    ArcSpan inputs = net_inputs(net, transition);
    EACH (const Arc, arc, inputs)
        if (net_consumers(net, arc->place).count > 1 && structure->ceilings[arc->place] > 1)
            return !bounds_wait(bounds) && bounds.high == TICKS_NEVER;
    return true;
}

void structure_free(Structure *structure)
{
    frame_free(&structure->frame);
    free(structure->ceilings);
    free(structure->emptied);
    free(structure->ranges);
    cases_free(&structure->cases);
    text_free(&structure->refuted);
    invariants_free(&structure->invariants);
}
