/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The timing rows of the tight program. A token banks the time that it waits, up to what its most
 * patient consumer needs, and a firing spends its lower bound from each input. That takes no B and
 * no further integer column. Only upper bounds need B, and they seldom bind. */
#include "solve/ip/program.h"

/* Fills `waits` with the column of what the place banks during each delay; NO_ID if it needs none.
 */
static void add_bank(Program *program, PlaceId p, Id *waits)
{
    Linear *linear = &program->linear;
    const char *name = program->place_names[p];
    int64_t need = 0;
    EACH (const Id, taker, program->takers[p])
        need = MAX(need, program_low(program, *taker));
    for (size_t k = 1; k <= program->steps; k++)
        waits[k - 1] = NO_ID;
    if (!need)
        return;
    int64_t initial = MIN(need, program->ages[p]);
    Id before =
        linear_column(linear, (LinearColumn){.least = initial, .most = initial}, "bank0.%s", name);
    for (size_t k = 1; k <= program->steps; k++) {
        Id wait = linear_column(linear, (LinearColumn){.most = need}, "wait%zu.%s", k, name);
        Id bank = linear_column(linear, (LinearColumn){.most = need}, "bank%zu.%s", k, name);
        linear_term(linear, 1, wait);
        linear_term(linear, -1, program_delay(program, k));
        linear_row(linear, ROW_AT_MOST, 0, "waits%zu.%s", k, name);

        linear_term(linear, 1, wait);
        linear_term(linear, -need, program_marking(program, k - 1, p));
        linear_row(linear, ROW_AT_MOST, 0, "present%zu.%s", k, name);

        linear_term(linear, 1, bank);
        EACH (const Id, taker, program->takers[p])
            linear_term(linear, program_low(program, *taker), program_firing(program, k, *taker));
        linear_term(linear, -1, before);
        linear_term(linear, -1, wait);
        linear_row(linear, ROW_AT_MOST, 0, "spends%zu.%s", k, name);

        linear_term(linear, 1, bank);
        linear_term(linear, -need, program_marking(program, k, p));
        program_add_firings(program, need, k, &program->fillers[p]);
        linear_row(linear, ROW_AT_MOST, 0, "fresh%zu.%s", k, name);
        waits[k - 1] = wait;
        before = bank;
    }
}

/* Places that share one token share each delay. */
static void add_shared_waiting(Program *program, const Id *waits)
{
    const Invariants *invariants = &program->problem->invariants;
    for (size_t i = 0;
         i < MIN(invariants->all.count, program->places) && !linear_stops(&program->linear, 0); i++)
        for (size_t k = 1; k <= program->steps && invariants->all.at[i].tokens == 1; k++) {
            EACH (const Weighted, term, invariants->all.at[i].terms)
                if (waits[term->id * program->steps + k - 1] != NO_ID)
                    linear_term(&program->linear, 1, waits[term->id * program->steps + k - 1]);
            linear_term(&program->linear, -1, program_delay(program, k));
            linear_row(&program->linear, ROW_AT_MOST, 0, "one_token%zu_%zu", k, i + 1);
        }
}

/* The column is at least the clock, which restarts whenever an input is filled. The bound holds
 * when the transition fires or, under strong semantics, whenever it is enabled. */
static void add_upper_bound(Program *program, TransitionId t)
{
    const Frame *frame = &program->problem->frame;
    Linear *linear = &program->linear;
    const char *name = program->transition_names[t];
    int64_t initial = MAX(0, frame->clocks[t]) * program->parts, big = program->big;
    Id before =
        linear_column(linear, (LinearColumn){.least = initial, .most = initial}, "clock0.%s", name);
    for (size_t k = 1; k <= program->steps && !linear_stops(linear, 0); k++) {
        linear_term(linear, 1, before);
        linear_term(linear, 1, program_delay(program, k));
        if (frame->rules.strong)
            EACH (const Id, place, program->inputs[t])
                linear_term(linear, big, program_marking(program, k - 1, *place));
        if (!frame->rules.strong)
            linear_term(linear, big, program_firing(program, k, t));
        int64_t conditions = frame->rules.strong ? (int64_t)program->inputs[t].count : 1;
        linear_row(linear, ROW_AT_MOST, program_high(program, t) + big * conditions, "latest%zu.%s",
                   k, name);
        if (k == program->steps)
            break;

        Id clock =
            linear_column(linear, (LinearColumn){.most = LINEAR_FREE}, "clock%zu.%s", k, name);
        linear_term(linear, 1, clock);
        linear_term(linear, -1, before);
        linear_term(linear, -1, program_delay(program, k));
        EACH (const Id, place, program->inputs[t])
            program_add_firings(program, big, k, &program->fillers[*place]);
        linear_row(linear, ROW_AT_LEAST, 0, "runs%zu.%s", k, name);
        before = clock;
    }
}

void program_add_banked_rows(Program *program, const bool *limited)
{
    Id *waits = NEW(Id, program->places * program->steps);
    for (PlaceId p = 0; p < program->places && !linear_stops(&program->linear, 0); p++)
        add_bank(program, p, waits + p * program->steps);
    add_shared_waiting(program, waits);
    free(waits);
    for (TransitionId t = 0; t < program->problem->frame.net->transitions.count; t++)
        if (!linear_stops(&program->linear, 0) && (!limited || limited[t]) &&
            program_high(program, t) != LINEAR_FREE)
            add_upper_bound(program, t);
}
