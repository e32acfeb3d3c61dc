/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The timing rows of figure 3 of Bourdeaud'huy and Hanafi, "Programmation mathématique pour les
 * réseaux de Petri T-temporels saufs". Rows are named after the paper's equations; 8, 15 and 16 are
 * in program.c. Its σ is `fire`, m `mark`, Δ `delay`, a `age`, ε `clock` and μ `youngest`. */
#include "solve/ip/program.h"

/* Equation 17, and the initial ages. Ages are rational, as in the figure. */
static Id add_ages(Program *program, size_t k)
{
    Id first = (Id)program->linear.columns.count;
    for (PlaceId p = 0; p < program->places; p++)
        linear_column(&program->linear,
                      (LinearColumn){.least = k ? 0 : program->ages[p],
                                     .most = k ? LINEAR_FREE : program->ages[p]},
                      "age%zu.%s", k, program->place_names[p]);
    return first;
}

/* Equations 18 to 20: a token ages by the delay of step k, unless that step brings it. */
static void add_ageing(Program *program, size_t k, Id before, Id after)
{
    Linear *linear = &program->linear;
    for (PlaceId p = 0; p < program->places; p++) {
        for (int equation = 18; equation <= 20; equation += 2) {
            linear_term(linear, 1, after + p);
            linear_term(linear, -1, before + p);
            linear_term(linear, -1, program_delay(program, k));
            if (equation == 20)
                program_add_firings(program, program->big, k, &program->fillers[p]);
            linear_row(linear, equation == 18 ? ROW_AT_MOST : ROW_AT_LEAST, 0, "eq%d_%zu.%s",
                       equation, k, program->place_names[p]);
        }
        linear_term(linear, 1, after + p);
        program_add_firings(program, program->big, k, &program->fillers[p]);
        linear_row(linear, ROW_AT_MOST, program->big, "eq19_%zu.%s", k, program->place_names[p]);
    }
}

/* Equations 12 to 14: the clock is the age of the youngest input. */
static Id add_clock(Program *program, size_t k, TransitionId t, Id ages)
{
    Linear *linear = &program->linear;
    const char *name = program->transition_names[t];
    int64_t initial = MAX(0, program->structure->frame.clocks[t]) * program->parts;
    Id clock = linear_column(
        linear, (LinearColumn){.least = k ? 0 : initial, .most = k ? LINEAR_FREE : initial},
        "clock%zu.%s", k, name);
    if (k == 0)
        return clock;
    for (size_t i = 0; i < program->inputs[t].count; i++) {
        PlaceId p = program->inputs[t].at[i];
        Id youngest = linear_column(linear, (LinearColumn){.most = 1, .integer = true},
                                    "youngest%zu_%zu.%s", k, i + 1, name);
        linear_term(linear, 1, clock);
        linear_term(linear, -1, ages + p);
        linear_row(linear, ROW_AT_MOST, 0, "eq12_%zu_%zu.%s", k, i + 1, name);
        linear_term(linear, 1, ages + p);
        linear_term(linear, -1, clock);
        linear_term(linear, program->big, youngest);
        linear_row(linear, ROW_AT_MOST, program->big, "eq13_%zu_%zu.%s", k, i + 1, name);
    }
    for (Id youngest = clock + 1; youngest < linear->columns.count; youngest++)
        linear_term(linear, 1, youngest);
    linear_row(linear, ROW_EQUAL, 1, "eq14_%zu.%s", k, name);
    return clock;
}

/* Equations 10 and 11: a transition of step k fires within its interval. An upper bound that is
 * infinite, or past B, has no row. */
static void add_window(Program *program, size_t k, TransitionId t, Id clock)
{
    Linear *linear = &program->linear;
    for (int equation = 10; equation <= (program_high(program, t) == LINEAR_FREE ? 10 : 11);
         equation++) {
        bool lower = equation == 10;
        linear_term(linear, 1, program_delay(program, k));
        linear_term(linear, 1, clock);
        linear_term(linear, lower ? -program->big : program->big, program_firing(program, k, t));
        linear_row(linear, lower ? ROW_AT_LEAST : ROW_AT_MOST,
                   lower ? program_low(program, t) - program->big
                         : program_high(program, t) + program->big,
                   "eq%d_%zu.%s", equation, k, program->transition_names[t]);
    }
}

void program_add_paper_rows(Program *program)
{
    Id ages = 0;
    for (size_t k = 0; k < program->steps && !linear_stops(&program->linear, 0); k++) {
        Id before = ages;
        ages = add_ages(program, k);
        if (k > 0)
            add_ageing(program, k, before, ages);
        for (TransitionId t = 0; t < program->structure->frame.net->transitions.count; t++)
            add_window(program, k + 1, t, add_clock(program, k, t, ages));
    }
}
