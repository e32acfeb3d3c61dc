/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/ip/program.h"

#include "base/limits.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>

enum { LONGEST_NAME = 40, LARGEST_TRUSTED_B = 100000, MOST_CELLS = 1000000 };

static int64_t parts_for(const Structure *structure, size_t steps)
{
    return structure->frame.net->features & FEATURE_OPEN ? (int64_t)steps + 2 : 1;
}

/* If a gap between two steps is longer than every lower bound, all later steps can come sooner. */
static Time longest_delay(const Structure *structure, size_t steps)
{
    Ticks low = 0;
    for (TransitionId t = 0; t < structure->frame.net->transitions.count; t++)
        low = MAX(low, structure->frame.bounds[t].low);
    int64_t parts = parts_for(structure, steps);
    return time_add(time_mul(time_whole(low), time_whole(parts)), time_whole(parts > 1));
}

static Time big_for(const Structure *structure, size_t steps)
{
    Ticks oldest = 0;
    for (TransitionId t = 0; t < structure->frame.net->transitions.count; t++)
        oldest = MAX(oldest, structure->frame.clocks[t]);
    Time head_start = time_mul(time_whole(oldest), time_whole(parts_for(structure, steps)));
    return time_add(
        time_add(time_mul(longest_delay(structure, steps), time_whole((int64_t)steps)), head_start),
        time_whole(1));
}

static Tokens gain_of(const Structure *structure, PlaceId place)
{
    ArcSpan producers = net_producers(structure->frame.net, place);
    Tokens gain = 0;
    EACH (const Arc, arc, producers)
        gain = MAX(gain, arc->weight);
    return gain;
}

static Tokens ceiling_after(const Structure *structure, size_t steps, PlaceId place, Tokens gain)
{
    Time reach = time_add(time_whole(structure->frame.marking[place]),
                          time_mul(time_whole(gain), time_whole((int64_t)steps)));
    return MIN(time_fits(reach) ? reach.num : TOKENS_ANY,
               MIN(structure->ceilings[place], structure->frame.rules.safe ? 1 : TOKENS_ANY));
}

Tokens program_ceiling(const Program *program, size_t step, PlaceId place)
{
    return place < program->structure->frame.net->places.count
               ? ceiling_after(program->structure, step, place, program->gains[place])
               : 1;
}

Tokens program_most_clocks(const Program *program, TransitionId transition)
{
    const Frame *frame = &program->structure->frame;
    ArcSpan inputs = net_inputs(frame->net, transition);
    Tokens most = frame->rules.many && inputs.count ? TOKENS_ANY : 1;
    EACH (const Arc, arc, inputs)
        most = MIN(most, program_ceiling(program, program->steps, arc->place) / arc->weight);
    return most;
}

static double largest_sum(const Structure *structure, size_t steps, const Formula *formula)
{
    double largest = 0;
    EACH (const Weighted, term, formula->terms)
        largest += fabs((double)term->weight) *
                   (double)ceiling_after(structure, steps, term->id, gain_of(structure, term->id));
    EACH (const Formula, part, formula->parts)
        largest = fmax(largest, largest_sum(structure, steps, part));
    return largest;
}

/* Of the program's constants, whether they count time or tokens. */
static double largest_constant(const Structure *structure, size_t steps)
{
    const Net *net = structure->frame.net;
    Time big = big_for(structure, steps);
    double largest = fmax(time_fits(big) ? time_real(big) : INFINITY,
                          largest_sum(structure, steps, &structure->goal->rest));
    for (PlaceId p = 0; p < net->places.count; p++)
        largest = fmax(largest, (double)ceiling_after(structure, steps, p, gain_of(structure, p)));
    EACH (const Arc, arc, net->arcs)
        largest = fmax(largest, (double)arc->weight);
    return largest;
}

bool program_is_trusted(const Structure *structure, size_t steps)
{
    return largest_constant(structure, steps) <= LARGEST_TRUSTED_B;
}

