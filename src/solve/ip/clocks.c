/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The timing rows of the tight program. A token banks the time that it waits, up to what its most
 * patient consumer needs, and a firing spends its lower bound from each input. Where a place can
 * hold several tokens, or is only tested, the transition keeps the bank itself. Neither takes a B.
 * Only upper bounds need that, and they seldom bind. */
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
    if (!need || program_ceiling(program, program->steps, p) > 1)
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
    const Invariants *invariants = &program->structure->invariants;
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

/* Lists what must hold for the transition to be enabled there. */
static void list_guards(Program *program, TransitionId t, Stage stage, Literals *literals)
{
    ArcSpan guards = net_guards(program->structure->frame.net, t);
    literals->count = 0;
    EACH (const Arc, arc, guards)
        PUSH(*literals, program_allows(program,
                                       arc->kind == ARC_INHIBITOR && stage.middle
                                           ? (Stage){stage.step - 1, false}
                                           : stage,
                                       arc));
}

static void limit_by_each(Program *program, Id column, int64_t most, const Literals *literals)
{
    EACH (const Literal, literal, *literals) {
        linear_term(&program->linear, 1, column);
        linear_literal(&program->linear, -most, *literal);
        linear_row(&program->linear, ROW_AT_MOST, 0, "enabled%zu", program->linear.rows.count);
    }
}

static bool needs_own_bank(const Program *program, TransitionId t)
{
    ArcSpan guards = net_guards(program->structure->frame.net, t);
    bool needs = !guards.count;
    EACH (const Arc, arc, guards)
        needs |= arc->kind != ARC_INPUT || program_ceiling(program, program->steps, arc->place) > 1;
    return needs && program_low(program, t) > 0;
}

static void add_own_bank(Program *program, TransitionId t)
{
    Linear *linear = &program->linear;
    const char *name = program->transition_names[t];
    int64_t need = program_low(program, t),
            initial = CLAMP(program->structure->frame.clocks[t] * program->parts, 0, need);
    Id before =
        linear_column(linear, (LinearColumn){.least = initial, .most = initial}, "ripe0.%s", name);
    Literals guards = {0};
    for (size_t k = 1; k <= program->steps && !linear_stops(linear, 0); k++) {
        Id ripe = linear_column(linear, (LinearColumn){.most = need}, "ripe%zu.%s", k, name),
           fires = program_firing(program, k, t);
        Id wait = linear_column(linear, (LinearColumn){.most = need}, "ripens%zu.%s", k, name);
        linear_term(linear, 1, wait);
        linear_term(linear, -1, program_delay(program, k));
        linear_row(linear, ROW_AT_MOST, 0, "passes%zu.%s", k, name);
        list_guards(program, t, (Stage){k - 1, false}, &guards);
        limit_by_each(program, wait, need, &guards);

        linear_term(linear, 1, ripe);
        linear_term(linear, need, fires);
        linear_term(linear, -1, before);
        linear_term(linear, -1, wait);
        linear_row(linear, ROW_AT_MOST, 0, "earliest%zu.%s", k, name);
        list_guards(program, t, (Stage){k, true}, &guards);
        PUSH(guards, literal_not(literal_of(fires)));
        limit_by_each(program, ripe, need, &guards);
        if (transition_arcs(program->structure->frame.net, t, ARC_INHIBITOR, ARC_INHIBITOR).count) {
            list_guards(program, t, (Stage){k, false}, &guards);
            limit_by_each(program, ripe, need, &guards);
        }
        before = ripe;
    }
    free(guards.at);
}

/* Its one input has no other way out, and must be empty in the goal, so it may never expire. */
static bool must_fire(const Program *program, TransitionId t)
{
    const Structure *structure = program->structure;
    ArcSpan guards = net_guards(structure->frame.net, t);
    return guards.count == 1 && guards.at->kind == ARC_INPUT &&
           net_consumers(structure->frame.net, guards.at->place).count == 1 &&
           !place_arcs(structure->frame.net, guards.at->place, ARC_RESET, ARC_RESET).count &&
           structure->emptied[guards.at->place];
}

/* The column is at least the clock. The bound holds when the transition fires or, under strong
 * semantics, whenever it is enabled. */
static void add_upper_bound(Program *program, TransitionId t)
{
    const Frame *frame = &program->structure->frame;
    Linear *linear = &program->linear;
    const char *name = program->transition_names[t];
    int64_t initial = MAX(0, frame->clocks[t]) * program->parts, high = program_high(program, t);
    Id before =
        linear_column(linear, (LinearColumn){.least = initial, .most = initial}, "clock0.%s", name);
    Literals guards = {0};
    bool due = frame->rules.strong || must_fire(program, t);
    for (size_t k = 1; k <= program->steps && !linear_stops(linear, 0); k++) {
        Literal fires = literal_of(program_firing(program, k, t));
        /* The most that the column must read at this step. */
        int64_t big = program->longest +
                      (due ? MAX(high, initial) : initial + (int64_t)(k - 1) * program->longest);
        guards.count = 0;
        if (due)
            list_guards(program, t, (Stage){k - 1, false}, &guards);
        else
            PUSH(guards, fires);
        linear_term(linear, 1, before);
        linear_term(linear, 1, program_delay(program, k));
        EACH (const Literal, guard, guards)
            linear_literal(linear, MIN(high - big, 0), literal_not(*guard));
        linear_row(linear, ROW_AT_MOST, high, "latest%zu.%s", k, name);
        if (k == program->steps)
            break;

        Id clock =
            linear_column(linear, (LinearColumn){.most = LINEAR_FREE}, "clock%zu.%s", k, name);
        list_guards(program, t, (Stage){k, true}, &guards);
        PUSH(guards, literal_not(fires));
        linear_term(linear, 1, clock);
        linear_term(linear, -1, before);
        linear_term(linear, -1, program_delay(program, k));
        EACH (const Literal, guard, guards)
            linear_literal(linear, big, literal_not(*guard));
        linear_row(linear, ROW_AT_LEAST, 0, "runs%zu.%s", k, name);
        before = clock;
    }
    free(guards.at);
}

void program_add_clock_rows(Program *program, const bool *limited)
{
    Id *waits = NEW(Id, program->places * program->steps);
    for (PlaceId p = 0; p < program->places && !linear_stops(&program->linear, 0); p++)
        add_bank(program, p, waits + p * program->steps);
    add_shared_waiting(program, waits);
    free(waits);
    for (TransitionId t = 0;
         t < program->structure->frame.net->transitions.count && !linear_stops(&program->linear, 0);
         t++) {
        bool has_limit = program->stated[t] = program_high(program, t) != LINEAR_FREE &&
                                              (!limited || limited[t] || must_fire(program, t));
        if (program_most_clocks(program, t) > 1 && (has_limit || program_low(program, t))) {
            program_add_server_rows(program, t, has_limit);
            continue;
        }
        if (needs_own_bank(program, t))
            add_own_bank(program, t);
        if (has_limit)
            add_upper_bound(program, t);
    }
}
