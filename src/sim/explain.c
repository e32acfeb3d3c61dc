/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/explain.h"

#include "base/limits.h"
#include "sim/earliest.h"

#include <inttypes.h>

enum { LONGEST_LIST = 4, LONGEST_MARKING = 10 };

/* Those that raise the place's count, or those that lower it; not those that only put back. */
static IdList find_changers(const Net *net, PlaceId place, bool raising)
{
    IdList changers = {0};
    ArcSpan arcs = place_arcs(net, place, ARC_INPUT, ARC_OUTPUT);
    EACH (const Arc, arc, arcs) {
        bool moves = arc->kind == (raising ? ARC_OUTPUT : ARC_INPUT) &&
                     net_effect(net, arc->transition, place) * (raising ? 1 : -1) > 0;
        if (moves || (!raising && arc->kind == ARC_RESET))
            PUSH(changers, arc->transition);
    }
    return changers;
}

/* Writes the phrase and then the transitions. False, writing nothing, if there are none. */
static bool list_changers(const Net *net, PlaceId place, bool raising, const char *before,
                          Text *out)
{
    IdList changers = find_changers(net, place, raising);
    size_t shown = MIN(changers.count, (size_t)LONGEST_LIST),
           items = shown + (changers.count > shown);
    text_add(out, items ? before : "");
    for (size_t i = 0; i < items; i++) {
        text_separate(out, i, items, "or");
        if (i < shown)
            text_add(out, transition_shown(net, changers.at[i]));
        else
            text_printf(out, "%zu more", changers.count - shown);
    }
    free(changers.at);
    return items > 0;
}

static void explain_supply(const Sim *sim, const Earliest *earliest, PlaceId place, Text *out)
{
    if (!list_changers(sim->net, place, true, ", which ", out)) {
        text_add(out, ", which no transition fills");
        return;
    }
    Time date = frame_date(earliest->frame, earliest->gain[place]);
    if (earliest->gain[place] == TICKS_NEVER)
        text_add(out, " would supply but can no longer fire");
    else if (earliest->gain[place] == 0 || !time_fits(date))
        text_add(out, " can supply");
    else
        text_printf(out, " can supply at date %s at the earliest", TIME(date));
}

static void explain_removal(const Sim *sim, PlaceId place, Text *out)
{
    text_add(out, list_changers(sim->net, place, false, "", out) ? " can take from it"
                                                                 : "no transition empties it");
}

static void explain_guard(const Sim *sim, const Earliest *earliest, const Arc *arc, Tokens tokens,
                          Text *out)
{
    const char *place = place_shown(sim->net, arc->place);
    if (arc->kind == ARC_INHIBITOR) {
        text_printf(out, "%s inhibits it while it holds ", place);
        if (arc->weight == 1)
            text_add(out, "a token (");
        else
            text_printf(out, "%" PRId64 " tokens or more (it holds %" PRId64 "; ", arc->weight,
                        tokens);
        explain_removal(sim, arc->place, out);
        text_add(out, ")");
        return;
    }
    text_add(out, arc->kind == ARC_READ ? "it needs to read " : "it needs ");
    if (arc->weight == 1)
        text_printf(out, "a token in %s", place);
    else
        text_printf(out, "%" PRId64 " tokens in %s (it holds %" PRId64 ")", arc->weight, place,
                    tokens);
    explain_supply(sim, earliest, arc->place, out);
}

static void explain_guards(const Sim *sim, const Refusal *refusal, Text *out)
{
    Frame frame = frame_new(sim, TIME_ZERO);
    Earliest earliest = earliest_new(&frame);
    earliest_from_start(&earliest);
    explain_guard(sim, &earliest, refusal->arc, refusal->tokens, out);
    if (refusal->tokens != sim->marking[refusal->arc->place])
        text_add(out, ", once those before it in this move have fired");
    ArcSpan guards = net_guards(sim->net, refusal->transition);
    size_t others = 0;
    EACH (const Arc, arc, guards)
        if (arc > refusal->arc && !rule_arc_allows(arc, sim->marking) && ++others < LONGEST_LIST) {
            text_add(out, "; and ");
            explain_guard(sim, &earliest, arc, sim->marking[arc->place], out);
        }
    if (others >= LONGEST_LIST)
        text_printf(out, "; and so on for %zu more", others + 1 - LONGEST_LIST);
    earliest_free(&earliest);
    frame_free(&frame);
}

