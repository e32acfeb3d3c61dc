/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/ip/equation.h"

#include "sim/earliest.h"
#include "solve/ip/glpk.h"
#include "solve/ip/weights.h"

#include <inttypes.h>

enum { LONGEST_SUM = 12, LONGEST_LIST = 4, MOST_NODES = 200 };

static void write_count(int64_t tokens, Text *out)
{
    if (tokens == 1)
        text_add(out, "one token");
    else
        text_printf(out, "%" PRId64 " tokens", tokens);
}

static void explain_weights(const Structure *structure, Weighting *weighting, bool conserved,
                            Text *out)
{
    bool falls = true, safe_rule = false;
    EACH (const Weighted, term, weighting->weights) {
        falls &= term->weight < 0;
        safe_rule |= term->weight < 0 &&
                     weights_ceiling(structure, term->id) < structure->ranges[term->id].most;
    }
    int64_t sign = falls ? -1 : 1;
    EACH (Weighted, term, weighting->weights)
        term->weight *= sign;
    weighted_write(&weighting->weights, structure->frame.net, NODE_PLACE, LONGEST_SUM, out);
    text_add(out, conserved ? " always holds "
                  : falls   ? " never holds fewer than "
                            : " never holds more than ");
    write_count(sign * weighting->at_start, out);
    text_printf(out, ", and %s %s %" PRId64 " there%s", query_aim(structure->query),
                falls ? "leaves at most" : "needs at least", sign * weighting->at_goal,
                safe_rule ? " under the safe rule" : "");
}

/* The transitions that the weights left out, and of which one must fire. */
static void explain_needed(const Structure *structure, const Weighting *weighting, Text *out)
{
    const Net *net = structure->frame.net;
    IdList needed = {0};
    for (TransitionId t = 0; t < net->transitions.count; t++)
        if (weights_effect(net, &weighting->weights, t).num > 0)
            PUSH(needed, t);
    size_t shown = MIN(needed.count, (size_t)LONGEST_LIST);
    text_printf(out, "%s needs ", query_aim(structure->query));
    for (size_t i = 0; i < shown; i++) {
        text_separate(out, i, needed.count, "or");
        text_add(out, transition_shown(net, needed.at[i]));
    }
    text_printf(out, "%s to fire, which can never be enabled",
                shown < needed.count ? " or others" : "");
    free(needed.at);
}

static bool refute_by_weights(const WeightQuestion *question, Text *reason)
{
    Weighting weighting;
    if (!weights_find(question, &weighting))
        return false;
    if (question->usable)
        explain_needed(question->structure, &weighting, reason);
    else
        explain_weights(question->structure, &weighting, question->conserved, reason);
    free(weighting.weights.at);
    return true;
}

/* False if its numbers are too large. A reset can raise a sum in a way that no row states. */
static bool add_sum_row(const Structure *structure, const Inequality *sum, Linear *linear)
{
    const Net *net = structure->frame.net;
    Time rise = time_whole(sum->least);
    bool fits = true;
    EACH (const Weighted, term, sum->terms) {
        if (term->weight < 0 && place_arcs(net, term->id, ARC_RESET, ARC_RESET).count)
            return true;
        rise = time_sub(rise, time_mul(time_whole(term->weight),
                                       time_whole(structure->frame.marking[term->id])));
    }
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        Time effect = weights_effect(net, &sum->terms, t);
        fits &= time_fits(effect);
        linear_term(linear, effect.num, t);
    }
    linear_row(linear, ROW_AT_LEAST, rise.num, "sum");
    return fits && time_fits(rise);
}

