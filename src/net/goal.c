/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/goal.h"

#include "net/name.h"

#include <inttypes.h>

Condition *goal_condition(const Goal *goal, PlaceId place)
{
    EACH (Condition, condition, goal->conditions)
        if (condition->place == place)
            return condition;
    return NULL;
}

void goal_write_name(const char *name, Text *out)
{
    static const char *const RESERVED[] = {"exactly", "deadlock", "steps",   "by",
                                           "from",    "using",    "timeout", "none"};
    bool bare = name_shows_bare(name);
    for (size_t i = 0; i < COUNT_OF(RESERVED); i++)
        bare &= !string_is(name, RESERVED[i]);
    if (bare)
        text_add(out, name);
    else
        name_write_braced(out, name);
}

void goal_write_condition(Condition condition, const char *name, Text *out)
{
    text_add(out, !condition.least && !condition.most ? "!" : "");
    goal_write_name(name, out);
    if (condition.least == condition.most) {
        if (condition.least)
            text_printf(out, "=%" PRId64, condition.least);
    } else if (condition.most == TOKENS_ANY) {
        if (condition.least != 1)
            text_printf(out, ">=%" PRId64, condition.least);
    } else {
        text_printf(out, "<=%" PRId64, condition.most);
        if (!condition.least)
            return;
        text_add_char(out, ' ');
        goal_write_name(name, out);
        text_printf(out, ">=%" PRId64, condition.least);
    }
}

void goal_write(const Goal *goal, const Net *net, Text *out)
{
    size_t start = out->length;
    text_add(out, goal->deadlock ? "deadlock " : "");
    text_add(out, goal->exactly ? "exactly " : "");
    EACH (const Condition, condition, goal->conditions) {
        Condition written = *condition;
        /* After `exactly`, a bare name means one token. */
        bool single = goal->exactly && written.least == 1 && written.most == 1;
        if (single)
            written.most = TOKENS_ANY;
        goal_write_condition(written, net->places.at[written.place].is.name, out);
        text_add(out, goal->exactly && !single && written.least == 1 && written.most == TOKENS_ANY
                          ? ">=1 "
                          : " ");
    }
    bool enclosed = out->length > start && goal->rest.kind == FORMULA_OR;
    if (goal->rest_text.length)
        text_printf(out, enclosed ? "(%s) " : "%s ", goal->rest_text.chars);
    if (out->length > start)
        text_cut(out, out->length - 1);
}

Goal goal_without(const Goal *goal, PlaceId place)
{
    Goal copy = goal_copy(goal);
    copy.conditions.count = 0;
    EACH (const Condition, condition, goal->conditions)
        if (condition->place != place)
            PUSH(copy.conditions, *condition);
    return copy;
}

static Formula count_formula(PlaceId place, int64_t sign, Tokens count)
{
    WeightedList terms = {0};
    PUSH(terms, (Weighted){place, sign});
    return formula_at_least(terms, sign * count);
}

static Formula others_empty(const Goal *goal, const Net *net)
{
    WeightedList terms = {0};
    for (PlaceId p = 0; p < net->places.count; p++)
        PUSH(terms, (Weighted){p, -1});
    EACH (const Condition, condition, goal->conditions)
        PUSH(terms, (Weighted){condition->place, 1});
    return formula_at_least(terms, 0);
}

Formula goal_formula(const Goal *goal, const Net *net)
{
    Formula all = {0};
    EACH (const Condition, condition, goal->conditions) {
        if (condition->least > 0)
            PUSH(all.parts, count_formula(condition->place, 1, condition->least));
        if (condition->most != TOKENS_ANY)
            PUSH(all.parts, count_formula(condition->place, -1, condition->most));
    }
    if (goal->exactly)
        PUSH(all.parts, others_empty(goal, net));
    if (goal->deadlock)
        PUSH(all.parts, (Formula){.kind = FORMULA_DEADLOCK});
    if (goal->rest.parts.count)
        PUSH(all.parts, formula_copy(&goal->rest));
    return all;
}

Goal goal_negation(const Goal *goal, const Net *net)
{
    Goal negation = {.rest = formula_not(goal_formula(goal, net))};
    text_add(&negation.rest_text, "!(");
    goal_write(goal, net, &negation.rest_text);
    text_add(&negation.rest_text, ")");
    return negation;
}

bool goal_is_set(const Goal *goal)
{
    return goal->conditions.count || goal->exactly || goal->deadlock || goal->rest.parts.count;
}

bool goal_counts_firings(const Goal *goal)
{
    return formula_has(&goal->rest, FORMULA_FIRES);
}

Goal goal_copy(const Goal *goal)
{
    Goal copy = {
        .exactly = goal->exactly, .deadlock = goal->deadlock, .rest = formula_copy(&goal->rest)};
    text_add(&copy.rest_text, text_string(&goal->rest_text));
    EACH (const Condition, condition, goal->conditions)
        PUSH(copy.conditions, *condition);
    return copy;
}

void goal_free(Goal *goal)
{
    free(goal->conditions.at);
    formula_free(&goal->rest);
    text_free(&goal->rest_text);
    *goal = (Goal){0};
}

static void write_sum(const Formula *sum, const Net *net, Text *out)
{
    const Weighted *first = sum->terms.at;
    int64_t sign = sum->terms.count && first->weight < 0 ? -1 : 1;
    if (sum->terms.count == 1 && first->weight == sign) {
        goal_write_condition(
            (Condition){first->id, sign > 0 ? sum->least : 0, sign > 0 ? TOKENS_ANY : -sum->least},
            net->places.at[first->id].is.name, out);
        return;
    }
    EACH (const Weighted, term, sum->terms) {
        text_add(out, sign * term->weight < 0 ? "-" : term == first ? "" : "+");
        if (imaxabs(term->weight) > 1)
            text_printf(out, "%" PRId64 "*", (int64_t)imaxabs(term->weight));
        goal_write_name(net->places.at[term->id].is.name, out);
    }
    text_printf(out, "%s%s%" PRId64, sum->terms.count ? "" : "0",
                sign > 0 ? ">=" : "<=", sign * sum->least);
}

void goal_write_formula(const Formula *formula, const Net *net, Text *out)
{
    if (formula->kind == FORMULA_AT_LEAST) {
        write_sum(formula, net, out);
    } else if (formula->kind == FORMULA_DEADLOCK) {
        text_add(out, "deadlock");
    } else if (formula->kind == FORMULA_ENABLED || formula->kind == FORMULA_FIRES) {
        text_add(out, formula->kind == FORMULA_FIRES ? "fires " : "enabled ");
        goal_write_name(net->transitions.at[formula->transition].is.name, out);
    } else {
        text_add(out, formula->kind == FORMULA_NOT ? "!(" : "(");
        EACH (const Formula, part, formula->parts) {
            text_add(out, part == formula->parts.at     ? ""
                          : formula->kind == FORMULA_OR ? " or "
                                                        : " ");
            goal_write_formula(part, net, out);
        }
        text_add(out, ")");
    }
}
