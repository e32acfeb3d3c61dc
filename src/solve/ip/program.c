/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/ip/program.h"

#include "base/limits.h"

#include <ctype.h>
#include <inttypes.h>

enum { LONGEST_NAME = 40, LARGEST_TRUSTED_B = 100000, MOST_CELLS = 1000000 };

static int64_t parts_for(const Problem *problem, size_t steps)
{
    return problem->frame.net->features & FEATURE_OPEN ? (int64_t)steps + 2 : 1;
}

/* If a gap between two steps is longer than every lower bound, all later steps can come sooner. */
static Time longest_delay(const Problem *problem, size_t steps)
{
    Ticks low = 0;
    for (TransitionId t = 0; t < problem->frame.net->transitions.count; t++)
        low = MAX(low, problem->frame.bounds[t].low);
    int64_t parts = parts_for(problem, steps);
    return time_add(time_mul(time_whole(low), time_whole(parts)), time_whole(parts > 1));
}

static Time big_for(const Problem *problem, size_t steps)
{
    Ticks oldest = 0;
    for (TransitionId t = 0; t < problem->frame.net->transitions.count; t++)
        oldest = MAX(oldest, problem->frame.clocks[t]);
    Time head_start = time_mul(time_whole(oldest), time_whole(parts_for(problem, steps)));
    return time_add(
        time_add(time_mul(longest_delay(problem, steps), time_whole((int64_t)steps)), head_start),
        time_whole(1));
}

bool program_is_trusted(const Problem *problem, size_t steps)
{
    Time big = big_for(problem, steps);
    return time_fits(big) && big.num <= LARGEST_TRUSTED_B;
}

bool program_fits(const Problem *problem, size_t steps, Text *error)
{
    const Net *net = problem->frame.net;
    Time big = big_for(problem, steps);
    if (problem->cases.all.count != 1 || !problem->cases.exact || problem->common.fired.count)
        return FAIL(error, "the integer programs take no goal with `or`, `not` or `fires`; `using "
                           "search` takes it");
    if (steps * (net->places.count + net->transitions.count + net->arcs.count) > MOST_CELLS)
        return FAIL(error,
                    "steps times nodes and arcs passes the integer programs' limit of %d; lower "
                    "`steps`, or `using search`",
                    MOST_CELLS);
    return (time_fits(big) && big.num <= LIMIT_BOUND) ||
           FAIL(error, "steps times the largest bound passes the integer programs' limit of 10^15; "
                       "lower `steps`, or `using search`");
}

const char **program_names(const Net *net, NodeKind kind, Arena *arena)
{
    const char **names = arena_take(arena, (net_count(net, kind) + 1) * sizeof *names);
    Text name = {0};
    for (Id id = 0; id < net_count(net, kind); id++) {
        const char *own = net_naming(net, (Node){kind, id})->name;
        text_set(&name, "");
        for (const char *c = own; *c && name.length < LONGEST_NAME; c++)
            if ((*c & 0xc0) != 0x80)
                text_add_char(&name, !(*c & 0x80) && isalnum(*c) ? *c : '_');
        /* No name that was kept whole has a dot, so the number makes the others unique. */
        if (!*own || !string_is(own, name.chars))
            text_printf(&name, ".%u", id);
        names[id] = arena_string(arena, name.chars, name.length);
    }
    text_free(&name);
    return names;
}

int64_t program_low(const Program *program, TransitionId transition)
{
    Bounds bounds = program->problem->frame.bounds[transition];
    return bounds.low * program->parts + bounds.low_open;
}

int64_t program_high(const Program *program, TransitionId transition)
{
    Bounds bounds = program->problem->frame.bounds[transition];
    return bounds.high > program->big / program->parts + 1
               ? LINEAR_FREE
               : bounds.high * program->parts - bounds.high_open;
}

