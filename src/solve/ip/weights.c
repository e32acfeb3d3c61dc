/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/ip/weights.h"

#include "solve/ip/glpk.h"

#include <math.h>

enum { LARGEST_DENOMINATOR = 10000, BLEND_SHARES = 840 };

Tokens weights_ceiling(const Problem *problem, PlaceId place)
{
    return MIN(problem->ranges[place].most, problem->frame.rules.safe ? 1 : TOKENS_ANY);
}

/* Each place has two columns, for the positive and the negative part of its weight. */
static void add_weight(Linear *linear, int64_t times, PlaceId place)
{
    linear_term(linear, times, 2 * place);
    linear_term(linear, -times, 2 * place + 1);
}

static void add_weight_columns(const WeightQuestion *question, bool refuting, Linear *linear)
{
    const Problem *problem = question->problem;
    const int64_t emphasis = 16 * (int64_t)problem->frame.net->places.count,
                  largest_rise = INT32_MAX;
    for (PlaceId p = 0; p < problem->frame.net->places.count; p++) {
        Tokens start = problem->frame.marking[p], ceiling = weights_ceiling(problem, p);
        bool may_fall =
            ceiling != TOKENS_ANY && !place_arcs(problem->frame.net, p, ARC_RESET, ARC_RESET).count;
        int64_t rises[2] = {problem->ranges[p].least - start, may_fall ? start - ceiling : 0};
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
    if (refuting)
        linear_row(linear, ROW_AT_LEAST, 1, "rise");
}

static void add_effect(const Net *net, TransitionId transition, Linear *linear)
{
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

static bool make_whole(const double *values, size_t places, bool any_scale, Weighting *weighting)
{
    const double largest = 1e15;
    double scale = any_scale ? 0 : 1;
    for (size_t p = 0; any_scale && p < places; p++)
        scale = fmax(scale, fabs(values[2 * p] - values[2 * p + 1]));
    weighting->divisor = scale > 0;
    for (size_t p = 0; p < places && weighting->divisor; p++)
        weighting->divisor = whole_lcm(weighting->divisor,
                                       denominator_of((values[2 * p] - values[2 * p + 1]) / scale));
    for (size_t p = 0; p < places && weighting->divisor; p++) {
        double weight =
            round((values[2 * p] - values[2 * p + 1]) / scale * (double)weighting->divisor);
        if (!(fabs(weight) < largest))
            return false;
        if (weight != 0)
            PUSH(weighting->weights, (Weighted){(Id)p, (int64_t)weight});
    }
    return weighting->divisor > 0;
}

Time weights_effect(const Net *net, const WeightedList *weights, TransitionId transition)
{
    Time effect = TIME_ZERO;
    ArcSpan arcs = transition_arcs(net, transition, ARC_INPUT, ARC_OUTPUT);
    EACH (const Arc, arc, arcs) {
        const Weighted *term = weights->count ? bsearch(&arc->place, weights->at, weights->count,
                                                        sizeof *term, id_compare)
                                              : NULL;
        if (term && (arc->kind == ARC_INPUT || arc->kind == ARC_OUTPUT))
            effect = time_add(
                effect, time_mul(time_whole(term->weight),
                                 time_whole(arc->kind == ARC_INPUT ? -arc->weight : arc->weight)));
    }
    return effect;
}

static bool verify(const WeightQuestion *question, Weighting *weighting)
{
    const Problem *problem = question->problem;
    const Net *net = problem->frame.net;
    Time at_start = TIME_ZERO, at_goal = TIME_ZERO;
    EACH (const Weighted, term, weighting->weights) {
        Tokens final =
            term->weight > 0 ? problem->ranges[term->id].least : weights_ceiling(problem, term->id);
        bool reset = place_arcs(net, term->id, ARC_RESET, ARC_RESET).count > 0;
        if (final == TOKENS_ANY || (reset && (term->weight < 0 || question->conserved)))
            return false;
        at_start = time_add(at_start, time_mul(time_whole(term->weight),
                                               time_whole(problem->frame.marking[term->id])));
        at_goal = time_add(at_goal, time_mul(time_whole(term->weight), time_whole(final)));
    }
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
    const Net *net = question->problem->frame.net;
    Linear linear = {0};
    add_weight_columns(question, !question->prices, &linear);
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        if (!may_fire(question, t))
            continue;
        add_effect(net, t, &linear);
        linear_row(&linear, question->conserved ? ROW_EQUAL : ROW_AT_MOST,
                   question->prices ? question->prices[t] : 0, "price");
    }
    double *values = NEW(double, linear.columns.count);
    *weighting = (Weighting){0};
    bool found = glpk_relax(&linear, values) == LINEAR_OPTIMAL &&
                 make_whole(values, net->places.count, !question->prices, weighting) &&
                 verify(question, weighting);
    if (!found)
        free(weighting->weights.at);
    free(values);
    linear_free(&linear);
    return found;
}

void weights_blend(const WeightQuestion *question, int64_t *const *prices, size_t count,
                   int64_t *shares)
{
    const Net *net = question->problem->frame.net;
    Linear linear = {0};
    add_weight_columns(question, false, &linear);
    Id first = (Id)linear.columns.count;
    for (size_t i = 0; i < count; i++)
        linear_term(&linear, 1, linear_column(&linear, (LinearColumn){.most = 1}, "share"));
    linear_row(&linear, ROW_EQUAL, 1, "whole");
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        if (!may_fire(question, t))
            continue;
        add_effect(net, t, &linear);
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
