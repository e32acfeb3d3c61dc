/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a step does to the marking, which steps are allowed, and tests of a marking. */
#include <stdlib.h>

#include "solve/ip/program.h"

static ArcSpan resets_of(const Program *program, PlaceId place)
{
    const Net *net = program->structure->frame.net;
    return place < net->places.count ? place_arcs(net, place, ARC_RESET, ARC_RESET) : (ArcSpan){0};
}

/* Adds a multiple of the tokens that step k takes from the place, or puts there. */
static void add_moved(Program *program, int64_t sign, size_t k, PlaceId place, bool put)
{
    const Net *net = program->structure->frame.net;
    if (place >= net->places.count) {
        program_add_firings(program, sign, k, &program->takers[place]);
        return;
    }
    ArcSpan arcs = put ? net_producers(net, place) : net_consumers(net, place);
    EACH (const Arc, arc, arcs)
        linear_term(&program->linear, sign * arc->weight,
                    program_firing(program, k, arc->transition));
}

/* The entry for a test's column, which is NO_ID until that is made. */
static Id *test_column(Program *program, Stage stage, PlaceId place, Tokens least)
{
    int64_t key[] = {(int64_t)stage.step, stage.middle, place, least};
    Id id = store_add(&program->tests, key, sizeof key);
    if (id >= program->test_columns.count)
        PUSH(program->test_columns, NO_ID);
    return &program->test_columns.at[id];
}

Id program_tokens(Program *program, Stage stage, PlaceId place)
{
    if (!stage.middle)
        return program_marking(program, stage.step, place);
    Id *left = test_column(program, stage, place, 0);
    if (*left != NO_ID)
        return *left;
    Linear *linear = &program->linear;
    const char *name = program->place_names[place];
    size_t k = stage.step;
    Tokens most = program_ceiling(program, k - 1, place);
    ArcSpan resets = resets_of(program, place);
    *left = linear_column(linear, (LinearColumn){.most = most}, "left%zu.%s", k, name);
    for (RowSense sense = ROW_AT_MOST; sense <= ROW_AT_LEAST; sense++) {
        linear_term(linear, 1, *left);
        linear_term(linear, -1, program_marking(program, k - 1, place));
        add_moved(program, 1, k, place, false);
        for (size_t i = 0; sense == ROW_AT_LEAST && i < resets.count; i++)
            linear_term(linear, most, program_firing(program, k, resets.at[i].transition));
        linear_row(linear, sense, 0, "%s%zu.%s", sense == ROW_AT_MOST ? "takes" : "leaves", k,
                   name);
    }
    EACH (const Arc, arc, resets) {
        linear_term(linear, 1, *left);
        linear_term(linear, most, program_firing(program, k, arc->transition));
        linear_row(linear, ROW_AT_MOST, most, "empties%zu_%u.%s", k, arc->transition, name);
    }
    return *left;
}

Literal program_at_least(Program *program, const Weighted *terms, size_t count, int64_t least)
{
    Linear *linear = &program->linear;
    int64_t lowest = 0, highest = 0;
    for (size_t i = 0; i < count; i++) {
        const LinearColumn *column = &linear->columns.at[terms[i].id];
        lowest += terms[i].weight * (terms[i].weight > 0 ? column->least : column->most);
        highest += terms[i].weight * (terms[i].weight > 0 ? column->most : column->least);
    }
    if (least <= lowest || least > highest)
        return least <= lowest ? LITERAL_TRUE : LITERAL_FALSE;
    if (count == 1 && linear->columns.at[terms->id].most == 1)
        return (Literal){terms->id, terms->weight < 0};
    Id test = linear_column(linear, (LinearColumn){.most = 1, .integer = true}, "test%zu",
                            linear->columns.count);
    for (int holds = 0; holds < 2; holds++) {
        for (size_t i = 0; i < count; i++)
            linear_term(linear, terms[i].weight, terms[i].id);
        linear_term(linear, holds ? lowest - least : least - 1 - highest, test);
        linear_row(linear, holds ? ROW_AT_LEAST : ROW_AT_MOST, holds ? lowest : least - 1, "%s%u",
                   holds ? "passes" : "fails", test);
    }
    return literal_of(test);
}

Literal program_all(Program *program, const Literal *literals, size_t count)
{
    Linear *linear = &program->linear;
    if (count <= 1)
        return count ? *literals : LITERAL_TRUE;
    Id all = linear_column(linear, (LinearColumn){.most = 1}, "all%zu", linear->columns.count);
    for (size_t i = 0; i < count; i++) {
        linear_term(linear, 1, all);
        linear_literal(linear, -1, literals[i]);
        linear_row(linear, ROW_AT_MOST, 0, "needs%u_%zu", all, i);
    }
    linear_term(linear, 1, all);
    for (size_t i = 0; i < count; i++)
        linear_literal(linear, 1, literal_not(literals[i]));
    linear_row(linear, ROW_AT_LEAST, 1, "follows%u", all);
    return literal_of(all);
}