void program_add_firings(Program *program, int64_t weight, size_t step, const IdList *transitions)
{
    EACH (const Id, transition, *transitions)
        linear_term(&program->linear, weight, program_firing(program, step, *transition));
}

static void add_input(Program *program, PlaceId place, TransitionId transition)
{
    PUSH(program->inputs[transition], place);
    PUSH(program->takers[place], transition);
    /* A clock is the age of the youngest input, so these ages give every clock its value. */
    program->ages[place] =
        MAX(program->ages[place], program->problem->frame.clocks[transition] * program->parts);
}

static void index_net(Program *program)
{
    const Net *net = program->problem->frame.net;
    size_t most = net->places.count + net->transitions.count;
    Arena *names = &program->linear.names;
    program->places = net->places.count;
    program->inputs = NEW(IdList, net->transitions.count);
    program->takers = NEW(IdList, most);
    program->fillers = NEW(IdList, most);
    program->ages = NEW(int64_t, most);
    program->transition_names = program_names(net, NODE_TRANSITION, names);
    program->place_names =
        memcpy(arena_take(names, (most + 1) * sizeof(char *)),
               program_names(net, NODE_PLACE, names), net->places.count * sizeof(char *));
    EACH (const Arc, arc, net->arcs) {
        if (arc->kind == ARC_INPUT)
            add_input(program, arc->place, arc->transition);
        else
            PUSH(program->fillers[arc->place], arc->transition);
    }
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        if (program->inputs[t].count)
            continue;
        Text name = {0};
        text_printf(&name, "%s.own", program->transition_names[t]);
        program->place_names[program->places] = arena_string(names, name.chars, name.length);
        add_input(program, (PlaceId)program->places, t);
        PUSH(program->fillers[program->places], t);
        program->places++;
        text_free(&name);
    }
}

static void add_columns(Program *program, Engine engine)
{
    const Frame *frame = &program->problem->frame;
    Linear *linear = &program->linear;
    bool paper = engine == ENGINE_PAPER;
    program->first_firing = 0;
    for (size_t k = 1; k <= program->steps; k++)
        for (TransitionId t = 0; t < frame->net->transitions.count; t++)
            linear_column(linear, (LinearColumn){.most = 1, .integer = true}, "fire%zu.%s", k,
                          program->transition_names[t]);
    program->first_marking = (Id)linear->columns.count;
    for (size_t k = 0; k <= program->steps; k++)
        for (PlaceId p = 0; p < program->places; p++) {
            Tokens initial = p < frame->net->places.count ? frame->marking[p] : 1;
            /* Equation 16. Whole firings make markings whole, so the tight program need not say so.
             */
            linear_column(
                linear,
                (LinearColumn){.least = k ? 0 : initial, .most = k ? 1 : initial, .integer = paper},
                "mark%zu.%s", k, program->place_names[p]);
        }
    program->first_delay = (Id)linear->columns.count;
    for (size_t k = 1; k <= program->steps; k++)
        linear_column(linear, (LinearColumn){.most = paper ? LINEAR_FREE : program->longest},
                      "delay%zu", k);
    /* An earliest schedule has whole dates, and GLPK rounds its bounds if it is told so. */
    program->duration = linear_column(
        linear, (LinearColumn){.most = LINEAR_FREE, .cost = 1, .integer = true}, "duration");
    for (size_t k = 1; k <= program->steps; k++)
        linear_term(linear, 1, program_delay(program, k));
    linear_term(linear, -1, program->duration);
    linear_row(linear, ROW_EQUAL, 0, "total");
}

