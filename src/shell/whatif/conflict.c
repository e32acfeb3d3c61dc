/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/whatif/conflict.h"

enum { MOST_SUBSETS = 300 };

typedef struct {
    Trials *trials;
    Formula all;
    VECTOR(bool *) met; /* for each run that was found: the parts that it meets */
    size_t budget;
    bool certain;
    Text reason; /* of the last conflict */
} Search;

static void add_parts(const Formula *formula, Formula *all)
{
    if (formula->kind != FORMULA_AND) {
        PUSH(all->parts, formula_copy(formula));
        return;
    }
    EACH (const Formula, part, formula->parts)
        add_parts(part, all);
}

static Formula subset_of(const Search *search, const IdList *chosen)
{
    Formula some = {0};
    EACH (const Id, index, *chosen)
        PUSH(some.parts, formula_copy(&search->all.parts.at[*index]));
    return some;
}

static void note_run(Search *search, const Schedule *run)
{
    Sim *sim = trials_play(search->trials, run);
    bool *met = NEW(bool, search->all.parts.count);

    for (size_t i = 0; i < search->all.parts.count; i++)
        met[i] = sim_meets(sim, &(Goal){.rest.parts = {&search->all.parts.at[i], 1, 1}});
    PUSH(search->met, met);
    sim_free(sim);
}

static bool conflicts(Search *search, const IdList *chosen)
{
    EACH (bool *const, met, search->met) {
        bool all = true;
        EACH (const Id, index, *chosen)
            all &= (*met)[*index];
        if (all)
            return false;
    }
    Goal goal = {.rest = subset_of(search, chosen)};
    Answer answer = trials_ask(search->trials, &(Edits){0}, &goal);
    Status status = answer.status;
    if (answer_has_run(&answer))
        note_run(search, &answer.schedule);
    if (status == STATUS_NONE || status == STATUS_UNREACHABLE)
        text_set(&search->reason, text_string(&answer.reason));
    search->certain &= status != STATUS_UNKNOWN;
    search->budget -= search->budget > 0;
    answer_free(&answer);
    goal_free(&goal);
    return status == STATUS_NONE || status == STATUS_UNREACHABLE;
}

/* Drops halves, then quarters and so on, while the rest still conflict. */
static void shrink(Search *search, IdList *kept)
{
    IdList rest = {0};
    for (size_t size = (kept->count + 1) / 2; size > 0; size = size > 1 ? (size + 1) / 2 : 0)
        for (size_t from = 0; from < kept->count && !watch_stops(&search->trials->whole);) {
            rest.count = 0;
            for (size_t i = 0; i < kept->count; i++)
                if (i < from || i >= from + size)
                    PUSH(rest, kept->at[i]);
            if (!rest.count || !conflicts(search, &rest)) {
                from += size;
                continue;
            }
            IdList old = *kept;
            *kept = rest;
            rest = old;
        }
    free(rest.at);
}

/* Whether `chosen` can be filled up to a conflict of that size, with parts from `next` on. */
static bool fill_up(Search *search, IdList *chosen, size_t size, Id next)
{
    if (chosen->count == size)
        return conflicts(search, chosen);
    for (; next < search->all.parts.count; next++) {
        if (!search->budget || watch_stops(&search->trials->whole)) {
            search->certain = false;
            return false;
        }
        PUSH(*chosen, next);
        if (fill_up(search, chosen, size, next + 1))
            return true;
        chosen->count--;
    }
    return false;
}

Conflict conflict_find(Trials *trials, const char *reason)
{
    Search search = {trials, .certain = true};
    IdList kept = {0}, fewer = {0};
    Formula whole = goal_formula(&trials->question->goal, workbench_net(trials->call->bench));
    text_add(&search.reason, reason);
    add_parts(&whole, &search.all);
    note_run(&search, &(Schedule){0});
    for (Id i = 0; i < search.all.parts.count; i++)
        PUSH(kept, i);
    shrink(&search, &kept);
    search.budget = MOST_SUBSETS;
    for (size_t size = 1; size < kept.count && !fewer.count; size++)
        fill_up(&search, &fewer, size, 0);
    Conflict conflict = {subset_of(&search, fewer.count ? &fewer : &kept), search.all.parts.count,
                         search.certain && !trials->whole.stopped, search.reason};
    while (search.met.count)
        free(POP(search.met));
    free(search.met.at);
    free(kept.at);
    free(fewer.at);
    formula_free(&whole);
    formula_free(&search.all);
    return conflict;
}
