/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/goal_read.h"

#include "base/limits.h"
#include "net/name.h"
#include "net/pattern.h"

#include <inttypes.h>

enum { DEEPEST = 100, LARGEST_FACTOR = 1000000000 };

typedef struct {
    Node node;
    size_t from, to;
} NameUse;

typedef struct {
    Scanner *in;
    const Net *net;
    const Asides *asides;
    int depth;
    bool begun, ended;
    Text whole;    /* the text without its asides, */
    size_t copied; /* up to here */
    Id *slots;     /* for each place, where its condition may be */
    VECTOR(NameUse) uses;
} Parser;

/* The tokens of some places, and a number. */
typedef struct {
    WeightedList terms;
    Tokens constant;

} Sum;

static bool read_implication(Parser *parser, Goal *goal);

static bool is_node(const Parser *parser, const char *name)
{
    return net_find_node(parser->net, name).id != NO_ID;
}

static bool takes_word(Parser *parser, const char *word)
{
    return !is_node(parser, word) && scan_keyword(parser->in, word);
}

/* The spellings end with NULL; the first is a word. */
static bool takes_operator(Parser *parser, const char *const *spellings)
{
    bool taken = takes_word(parser, *spellings);
    while (!taken && *++spellings)
        taken = scan_symbol(parser->in, *spellings);
    return taken;
}

static const char *const AND[] = {"and", "&&", "&", "/\\", "∧", NULL}, *const OR[] = {"or", "||",
                                                                                      "|",  "\\/",
                                                                                      "∨",  NULL},
                         *const NOT[] = {"not", "!", "¬", NULL},
                         *const IMPLIES[] = {"implies", "=>", "⇒", NULL};

static bool sees_operator(Parser *parser, const char *const *spellings)
{
    size_t at = parser->in->at;
    bool seen = takes_operator(parser, spellings);
    parser->in->at = at;
    return seen;
}

static bool takes_function(Parser *parser, const char *word)
{
    Scanner *in = parser->in;
    size_t at = in->at;
    if (scan_keyword(in, word) && (in->text[in->at] == '(' || !is_node(parser, word)) &&
        scan_symbol(in, "("))
        return true;
    in->at = at;
    return false;
}

static bool read_node(Parser *parser, NodeKind kind, Id *id)
{
    if (!scan_node(parser->in, parser->net, kind, id))
        return false;
    PUSH(parser->uses, (NameUse){{kind, *id}, parser->in->start, parser->in->at});
    return true;
}

static bool sees_node(Parser *parser, NodeKind kind)
{
    Scanner *in = parser->in;
    size_t at = in->at, said = in->error->length;
    bool seen = scan_sees_name(in) && scan_name(in, "a name") &&
                net_find(parser->net, kind, in->name.chars) != NO_ID;
    text_cut(in->error, said);
    in->at = at;
    return seen;
}

/* The places that some patterns match, each once, up to the closing parenthesis. */
static bool read_places(Parser *parser, IdList *places)
{
    Scanner *in = parser->in;
    do {
        size_t before = places->count;
        if (!scan_pattern(in, "a pattern of places, such as j*_done"))
            return false;
        pattern_find(parser->net, NODE_PLACE, in->name.chars, places);
        if (places->count == before)
            return SCAN_FAIL(in, in->start,
                             "no place matches `%.60s`; * stands for any letters, and ? for one",
                             in->name.chars);
        if (!strpbrk(in->name.chars, "*?"))
            PUSH(parser->uses, (NameUse){{NODE_PLACE, LAST(*places)}, in->start, in->at});
        ids_sort_unique(places);
        scan_symbol(in, ",");
    } while (!scan_symbol(in, ")"));
    return true;
}

/* After a comparison a number is a number; elsewhere a place of that name wins. */
static bool sees_number(Parser *parser, bool compared)
{
    Scanner *in = parser->in;
    size_t at = in->at, said = in->error->length;
    Tokens number = 0;
    bool valid = scan_sees_digit(in) && scan_count(in, "", &number);
    in->at = at;
    text_cut(in->error, said);
    return scan_sees_digit(in) && ((compared && valid) || !sees_node(parser, NODE_PLACE));
}

static bool read_factor(Parser *parser, Tokens *factor)
{
    return scan_count(parser->in, "a whole factor", factor) &&
           (*factor <= LARGEST_FACTOR ||
            SCAN_FAIL(parser->in, parser->in->start,
                      "this factor is past the limit of 10^9; lower it"));
}