static void explain_unsafe(const Sim *sim, const Refusal *refusal, Text *out)
{
    const char *place = place_shown(sim->net, refusal->arc->place);
    if (refusal->other != NO_ID && !refusal->tokens) {
        text_printf(out, "it and %s would both put a token in %s, which the safe rule forbids",
                    transition_shown(sim->net, refusal->other), place);
    } else {
        text_printf(out, "it would put a second token in %s, which the safe rule forbids (", place);
        explain_removal(sim, refusal->arc->place, out);
        text_add(out, ")");
    }
    text_add(out, "; `set safe off` lifts the rule");
}

static void explain_window(const Sim *sim, const Refusal *refusal, Text *out)
{
    Interval interval = sim->net->transitions.at[refusal->transition].interval;
    if (refusal->cause == REFUSED_EARLY && !time_compare(refusal->date, refusal->asked))
        text_printf(out, "it is just too early: its interval %s opens only after date %s",
                    INTERVAL(interval), TIME(refusal->date));
    else if (refusal->cause == REFUSED_EARLY)
        text_printf(out, "it is too early by %s%s: its interval %s opens %s date %s",
                    interval.low_open ? "just over " : "",
                    TIME(time_sub(refusal->date, refusal->asked)), INTERVAL(interval),
                    interval.low_open ? "just after" : "at", TIME(refusal->date));
    else if (time_compare(refusal->date, sim->now) >= (interval.high_open ? 1 : 0))
        text_printf(out, "by then it has expired: its interval %s closes at date %s",
                    INTERVAL(interval), TIME(refusal->date));
    else
        text_printf(out,
                    "it expired at date %s, when its interval %s closed; it must be enabled anew, "
                    "or go `back`",
                    TIME(refusal->date), INTERVAL(interval));
}

static void explain_cause(const Sim *sim, const Refusal *refusal, Text *out)
{
    const Net *net = sim->net;
    const Arc *arc = refusal->arc;
    switch (refusal->cause) {
    case REFUSED_NOT: break;
    case REFUSED_GUARD: explain_guards(sim, refusal, out); break;
    case REFUSED_UNSAFE: explain_unsafe(sim, refusal, out); break;
    case REFUSED_EARLY:
    case REFUSED_EXPIRED: explain_window(sim, refusal, out); break;
    case REFUSED_REPEATED:
        text_add(out, "it is named twice in one step; fire it again in the next");
        break;
    case REFUSED_SHARED:
        text_printf(out, "it conflicts with %s: both need the token in %s; fire one of them",
                    transition_shown(net, refusal->other), place_shown(net, arc->place));
        break;
    case REFUSED_DISTURBED:
        text_printf(
            out, "it conflicts with %s, which %s %s, a place that %s; fire them one at a time",
            transition_shown(net, refusal->other), arc->kind == ARC_READ ? "takes from" : "fills",
            place_shown(net, arc->place), arc->kind == ARC_READ ? "it reads" : "inhibits it");
        break;
    case REFUSED_CANCELLED:
        text_printf(out,
                    "it conflicts with %s, which %s %s, a place that it %s, and the reset arcs "
                    "leave the step no order; fire them one at a time",
                    transition_shown(net, refusal->other),
                    arc->kind == ARC_RESET ? "takes from" : "resets", place_shown(net, arc->place),
                    arc->kind == ARC_RESET ? "resets" : "fills");
        break;
    case REFUSED_OVERFLOW:
        text_printf(out, "%s would pass the limit of 10^18 tokens", place_shown(net, arc->place));
        break;
    case REFUSED_FROZEN:
        text_printf(out, "its stopwatch is stopped until %s holds %s %" PRId64 " token%s",
                    place_shown(net, arc->place),
                    arc->kind == ARC_STOPWATCH ? "at least" : "fewer than", PLURAL(arc->weight));
        break;
    case REFUSED_DEADLINE:
        text_printf(out, "under strong semantics %s must first fire, or be disabled, %s date %s",
                    transition_shown(net, refusal->other),
                    net->transitions.at[refusal->other].interval.high_open ? "before" : "by",
                    TIME(refusal->date));
        break;
    case REFUSED_PRIORITY:
        text_printf(out, "%s has priority over it and can fire at date %s",
                    transition_shown(net, refusal->other), TIME(refusal->date));
        break;
    case REFUSED_PAST:
        text_printf(out, "that date is past: it is now %s; `back` takes moves back",
                    TIME(refusal->date));
        break;
    case REFUSED_PRECISION:
        text_add(out, "that date is too large or too fine to count exactly (the limit is 10^18 "
                      "units of the run's common denominator); use a rounder one");
        break;
    case REFUSED_MARKING:
        text_printf(out,
                    "the safe rule allows no %" PRId64 " tokens in a place; `set safe off` does",
                    refusal->tokens);
        break;
    case REFUSED_LONG:
        text_printf(out, "the run has reached the limit of %d moves; `reset` starts again",
                    LIMIT_MOVES);
        break;
    }
}

