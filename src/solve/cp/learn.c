/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns a conflict into a clause with one fact on the last level, and forgets idle clauses. */
#include "solve/cp/state.h"

enum { UNMARKED, IN_CONFLICT, REDUNDANT, ESSENTIAL };
enum { DEEPEST_MINIMISING = 12, GLUE_KEPT_FOR_EVER = 3 };

static const double CLAUSE_DECAY = 0.999;

/* Appends facts that held before the change and imply that its variable is at least `needed`. */
static void explain(Solver *solver, const Change *change, int64_t needed, FactList *out)
{
    Reason reason = change->reason;
    if (reason.kind == BY_CLAUSE) {
        const Clause *clause = &solver->clauses.at[reason.index];
        for (size_t i = 0; i < clause->count; i++)
            if (clause->facts[i].var != change->var)
                PUSH(*out, fact_not(clause->facts[i]));
    } else if (reason.kind == BY_FACTS) {
        for (size_t i = 0; i < (size_t)reason.extra; i++)
            PUSH(*out, solver->reasons.at[reason.index + i]);
    } else if (reason.kind == BY_EDGE) {
        const Precedence *edge = &solver->edges.at[reason.index];
        PUSH(*out, (Fact){edge->from, needed - edge->gap});
        if (edge->guard != FLAG_TRUE)
            PUSH(*out, flag_fact(edge->guard));
    } else if (reason.kind == BY_BLOCKED_EDGE) {
        const Precedence *edge = &solver->edges.at[reason.index];
        PUSH(*out, (Fact){edge->from, reason.extra});
        PUSH(*out, (Fact){mirror(edge->to), 1 - edge->gap - reason.extra});
    }
}

static void set_mark(Solver *solver, Id id, uint8_t mark)
{
    if (solver->trail.at[id].mark == UNMARKED)
        PUSH(solver->marked, id);
    solver->trail.at[id].mark = mark;
}

/* Brings the scratch facts into the conflict. Returns how many are new on this level. */
static size_t take_in(Solver *solver, uint32_t level)
{
    size_t added = 0;
    while (solver->scratch.count) {
        Fact fact = POP(solver->scratch);
        Id cause = solver_cause(solver, fact);
        if (cause == NO_ID)
            continue;
        Change *change = &solver->trail.at[cause];
        if (change->mark == IN_CONFLICT) {
            change->needed = MAX(change->needed, fact.least);
            continue;
        }
        set_mark(solver, cause, IN_CONFLICT);
        change->needed = fact.least;
        added += change->level == level;
        solver_bump(solver, fact);
    }
    return added;
}

static void expand(Solver *solver, const Change *change, int64_t needed)
{
    if (change->reason.kind == BY_CLAUSE)
        solver->clauses.at[change->reason.index].activity += solver->clause_bump;
    explain(solver, change, needed, &solver->scratch);
}

/* Replaces facts of the last level by their reasons until one is left, and returns that one. */
static Id find_last_implication(Solver *solver)
{
    const Change *last = &LAST(solver->trail);
    int64_t opposite = solver->lows.at[mirror(last->var)];
    expand(solver, last, 1 - opposite);
    PUSH(solver->scratch, (Fact){mirror(last->var), opposite});
    uint32_t level = 0;
    EACH (const Fact, fact, solver->scratch) {
        Id cause = solver_cause(solver, *fact);
        if (cause != NO_ID)
            level = MAX(level, solver->trail.at[cause].level);
    }
    size_t pending = take_in(solver, level);
    for (Id id = (Id)solver->trail.count; pending > 0 && id-- > 0;) {
        Change *change = &solver->trail.at[id];
        if (change->mark != IN_CONFLICT)
            continue;
        if (pending == 1)
            return id;
        change->mark = UNMARKED;
        expand(solver, change, change->needed);
        pending += take_in(solver, level) - 1;
    }
    return NO_ID;
}

