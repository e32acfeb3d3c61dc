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

static bool scan_comparison(Scanner *scanner, Condition *condition)
{
    static const struct {
        const char *symbol;
        bool floor, ceiling, strict;
    } COMPARISONS[] = {
        {">=", true, false, false}, {"≥", true, false, false}, {"<=", false, true, false},
        {"≤", false, true, false},  {"==", true, true, false}, {"=", true, true, false},
        {">", true, false, true},   {"<", false, true, true},
    };
    for (size_t i = 0; i < COUNT_OF(COMPARISONS); i++) {
        Tokens count = 0;
        if (!scan_symbol(scanner, COMPARISONS[i].symbol))
            continue;
        if (!scan_count(scanner, "a number of tokens", &count))
            return false;
        condition->least = COMPARISONS[i].floor ? count + COMPARISONS[i].strict : 0;
        condition->most = COMPARISONS[i].ceiling ? count - COMPARISONS[i].strict : TOKENS_ANY;
        return condition->most >= 0 ||
               SCAN_FAIL(scanner, scanner->start,
                         "no place holds fewer than 0 tokens; write !p for an empty place");
    }
    return true;
}

bool goal_scan_term(Goal *goal, Scanner *scanner, const Net *net)
{
    if (scan_keyword(scanner, "exactly")) {
        goal->exactly = true;
        return !goal->conditions.count ||
               SCAN_FAIL(scanner, scanner->start,
                         "`exactly` comes before the places; move it to the front");
    }
    if (scan_keyword(scanner, "deadlock")) {
        goal->deadlock = true;
        return true;
    }
    bool empty = scan_symbol(scanner, "!");
    Condition condition = {0, empty ? 0 : 1, empty ? 0 : goal->exactly ? 1 : TOKENS_ANY};
    if (!scan_node(scanner, net, NODE_PLACE, &condition.place))
        return false;
    if (!empty && !scan_comparison(scanner, &condition))
        return false;
    scan_symbol(scanner, ",");
    Condition *earlier = goal_condition(goal, condition.place);
    if (earlier)
        *earlier = (Condition){condition.place, MAX(earlier->least, condition.least),
                               MIN(earlier->most, condition.most)};
    else
        PUSH(goal->conditions, condition);
    return true;
}

bool goal_parse(Goal *goal, const char *text, const Net *net, Text *error)
{
    Scanner scanner = {.text = text, .error = error};
    bool valid = true;
    *goal = (Goal){0};
    while (valid && scan_peek(&scanner))
        valid = goal_scan_term(goal, &scanner, net);
    scanner_free(&scanner);
    if (!valid)
        goal_free(goal);
    return valid;
}

static void write_place(const char *name, Text *out)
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
    write_place(name, out);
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
        write_place(name, out);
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
    if (out->length > start)
        text_cut(out, out->length - 1);
}

Condition *goal_ranges(const Goal *goal, const Net *net)
{
    Condition *ranges = NEW(Condition, net->places.count);
    for (PlaceId p = 0; p < net->places.count; p++)
        ranges[p] = (Condition){p, 0, goal->exactly ? 0 : TOKENS_ANY};
    EACH (const Condition, condition, goal->conditions)
        ranges[condition->place] = *condition;
    return ranges;
}

bool goal_is_set(const Goal *goal)
{
    return goal->conditions.count || goal->exactly || goal->deadlock;
}

Goal goal_copy(const Goal *goal)
{
    Goal copy = {.exactly = goal->exactly, .deadlock = goal->deadlock};
    EACH (const Condition, condition, goal->conditions)
        PUSH(copy.conditions, *condition);
    return copy;
}

void goal_free(Goal *goal)
{
    free(goal->conditions.at);
    *goal = (Goal){0};
}
