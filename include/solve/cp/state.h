/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The solver's insides, shared by its propagation, its learning and its search. */
#pragma once

#include "solve/cp/solver.h"

typedef enum { BY_DECISION, BY_CLAUSE, BY_EDGE, BY_BLOCKED_EDGE, BY_FACTS } ReasonKind;

typedef struct {
    ReasonKind kind;
    Id index;      /* of the clause or the edge, or of the first fact in `reasons` */
    int64_t extra; /* the number of facts, or the bound of a blocked edge's earlier end */
} Reason;

/* One raise of a lower bound. */
typedef struct {
    Var var;
    Id previous; /* the variable's change before this one */
    int64_t before, after;
    Reason reason;
    uint32_t level;
    uint16_t streak; /* how often the variable has risen on this level */
    uint8_t mark;    /* for learning */
    int64_t needed;  /* for learning: the weakest bound that will do */
} Change;

/* While `guard` holds, to >= from + gap. Each edge is followed by its mirror. */
typedef struct {
    Var from, to;
    Flag guard;
    Id id;
    int64_t gap;
} Precedence;

typedef struct {
    Fact *facts; /* the first two are watched; NULL in a free slot */
    uint32_t count, glue;
    double activity;
    bool learnt;
} Clause;

/* Visit the clause when the variable reaches `trigger`, unless `blocker` holds. */
typedef struct {
    int64_t trigger, blocker_least;
    Var blocker;
    Id clause;
} Watcher;

typedef struct {
    VECTOR(Precedence) leaving;
    IdList guarded, woken;
    VECTOR(Watcher) watchers;
    Id last_change;
    Id in_clause; /* for learning: its change in the clause being built */
} Direction;

/* What the search knows of a variable and its mirror. */
typedef struct {
    double activity;
    Id heap_index;
    bool decided, is_flag, hinted;
    int64_t best;  /* its value in the last solution */
    int64_t split; /* the bound on it that last took part in a conflict */
    OrderHint hint;
} Choice;

typedef struct {
    size_t trail, reasons;
} Level;

struct Solver {
    VECTOR(int64_t) lows;
    VECTOR(Direction) directions;
    VECTOR(Choice) choices;
    VECTOR(Precedence) edges;
    VECTOR(Clause) clauses;
    IdList free_clauses;
    VECTOR(Propagator) propagators;
    VECTOR(bool) awake;
    IdList agenda;

    VECTOR(Change) trail;
    VECTOR(Level) levels;
    size_t propagated;
    FactList reasons;
    size_t reason_start;
    bool impossible;

    IdList order; /* a heap of choices, most active first */
    double bump, clause_bump;
    bool solved_once;
    uint64_t spent, allowed;
    uint64_t conflicts, restarts;
    size_t learnt_count, learnt_limit, learnt_facts;
    FactList scratch, learnt;
    IdList marked;
};

static inline bool fact_holds(const Solver *solver, Fact fact)
{
    return solver->lows.at[fact.var] >= fact.least;
}

static inline bool fact_fails(const Solver *solver, Fact fact)
{
    return fact_holds(solver, fact_not(fact));
}

/* False on a conflict, which is then the last change on the trail. */
bool solver_raise(Solver *solver, Fact fact, Reason reason);
bool solver_propagate(Solver *solver);

void solver_decide(Solver *solver, Fact fact);
void solver_backtrack(Solver *solver, size_t level);
Id solver_store_clause(Solver *solver, const FactList *facts, bool learnt);

/* The change that first made a fact hold; NO_ID if it held before any decision. */
Id solver_cause(const Solver *solver, Fact fact);

/* Learns a clause from the conflict, jumps back and asserts it. False if nothing is possible. */
bool solver_learn(Solver *solver);

/* Forgets the less useful half of the learnt clauses. No decision may be in force. */
void solver_forget(Solver *solver);

void solver_requeue(Solver *solver, Var var);
void solver_bump(Solver *solver, Fact fact);
