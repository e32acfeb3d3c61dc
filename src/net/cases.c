/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/cases.h"

enum { MOST_CASES = 64, MOST_ALTERNATIVES = 500 };

void case_free(GoalCase *one)
{
    EACH (Inequality, sum, one->sums)
        free(sum->terms.at);
    free(one->sums.at);
    free(one->conditions.at);
    free(one->fired.at);
}

void cases_free(GoalCases *cases)
{
    EACH (GoalCase, one, cases->all)
        case_free(one);
    free(cases->all.at);
    *cases = (GoalCases){0};
}

static GoalCases only(GoalCase one, bool exact)
{
    GoalCases cases = {.exact = exact};
    PUSH(cases.all, one);
    return cases;
}

static void add_sum(GoalCase *one, const WeightedList *terms, int64_t sign, Tokens least)
{
    Inequality sum = {.least = least};
    EACH (const Weighted, term, *terms)
        PUSH(sum.terms, (Weighted){term->id, sign * term->weight});
    PUSH(one->sums, sum);
}

static void add_case(GoalCase *to, const GoalCase *from)
{
    EACH (const Condition, condition, from->conditions)
        PUSH(to->conditions, *condition);
    EACH (const Inequality, sum, from->sums)
        add_sum(to, &sum->terms, 1, sum->least);
    EACH (const Id, transition, from->fired)
        PUSH(to->fired, *transition);
    to->deadlock |= from->deadlock;
}

static GoalCases sum_cases(const WeightedList *terms, int64_t sign, Tokens least)
{
    bool rises = false, falls = false;
    GoalCase one = {0};
    EACH (const Weighted, term, *terms)
        *(sign * term->weight > 0 ? &rises : &falls) = true;
    if (!rises && least > 0)
        return (GoalCases){.exact = true};
    if (!falls && least <= 0)
        return only(one, true);
    EACH (const Weighted, term, *terms) {
        int64_t weight = sign * term->weight;
        if (!rises)
            PUSH(one.conditions, (Condition){term->id, 0, least / weight});
        else if (terms->count == 1)
            PUSH(one.conditions, (Condition){term->id, (least - 1) / weight + 1, TOKENS_ANY});
    }
    if (terms->count > 1 && (rises || least < 0))
        add_sum(&one, terms, sign, least);
    return only(one, true);
}

static Condition arc_condition(const Arc *arc, bool met)
{
    return (arc->kind == ARC_INHIBITOR) == met ? (Condition){arc->place, 0, arc->weight - 1}
                                               : (Condition){arc->place, arc->weight, TOKENS_ANY};
}

static GoalCases arc_cases(ArcSpan arcs, bool met)
{
    GoalCases cases = met ? only((GoalCase){0}, true) : (GoalCases){.exact = true};
    EACH (const Arc, arc, arcs) {
        if (!met)
            PUSH(cases.all, (GoalCase){0});
        PUSH(LAST(cases.all).conditions, arc_condition(arc, met));
    }
    return cases;
}

/* Both take over their second argument. */
static void multiply(GoalCases *cases, GoalCases factor)
{
    cases->exact &= factor.exact;
    if (factor.all.count == 1) {
        EACH (GoalCase, one, cases->all)
            add_case(one, factor.all.at);
    } else if (cases->all.count * factor.all.count > MOST_CASES) {
        cases->exact = false;
    } else {
        GoalCases product = {.exact = cases->exact};
        EACH (const GoalCase, one, cases->all)
            EACH (const GoalCase, other, factor.all) {
                PUSH(product.all, (GoalCase){0});
                add_case(&LAST(product.all), one);
                add_case(&LAST(product.all), other);
            }
        cases_free(cases);
        *cases = product;
    }
    cases_free(&factor);
}

static void append(GoalCases *cases, GoalCases more)
{
    cases->exact &= more.exact;
    EACH (const GoalCase, one, more.all)
        PUSH(cases->all, *one);
    free(more.all.at);
}

static GoalCases formula_cases(const Formula *formula, const Net *net, bool holds)
{
    GoalCases cases = {.exact = true};
    switch (formula->kind) {
    case FORMULA_NOT: return formula_cases(formula->parts.at, net, !holds);
    case FORMULA_AT_LEAST:
        return sum_cases(&formula->terms, holds ? 1 : -1,
                         holds ? formula->least : 1 - formula->least);
    case FORMULA_ENABLED: return arc_cases(net_guards(net, formula->transition), holds);
    case FORMULA_DEADLOCK: return only((GoalCase){.deadlock = holds}, holds);
    case FORMULA_FIRES:
        if (!holds)
            return only((GoalCase){0}, false);
        cases = arc_cases(net_outputs(net, formula->transition), true);
        PUSH(cases.all.at[0].fired, formula->transition);
        return cases;
    default: break;
    }
    bool all = (formula->kind == FORMULA_AND) == holds;
    if (all)
        PUSH(cases.all, (GoalCase){0});
    EACH (const Formula, part, formula->parts)
        (all ? multiply : append)(&cases, formula_cases(part, net, holds));
    if (cases.all.count <= MOST_ALTERNATIVES)
        return cases;
    cases_free(&cases);
    return only((GoalCase){0}, false);
}

GoalCases cases_of(const Goal *goal, const Net *net)
{
    Formula formula = goal_formula(goal, net);
    GoalCases cases = formula_cases(&formula, net, true);
    formula_free(&formula);
    return cases;
}

Condition *case_ranges(const GoalCase *one, const Net *net)
{
    Condition *ranges = NEW(Condition, net->places.count);
    for (PlaceId p = 0; p < net->places.count; p++)
        ranges[p] = (Condition){p, 0, TOKENS_ANY};
    EACH (const Condition, condition, one->conditions) {
        Condition *range = &ranges[condition->place];
        *range = (Condition){range->place, MAX(range->least, condition->least),
                             MIN(range->most, condition->most)};
    }
    return ranges;
}

Condition *cases_ranges(const GoalCases *cases, const Net *net)
{
    Condition *hull = case_ranges(cases->all.count ? cases->all.at : &(GoalCase){0}, net);
    for (size_t i = 1; i < cases->all.count; i++) {
        Condition *ranges = case_ranges(&cases->all.at[i], net);
        for (PlaceId p = 0; p < net->places.count; p++)
            hull[p] = (Condition){p, MIN(hull[p].least, ranges[p].least),
                                  MAX(hull[p].most, ranges[p].most)};
        free(ranges);
    }
    return hull;
}
