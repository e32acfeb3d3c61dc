/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The firing rule, stated once: what enables a transition, what a step does to a marking, and
 * which clocks survive it. The simulator adds dates to it, and the analyses add zones. */
#pragma once

#include "net/goal.h"

typedef struct {
    bool strong; /* time cannot pass the upper bound of an enabled transition */
    bool safe;   /* transitions fire in steps, and none may leave two tokens in a place */
    bool many;   /* a transition has a clock for each time that its inputs are covered */
} Rules;

/* Under the safe rule they never are twice. */
static inline bool rules_multiply_clocks(Rules rules)
{
    return rules.many && !rules.safe;
}

typedef enum {
    REFUSED_NOT,
    REFUSED_GUARD,     /* `arc` lacks tokens, or inhibits */
    REFUSED_REPEATED,  /* `transition` is twice in the step */
    REFUSED_SHARED,    /* `transition` and `other` want the same tokens, through `arc` */
    REFUSED_DISTURBED, /* `other` takes or fills the place that `arc` tests */
    REFUSED_CANCELLED, /* reset arcs leave the members no order; `arc` and `other` are part of that
                        */
    REFUSED_UNSAFE,    /* `arc` would put in a second token */
    REFUSED_OVERFLOW,  /* `arc` would pass the limit on tokens */
    REFUSED_MARKING,   /* a place would be given `tokens` by hand, against the safe rule */
    REFUSED_FROZEN,    /* `arc` has stopped the clock */
    REFUSED_EARLY,     /* the window of `transition` opens at `date` */
    REFUSED_EXPIRED,   /* it closed at `date` */
    REFUSED_DEADLINE,  /* `other` must fire by `date` */
    REFUSED_PRIORITY,  /* `other` can fire, and comes first */
    REFUSED_PAST,      /* the move's date lies before `date` */
    REFUSED_PRECISION, /* the date is too large or too fine to count exactly */
    REFUSED_LONG,      /* the run has reached the limit on moves */
} RefusalCause;

typedef struct {
    RefusalCause cause;
    TransitionId transition, other;
    const Arc *arc;
    Tokens tokens; /* in the arc's place, when the step was refused */
    Time date;
    Time asked; /* the date of the move */
} Refusal;

static inline bool rule_arc_allows(const Arc *arc, const Tokens *marking)
{
    bool inhibits = arc->kind == ARC_INHIBITOR || arc->kind == ARC_STOPWATCH_INHIBITOR;
    return (marking[arc->place] >= arc->weight) != inhibits;
}

/* The first of these arcs that the marking does not satisfy, or NULL. */
static inline const Arc *rule_obstacle(ArcSpan arcs, const Tokens *marking)
{
    for (size_t i = 0; i < arcs.count; i++)
        if (!rule_arc_allows(&arcs.at[i], marking))
            return &arcs.at[i];
    return NULL;
}

static inline bool rule_enabled(const Net *net, TransitionId transition, const Tokens *marking)
{
    return !rule_obstacle(net_guards(net, transition), marking);
}

/* How many clocks the transition has; 0 if it is not enabled. */
Tokens rule_clock_count(const Net *net, bool many, TransitionId transition, const Tokens *marking);

/* The stopwatch arc that stops the transition's clock, or NULL. */
static inline const Arc *rule_freezer(const Net *net, TransitionId transition,
                                      const Tokens *marking)
{
    return rule_obstacle(transition_arcs(net, transition, ARC_STOPWATCH, ARC_STOPWATCH_INHIBITOR),
                         marking);
}

/* `fired` is the step that led to the marking; it is empty at the start. */
bool rule_goal_holds(const Net *net, const Goal *goal, const Tokens *marking, IdSpan fired);

/* Lists the transitions that have priority over one, directly or not. A zeroed Superiors is ready.
 */
typedef struct {
    IdList found;
    size_t given;
    Id *slots;
} Superiors;

/* These give NO_ID past the last. */
TransitionId superiors_first(Superiors *superiors, const Net *net, TransitionId transition);
TransitionId superiors_next(Superiors *superiors, const Net *net);
void superiors_free(Superiors *superiors);

typedef struct {
    PlaceId place;
    Tokens before;
    Tokens added;
} PlaceChange;

typedef struct {
    TransitionId transition;
    bool fired;
    Tokens clocks;  /* after the step */
    Tokens lasting; /* the most clocks that both the middle of the step and its end leave it */
} TransitionChange;

/* A firing uses up the oldest clock that is within its interval. So many of the others survive,
 * the youngest first, and the rest start at 0. */
static inline Tokens rule_survivors(const TransitionChange *change, Tokens before)
{
    return MIN(before - change->fired, change->lasting);
}

/* Applies steps to markings, in time proportional to the arcs that a step touches. */
typedef struct {
    const Net *net;
    bool safe, many;
    VECTOR(PlaceChange) places; /* that the last step touched */
    VECTOR(TransitionChange)
    transitions; /* whose clocks it may have changed; all others are kept */
    Id *place_slot, *transition_slot;
} Stepper;

Stepper stepper_new(const Net *net, Rules rules);
void stepper_free(Stepper *stepper);

/* Fires the members together, leaving time aside. On refusal the marking is unchanged. */
bool stepper_fire(Stepper *stepper, Tokens *marking, IdSpan members, Refusal *refusal);

/* A step that takes or adds just what leaves the place with these tokens. */
bool stepper_set(Stepper *stepper, Tokens *marking, PlaceId place, Tokens tokens, Refusal *refusal);

/* Takes back the last step that was fired. */
void stepper_revert(const Stepper *stepper, Tokens *marking);

/* Whether the step could fire. The marking is left as it was. */
bool stepper_allows(Stepper *stepper, Tokens *marking, IdSpan members, Refusal *refusal);

/* What the last step fired did to a transition, or NULL if it left it alone. */
static inline const TransitionChange *stepper_change(const Stepper *stepper,
                                                     TransitionId transition)
{
    Id slot = stepper->transition_slot[transition];
    bool listed =
        slot < stepper->transitions.count && stepper->transitions.at[slot].transition == transition;
    return listed ? &stepper->transitions.at[slot] : NULL;
}
