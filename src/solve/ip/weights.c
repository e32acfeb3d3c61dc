/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/ip/weights.h"

#include "net/cases.h"
#include "solve/ip/glpk.h"

#include <math.h>

enum { LARGEST_DENOMINATOR = 10000, BLEND_SHARES = 840 };

Tokens weights_ceiling(const Structure *structure, PlaceId place)
{
    return MIN(structure->ranges[place].most, structure->frame.rules.safe ? 1 : TOKENS_ANY);
}

/* Each place has two columns, for the positive and the negative part of its weight. Each of the
 * goal's sums then has one, for the multiple of it that is added to those weights. */
static void add_weight(Linear *linear, int64_t times, PlaceId place)
{
    linear_term(linear, times, 2 * place);
    linear_term(linear, -times, 2 * place + 1);
}

static void add_weight_columns(const WeightQuestion *question, bool refuting, Linear *linear)
{
    const Structure *structure = question->structure;
    const int64_t emphasis = 16 * (int64_t)structure->frame.net->places.count,
                  largest_rise = INT32_MAX;
    for (PlaceId p = 0; p < structure->frame.net->places.count; p++) {
        Tokens start = structure->frame.marking[p], ceiling = weights_ceiling(structure, p);
        bool may_fall = ceiling != TOKENS_ANY &&
                        !place_arcs(structure->frame.net, p, ARC_RESET, ARC_RESET).count;
        int64_t rises[2] = {structure->ranges[p].least - start, may_fall ? start - ceiling : 0};
        for (int side = 0; side < 2; side++) {
            /* Small weights make a short refutation, and a bound that idle firings do not move. A
             * plain sum reads best. */
            int64_t size = side ? 4 : 1,
                    gain =
                        refuting ? 0 : CLAMP(rises[side], -largest_rise, largest_rise) * emphasis;
            Id column = linear_column(
                linear,
                (LinearColumn){.most = side && !may_fall ? 0 : LINEAR_FREE, .cost = size - gain},
                "weight");
            if (refuting)
                linear_term(linear, rises[side], column);
        }
    }
    EACH (const Inequality, sum, structure->common.sums) {
        Time rise = time_sub(time_whole(sum->least),
                             weighted_tokens(&sum->terms, structure->frame.marking));
        int64_t gain = refuting ? 0 : CLAMP(rise.num, -largest_rise, largest_rise) * emphasis;
        Id column =
            linear_column(linear, (LinearColumn){.most = LINEAR_FREE, .cost = 1 - gain}, "share");
        if (refuting)
            linear_term(linear, rise.num, column);
    }
    if (refuting)
        linear_row(linear, ROW_AT_LEAST, 1, "rise");
}

static void add_effect(const Structure *structure, TransitionId transition, Linear *linear)
{
    const Net *net = structure->frame.net;
    for (size_t i = 0; i < structure->common.sums.count; i++)
        linear_term(linear,
                    weights_effect(net, &structure->common.sums.at[i].terms, transition).num,
                    (Id)(2 * net->places.count + i));
    ArcSpan arcs = transition_arcs(net, transition, ARC_INPUT, ARC_OUTPUT);
    EACH (const Arc, arc, arcs)
        if (arc->kind == ARC_INPUT || arc->kind == ARC_OUTPUT)
            add_weight(linear, arc->kind == ARC_INPUT ? -arc->weight : arc->weight, arc->place);
}

static bool may_fire(const WeightQuestion *question, TransitionId transition)
{
    return !question->usable || question->usable[transition];
}

/* By continued fractions; 0 if the value is near no simple fraction. */
static int64_t denominator_of(double value)
{
    const double tolerance = 1e-6;
    double rest = value;
    for (int64_t before = 0, denominator = 1; denominator <= LARGEST_DENOMINATOR;) {
        if (fabs(value * (double)denominator - round(value * (double)denominator)) < tolerance)
            return denominator;
        rest = 1 / (rest - floor(rest));
        if (!(rest < LARGEST_DENOMINATOR))
            break;
        int64_t next = (int64_t)rest * denominator + before;
        before = denominator;
        denominator = next;
    }
    return 0;
}

/* Multiplies the values by the divisor, and by any other factor too if `any_scale`. */
static bool make_whole(const double *values, size_t count, bool any_scale, int64_t *wholes,
                       int64_t *divisor)
{
    const double largest = 1e15;
    double scale = any_scale ? 0 : 1;
    for (size_t i = 0; any_scale && i < count; i++)
        scale = fmax(scale, fabs(values[i]));
    *divisor = scale > 0;
    for (size_t i = 0; i < count && *divisor; i++)
        *divisor = whole_lcm(*divisor, denominator_of(values[i] / scale));
    for (size_t i = 0; i < count && *divisor; i++) {
        double whole = round(values[i] / scale * (double)*divisor);
        if (!(fabs(whole) < largest))
            return false;
        wholes[i] = (int64_t)whole;
    }
    return *divisor > 0;
}

