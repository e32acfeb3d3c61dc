/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The clocks of a transition that can have several, counted in batches by the step that started
 * them. A firing may use any clock that is within the interval: the oldest would leave it no worse
 * off, so the optimum is the same. */
#include <stdlib.h>

#include "solve/ip/program.h"

typedef struct {
    size_t step;
    int64_t head_start;
    Id count; /* the column of how many are left */
} Batch;

typedef struct {
    Program *program;
    Linear *linear;
    TransitionId transition;
    int64_t most;          /* clocks */
    VECTOR(Batch) batches; /* the oldest first */
} Clocks;

static Id new_column(const Clocks *servers, const char *what, int64_t most, bool integer)
{
    return linear_column(servers->linear, (LinearColumn){.most = most, .integer = integer},
                         "%s%zu.%s", what, servers->linear->columns.count,
                         servers->program->transition_names[servers->transition]);
}

static void end_row(const Clocks *servers, RowSense sense, int64_t value)
{
    linear_row(servers->linear, sense, value, "servers%zu.%s", servers->linear->rows.count,
               servers->program->transition_names[servers->transition]);
}

static Id minimum(const Clocks *servers, const Id *columns, size_t count)
{
    Linear *linear = servers->linear;
    if (count == 1)
        return *columns;
    Id least = new_column(servers, "least", servers->most, false), choices = least + 1;
    for (size_t i = 0; i < count; i++) {
        Id chosen = new_column(servers, "chosen", 1, true);
        linear_term(linear, 1, least);
        linear_term(linear, -1, columns[i]);
        end_row(servers, ROW_AT_MOST, 0);
        linear_term(linear, 1, least);
        linear_term(linear, -1, columns[i]);
        linear_literal(linear, linear->columns.at[columns[i]].most,
                       literal_not(literal_of(chosen)));
        end_row(servers, ROW_AT_LEAST, 0);
    }
    for (size_t i = 0; i < count; i++)
        linear_term(linear, 1, choices + (Id)i);
    end_row(servers, ROW_EQUAL, 1);
    return least;
}

/* How many clocks one arc allows. */
static Id cover_of(const Clocks *servers, Stage stage, const Arc *arc)
{
    Linear *linear = servers->linear;
    Id tokens = program_tokens(servers->program, stage, arc->place);
    if (arc->kind == ARC_INPUT && arc->weight == 1)
        return tokens;
    if (arc->kind != ARC_INPUT) {
        Literal allows = program_allows(servers->program, stage, arc);
        Id all = new_column(servers, "allows", servers->most, false);
        linear_term(linear, 1, all);
        linear_literal(linear, -servers->most, allows);
        end_row(servers, ROW_EQUAL, 0);
        return all;
    }
    Id times = new_column(servers, "covers", linear->columns.at[tokens].most / arc->weight, true);
    for (RowSense sense = ROW_AT_MOST; sense <= ROW_AT_LEAST; sense++) {
        linear_term(linear, 1, tokens);
        linear_term(linear, -arc->weight, times);
        end_row(servers, sense, sense == ROW_AT_MOST ? arc->weight - 1 : 0);
    }
    return times;
}

static Id count_clocks(const Clocks *servers, Stage stage)
{
    ArcSpan guards = net_guards(servers->program->structure->frame.net, servers->transition);
    IdList covers = {0};
    EACH (const Arc, arc, guards)
        PUSH(covers, cover_of(servers, stage, arc));
    Id count = minimum(servers, covers.at, covers.count);
    free(covers.at);
    return count;
}

static void add_age(const Clocks *servers, const Batch *batch, size_t k)
{
    for (size_t step = batch->step + 1; step <= k; step++)
        linear_term(servers->linear, 1, program_delay(servers->program, step));
    linear_literal(servers->linear, batch->head_start, LITERAL_TRUE);
}

/* A column that is 1 if the other is not 0. */
static Id is_any(const Clocks *servers, Id count)
{
    Id any = new_column(servers, "any", 1, true);
    linear_term(servers->linear, 1, count);
    linear_term(servers->linear, -servers->most, any);
    end_row(servers, ROW_AT_MOST, 0);
    return any;
}

