/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/refute.h"

#include "sim/earliest.h"
#include "solve/ip/equation.h"

enum {
    LONGEST_REASON = 400,
    LONGEST_SUM = 8,
    MOST_CASES_EXAMINED = 64,
    SMALL_NET = 700,
    LARGEST_NET = 20000
};

/* Writes the reason if it refutes the problem, which has one case. */
typedef bool Refuter(const Problem *problem, Watch *watch, Text *reason);

static void drop_refuted(Quest *quest, Refuter *refutes, Proof proof)
{
    Problem *problem = quest->problem;
    Text reason = {0};
    for (size_t i = 0;
         i < problem->cases.all.count && problem->cases.all.count <= MOST_CASES_EXAMINED;) {
        Problem alone = problem_of_case(problem, i);
        text_set(&reason, "");
        bool refuted = refutes(&alone, quest->watch, &reason);
        free(alone.ranges);
        if (!refuted) {
            i++;
            continue;
        }
        problem_drop_case(problem, i);
        if (problem->refuted.length < LONGEST_REASON)
            text_printf(&problem->refuted, "%s%s", problem->refuted.length ? "; " : "",
                        reason.chars);
        else if (!string_ends(problem->refuted.chars, "…"))
            text_add(&problem->refuted, "; …");
    }
    text_free(&reason);
    if (problem->cases.all.count)
        return;
    text_set(&quest->reason,
             problem->refuted.length ? problem->refuted.chars : "no marking at all meets the goal");
    quest_refute(quest, proof);
}

static void explain_condition(const Problem *problem, Condition condition, Text *out)
{
    const Net *net = problem->frame.net;
    const char *place = place_shown(net, condition.place);
    bool gains = problem->frame.marking[condition.place] < condition.least;
    bool arcs = gains ? net_producers(net, condition.place).count
                      : net_consumers(net, condition.place).count +
                            place_arcs(net, condition.place, ARC_RESET, ARC_RESET).count;
    if (problem->common.deadlock)
        text_printf(out, "a deadlock needs %s tokens in %s, and ", gains ? "more" : "fewer", place);
    if (condition.least > condition.most)
        text_printf(out, "the goal's conditions on %s contradict each other", place);
    else
        text_printf(out,
                    arcs ? "no transition that %s %s can ever be enabled" : "no transition %s %s",
                    gains ? "fills" : "takes from", place);
}

/* The date before which the case cannot hold; if that is never, with the reason. */
static Ticks first_chance(const Problem *problem, Text *reason)
{
    const Frame *frame = &problem->frame;
    Earliest earliest = earliest_new(frame);
    earliest_from_start(&earliest);
    Ticks latest = earliest_case(&earliest, frame->marking, &problem->common);
    EACH (const Id, transition, problem->common.fired)
        if (!reason->length && earliest.firing[*transition] == TICKS_NEVER)
            text_printf(reason, "%s can never be enabled",
                        transition_shown(frame->net, *transition));
    for (PlaceId p = 0; p < frame->net->places.count && !reason->length; p++) {
        Ticks date = earliest_condition(&earliest, frame->marking, problem->ranges[p]);
        latest = MAX(latest, date);
        if (date == TICKS_NEVER)
            explain_condition(problem, problem->ranges[p], reason);
    }
    EACH (const Inequality, sum, problem->common.sums)
        if (!reason->length && earliest_sum(&earliest, frame->marking, sum) == TICKS_NEVER) {
            text_add(reason, "nothing that can ever be enabled raises ");
            weighted_write(&sum->terms, frame->net, NODE_PLACE, LONGEST_SUM, reason);
        }
    earliest_free(&earliest);
    return latest;
}

static bool is_out_of_reach(const Problem *problem, Watch *watch, Text *reason)
{
    return !watch_stops(watch) && first_chance(problem, reason) == TICKS_NEVER;
}

void refute_by_structure(Quest *quest)
{
    const Problem *problem = quest->problem;
    if (!problem_uses(problem, SHORTCUT_ESTIMATES))
        return;
    drop_refuted(quest, is_out_of_reach, PROOF_STRUCTURE);
    Ticks first = TICKS_NEVER;
    for (size_t i = 0; i < problem->cases.all.count && !watch_stops(quest->watch); i++) {
        Problem alone = problem_of_case(problem, i);
        Text ignored = {0};
        Ticks date = first_chance(&alone, &ignored);
        first = MIN(first, date);
        text_free(&ignored);
        free(alone.ranges);
    }
    if (problem->cases.all.count && !quest->watch->stopped)
        quest_raise(quest, first == TICKS_NEVER ? COST_NONE : cost_of(first, false),
                    PROOF_STRUCTURE);
}

void refute_by_equation(Quest *quest)
{
    const Problem *problem = quest->problem;
    if (quest_is_settled(quest) || !problem_uses(problem, SHORTCUT_EQUATION))
        return;
    drop_refuted(quest, equation_refutes, PROOF_EQUATION);
    if (problem->cases.all.count)
        equation_bound(quest);
}

bool refutation_is_quick(const Net *net)
{
    return net->places.count + net->transitions.count <= SMALL_NET;
}

static void *begin(Quest *quest, const Reduction *reduction)
{
    (void)reduction;
    const Net *net = quest->problem->frame.net;
    if (!refutation_is_quick(net) && net->places.count + net->transitions.count <= LARGEST_NET)
        refute_by_equation(quest);
    return NULL;
}

const Method METHOD_EQUATION = {.begin = begin, .keeps_to_itself = true};
