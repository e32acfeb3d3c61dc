/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The last marking meets the goal. */
#include <stdlib.h>

#include "solve/ip/program.h"

typedef struct {
    Program *program;
    Id lasts; /* the first of the columns that say which step is the last that fires; NO_ID until
                 needed */
} GoalWriter;

/* Frees them. */
static Literal conjunction(Program *program, Literals literals)
{
    Literal all = program_all(program, literals.at, literals.count);
    free(literals.at);
    return all;
}

static Literal is_enabled(Program *program, TransitionId transition)
{
    ArcSpan guards = net_guards(program->structure->frame.net, transition);
    Literals literals = {0};
    EACH (const Arc, arc, guards)
        PUSH(literals, program_allows(program, (Stage){program->steps, false}, arc));
    return conjunction(program, literals);
}

static void add_last_step(GoalWriter *writer)
{
    Program *program = writer->program;
    Linear *linear = &program->linear;
    size_t transitions = program->structure->frame.net->transitions.count;
    writer->lasts = (Id)linear->columns.count;
    for (size_t k = 0; k <= program->steps; k++)
        linear_term(
            linear, 1,
            linear_column(linear, (LinearColumn){.most = 1, .integer = true}, "last%zu", k));
    linear_row(linear, ROW_EQUAL, 1, "one_last");
    for (size_t k = 1; k <= program->steps && !linear_stops(linear, 0); k++)
        for (int idle = 0; idle < 2; idle++) {
            for (TransitionId t = 0; t < transitions; t++)
                linear_term(linear, 1, program_firing(program, k, t));
            for (size_t last = k; last <= (idle ? program->steps : k); last++)
                linear_term(linear, idle ? -(int64_t)transitions : -1, writer->lasts + (Id)last);
            linear_row(linear, idle ? ROW_AT_MOST : ROW_AT_LEAST, 0, "%s%zu",
                       idle ? "idle" : "busy", k);
        }
}

static Literal fires_last(GoalWriter *writer, TransitionId transition)
{
    Program *program = writer->program;
    Literals never = {0};
    if (writer->lasts == NO_ID)
        add_last_step(writer);
    for (size_t k = 1; k <= program->steps; k++)
        PUSH(never, literal_not(
                        program_all(program,
                                    (Literal[]){literal_of(writer->lasts + (Id)k),
                                                literal_of(program_firing(program, k, transition))},
                                    2)));
    return literal_not(conjunction(program, never));
}

static Literal sum_holds(Program *program, const Formula *sum)
{
    WeightedList terms = {0};
    EACH (const Weighted, term, sum->terms)
        PUSH(terms, (Weighted){program_marking(program, program->steps, term->id), term->weight});
    Literal holds = program_at_least(program, terms.at, terms.count, sum->least);
    free(terms.at);
    return holds;
}

static Literal truth_of(GoalWriter *writer, const Formula *formula)
{
    Program *program = writer->program;
    Literals parts = {0};
    switch (formula->kind) {
    case FORMULA_NOT: return literal_not(truth_of(writer, formula->parts.at));
    case FORMULA_AT_LEAST: return sum_holds(program, formula);
    case FORMULA_ENABLED: return is_enabled(program, formula->transition);
    case FORMULA_FIRES: return fires_last(writer, formula->transition);
    case FORMULA_DEADLOCK:
        for (TransitionId t = 0; t < program->structure->frame.net->transitions.count; t++)
            PUSH(parts, literal_not(is_enabled(program, t)));
        return conjunction(program, parts);
    default: break;
    }
    EACH (const Formula, part, formula->parts) {
        Literal truth = truth_of(writer, part);
        PUSH(parts, formula->kind == FORMULA_OR ? literal_not(truth) : truth);
    }
    return formula->kind == FORMULA_OR ? literal_not(conjunction(program, parts))
                                       : conjunction(program, parts);
}

static void require(GoalWriter *writer, const Formula *formula)
{
    Linear *linear = &writer->program->linear;
    if (formula->kind == FORMULA_AND) {
        EACH (const Formula, part, formula->parts)
            require(writer, part);
        return;
    }
    Literal truth = truth_of(writer, formula);
    linear_literal(linear, 1, truth);
    linear_row(linear, ROW_AT_LEAST, 1, "goal%zu", linear->rows.count);
}

/* The ranges hold in every case of the goal, and say it more tightly than its formula. */
void program_add_goal_rows(Program *program)
{
    const Structure *structure = program->structure;
    Linear *linear = &program->linear;
    GoalWriter writer = {program, NO_ID};
    for (PlaceId p = 0; p < structure->frame.net->places.count; p++) {
        Tokens ceiling = program_ceiling(program, program->steps, p);
        if (structure->ranges[p].least > 0) {
            linear_term(linear, 1, program_marking(program, program->steps, p));
            linear_row(linear, ROW_AT_LEAST, MIN(structure->ranges[p].least, ceiling + 1),
                       "goal_marked.%s", program->place_names[p]);
        }
        if (structure->ranges[p].most < ceiling) {
            linear_term(linear, 1, program_marking(program, program->steps, p));
            linear_row(linear, ROW_AT_MOST, structure->ranges[p].most, "goal_empty.%s",
                       program->place_names[p]);
        }
    }
    Formula goal = goal_formula(structure->goal, structure->frame.net);
    require(&writer, &goal);
    formula_free(&goal);
}