static bool read_item(Parser *parser, int64_t sign, bool compared, Sum *sum)
{
    Scanner *in = parser->in;
    size_t at = in->at;
    Tokens factor = 1;

    if (sees_number(parser, compared)) {
        if (!scan_count(in, "a number of tokens", &factor))
            return false;
        if (scan_peek(in) != '*') {
            sum->constant += sign * factor;
            return imaxabs(sum->constant) <= LIMIT_TOKENS ||
                   SCAN_FAIL(in, at, "these numbers add up past the limit of 10^18; lower them");
        }
        in->at = at;
        if (!read_factor(parser, &factor) || !scan_symbol(in, "*"))
            return false;
    }
    IdList places = {0};
    bool summed = takes_function(parser, "sum");
    if (!summed)
        PUSH(places, 0);
    bool valid =
        (summed ? read_places(parser, &places) : read_node(parser, NODE_PLACE, places.at)) &&
        (factor != 1 || !scan_symbol(in, "*") || read_factor(parser, &factor));
    EACH (const Id, place, places)
        PUSH(sum->terms, (Weighted){*place, sign * factor});
    free(places.at);
    return valid;
}

static bool read_sum(Parser *parser, int64_t side, Sum *sum)
{
    for (int64_t sign = 1; sign;) {
        if (!read_item(parser, side * sign, side < 0, sum))
            return false;
        sign = scan_symbol(parser->in, "+") ? 1 : scan_symbol(parser->in, "-") ? -1 : 0;
    }
    return true;
}

typedef struct {
    const char *symbol;
    bool floor, ceiling, strict;
} Comparison;

static const Comparison *read_comparison(Parser *parser)
{
    static const Comparison COMPARISONS[] = {
        {">=", true, false, false}, {"≥", true, false, false}, {"<=", false, true, false},
        {"≤", false, true, false},  {"==", true, true, false}, {"=", true, true, false},
        {"!=", true, true, true},   {"≠", true, true, true},   {">", true, false, true},
        {"<", false, true, true},
    };
    for (size_t i = 0; i < COUNT_OF(COMPARISONS) && !sees_operator(parser, IMPLIES); i++)
        if (scan_symbol(parser->in, COMPARISONS[i].symbol))
            return &COMPARISONS[i];
    return NULL;
}

static Formula bound_sum(const Sum *sum, int64_t sign, bool strict)
{
    WeightedList terms = {0};
    EACH (const Weighted, term, sum->terms)
        PUSH(terms, (Weighted){term->id, sign * term->weight});
    return formula_at_least(terms, strict - sign * sum->constant);
}

/* The sum is the left side less the right one. */
static bool add_comparison(Parser *parser, const Sum *sum, Comparison is, Goal *goal)
{
    bool unequal = is.floor && is.ceiling && is.strict;
    if (sum->terms.count == 1 && sum->terms.at[0].weight == 1 && sum->constant <= 0 && !unequal) {
        Condition condition = {sum->terms.at[0].id, is.floor ? is.strict - sum->constant : 0,
                               is.ceiling ? -sum->constant - is.strict : TOKENS_ANY};
        PUSH(goal->conditions, condition);
        return condition.most >= 0 ||
               SCAN_FAIL(parser->in, parser->in->start,
                         "no place holds fewer than 0 tokens; write !p for an empty place");
    }
    PUSH(goal->rest.parts, is.floor && is.ceiling ? formula_join(unequal ? FORMULA_OR : FORMULA_AND,
                                                                 bound_sum(sum, 1, unequal),
                                                                 bound_sum(sum, -1, unequal))
                                                  : bound_sum(sum, is.floor ? 1 : -1, is.strict));
    return true;
}

/* With no comparison it asks for a token or more, or after `exactly` for one. */
static bool read_count(Parser *parser, Goal *goal)
{
    Sum sum = {0};
    bool valid = read_sum(parser, 1, &sum);
    const Comparison *is = valid ? read_comparison(parser) : NULL;
    if (valid && !is && !sum.terms.count)
        valid = SCAN_FAIL(
            parser->in, parser->in->start,
            "this number stands alone, and is the name of no place; compare something with it");
    sum.constant -= !is;
    valid =
        valid && (!is || read_sum(parser, -1, &sum)) &&
        add_comparison(parser, &sum, is ? *is : (Comparison){"", true, goal->exactly, false}, goal);
    free(sum.terms.at);
    return valid;
}

static bool read_quantified(Parser *parser, bool all, Goal *goal)
{
    IdList places = {0};
    Formula each = {0};
    WeightedList terms = {0};
    bool valid = read_places(parser, &places);
    EACH (const Id, place, places) {
        if (all && goal->exactly) {
            PUSH(goal->conditions, (Condition){*place, 1, 1});
            continue;
        }
        PUSH(terms, (Weighted){*place, 1});
        if (all || place == &LAST(places)) {
            PUSH(each.parts, formula_at_least(terms, 1));
            terms = (WeightedList){0};
        }
    }
    if (each.parts.count)
        PUSH(goal->rest.parts, each);
    free(places.at);
    return valid;
}

