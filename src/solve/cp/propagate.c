/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Raising bounds, taking them back, and what follows from them. */
#include "solve/cp/state.h"

enum { CYCLE_CHECK_PERIOD = 8, EFFORT_OF_A_CHANGE = 12 };

bool solver_raise(Solver *solver, Fact fact, Reason reason)
{
    int64_t *low = &solver->lows.at[fact.var];
    if (*low >= fact.least)
        return true;
    Id *last = &solver->directions.at[fact.var].last_change;
    uint32_t level = (uint32_t)solver->levels.count;
    bool again = *last != NO_ID && solver->trail.at[*last].level == level;
    uint16_t streak = again ? solver->trail.at[*last].streak + 1 : 1;
    PUSH(solver->trail, (Change){fact.var, *last, *low, fact.least, reason, level, streak, 0, 0});
    *last = (Id)solver->trail.count - 1;
    *low = fact.least;
    return *low + solver->lows.at[mirror(fact.var)] <= 0;
}

void solver_because(Solver *solver, Fact fact)
{
    if (fact.var > FLAG_TRUE)
        PUSH(solver->reasons, fact);
}

bool solver_infer(Solver *solver, Fact fact)
{
    size_t first = solver->reason_start;
    if (fact_holds(solver, fact))
        solver->reasons.count = first;
    solver->reason_start = solver->reasons.count;
    return solver_raise(solver, fact,
                        (Reason){BY_FACTS, (Id)first, (int64_t)(solver->reasons.count - first)});
}

void solver_decide(Solver *solver, Fact fact)
{
    PUSH(solver->levels, (Level){solver->trail.count, solver->reasons.count});
    solver_raise(solver, fact, (Reason){BY_DECISION, 0, 0});
}

void solver_backtrack(Solver *solver, size_t level)
{
    if (level >= solver->levels.count)
        return;
    Level kept = solver->levels.at[level];
    while (solver->trail.count > kept.trail) {
        const Change *change = &POP(solver->trail);
        solver->lows.at[change->var] = change->before;
        solver->directions.at[change->var].last_change = change->previous;
        solver_requeue(solver, change->var);
    }
    while (solver->agenda.count)
        solver->awake.at[POP(solver->agenda)] = false;
    solver->levels.count = level;
    solver->propagated = kept.trail;
    solver->reasons.count = solver->reason_start = kept.reasons;
}

Id solver_cause(const Solver *solver, Fact fact)
{
    Id cause = solver->directions.at[fact.var].last_change;
    while (cause != NO_ID && solver->trail.at[cause].before >= fact.least)
        cause = solver->trail.at[cause].previous;
    return cause != NO_ID && solver->trail.at[cause].level > 0 ? cause : NO_ID;
}

/* Edges that form a cycle would raise their bounds a little at a time, up to the horizon. Finding
 * the cycle makes the cost independent of the size of the numbers. */
static bool is_free_of_cycles(Solver *solver)
{
    const Change *change = &LAST(solver->trail);
    Var start = change->var;
    while (change->reason.kind == BY_EDGE) {
        const Precedence *edge = &solver->edges.at[change->reason.index];
        solver_because(solver, flag_fact(edge->guard));
        if (edge->from == start)
            return solver_infer(solver, flag_fact(FLAG_FALSE));
        Id cause = solver->directions.at[edge->from].last_change;
        while (cause != NO_ID && solver->trail.at[cause].after + edge->gap > change->after)
            cause = solver->trail.at[cause].previous;
        if (cause == NO_ID || solver->trail.at[cause].level != change->level)
            break;
        change = &solver->trail.at[cause];
    }
    solver->reasons.count = solver->reason_start;
    return true;
}

static inline bool follow_edge(Solver *solver, const Precedence *edge)
{
    const int64_t *lows = solver->lows.at;
    int64_t reach = lows[edge->from] + edge->gap;
    if (reach <= lows[edge->to])
        return true;
    if (flag_holds(lows, edge->guard))
        return solver_raise(solver, (Fact){edge->to, reach}, (Reason){BY_EDGE, edge->id, 0}) &&
               (LAST(solver->trail).streak % CYCLE_CHECK_PERIOD || is_free_of_cycles(solver));
    return reach + lows[mirror(edge->to)] <= 0 ||
           solver_raise(solver, flag_fact(mirror(edge->guard)),
                        (Reason){BY_BLOCKED_EDGE, edge->id, lows[edge->from]});
}

static void watch(Solver *solver, Id clause, Fact watched, Fact blocker)
{
    Fact trigger = fact_not(watched);
    PUSH(solver->directions.at[trigger.var].watchers,
         (Watcher){trigger.least, blocker.least, blocker.var, clause});
}