/* Parity and the like. */
static bool refute_in_integers(const Structure *structure, const bool *usable, Watch *watch,
                               Text *reason)
{
    const Net *net = structure->frame.net;
    Linear linear = {0};

    for (TransitionId t = 0; t < net->transitions.count; t++)
        linear_column(&linear, (LinearColumn){.most = usable[t] ? LINEAR_FREE : 0, .integer = true},
                      "count");
    for (PlaceId p = 0; p < net->places.count; p++)
        for (RowSense sense = ROW_AT_MOST; sense <= ROW_AT_LEAST; sense++) {
            Tokens final =
                sense == ROW_AT_MOST ? weights_ceiling(structure, p) : structure->ranges[p].least;
            if (final == TOKENS_ANY ||
                (sense == ROW_AT_MOST && place_arcs(net, p, ARC_RESET, ARC_RESET).count))
                continue;
            ArcSpan arcs = place_arcs(net, p, ARC_INPUT, ARC_OUTPUT);
            EACH (const Arc, arc, arcs) {
                if (arc->kind == ARC_INPUT || arc->kind == ARC_OUTPUT)
                    linear_term(&linear, arc->kind == ARC_INPUT ? -arc->weight : arc->weight,
                                arc->transition);
            }

            linear_row(&linear, sense, final - structure->frame.marking[p], "tokens");
        }
    bool fits = true;
    EACH (const Inequality, sum, structure->common.sums)
        fits &= add_sum_row(structure, sum, &linear);
    bool refuted = fits && glpk_refute(&linear, MOST_NODES, watch);
    if (refuted)
        text_printf(reason,
                    "no whole numbers of firings give the counts of tokens that %s needs (the "
                    "state equation has no integer solution)",
                    query_aim(structure->query));
    linear_free(&linear);
    return refuted;
}

static void allow_until(const Earliest *earliest, Ticks date, bool *usable)
{
    for (TransitionId t = 0; t < earliest->frame->net->transitions.count; t++)
        usable[t] = earliest->firing[t] <= date;
}

/* If the transitions that can fire by some date cannot make the goal, a later one must fire. */
static void bound_by_needed_firings(Scoreboard *scores, const Earliest *earliest, bool *usable)
{
    Heap later = {0};
    VECTOR(Ticks) dates = {0};
    for (TransitionId t = 0; t < earliest->frame->net->transitions.count; t++)
        if (earliest->firing[t] != TICKS_NEVER &&
            earliest->firing[t] > cost_ticks(scores->now.bound))
            heap_push(&later, (HeapItem){earliest->firing[t], 0, t});
    while (later.count)
        PUSH(dates, heap_pop(&later).key);
    /* The first date is tried first, since most often nothing later is needed. */
    for (size_t low = 0, high = dates.count, middle = 0; low < high && !watch_stops(scores->watch);
         middle = (low + high) / 2) {
        Weighting weighting;
        allow_until(earliest, dates.at[middle] - 1, usable);
        if (weights_find(&(WeightQuestion){.structure = scores->structure, .usable = usable},
                         &weighting)) {
            scoreboard_raise(scores, cost_of(dates.at[middle], false), PROOF_EQUATION);
            free(weighting.weights.at);
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    free(later.at);
    free(dates.at);
}

bool equation_refutes(const Structure *structure, Watch *watch, Text *reason)
{
    Earliest earliest = earliest_new(&structure->frame);
    bool *usable = NEW(bool, structure->frame.net->transitions.count);
    earliest_from_start(&earliest);
    allow_until(&earliest, TICKS_NEVER - 1, usable);
    bool refuted =
        refute_by_weights(&(WeightQuestion){.structure = structure, .conserved = true}, reason) ||
        refute_by_weights(&(WeightQuestion){.structure = structure}, reason) ||
        refute_by_weights(&(WeightQuestion){.structure = structure, .usable = usable}, reason) ||
        refute_in_integers(structure, usable, watch, reason);
    free(usable);
    earliest_free(&earliest);
    return refuted;
}

void equation_bound(Scoreboard *scores)
{
    Earliest earliest = earliest_new(&scores->structure->frame);
    bool *usable = NEW(bool, earliest.frame->net->transitions.count);
    earliest_from_start(&earliest);
    bound_by_needed_firings(scores, &earliest, usable);
    free(usable);
    earliest_free(&earliest);
}