static void add_token_rows(Program *program)
{
    Linear *linear = &program->linear;
    for (size_t k = 1; k <= program->steps && !linear_stops(linear, 0); k++)
        for (PlaceId p = 0; p < program->places; p++) { /* Equation 8: the marking covers the step's
                                                           inputs. Figure 3 prints it as <= 0. */
            linear_term(linear, 1, program_marking(program, k - 1, p));
            program_add_firings(program, -1, k, &program->takers[p]);
            linear_row(linear, ROW_AT_LEAST, 0, "eq8_%zu.%s", k, program->place_names[p]);
            /* Equation 15: the next marking. Figure 3 prints C- in place of C. */
            linear_term(linear, 1, program_marking(program, k, p));
            linear_term(linear, -1, program_marking(program, k - 1, p));
            program_add_firings(program, 1, k, &program->takers[p]);
            program_add_firings(program, -1, k, &program->fillers[p]);
            linear_row(linear, ROW_EQUAL, 0, "eq15_%zu.%s", k, program->place_names[p]);
        }
}

static void add_goal_rows(Program *program)
{
    const Problem *problem = program->problem;
    Linear *linear = &program->linear;
    for (PlaceId p = 0; p < problem->frame.net->places.count; p++) {
        if (problem->ranges[p].least > 0) {
            linear_term(linear, 1, program_marking(program, program->steps, p));
            linear_row(linear, ROW_AT_LEAST, MIN(problem->ranges[p].least, 2), "goal_marked.%s",
                       program->place_names[p]);
        }
        if (problem->ranges[p].most == 0) {
            linear_term(linear, 1, program_marking(program, program->steps, p));
            linear_row(linear, ROW_AT_MOST, 0, "goal_empty.%s", program->place_names[p]);
        }
    }
    for (size_t i = 0; i < problem->common.sums.count; i++) {
        EACH (const Weighted, term, problem->common.sums.at[i].terms)
            linear_term(linear, term->weight, program_marking(program, program->steps, term->id));
        linear_row(linear, ROW_AT_LEAST, problem->common.sums.at[i].least, "goal_sum%zu", i + 1);
    }
    for (TransitionId t = 0; problem->common.deadlock && t < problem->frame.net->transitions.count;
         t++) {
        EACH (const Id, place, program->inputs[t])
            linear_term(linear, 1, program_marking(program, program->steps, *place));
        linear_row(linear, ROW_AT_MOST, (int64_t)program->inputs[t].count - 1, "goal_disabled.%s",
                   program->transition_names[t]);
    }
}

Program program_new(const Problem *problem, Engine engine, size_t steps, const bool *limited,
                    Watch *watch)
{
    Program program = {.linear.watch = watch,
                       .problem = problem,
                       .steps = steps,
                       .parts = parts_for(problem, steps),
                       .longest = longest_delay(problem, steps).num,
                       .big = big_for(problem, steps).num};
    index_net(&program);
    add_columns(&program, engine);
    add_token_rows(&program);
    if (linear_stops(&program.linear, 0))
        return program;
    add_goal_rows(&program);
    if (engine == ENGINE_PAPER)
        program_add_paper_rows(&program);
    else
        program_add_banked_rows(&program, limited);
    return program;
}

void program_free(Program *program)
{
    for (TransitionId t = 0; t < program->problem->frame.net->transitions.count; t++)
        free(program->inputs[t].at);
    for (PlaceId p = 0; p < program->places; p++) {
        free(program->takers[p].at);
        free(program->fillers[p].at);
    }
    free(program->inputs);
    free(program->takers);
    free(program->fillers);
    free(program->ages);
    linear_free(&program->linear);
}

void program_describe(const Program *program, Engine engine, Text *out)
{
    text_printf(out, "The fastest run of at most %zu steps, as %s.\n", program->steps,
                engine == ENGINE_PAPER ? "Bourdeaud'huy and Hanafi's program"
                                       : "firestep's tight program");
    text_printf(
        out, "fireK.T is 1 if step K fires T. One unit of the objective is %s of the net's time.\n",
        TIME(time_div(program->problem->frame.tick, time_whole(program->parts))));
    text_printf(out,
                "B is %" PRId64
                ". Hand the solution file to firestep's `replay`, which checks it exactly.\n",
                program->big);
}
