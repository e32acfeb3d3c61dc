/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Exact convex polyhedra that may be open. This is the only code that calls the Parma Polyhedra
 * Library. Variables count from 1, and variable 0 is the constant 0. */
#pragma once

#include "space/zone.h"

typedef struct Polyhedron Polyhedron;
typedef enum { BELOW, AT_MOST, EQUAL_TO, AT_LEAST, ABOVE } Relation;

/* The one point at which all are 0. */
Polyhedron *polyhedron_origin(size_t variables);
Polyhedron *polyhedron_copy(const Polyhedron *from);
void polyhedron_free(Polyhedron *polyhedron);

/* Keeps the points at which one variable less another stands so to the value. */
void polyhedron_require(Polyhedron *polyhedron, size_t variable, size_t less, Relation relation,
                        Time value);
void polyhedron_forget(Polyhedron *polyhedron, size_t variable);
/* Adds all that lies in a direction, whose entries are for the variables from 1 on. */
void polyhedron_extend(Polyhedron *polyhedron, const int *direction);
/* New variable i + 1 is the old one `sources[i]`, or starts at 0 if that is 0. */
void polyhedron_rename(Polyhedron *polyhedron, const size_t *sources, size_t variables);

bool polyhedron_is_empty(const Polyhedron *polyhedron);
/* The rest take only polyhedra that are not empty. A value that is too large does not fit. */
Extreme polyhedron_extreme(const Polyhedron *polyhedron, size_t variable, bool greatest);
bool polyhedron_holds(Polyhedron *large, Polyhedron *small);
/* The limits of each variable, rounded. Equal polyhedra have equal outlines. */
const double *polyhedron_outline(Polyhedron *polyhedron, size_t *count);
/* How many corners and rays it has, which is what operations on it cost. */
size_t polyhedron_corners(Polyhedron *polyhedron);
size_t polyhedron_bytes(Polyhedron *polyhedron);

/* Gives each constraint as: the weighted variables stand so to the value. False on overflow. */
typedef void ConstraintVisitor(void *context, const int64_t *weights, Relation relation,
                               int64_t value);
bool polyhedron_visit(const Polyhedron *polyhedron, ConstraintVisitor *visit, void *context);