Time weights_effect(const Net *net, const WeightedList *weights, TransitionId transition)
{
    Time effect = TIME_ZERO;
    ArcSpan arcs = transition_arcs(net, transition, ARC_INPUT, ARC_OUTPUT);
    EACH (const Arc, arc, arcs) {
        const Weighted *term = weighted_find(weights, arc->place);
        if (term && (arc->kind == ARC_INPUT || arc->kind == ARC_OUTPUT))
            effect = time_add(
                effect, time_mul(time_whole(term->weight),
                                 time_whole(arc->kind == ARC_INPUT ? -arc->weight : arc->weight)));
    }
    return effect;
}

/* `wholes` has a weight for each place, and then a multiple of each sum. Adds the multiples to the
 * weights, and returns the least that the weighted marking is in the goal. */
static Time weigh_goal(const Structure *structure, int64_t *wholes)
{
    size_t places = structure->frame.net->places.count;
    Time least = TIME_ZERO;
    bool valid = true;
    for (PlaceId p = 0; p < places; p++) {
        Tokens final = wholes[p] >= 0 ? structure->ranges[p].least : weights_ceiling(structure, p);
        valid &= final != TOKENS_ANY;
        least = time_add(least, time_mul(time_whole(wholes[p]), time_whole(final)));
    }
    for (size_t i = 0; i < structure->common.sums.count; i++) {
        const Inequality *sum = &structure->common.sums.at[i];
        Time times = time_whole(MAX(0, wholes[places + i]));
        least = time_add(least, time_mul(times, time_whole(sum->least)));
        EACH (const Weighted, term, sum->terms) {
            Time weight =
                time_add(time_whole(wholes[term->id]), time_mul(times, time_whole(term->weight)));
            valid &= time_fits(weight);
            wholes[term->id] = weight.num;
        }
    }
    return valid ? least : TIME_NONE;
}

static bool verify(const WeightQuestion *question, int64_t *wholes, Weighting *weighting)
{
    const Structure *structure = question->structure;
    const Net *net = structure->frame.net;
    Time at_goal = weigh_goal(structure, wholes);
    for (PlaceId p = 0; p < net->places.count; p++) {
        if (!wholes[p])
            continue;
        if (place_arcs(net, p, ARC_RESET, ARC_RESET).count &&
            (wholes[p] < 0 || question->conserved))
            return false;
        PUSH(weighting->weights, (Weighted){p, wholes[p]});
    }
    Time at_start = weighted_tokens(&weighting->weights, structure->frame.marking);
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        Time price = time_mul(time_whole(question->prices ? question->prices[t] : 0),
                              time_whole(weighting->divisor));
        Time excess = time_sub(weights_effect(net, &weighting->weights, t), price);
        if (may_fire(question, t) &&
            (!time_fits(excess) || excess.num > 0 || (question->conserved && excess.num < 0)))
            return false;
    }
    weighting->at_start = at_start.num;
    weighting->at_goal = at_goal.num;
    return time_fits(at_start) && time_fits(at_goal) && at_goal.num > at_start.num;
}

bool weights_find(const WeightQuestion *question, Weighting *weighting)
{
    const Net *net = question->structure->frame.net;
    Linear linear = {0};
    add_weight_columns(question, !question->prices, &linear);
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        if (!may_fire(question, t))
            continue;
        add_effect(question->structure, t, &linear);
        linear_row(&linear, question->conserved ? ROW_EQUAL : ROW_AT_MOST,
                   question->prices ? question->prices[t] : 0, "price");
    }
    double *values = NEW(double, linear.columns.count);
    *weighting = (Weighting){0};
    size_t places = net->places.count, count = linear.columns.count - places;
    int64_t *wholes = NEW(int64_t, count);
    bool found = glpk_relax(&linear, values) == LINEAR_OPTIMAL;
    for (size_t i = 0; i < count; i++)
        values[i] = i < places ? values[2 * i] - values[2 * i + 1] : values[places + i];
    found = found && make_whole(values, count, !question->prices, wholes, &weighting->divisor) &&
            verify(question, wholes, weighting);
    free(wholes);
    if (!found)
        free(weighting->weights.at);
    free(values);
    linear_free(&linear);
    return found;
}

void weights_blend(const WeightQuestion *question, int64_t *const *prices, size_t count,
                   int64_t *shares)
{
    const Net *net = question->structure->frame.net;
    Linear linear = {0};
    add_weight_columns(question, false, &linear);
    Id first = (Id)linear.columns.count;
    for (size_t i = 0; i < count; i++)
        linear_term(&linear, 1, linear_column(&linear, (LinearColumn){.most = 1}, "share"));
    linear_row(&linear, ROW_EQUAL, 1, "whole");
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        if (!may_fire(question, t))
            continue;
        add_effect(question->structure, t, &linear);
        for (size_t i = 0; i < count; i++)
            linear_term(&linear, -prices[i][t], first + (Id)i);
        linear_row(&linear, ROW_AT_MOST, 0, "price");
    }
    double *values = NEW(double, linear.columns.count);
    bool solved = glpk_relax(&linear, values) == LINEAR_OPTIMAL;
    for (size_t i = 0; i < count; i++)
        shares[i] = solved ? MAX(0, llround(values[first + i] * BLEND_SHARES)) : 0;
    free(values);
    linear_free(&linear);
}
