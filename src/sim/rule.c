/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/rule.h"

#include "base/limits.h"

Tokens rule_clock_count(const Net *net, bool many, TransitionId transition, const Tokens *marking)
{
    if (!rule_enabled(net, transition, marking))
        return 0;
    ArcSpan inputs = many ? net_inputs(net, transition) : (ArcSpan){0};
    Tokens count = inputs.count ? TOKENS_ANY : 1;
    EACH (const Arc, arc, inputs)
        count = MIN(count, marking[arc->place] / arc->weight);
    return count;
}

static bool enables_nothing(const Net *net, const Tokens *marking)
{
    for (TransitionId t = 0; t < net->transitions.count; t++)
        if (rule_enabled(net, t, marking))
            return false;
    return true;
}

static bool formula_holds(const Net *net, const Formula *formula, const Tokens *marking,
                          IdSpan fired)
{
    switch (formula->kind) {
    case FORMULA_NOT: return !formula_holds(net, formula->parts.at, marking, fired);
    case FORMULA_AT_LEAST: return formula_sum_holds(&formula->terms, formula->least, marking);
    case FORMULA_ENABLED: return rule_enabled(net, formula->transition, marking);
    case FORMULA_DEADLOCK: return enables_nothing(net, marking);
    case FORMULA_FIRES: return ids_hold(fired, formula->transition);
    default: break;
    }
    bool decisive = formula->kind == FORMULA_OR;
    EACH (const Formula, part, formula->parts)
        if (formula_holds(net, part, marking, fired) == decisive)
            return decisive;
    return !decisive;
}

bool rule_goal_holds(const Net *net, const Goal *goal, const Tokens *marking, IdSpan fired)
{
    size_t named = 0, marked = 0;
    EACH (const Condition, condition, goal->conditions) {
        Tokens tokens = marking[condition->place];
        if (tokens < condition->least || tokens > condition->most)
            return false;
        named += tokens > 0;
    }
    for (PlaceId p = 0; goal->exactly && p < net->places.count; p++)
        if (marking[p] > 0 && ++marked > named)
            return false;
    return formula_holds(net, &goal->rest, marking, fired) &&
           (!goal->deadlock || enables_nothing(net, marking));
}

TransitionId superiors_first(Superiors *superiors, const Net *net, TransitionId transition)
{
    if (!net_superiors(net, transition).count)
        return NO_ID;
    if (!superiors->slots)
        superiors->slots = NEW(Id, net->transitions.count);
    superiors->found.count = superiors->given = 0;
    PUSH(superiors->found, transition);
    return superiors_next(superiors, net);
}

TransitionId superiors_next(Superiors *superiors, const Net *net)
{
    PrioritySpan above = net_superiors(net, superiors->found.at[superiors->given++]);
    EACH (const Priority, priority, above) {
        Id *slot = &superiors->slots[priority->high];
        if (*slot < superiors->found.count && superiors->found.at[*slot] == priority->high)
            continue;
        *slot = (Id)superiors->found.count;
        PUSH(superiors->found, priority->high);
    }
    return superiors->given < superiors->found.count ? superiors->found.at[superiors->given]
                                                     : NO_ID;
}

void superiors_free(Superiors *superiors)
{
    free(superiors->found.at);
    free(superiors->slots);
}

Stepper stepper_new(const Net *net, Rules rules)
{
    return (Stepper){.net = net,
                     .safe = rules.safe,
                     .many = rules.many,
                     .place_slot = NEW(Id, net->places.count),
                     .transition_slot = NEW(Id, net->transitions.count)};
}

void stepper_free(Stepper *stepper)
{
    free(stepper->places.at);
    free(stepper->transitions.at);
    free(stepper->place_slot);
    free(stepper->transition_slot);
}

static PlaceChange *touched_place(const Stepper *stepper, PlaceId place)
{
    Id slot = stepper->place_slot[place];
    return slot < stepper->places.count && stepper->places.at[slot].place == place
               ? &stepper->places.at[slot]
               : NULL;
}