/* Whether a change follows from facts of the clause that came before `limit`. */
static bool is_implied(Solver *solver, Id id, int64_t needed, Id limit, int depth)
{
    const Change *change = &solver->trail.at[id];
    if (change->reason.kind == BY_DECISION || depth > DEEPEST_MINIMISING)
        return false;
    size_t first = solver->scratch.count;
    bool implied = true;
    explain(solver, change, needed, &solver->scratch);
    for (size_t i = first; implied && i < solver->scratch.count; i++) {
        Fact fact = solver->scratch.at[i];
        Id kept = solver->directions.at[fact.var].in_clause;
        if (kept < limit && solver->trail.at[kept].needed >= fact.least)
            continue;
        Id cause = solver_cause(solver, fact);
        if (cause == NO_ID)
            continue;
        Change *earlier = &solver->trail.at[cause];
        if (earlier->mark == REDUNDANT && earlier->needed >= fact.least)
            continue;
        implied =
            earlier->mark != ESSENTIAL && is_implied(solver, cause, fact.least, limit, depth + 1);
        if (earlier->mark == IN_CONFLICT)
            continue;
        set_mark(solver, cause, implied ? REDUNDANT : ESSENTIAL);
        earlier->needed = fact.least;
    }
    solver->scratch.count = first;
    return implied;
}

/* Fills `learnt` with the asserted fact, then the one of the highest other level, then the rest.
 * Returns the level to jump back to. */
static uint32_t build_clause(Solver *solver, Id asserted, uint32_t *glue)
{
    SORT(solver->marked, id_compare);
    size_t count = solver->marked.count;
    uint32_t level = 0;
    for (size_t i = 0; i < count; i++)
        if (solver->trail.at[solver->marked.at[i]].mark == IN_CONFLICT)
            solver->directions.at[solver->trail.at[solver->marked.at[i]].var].in_clause =
                solver->marked.at[i];
    solver->learnt.count = 0;
    /* Earliest first, so that what was found redundant rests only on earlier facts. */
    for (size_t i = 0; i < count; i++) {
        Id id = solver->marked.at[i];
        const Change *change = &solver->trail.at[id];
        if (solver->directions.at[change->var].in_clause != id ||
            (id != asserted && is_implied(solver, id, change->needed, id, 0)))
            continue;
        PUSH(solver->learnt, fact_not((Fact){change->var, change->needed}));
        *glue += change->level != level;
        if (id != asserted)
            level = change->level;
    }
    REVERSE(Fact, solver->learnt);
    while (solver->marked.count) {
        Change *change = &solver->trail.at[POP(solver->marked)];
        change->mark = UNMARKED;
        solver->directions.at[change->var].in_clause = NO_ID;
    }
    return level;
}

static void age_clauses(Solver *solver)
{
    const double ceiling = 1e100;
    solver->clause_bump /= CLAUSE_DECAY;
    if (solver->clause_bump < ceiling)
        return;
    EACH (Clause, clause, solver->clauses)
        clause->activity /= ceiling;
    solver->clause_bump /= ceiling;
}

bool solver_learn(Solver *solver)
{
    Id asserted = find_last_implication(solver);
    if (asserted == NO_ID)
        return false;
    uint32_t glue = 0;
    solver_backtrack(solver, build_clause(solver, asserted, &glue));
    Reason reason = {BY_DECISION, 0, 0};
    if (solver->learnt.count > 1) {
        reason = (Reason){BY_CLAUSE, solver_store_clause(solver, &solver->learnt, true), 0};
        solver->clauses.at[reason.index].glue = glue;
    }
    age_clauses(solver);
    return solver_raise(solver, solver->learnt.at[0], reason) || solver_learn(solver);
}

static int compare_activities(const void *a, const void *b)
{
    return ORDER(*(const double *)a, *(const double *)b);
}

static bool is_satisfied(const Solver *solver, const Clause *clause)
{
    for (size_t i = 0; i < clause->count; i++)
        if (fact_holds(solver, clause->facts[i]))
            return true;
    return false;
}

void solver_forget(Solver *solver)
{
    VECTOR(double) activities = {0};
    EACH (const Clause, clause, solver->clauses)
        if (clause->learnt)
            PUSH(activities, clause->activity);
    SORT(activities, compare_activities);
    double median = activities.count ? activities.at[activities.count / 2] : 0;
    free(activities.at);
    for (Id id = 0; id < solver->clauses.count; id++) {
        Clause *clause = &solver->clauses.at[id];
        if (!clause->learnt || (!is_satisfied(solver, clause) &&
                                (clause->activity > median || clause->glue <= GLUE_KEPT_FOR_EVER)))
            continue;
        solver->learnt_count--;
        solver->learnt_facts -= clause->count;
        free(clause->facts);
        *clause = (Clause){0};
        PUSH(solver->free_clauses, id);
    }
    EACH (Direction, direction, solver->directions) {
        size_t kept = 0;
        EACH (const Watcher, watcher, direction->watchers)
            if (solver->clauses.at[watcher->clause].facts)
                direction->watchers.at[kept++] = *watcher;
        direction->watchers.count = kept;
    }
}
