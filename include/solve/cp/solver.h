/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A constraint solver that learns from its conflicts, for dates and yes-or-no choices.
 *
 * Every variable is an integer with a lower bound, and has a mirror that stands for its negation,
 * so that each fact has one form: variable >= number. Clauses are made of such facts. Precedences
 * are edges that hold while a flag does. Other constraints are propagators, which give a reason for
 * each bound that they raise. The search is steered by counts alone, so it is repeatable. */
#pragma once

#include "base/vector.h"
#include "base/watch.h"

/* An even number, or its mirror, the next odd one. Variable 0 is the constant 0. */
typedef uint32_t Var;

/* A variable from 0 to 1, or its mirror, which stands for "not". */
typedef Var Flag;

enum { VAR_ZERO = 0, FLAG_FALSE = 0, FLAG_TRUE = 1 };

/* var >= least */
typedef struct {
    Var var;
    int64_t least;
} Fact;

typedef VECTOR(Fact) FactList;

/* var + offset */
typedef struct {
    Var var;
    int64_t offset;
} Term;

typedef struct Solver Solver;

static inline Var mirror(Var var)
{
    return var ^ 1;
}

static inline Fact fact_not(Fact fact)
{
    return (Fact){mirror(fact.var), 1 - fact.least};
}

static inline Fact flag_fact(Flag flag)
{
    return (Fact){flag, !(flag & 1)};
}

static inline bool term_is(Term a, Term b)
{
    return a.var == b.var && a.offset == b.offset;
}

static inline Term term_mirror(Term term)
{
    return (Term){mirror(term.var), -term.offset};
}

static inline Term term_plus(Term term, int64_t offset)
{
    return (Term){term.var, term.offset + offset};
}

static inline Fact term_at_least(Term term, int64_t value)
{
    return (Fact){term.var, value - term.offset};
}

static inline Fact term_at_most(Term term, int64_t value)
{
    return term_at_least(term_mirror(term), -value);
}

Solver *solver_new(void);
void solver_free(Solver *solver);
size_t solver_bytes(const Solver *solver);

/* The lower bound of every variable. The array moves when a variable is added. */
const int64_t *solver_lows(const Solver *solver);

static inline int64_t term_low(const int64_t *lows, Term term)
{
    return lows[term.var] + term.offset;
}

static inline int64_t term_high(const int64_t *lows, Term term)
{
    return term.offset - lows[mirror(term.var)];
}

static inline bool flag_holds(const int64_t *lows, Flag flag)
{
    return lows[flag] >= !(flag & 1);
}

/* Building. Each of these first takes back all decisions. */
Var solver_variable(Solver *solver, int64_t least, int64_t most);

/* The search decides it, as false at first. */
Flag solver_flag(Solver *solver);

void solver_clause(Solver *solver, const Fact *facts, size_t count);
void solver_require(Solver *solver, Fact fact);
void solver_imply(Solver *solver, Flag condition, Flag consequence);

/* While the guard holds, later >= earlier. */
void solver_edge(Solver *solver, Flag guard, Term earlier, Term later);

/* Has the search fix this variable too. Until conflicts show what matters, those of higher urgency
 * go first. */
void solver_branch_on(Solver *solver, Var var, double urgency);

/* Where both tasks are present, the search tries the flag as true if `first` starts no later than
 * `second`: in the last solution or, before there is one, at their lower bounds. */
typedef struct {
    Term first, second;
    Flag first_present, second_present;
} OrderHint;

void solver_hint(Solver *solver, Flag flag, OrderHint hint);

/* Has the search treat this value as that of the last solution. */
void solver_suggest(Solver *solver, Term term, int64_t value);

/* A propagator owns its state. `run` returns false as soon as solver_infer() does. */
typedef struct {
    bool (*run)(Solver *solver, void *state);
    void (*release)(void *state);
    void *state;
    size_t effort; /* of one run */
} Propagator;

Id solver_add_propagator(Solver *solver, Propagator propagator);
void solver_wake_on(Solver *solver, Id propagator, Var var);

/* For propagators: gather facts that hold, then infer one from them. False on a conflict. */
void solver_because(Solver *solver, Fact fact);
bool solver_infer(Solver *solver, Fact fact);

/* Whether propagation alone shows that these facts cannot all hold. */
bool solver_refutes(Solver *solver, const Fact *facts, size_t count);

/* Takes back all decisions and propagates. False if there is no solution at all. */
bool solver_settle(Solver *solver);

typedef enum {
    SOLVER_FOUND,     /* the lower bounds are a solution */
    SOLVER_REFUTED,   /* none satisfies the assumption */
    SOLVER_UNDECIDED, /* within the number of conflicts, or before the watch stopped it */
} SolverOutcome;

SolverOutcome solver_search(Solver *solver, Fact assumption, uint64_t conflicts, Watch *watch);

uint64_t solver_conflicts(const Solver *solver);
/* Allows so much propagation from now on. Past that, a search is undecided and nothing further is
 * refuted. */
void solver_allow(Solver *solver, uint64_t effort);
uint64_t solver_spent(const Solver *solver);
bool solver_is_spent(const Solver *solver);