static void list_transition(Stepper *stepper, TransitionId transition, bool fired)
{
    stepper->transition_slot[transition] = (Id)stepper->transitions.count;
    PUSH(stepper->transitions, (TransitionChange){transition, fired, 0, 0});
}

static bool refuse(Refusal *refusal, RefusalCause cause, const Arc *arc, TransitionId other,
                   const Tokens *marking)
{
    *refusal =
        (Refusal){cause, arc->transition, other, arc, marking[arc->place], TIME_ZERO, TIME_ZERO};
    return false;
}

/* While a step is being checked, the listed transitions are its members. Those that are `passed`,
 * by their place in that list, do not count. */
static TransitionId other_member(const Stepper *stepper, const Arc *arc, ArcKind kind,
                                 const bool *passed)
{
    ArcSpan others = place_arcs(stepper->net, arc->place, kind, kind);
    bool by_member = stepper->transitions.count < others.count;
    for (size_t i = 0; i < MIN(others.count, stepper->transitions.count); i++) {
        const TransitionChange *member = by_member
                                             ? &stepper->transitions.at[i]
                                             : stepper_change(stepper, others.at[i].transition);
        if (member && member->transition != arc->transition &&
            !(passed && passed[member - stepper->transitions.at]) &&
            (!by_member || net_weight(stepper->net, member->transition, kind, arc->place)))
            return member->transition;
    }
    return NO_ID;
}

/* A place is taken from before it is reset, and reset before it is filled. */
static bool can_go_next(const Stepper *stepper, const Tokens *marking, TransitionId member,
                        const bool *passed, Refusal *refusal)
{
    ArcSpan arcs = transition_arcs(stepper->net, member, ARC_RESET, ARC_OUTPUT);
    EACH (const Arc, arc, arcs) {
        TransitionId other =
            other_member(stepper, arc, arc->kind == ARC_RESET ? ARC_INPUT : ARC_RESET, passed);
        if (other != NO_ID)
            return refuse(refusal, REFUSED_CANCELLED, arc, other, marking);
    }
    return true;
}

static bool resets_have_an_order(const Stepper *stepper, const Tokens *marking, IdSpan members,
                                 Refusal *refusal)
{
    bool *passed = NEW(bool, members.count);
    size_t left = members.count;
    Refusal obstacle = {0};
    for (size_t before = 0; left && left != before;) {
        before = left;
        for (size_t i = 0; i < members.count; i++)
            if (!passed[i] &&
                (passed[i] = can_go_next(stepper, marking, members.at[i], passed, &obstacle)))
                left--;
    }
    if (left)
        *refusal = obstacle;
    free(passed);
    return !left;
}

static bool check_members(Stepper *stepper, const Tokens *marking, IdSpan members, Refusal *refusal)
{
    EACH (const Id, member, members) {
        const Arc *obstacle = rule_obstacle(net_guards(stepper->net, *member), marking);
        if (obstacle)
            return refuse(refusal, REFUSED_GUARD, obstacle, NO_ID, marking);
        if (stepper_change(stepper, *member)) {
            *refusal = (Refusal){.cause = REFUSED_REPEATED, .transition = *member};
            return false;
        }
        list_transition(stepper, *member, true);
    }
    for (size_t i = 0; members.count > 1 && i < members.count; i++) {
        ArcSpan tests = transition_arcs(stepper->net, members.at[i], ARC_READ, ARC_INHIBITOR);
        EACH (const Arc, test, tests) {
            TransitionId other =
                other_member(stepper, test, test->kind == ARC_READ ? ARC_INPUT : ARC_OUTPUT, NULL);
            if (other == NO_ID && test->kind == ARC_READ)
                other = other_member(stepper, test, ARC_RESET, NULL);
            if (other != NO_ID)
                return refuse(refusal, REFUSED_DISTURBED, test, other, marking);
        }
    }
    return members.count < 2 || !(stepper->net->features & FEATURE_RESET) ||
           resets_have_an_order(stepper, marking, members, refusal);
}

static PlaceChange *touch_place(Stepper *stepper, const Tokens *marking, PlaceId place)
{
    if (!touched_place(stepper, place)) {
        stepper->place_slot[place] = (Id)stepper->places.count;
        PUSH(stepper->places, (PlaceChange){place, marking[place], 0});
    }
    return &stepper->places.at[stepper->place_slot[place]];
}