Literal program_allows(Program *program, Stage stage, const Arc *arc)
{
    Id tokens = program_tokens(program, stage, arc->place),
       *known = test_column(program, stage, arc->place, arc->weight);
    Literal enough = *known != NO_ID
                         ? literal_of(*known)
                         : program_at_least(program, &(Weighted){tokens, 1}, 1, arc->weight);
    *known = enough.column;
    return arc->kind == ARC_INHIBITOR ? literal_not(enough) : enough;
}

static void add_marking(Program *program, size_t k, PlaceId p)
{
    Linear *linear = &program->linear;
    bool resets = resets_of(program, p).count;
    Id before = program_tokens(program, resets ? (Stage){k, true} : (Stage){k - 1, false}, p);

    /* Equation 8: the marking covers the step's inputs. Figure 3 prints it as <= 0. */
    linear_term(linear, 1, program_marking(program, k - 1, p));
    add_moved(program, -1, k, p, false);
    linear_row(linear, ROW_AT_LEAST, 0, "eq8_%zu.%s", k, program->place_names[p]);

    /* Equation 15: the next marking. Figure 3 prints C- in place of C. */
    linear_term(linear, 1, program_marking(program, k, p));
    linear_term(linear, -1, before);
    if (!resets)
        add_moved(program, 1, k, p, false);
    add_moved(program, -1, k, p, true);
    linear_row(linear, ROW_EQUAL, 0, "eq15_%zu.%s", k, program->place_names[p]);
}

static void add_test(Program *program, size_t k, const Arc *test)
{
    const Frame *frame = &program->structure->frame;
    Linear *linear = &program->linear;
    size_t number = (size_t)(test - frame->net->arcs.at);
    Literal allows = program_allows(program, (Stage){k - 1, false}, test);
    linear_term(linear, 1, program_firing(program, k, test->transition));
    linear_literal(linear, -1, allows);
    linear_row(linear, ROW_AT_MOST, 0, "tests%zu_%zu", k, number);

    ArcSpan others = frame->rules.safe ? place_arcs(frame->net, test->place, ARC_INPUT, ARC_OUTPUT)
                                       : (ArcSpan){0};
    EACH (const Arc, other, others) {
        bool disturbs = test->kind == ARC_READ
                            ? other->kind == ARC_INPUT || other->kind == ARC_RESET
                            : other->kind == ARC_OUTPUT;
        if (!disturbs || other->transition == test->transition)
            continue;
        linear_term(linear, 1, program_firing(program, k, test->transition));
        linear_term(linear, 1, program_firing(program, k, other->transition));
        linear_row(linear, ROW_AT_MOST, 1, "apart%zu_%zu_%zu", k, number,
                   (size_t)(other - others.at));
    }
}

/* The members of a step get ranks, so that a place is taken from before it is reset, and reset
 * before it is filled. */
static void add_reset_order(Program *program, size_t k)
{
    const Net *net = program->structure->frame.net;
    Linear *linear = &program->linear;
    int64_t count = (int64_t)net->transitions.count;
    Id ranks = (Id)linear->columns.count;
    for (TransitionId t = 0; t < net->transitions.count; t++)
        linear_column(linear, (LinearColumn){.most = count - 1}, "rank%zu.%s", k,
                      program->transition_names[t]);
    EACH (const Arc, reset, net->arcs) {
        ArcSpan others = reset->kind == ARC_RESET
                             ? place_arcs(net, reset->place, ARC_INPUT, ARC_OUTPUT)
                             : (ArcSpan){0};
        EACH (const Arc, other, others) {
            if ((other->kind != ARC_INPUT && other->kind != ARC_OUTPUT) ||
                other->transition == reset->transition)
                continue;
            linear_term(linear, other->kind == ARC_INPUT ? 1 : -1, ranks + other->transition);
            linear_term(linear, other->kind == ARC_INPUT ? -1 : 1, ranks + reset->transition);
            linear_term(linear, count, program_firing(program, k, other->transition));
            linear_term(linear, count, program_firing(program, k, reset->transition));
            linear_row(linear, ROW_AT_MOST, 2 * count - 1, "order%zu", linear->rows.count);
        }
    }
}

void program_add_token_rows(Program *program)
{
    const Frame *frame = &program->structure->frame;
    Linear *linear = &program->linear;
    for (size_t k = 1; k <= program->steps && !linear_stops(linear, 0); k++) {
        for (PlaceId p = 0; p < program->places; p++)
            add_marking(program, k, p);
        EACH (const Arc, arc, frame->net->arcs)
            if ((arc->kind == ARC_READ || arc->kind == ARC_INHIBITOR) && !linear_stops(linear, 0))
                add_test(program, k, arc);
        if (frame->rules.safe && (frame->net->features & FEATURE_RESET))
            add_reset_order(program, k);
        for (TransitionId t = 0; !frame->rules.safe && t < frame->net->transitions.count; t++)
            linear_term(linear, 1, program_firing(program, k, t));
        if (!frame->rules.safe)
            linear_row(linear, ROW_AT_MOST, 1, "one_firing%zu", k);
    }
}