static bool read_about_transition(Parser *parser, FormulaKind kind, Goal *goal)
{
    Formula part = {.kind = kind};
    bool enclosed = scan_symbol(parser->in, "("),
         valid = read_node(parser, NODE_TRANSITION, &part.transition);
    PUSH(goal->rest.parts, part);
    return valid && (!enclosed || scan_symbol(parser->in, ")") ||
                     scan_expected(parser->in, ") after the transition"));
}

static bool read_part(Parser *parser, Goal *goal);

static bool read_nested(Parser *parser, bool negated, Goal *goal)
{
    Scanner *in = parser->in;
    Goal inner = {0};
    bool valid = (++parser->depth < DEEPEST ||
                  SCAN_FAIL(in, in->at, "the goal nests deeper than the limit of %d; flatten it",
                            DEEPEST)) &&
                 (negated ? read_part(parser, &inner)
                          : read_implication(parser, &inner) &&
                                (scan_symbol(in, ")") || scan_expected(in, "a closing )")));
    const Condition *only =
        inner.conditions.count == 1 && !inner.rest.parts.count && !inner.deadlock && !inner.exactly
            ? inner.conditions.at
            : NULL;
    parser->depth--;
    if (valid && negated && only && only->least == 1 && only->most == TOKENS_ANY)
        PUSH(goal->conditions, (Condition){only->place, 0, 0});
    else if (valid)
        PUSH(goal->rest.parts, negated ? formula_not(goal_formula(&inner, parser->net))
                                       : goal_formula(&inner, parser->net));
    goal_free(&inner);
    return valid;
}

static bool read_part(Parser *parser, Goal *goal)
{
    Scanner *in = parser->in;
    if (scan_keyword(in, "deadlock"))
        return goal->deadlock = true;
    if (takes_operator(parser, NOT))
        return read_nested(parser, true, goal);
    if (scan_symbol(in, "("))
        return read_nested(parser, false, goal);
    if (takes_function(parser, "all"))
        return read_quantified(parser, true, goal);
    if (takes_function(parser, "any"))
        return read_quantified(parser, false, goal);
    if (takes_word(parser, "enabled"))
        return read_about_transition(parser, FORMULA_ENABLED, goal);
    if (takes_word(parser, "fires") ||
        (!sees_node(parser, NODE_PLACE) && sees_node(parser, NODE_TRANSITION)))
        return read_about_transition(parser, FORMULA_FIRES, goal);
    return read_count(parser, goal);
}

static void merge_conditions(Parser *parser, Goal *goal)
{
    size_t kept = 0;
    EACH (const Condition, condition, goal->conditions) {
        Id *slot = &parser->slots[condition->place];
        Condition *earlier = *slot < kept && goal->conditions.at[*slot].place == condition->place
                                 ? &goal->conditions.at[*slot]
                                 : NULL;
        if (earlier)
            *earlier = (Condition){condition->place, MAX(earlier->least, condition->least),
                                   MIN(earlier->most, condition->most)};
        else
            goal->conditions.at[ *slot = (Id)kept++] = *condition;
    }
    goal->conditions.count = kept;
}

static void add_source(Text *text, const char *from, const char *to)
{
    from += strspn(from, " \t");
    while (to > from && strchr(" \t", to[-1]))
        to--;
    text_add(text, text->length && to > from ? " " : "");
    text_add_bytes(text, from, to > from ? (size_t)(to - from) : 0);
}

static bool read_asides(Parser *parser)
{
    Scanner *in = parser->in;
    for (Aside aside = ASIDE_TAKEN; aside == ASIDE_TAKEN && parser->asides && !parser->depth &&
                                    !parser->ended && scan_peek(in);) {
        size_t at = in->at;
        aside = parser->asides->read(parser->asides->context, parser->begun);
        if (aside == ASIDE_FAILED) {
            parser->ended = true;
            return false;
        }
        if (aside == ASIDE_NONE)
            break;
        add_source(&parser->whole, in->text + parser->copied, in->text + at);
        parser->copied = in->at;
        parser->ended = aside == ASIDE_ENDS_GOAL;
    }
    return true;
}

static bool read_conjunct(Parser *parser, Goal *goal)
{
    Scanner *in = parser->in;
    size_t at = in->at, parts = goal->rest.parts.count;
    parser->begun = true;
    if (scan_keyword(in, "exactly"))
        return (goal->exactly = !goal->conditions.count && !parts) ||
               SCAN_FAIL(in, in->start, "`exactly` comes before the places; move it to the front");
    if (!read_part(parser, goal))
        return false;
    if (goal->rest.parts.count > parts && !parser->depth)
        add_source(&goal->rest_text, in->text + at, in->text + in->at);
    scan_symbol(in, ",");
    return !goal->exactly || !goal->rest.parts.count ||
           SCAN_FAIL(
               in, at,
               "`exactly` takes only places and their counts; put those in parentheses with it");
}