/* Moves the tokens of one kind of arc. Outputs are only counted, so that the marking stays the one
 * in the middle of the step. */
static bool move_tokens(Stepper *stepper, Tokens *marking, IdSpan members, ArcKind kind,
                        Refusal *refusal)
{
    EACH (const Id, member, members) {
        ArcSpan arcs = transition_arcs(stepper->net, *member, kind, kind);
        EACH (const Arc, arc, arcs) {
            PlaceChange *change = touch_place(stepper, marking, arc->place);
            if (kind == ARC_RESET) {
                marking[arc->place] = 0;
            } else if (kind == ARC_INPUT) {
                if (marking[arc->place] < arc->weight)
                    return refuse(refusal, REFUSED_SHARED, arc,
                                  other_member(stepper, arc, kind, NULL), marking);
                marking[arc->place] -= arc->weight;
            } else {
                change->added += arc->weight;
                if (marking[arc->place] + change->added > (stepper->safe ? 1 : LIMIT_TOKENS))
                    return refuse(refusal, stepper->safe ? REFUSED_UNSAFE : REFUSED_OVERFLOW, arc,
                                  other_member(stepper, arc, kind, NULL), marking);
            }
        }
    }
    return true;
}

static bool reach_middle(Stepper *stepper, Tokens *marking, IdSpan members, Refusal *refusal)
{
    stepper->places.count = stepper->transitions.count = 0;
    if (check_members(stepper, marking, members, refusal) &&
        move_tokens(stepper, marking, members, ARC_INPUT, refusal) &&
        move_tokens(stepper, marking, members, ARC_RESET, refusal) &&
        move_tokens(stepper, marking, members, ARC_OUTPUT, refusal))
        return true;
    stepper_revert(stepper, marking);
    return false;
}

/* From the marking in the middle of a step. */
static void finish_step(Stepper *stepper, Tokens *marking)
{
    const Net *net = stepper->net;
    EACH (const PlaceChange, change, stepper->places) {
        ArcSpan watchers = place_arcs(net, change->place, ARC_INPUT, ARC_STOPWATCH_INHIBITOR);
        EACH (const Arc, arc, watchers)
            if (!stepper_change(stepper, arc->transition))
                list_transition(stepper, arc->transition, false);
    }
    EACH (TransitionChange, change, stepper->transitions)
        if (stepper->many || !change->fired)
            change->lasting = rule_clock_count(net, stepper->many, change->transition, marking);
    EACH (const PlaceChange, change, stepper->places)
        marking[change->place] += change->added;
    EACH (TransitionChange, change, stepper->transitions) {
        change->clocks = rule_clock_count(net, stepper->many, change->transition, marking);
        change->lasting = MIN(change->lasting, change->clocks);
    }
}

bool stepper_fire(Stepper *stepper, Tokens *marking, IdSpan members, Refusal *refusal)
{
    if (!reach_middle(stepper, marking, members, refusal))
        return false;
    finish_step(stepper, marking);
    return true;
}

bool stepper_set(Stepper *stepper, Tokens *marking, PlaceId place, Tokens tokens, Refusal *refusal)
{
    if (stepper->safe && tokens > 1) {
        *refusal = (Refusal){.cause = REFUSED_MARKING, .transition = NO_ID, .tokens = tokens};
        return false;
    }
    stepper->places.count = stepper->transitions.count = 0;
    touch_place(stepper, marking, place)->added = MAX(0, tokens - marking[place]);
    marking[place] = MIN(marking[place], tokens);
    finish_step(stepper, marking);
    return true;
}

void stepper_revert(const Stepper *stepper, Tokens *marking)
{
    EACH (const PlaceChange, change, stepper->places)
        marking[change->place] = change->before;
}

bool stepper_allows(Stepper *stepper, Tokens *marking, IdSpan members, Refusal *refusal)
{
    if (!reach_middle(stepper, marking, members, refusal))
        return false;
    stepper_revert(stepper, marking);
    return true;
}