void explain_refusal(const Sim *sim, const Refusal *refusal, Text *out)
{
    if (refusal->transition == NO_ID)
        text_add(out, refusal->cause == REFUSED_MARKING ? "" : "time cannot pass that far: ");
    else
        text_printf(out, "%s cannot fire: ", transition_shown(sim->net, refusal->transition));
    explain_cause(sim, refusal, out);
}

Outlook explain_outlook(Sim *sim, TransitionId transition)
{
    IdSpan alone = {&transition, 1};
    Outlook outlook = {STANDING_READY, {.transition = transition}};
    if (sim_allows(sim, sim->now, alone, &outlook.refusal))
        return outlook;
    switch (outlook.refusal.cause) {
    case REFUSED_GUARD: outlook.standing = STANDING_DISABLED; break;
    case REFUSED_EXPIRED: outlook.standing = STANDING_EXPIRED; break;
    case REFUSED_EARLY:
        outlook.standing = sim_allows(sim, sim_first_chance(sim, alone), alone, &outlook.refusal)
                               ? STANDING_WAITING
                               : STANDING_HELD;
        break;
    default: outlook.standing = STANDING_HELD;
    }
    return outlook;
}

const char *standing_name(Standing standing)
{
    static const char *const NAMES[] = {"disabled", "ready", "waiting", "expired", "held"};
    return NAMES[standing];
}

void explain_briefly(const Sim *sim, const Outlook *outlook, Text *out)
{
    const Net *net = sim->net;
    const Refusal *refusal = &outlook->refusal;
    switch (refusal->cause) {
    case REFUSED_NOT: text_add(out, "ready"); break;
    case REFUSED_GUARD:
        text_printf(out, "%s %s", refusal->arc->kind == ARC_INHIBITOR ? "inhibited by" : "needs",
                    place_shown(net, refusal->arc->place));
        break;
    case REFUSED_EARLY:
        text_printf(out, "ready %s %s",
                    net->transitions.at[refusal->transition].interval.low_open ? "after" : "in",
                    TIME(time_sub(refusal->date, sim->now)));
        break;
    case REFUSED_EXPIRED: text_printf(out, "expired at %s", TIME(refusal->date)); break;
    case REFUSED_UNSAFE:
        text_printf(out, "held: %s is full (safe rule)", place_shown(net, refusal->arc->place));
        break;
    case REFUSED_FROZEN:
        text_printf(out, "held: frozen by %s", place_shown(net, refusal->arc->place));
        break;
    case REFUSED_DEADLINE:
        text_printf(out, "held: %s is due first", transition_shown(net, refusal->other));
        break;
    case REFUSED_PRIORITY:
        text_printf(out, "held: %s has priority", transition_shown(net, refusal->other));
        break;
    default: text_add(out, "held: at a limit");
    }
}

static void explain_leading_clock(Sim *sim, TransitionId transition, Text *out)
{
    Outlook outlook = explain_outlook(sim, transition);
    if (outlook.standing != STANDING_READY) {
        bool early = sim->clocks[transition].state == CLOCK_RUNNING &&
                     interval_too_early(sim_window(sim, transition), sim->now);
        explain_refusal(sim, &outlook.refusal, out);
        if (early && outlook.standing == STANDING_HELD)
            text_printf(out, "; its own window opens at date %s",
                        TIME(sim_window(sim, transition).low));
        return;
    }
    Interval window = sim_window(sim, transition);
    text_printf(out, "%s can fire now", transition_shown(sim->net, transition));
    if (window.endless)
        text_add(out, ", and has no deadline");
    else if (!time_compare(window.high, sim->now))
        text_add(out, ", and no later");
    else
        text_printf(out, ", and until %sdate %s", window.high_open ? "just before " : "",
                    TIME(window.high));
}