/* Sets `moved` if the clause now watches another fact. */
static bool visit_clause(Solver *solver, Var var, Watcher *watcher, bool *moved)
{
    const Clause *clause = &solver->clauses.at[watcher->clause];
    Fact *facts = clause->facts;
    if (facts[0].var == mirror(var)) {
        Fact failed_fact = facts[0];
        facts[0] = facts[1];
        facts[1] = failed_fact;
    }
    watcher->blocker = facts[0].var;
    watcher->blocker_least = facts[0].least;
    if (fact_holds(solver, facts[0]))
        return true;
    for (size_t i = 2; i < clause->count; i++) {
        Fact open = facts[i];
        if (fact_fails(solver, open))
            continue;
        facts[i] = facts[1];
        facts[1] = open;
        watch(solver, watcher->clause, open, facts[0]);
        *moved = true;
        return true;
    }
    return solver_raise(solver, facts[0], (Reason){BY_CLAUSE, watcher->clause, 0});
}

static bool visit_clauses(Solver *solver, Var var, int64_t before, int64_t after)
{
    Direction *direction = &solver->directions.at[var];
    const int64_t *lows = solver->lows.at;
    Watcher *watchers = direction->watchers.at;
    for (size_t i = direction->watchers.count; i-- > 0;) {
        Watcher *watcher = &watchers[i];
        if (watcher->trigger > after || watcher->trigger <= before ||
            lows[watcher->blocker] >= watcher->blocker_least)
            continue;
        bool moved = false;
        if (!visit_clause(solver, var, watcher, &moved))
            return false;
        if (moved)
            *watcher = POP(direction->watchers);
    }
    return true;
}

static bool follow_change(Solver *solver, Var var, int64_t before, int64_t after)
{
    const Direction *direction = &solver->directions.at[var];
    if (after == solver->lows.at[var])
        EACH (const Precedence, edge, direction->leaving)
            if (!follow_edge(solver, edge))
                return false;
    EACH (const Id, id, direction->guarded)
        if (!follow_edge(solver, &solver->edges.at[*id]))
            return false;
    EACH (const Id, id, direction->woken)
        if (!solver->awake.at[*id]) {
            solver->awake.at[*id] = true;
            PUSH(solver->agenda, *id);
        }
    return visit_clauses(solver, var, before, after);
}

bool solver_propagate(Solver *solver)
{
    for (;;) {
        while (solver->propagated < solver->trail.count) {
            if (solver->spent >= solver->allowed)
                return true;
            const Change *change = &solver->trail.at[solver->propagated++];
            const Direction *direction = &solver->directions.at[change->var];
            solver->spent +=
                EFFORT_OF_A_CHANGE + direction->leaving.count + direction->watchers.count;
            if (!follow_change(solver, change->var, change->before, change->after))
                return false;
        }
        if (!solver->agenda.count || solver->spent >= solver->allowed)
            return true;
        Id next = POP(solver->agenda);
        solver->awake.at[next] = false;
        solver->spent += solver->propagators.at[next].effort;
        if (!solver->propagators.at[next].run(solver, solver->propagators.at[next].state))
            return false;
    }
}

Id solver_store_clause(Solver *solver, const FactList *facts, bool learnt)
{
    Id id = solver->free_clauses.count ? POP(solver->free_clauses) : (Id)solver->clauses.count;
    if (id == solver->clauses.count)
        PUSH(solver->clauses, (Clause){0});
    solver->clauses.at[id] = (Clause){COPY(Fact, facts->at, facts->count), (uint32_t)facts->count,
                                      0, solver->clause_bump, learnt};
    solver->learnt_count += learnt;
    solver->learnt_facts += learnt ? facts->count : 0;
    watch(solver, id, facts->at[0], facts->at[1]);
    watch(solver, id, facts->at[1], facts->at[0]);
    return id;
}

void solver_edge(Solver *solver, Flag guard, Term earlier, Term later)
{
    solver_backtrack(solver, 0);
    int64_t gap = earlier.offset - later.offset;
    if (earlier.var == later.var && gap > 0)
        solver_require(solver, flag_fact(mirror(guard)));
    if (earlier.var == later.var || flag_holds(solver->lows.at, mirror(guard)))
        return;
    if (flag_holds(solver->lows.at, guard))
        guard = FLAG_TRUE;
    for (int side = 0; side < 2; side++) {
        Precedence edge = {side ? mirror(later.var) : earlier.var,
                           side ? mirror(earlier.var) : later.var, guard, (Id)solver->edges.count,
                           gap};
        PUSH(solver->edges, edge);
        PUSH(solver->directions.at[edge.from].leaving, edge);
        if (guard != FLAG_TRUE)
            PUSH(solver->directions.at[guard].guarded, edge.id);
        solver->impossible = solver->impossible || !follow_edge(solver, &edge);
    }
}