static bool read_conjunction(Parser *parser, Goal *goal)
{
    Scanner *in = parser->in;
    bool owed = parser->begun || parser->depth;
    for (;;) {
        if (!read_asides(parser))
            return false;
        if (parser->ended || !scan_peek(in) || scan_peek(in) == ')' || sees_operator(parser, OR) ||
            sees_operator(parser, IMPLIES))
            break;
        if (!owed && goal_is_set(goal) && takes_operator(parser, AND)) {
            owed = true;
            continue;
        }
        if (!read_conjunct(parser, goal))
            return false;
        owed = false;
    }
    merge_conditions(parser, goal);
    return (!owed && (parser->begun || parser->ended || !scan_peek(in))) ||
           scan_expected(in, "a condition");
}

/* Makes the goal one more alternative. */
static void set_aside(const Parser *parser, Goal *goal, Formula *alternatives)
{
    PUSH(alternatives->parts, goal_formula(goal, parser->net));
    goal_free(goal);
}

/* a => b is read as not a or b. */
static bool read_implication(Parser *parser, Goal *goal)
{
    Formula denied = {.kind = FORMULA_OR}, alternatives = denied;
    bool valid = true;
    while ((valid = read_conjunction(parser, goal)) && !parser->ended) {
        bool implies = takes_operator(parser, IMPLIES);
        if (!implies && !takes_operator(parser, OR))
            break;
        set_aside(parser, goal, &alternatives);
        if (implies) {
            PUSH(denied.parts, formula_not(alternatives));
            alternatives = (Formula){.kind = FORMULA_OR};
        }
    }
    if (!denied.parts.count && !alternatives.parts.count)
        return valid;
    EACH (const Formula, part, alternatives.parts)
        PUSH(denied.parts, *part);
    free(alternatives.parts.at);
    if (valid)
        set_aside(parser, goal, &denied);
    goal_free(goal);
    goal->rest = denied;
    return valid;
}

static bool parse(Parser *parser, Goal *goal)
{
    Scanner *in = parser->in;
    *goal = (Goal){0};
    parser->copied = in->at;
    parser->slots = NEW(Id, parser->net->places.count);
    bool valid = read_implication(parser, goal) &&
                 (parser->ended || !scan_peek(in) ||
                  SCAN_FAIL(in, in->at, "this ) closes nothing; remove it"));
    add_source(&parser->whole, in->text + parser->copied, in->text + in->at);
    if (goal->rest.kind == FORMULA_OR)
        text_set(&goal->rest_text, parser->whole.chars);
    if (!valid)
        goal_free(goal);
    text_free(&parser->whole);
    free(parser->slots);
    return valid;
}

bool goal_scan(Goal *goal, Scanner *scanner, const Net *net, const Asides *asides)
{
    Parser parser = {.in = scanner, .net = net, .asides = asides};
    scanner->points = true;
    bool valid = parse(&parser, goal);
    scanner->points = false;
    if (!valid && !parser.ended)
        text_add(scanner->error,
                 "\n  Goals are like: a b, a or !b, (p+2*q>=3), all(j*_done), any(miss_*),\n"
                 "  sum(cs_*)<=1, enabled t, fires t, deadlock, exactly p q=2");
    free(parser.uses.at);
    return valid;
}

bool goal_parse(Goal *goal, const char *text, const Net *net, Text *error)
{
    Scanner scanner = {.text = text, .error = error};
    Parser parser = {.in = &scanner, .net = net};
    bool valid = parse(&parser, goal);
    free(parser.uses.at);
    scanner_free(&scanner);
    return valid;
}

void goal_rename(const char *text, const Net *net, Node node, const char *name, Text *out)
{
    Text ignored = {0};
    Scanner scanner = {.text = text, .error = &ignored};
    Parser parser = {.in = &scanner, .net = net};
    Goal goal;
    size_t copied = 0;
    parse(&parser, &goal);
    EACH (const NameUse, use, parser.uses) {
        if (use->node.kind != node.kind || use->node.id != node.id)
            continue;
        text_add_bytes(out, text + copied, use->from - copied);
        /* A name that is a number would be read as one after a comparison. */
        if (*name >= '0' && *name <= '9' && goal.rest.parts.count)
            name_write_braced(out, name);
        else
            goal_write_name(name, out);
        copied = use->to;
    }
    text_add(out, text + copied);
    goal_free(&goal);
    free(parser.uses.at);
    scanner_free(&scanner);
    text_free(&ignored);
}