bool program_fits(const Structure *structure, Engine engine, size_t steps, Text *error)
{
    const Net *net = structure->frame.net;
    size_t servers =
        rules_multiply_clocks(structure->frame.rules) ? steps * net->transitions.count : 0;
    if (engine == ENGINE_PAPER && (structure->cases.all.count != 1 || !structure->cases.exact ||
                                   structure->common.fired.count))
        return FAIL(
            error,
            "the paper's program takes no goal with `or`, `not` or `fires`; `using ip` takes it");
    if (steps * (net_node_count(net) + net->arcs.count + servers) > MOST_CELLS)
        return FAIL(error,
                    "steps times nodes and arcs passes the integer programs' limit of %d; lower "
                    "`steps`, or `using search`",
                    MOST_CELLS);
    return largest_constant(structure, steps) <= (double)LIMIT_BOUND ||
           FAIL(error, "steps times the largest bound, or a count of tokens, passes the integer "
                       "programs' limit of 10^15; lower `steps`, or `using search`");
}

const char **program_names(const Net *net, NodeKind kind, Arena *arena)
{
    const char **names = arena_take(arena, (net_count(net, kind) + 1) * sizeof *names);
    Text name = {0};
    for (Id id = 0; id < net_count(net, kind); id++) {
        const char *own = net_naming(net, (Node){kind, id})->name;
        text_set(&name, "");
        for (const char *c = own; *c && name.length < LONGEST_NAME; c++)
            if (!byte_continues(*c))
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
    Bounds bounds = program->structure->frame.bounds[transition];
    return bounds.low * program->parts + bounds.low_open;
}

int64_t program_high(const Program *program, TransitionId transition)
{
    Bounds bounds = program->structure->frame.bounds[transition];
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
        MAX(program->ages[place], program->structure->frame.clocks[transition] * program->parts);
}

static void index_net(Program *program, Engine engine)
{
    const Net *net = program->structure->frame.net;
    size_t most = net_node_count(net);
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
        else if (arc->kind == ARC_OUTPUT)
            PUSH(program->fillers[arc->place], arc->transition);
    }
    program->stated = NEW(bool, net->transitions.count);
    program->gains = NEW(Tokens, net->places.count);
    for (PlaceId p = 0; p < net->places.count; p++)
        program->gains[p] = gain_of(program->structure, p);
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        if (program->inputs[t].count || engine != ENGINE_PAPER)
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
    const Frame *frame = &program->structure->frame;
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
            linear_column(linear,
                          (LinearColumn){.least = k ? 0 : initial,
                                         .most = !k      ? initial
                                                 : paper ? 1
                                                         : program_ceiling(program, k, p),
                                         .integer = paper},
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

Program program_new(const Structure *structure, Engine engine, size_t steps, const bool *limited,
                    Watch *watch)
{
    Program program = {.linear.watch = watch,
                       .structure = structure,
                       .steps = steps,
                       .parts = parts_for(structure, steps),
                       .longest = longest_delay(structure, steps).num,
                       .big = big_for(structure, steps).num};
    index_net(&program, engine);
    add_columns(&program, engine);
    program_add_token_rows(&program);
    if (linear_stops(&program.linear, 0))
        return program;
    program_add_goal_rows(&program);
    if (engine == ENGINE_PAPER) {
        program_add_paper_rows(&program);
        return program;
    }
    program_add_clock_rows(&program, limited);
    program_strengthen(&program);
    return program;
}

void program_free(Program *program)
{
    for (TransitionId t = 0; t < program->structure->frame.net->transitions.count; t++)
        free(program->inputs[t].at);
    for (PlaceId p = 0; p < program->places; p++) {
        free(program->takers[p].at);
        free(program->fillers[p].at);
    }
    free(program->inputs);
    free(program->takers);
    free(program->fillers);
    free(program->ages);
    free(program->gains);
    free(program->stated);
    store_free(&program->tests);
    free(program->test_columns.at);
    linear_free(&program->linear);
}

void program_describe(const Program *program, Engine engine, Text *out)
{
    text_printf(out, "The fastest run of at most %zu steps, as %s.\n", program->steps,
                engine == ENGINE_PAPER ? "Bourdeaud'huy and Hanafi's program"
                                       : "firestep's tight program");
    text_printf(
        out, "fireK.T is 1 if step K fires T. One unit of the objective is %s of the net's time.\n",
        TIME(time_div(program->structure->frame.tick, time_whole(program->parts))));
    text_printf(out,
                "B is %" PRId64
                ". Hand the solution file to firestep's `replay`, which checks it exactly.\n",
                program->big);
}
