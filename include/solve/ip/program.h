/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The step-indexed integer programs: the paper's, and the tight one. Both choose K steps, which may
 * be empty, and the delays between them. This module holds what they share. */
#pragma once

#include "solve/ip/linear.h"
#include "solve/scoreboard.h"
#include "solve/structure.h"

typedef struct {
    const Structure *structure;
    size_t steps;
    int64_t parts;   /* of a tick, which is the program's unit of time */
    int64_t longest; /* no delay of an earliest schedule is longer */
    int64_t big;     /* the paper's B: no clock or age of an earliest schedule is larger */
    /* The net's places and then, in the paper's program, a private marked place for each transition
     * that has no input, which that transition takes and puts back. */
    size_t places;
    bool *stated;             /* for each transition: its upper bound has rows */
    Tokens *gains;            /* the most that one step can add to each place */
    IdList *inputs;           /* of each transition */
    IdList *takers, *fillers; /* of each place */
    int64_t *ages;            /* of the tokens at the start */
    const char **place_names, **transition_names;
    Linear linear;
    Id first_firing, first_marking, first_delay, duration;
    Store tests; /* those that have a column, so that each is made once */
    IdList test_columns;
} Program;

/* Fails, with the reason, if the program would be too large to build or to count. */
bool program_fits(const Structure *structure, Engine engine, size_t steps, Text *error);

/* `limited` says which upper bounds the tight program states, beside those sure to matter; NULL for
 * all. If the watch stops, the program is incomplete. */
Program program_new(const Structure *structure, Engine engine, size_t steps, const bool *limited,
                    Watch *watch);
void program_free(Program *program);

/* Whether B is small enough for a solver's tolerances to leave its proofs sound. */
bool program_is_trusted(const Structure *structure, size_t steps);

/* Explains the columns and the unit of time, in whole lines. */
void program_describe(const Program *program, Engine engine, Text *out);

/* The rows of each kind. */
void program_add_paper_rows(Program *program);
void program_add_token_rows(Program *program);
void program_add_goal_rows(Program *program);
void program_add_clock_rows(Program *program, const bool *limited);
/* For a transition that can have several clocks. */
void program_add_server_rows(Program *program, TransitionId transition, bool limited);
/* Rows and bounds that some fastest run obeys, and that spare a solver work. */
void program_strengthen(Program *program);

/* A marking: that after a step, or that in its middle, when its inputs are taken. */
typedef struct {
    size_t step;
    bool middle;
} Stage;

/* The most that the place can hold after so many steps. */
Tokens program_ceiling(const Program *program, size_t step, PlaceId place);
/* The most clocks that the transition can have. */
Tokens program_most_clocks(const Program *program, TransitionId transition);
/* These add columns and rows, and so must not be called while a row's terms are gathered. */
Id program_tokens(Program *program, Stage stage, PlaceId place);
Literal program_allows(Program *program, Stage stage, const Arc *arc);
/* Whether the weighted columns come to `least` or more. */
Literal program_at_least(Program *program, const Weighted *terms, size_t count, int64_t least);
Literal program_all(Program *program, const Literal *literals, size_t count);

/* Unique ASCII names for the transitions, as they appear in the columns "fire<step>.<name>". */
const char **program_names(const Net *net, NodeKind kind, Arena *arena);

/* Columns. Steps count from 1, and marking 0 is the initial one. */
static inline Id program_firing(const Program *program, size_t step, TransitionId transition)
{
    return program->first_firing +
           (Id)((step - 1) * program->structure->frame.net->transitions.count) + transition;
}

static inline Id program_marking(const Program *program, size_t step, PlaceId place)
{
    return program->first_marking + (Id)(step * program->places) + place;
}

static inline Id program_delay(const Program *program, size_t step)
{
    return program->first_delay + (Id)step - 1;
}

/* Bounds in the program's unit; the upper one is LINEAR_FREE if it can never bind. */
int64_t program_low(const Program *program, TransitionId transition);
int64_t program_high(const Program *program, TransitionId transition);

/* Adds to the next row this multiple of the firings, in one step, of some transitions. */
void program_add_firings(Program *program, int64_t weight, size_t step, const IdList *transitions);