/* Returns the first of the columns that say which batch step k uses. */
static Id add_firing(const Clocks *servers, size_t k, bool limited)
{
    Program *program = servers->program;
    Linear *linear = servers->linear;
    int64_t high = program_high(program, servers->transition);
    Id uses = (Id)linear->columns.count;
    for (size_t i = 0; i < servers->batches.count; i++)
        linear_term(linear, 1, new_column(servers, "uses", 1, true));
    linear_term(linear, -1, program_firing(program, k, servers->transition));
    end_row(servers, ROW_EQUAL, 0);
    EACH (const Batch, batch, servers->batches) {
        Id use = uses + (Id)(batch - servers->batches.at);
        int64_t oldest = batch->head_start + (int64_t)(k - batch->step) * program->longest;
        linear_term(linear, 1, use);
        linear_term(linear, -1, batch->count);
        end_row(servers, ROW_AT_MOST, 0);
        add_age(servers, batch, k);
        linear_term(linear, -program_low(program, servers->transition), use);
        end_row(servers, ROW_AT_LEAST, 0);
        if (!limited || oldest <= high)
            continue;
        Id binds = program->structure->frame.rules.strong ? is_any(servers, batch->count) : use;
        add_age(servers, batch, k);
        linear_term(linear, oldest - high, binds);
        end_row(servers, ROW_AT_MOST, oldest);
    }
    return uses;
}

/* Once a batch keeps a clock, each younger one keeps all that the firing leaves it. */
static void add_survivors(Clocks *servers, size_t k, Id uses)
{
    Linear *linear = servers->linear;
    Id counts[] = {new_column(servers, "unused", servers->most, false),
                   count_clocks(servers, (Stage){k, true}),
                   count_clocks(servers, (Stage){k, false})};
    EACH (const Batch, batch, servers->batches)
        linear_term(linear, 1, batch->count);
    linear_term(linear, -1, program_firing(servers->program, k, servers->transition));
    linear_term(linear, -1, counts[0]);
    end_row(servers, ROW_EQUAL, 0);

    Id survivors = minimum(servers, counts, COUNT_OF(counts)), older = NO_ID;
    EACH (Batch, batch, servers->batches) {
        Id left = new_column(servers, "clocks", servers->most, false),
           keeps = is_any(servers, left);
        for (RowSense sense = ROW_AT_MOST; sense <= (older == NO_ID ? ROW_AT_MOST : ROW_AT_LEAST);
             sense++) {
            linear_term(linear, 1, left);
            linear_term(linear, -1, batch->count);
            linear_term(linear, 1, uses + (Id)(batch - servers->batches.at));
            linear_literal(linear, sense == ROW_AT_MOST ? 0 : servers->most,
                           literal_not(literal_of(older)));
            end_row(servers, sense, 0);
        }
        linear_term(linear, 1, keeps);
        linear_literal(linear, -1, literal_of(older));
        end_row(servers, ROW_AT_LEAST, 0);
        batch->count = left;
        older = keeps;
    }
    EACH (const Batch, batch, servers->batches)
        linear_term(linear, 1, batch->count);
    linear_term(linear, -1, survivors);
    end_row(servers, ROW_EQUAL, 0);

    PUSH(servers->batches, (Batch){k, 0, new_column(servers, "clocks", servers->most, false)});
    linear_term(linear, 1, LAST(servers->batches).count);
    linear_term(linear, 1, survivors);
    linear_term(linear, -1, counts[2]);
    end_row(servers, ROW_EQUAL, 0);
}

void program_add_server_rows(Program *program, TransitionId transition, bool limited)
{
    Clocks servers = {
        program, &program->linear, transition, program_most_clocks(program, transition), {0}};
    FrameClockSpan groups = frame_clocks(&program->structure->frame, transition);
    EACH (const FrameClocks, group, groups) {
        PUSH(servers.batches, (Batch){0, group->reading * program->parts,
                                      new_column(&servers, "clocks", group->count, false)});
        LAST(program->linear.columns).least = group->count;
    }
    for (size_t k = 1; k <= program->steps && !linear_stops(servers.linear, 0); k++) {
        Id uses = add_firing(&servers, k, limited);
        if (k < program->steps)
            add_survivors(&servers, k, uses);
    }
    free(servers.batches.at);
}