void explain_transition(Sim *sim, TransitionId transition, Text *out)
{
    Tokens covered = rule_clock_count(sim->net, true, transition, sim->marking);
    explain_leading_clock(sim, transition, out);
    if (covered > 1 && sim->rules.many)
        text_printf(out,
                    "; it has %" PRId64
                    " clocks, and a firing uses the oldest that is within the interval",
                    covered);
    else if (covered > 1 && sim->net->transitions.at[transition].interval.low.num)
        text_printf(out,
                    "; its inputs are covered %" PRId64
                    " times, and take turns on one clock unless you `set servers many`",
                    covered);
}

static void note_crowds(const Stepper *stepper, Time date, Time *crowded)
{
    EACH (const TransitionChange, change, stepper->transitions)
        if (change->clocks < 2)
            crowded[change->transition] = TIME_NONE;
        else if (!crowded[change->transition].den)
            crowded[change->transition] = date;
}

TransitionId explain_queue(const Sim *sim)
{
    const Net *net = sim->net;
    if (sim->rules.many || sim->rules.safe)
        return NO_ID;
    Stepper stepper = stepper_new(net, (Rules){.many = true});
    Tokens *marking = net_initial_marking(net);
    Time *crowded = NEW(
        Time, net->transitions
                  .count); /* since when the inputs are covered twice; TIME_NONE if they are not */
    TransitionId found = NO_ID;
    Refusal refusal;
    for (TransitionId t = 0; t < net->transitions.count; t++)
        crowded[t].den = rule_clock_count(net, true, t, marking) > 1;
    for (size_t step = 0; found == NO_ID && step < sim->run.steps.count; step++) {
        IdSpan members = schedule_members(&sim->run, step);
        Time date = sim->run.steps.at[step].date;
        EACH (const Id, t, members) {
            if (crowded[*t].den && net->transitions.at[*t].interval.low.num &&
                time_compare(crowded[*t], date) < 0)
                found = *t;
            stepper_fire(&stepper, marking, (IdSpan){t, 1}, &refusal);
            note_crowds(&stepper, date, crowded);
        }
        const Intervention *by_hand = schedule_intervention(&sim->run, step);
        if (by_hand && stepper_set(&stepper, marking, by_hand->place, by_hand->tokens, &refusal))
            note_crowds(&stepper, date, crowded);
    }
    stepper_free(&stepper);
    free(marking);
    free(crowded);
    return found;
}

void explain_culprits(Sim *sim, TransitionId transition, Nodes *culprits)
{
    Outlook outlook = explain_outlook(sim, transition);
    ArcSpan guards = net_guards(sim->net, transition);
    EACH (const Arc, arc, guards)
        if (!rule_arc_allows(arc, sim->marking))
            PUSH(*culprits, (Node){NODE_PLACE, arc->place});
    if (outlook.standing != STANDING_HELD)
        return;
    if (outlook.refusal.cause == REFUSED_DEADLINE || outlook.refusal.cause == REFUSED_PRIORITY)
        PUSH(*culprits, (Node){NODE_TRANSITION, outlook.refusal.other});
    else if (outlook.refusal.arc)
        PUSH(*culprits, (Node){NODE_PLACE, outlook.refusal.arc->place});
}

void marking_write(const Net *net, const Tokens *marking, Text *out)
{
    size_t marked = 0;
    for (PlaceId p = 0; p < net->places.count; p++) {
        if (!marking[p] || ++marked > LONGEST_MARKING)
            continue;
        text_printf(out, "%s%s", marked > 1 ? " " : "tokens in ", place_shown(net, p));
        if (marking[p] > 1)
            text_printf(out, "=%" PRId64, marking[p]);
    }
    if (marked > LONGEST_MARKING)
        text_printf(out, " and %zu more places", marked - LONGEST_MARKING);
    if (!marked)
        text_add(out, "no token left");
}
