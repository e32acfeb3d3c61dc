/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A linear program with whole coefficients, to be minimised. It is built here and not in GLPK, so
 * that repeated terms are merged and files are written without rounding. A zeroed Linear is empty.
 */
#pragma once

#include "net/invariants.h"

#define LINEAR_FREE INT64_MAX

typedef enum { ROW_AT_MOST, ROW_AT_LEAST, ROW_EQUAL } RowSense;

/* A column is at least `least`, which is never negative. */
typedef struct {
    const char *name;
    int64_t least, most, cost;
    bool integer;
} LinearColumn;

typedef struct {
    const char *name;
    RowSense sense;
    int64_t value;
    size_t first, end; /* its part of `terms` */
} LinearRow;

/* A column that is 0 or 1, or one less it. Without a column it is a constant. */
typedef struct {
    Id column;
    bool negated;
} Literal;

typedef VECTOR(Literal) Literals;

#define LITERAL_FALSE ((Literal){NO_ID, false})
#define LITERAL_TRUE ((Literal){NO_ID, true})

static inline Literal literal_of(Id column)
{
    return (Literal){column, false};
}

static inline Literal literal_not(Literal literal)
{
    return (Literal){literal.column, !literal.negated};
}

typedef struct {
    VECTOR(LinearColumn) columns;
    VECTOR(LinearRow) rows;
    WeightedList terms;
    int64_t constant; /* among the terms of the next row */
    Arena names;
    Text scratch;
    Watch *watch; /* optional; once it stops, the program and its text are incomplete */
} Linear;

Id linear_column(Linear *linear, LinearColumn column, const char *format, ...) PRINTF(3, 4);

/* Gathers terms for the next row. */
void linear_term(Linear *linear, int64_t weight, Id column);
void linear_literal(Linear *linear, int64_t weight, Literal literal);
void linear_row(Linear *linear, RowSense sense, int64_t value, const char *format, ...)
    PRINTF(4, 5);

/* For the loops that build or write it: whether the watch stops them, holding this much more. */
bool linear_stops(const Linear *linear, size_t more_bytes);

void linear_free(Linear *linear);

/* CPLEX LP and free MPS. `comment` is whole lines. */
void linear_write_lp(const Linear *linear, const char *comment, Text *out);
void linear_write_mps(const Linear *linear, const char *comment, Text *out);
