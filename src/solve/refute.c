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

/* Writes the reason if it refutes the goal, which has one case. */
typedef bool Refuter(const Structure *structure, Watch *watch, Text *reason);

static void drop_refuted(Scoreboard *scores, Refuter *refutes, Proof proof)
{
    Structure *structure = scores->structure;
    Text reason = {0};
    for (size_t i = 0;
         i < structure->cases.all.count && structure->cases.all.count <= MOST_CASES_EXAMINED;) {
        Structure alone = structure_of_case(structure, i);
        text_set(&reason, "");
        bool refuted = refutes(&alone, scores->watch, &reason);
        free(alone.ranges);
        if (!refuted) {
            i++;
            continue;
        }
        structure_drop_case(structure, i);
        if (structure->refuted.length < LONGEST_REASON)
            text_printf(&structure->refuted, "%s%s", structure->refuted.length ? "; " : "",
                        reason.chars);
        else if (!string_ends(structure->refuted.chars, "…"))
            text_add(&structure->refuted, "; …");
    }
    text_free(&reason);
    if (structure->cases.all.count)
        return;
    text_set(&scores->reason, structure->refuted.length ? structure->refuted.chars
                                                        : "no marking at all meets the goal");
    scoreboard_refute(scores, proof);
}

static void explain_condition(const Structure *structure, Condition condition, Text *out)
{
    const Net *net = structure->frame.net;
    const char *place = place_shown(net, condition.place);
    bool gains = structure->frame.marking[condition.place] < condition.least;
    bool arcs = gains ? net_producers(net, condition.place).count
                      : net_consumers(net, condition.place).count +
                            place_arcs(net, condition.place, ARC_RESET, ARC_RESET).count;
    if (structure->common.deadlock)
        text_printf(out, "a deadlock needs %s tokens in %s, and ", gains ? "more" : "fewer", place);
    if (condition.least > condition.most)
        text_printf(out, "the goal's conditions on %s contradict each other", place);
    else
        text_printf(out,
                    arcs ? "no transition that %s %s can ever be enabled" : "no transition %s %s",
                    gains ? "fills" : "takes from", place);
}

/* The date before which the case cannot hold; if that is never, with the reason. */
static Ticks first_chance(const Structure *structure, Text *reason)
{
    const Frame *frame = &structure->frame;
    Earliest earliest = earliest_new(frame);
    earliest_from_start(&earliest);
    Ticks latest = earliest_case(&earliest, frame->marking, &structure->common);
    EACH (const Id, transition, structure->common.fired)
        if (!reason->length && earliest.firing[*transition] == TICKS_NEVER)
            text_printf(reason, "%s can never be enabled",
                        transition_shown(frame->net, *transition));
    for (PlaceId p = 0; p < frame->net->places.count && !reason->length; p++) {
        Ticks date = earliest_condition(&earliest, frame->marking, structure->ranges[p]);
        latest = MAX(latest, date);
        if (date == TICKS_NEVER)
            explain_condition(structure, structure->ranges[p], reason);
    }
    EACH (const Inequality, sum, structure->common.sums)
        if (!reason->length && earliest_sum(&earliest, frame->marking, sum) == TICKS_NEVER) {
            text_add(reason, "nothing that can ever be enabled raises ");
            weighted_write(&sum->terms, frame->net, NODE_PLACE, LONGEST_SUM, reason);
        }
    earliest_free(&earliest);
    return latest;
}

static bool is_out_of_reach(const Structure *structure, Watch *watch, Text *reason)
{
    return !watch_stops(watch) && first_chance(structure, reason) == TICKS_NEVER;
}

void refute_by_structure(Scoreboard *scores)
{
    const Structure *structure = scores->structure;
    if (!structure_uses(structure, SHORTCUT_ESTIMATES))
        return;
    drop_refuted(scores, is_out_of_reach, PROOF_STRUCTURE);
    Ticks first = TICKS_NEVER;
    for (size_t i = 0; i < structure->cases.all.count && !watch_stops(scores->watch); i++) {
        Structure alone = structure_of_case(structure, i);
        Text ignored = {0};
        Ticks date = first_chance(&alone, &ignored);
        first = MIN(first, date);
        text_free(&ignored);
        free(alone.ranges);
    }
    if (structure->cases.all.count && !scores->watch->stopped)
        scoreboard_raise(scores, first == TICKS_NEVER ? COST_NONE : cost_of(first, false),
                         PROOF_STRUCTURE);
}

void refute_by_equation(Scoreboard *scores)
{
    const Structure *structure = scores->structure;
    if (scoreboard_is_settled(scores) || !structure_uses(structure, SHORTCUT_EQUATION))
        return;
    drop_refuted(scores, equation_refutes, PROOF_EQUATION);
    if (structure->cases.all.count)
        equation_bound(scores);
}

bool refutation_is_quick(const Net *net)
{
    return net_node_count(net) <= SMALL_NET;
}

static void *begin(Scoreboard *scores, const Reduction *reduction)
{
    (void)reduction;
    const Net *net = scores->structure->frame.net;
    if (!refutation_is_quick(net) && net_node_count(net) <= LARGEST_NET)
        refute_by_equation(scores);
    return NULL;
}

const Method METHOD_EQUATION = {.begin = begin, .keeps_to_itself = true};
