/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The operations on zones that a Space needs, for each way to hold them. The Space lists a zone's
 * clocks and sets its size; the algebra fills in the rest. */
#pragma once

#include "space/space.h"

typedef struct Algebra {
    /* The frame's clocks, and the timer at 0. */
    void (*start)(Space *space, Zone *zone);
    void (*copy)(Zone *to, const Zone *from);
    /* Keeps the values at which the variable lies within the bounds. If there are none, the result
     * is false and the zone is spoilt. */
    bool (*require)(Zone *zone, size_t variable, Bounds bounds);
    /* In place of `require`, for zones that cannot be narrowed: whether the members can fire next.
     */
    bool (*admits)(const Zone *zone, IdSpan members);
    void (*step)(Space *space, Zone *to, const Zone *from, IdSpan members);
    /* Lets time pass in the space's marking; under strong semantics, up to these upper bounds. */
    void (*wait)(Space *space, Zone *zone, const Bounds *bounds);
    /* Forgets what no comparison can tell apart. */
    void (*widen)(Space *space, Zone *zone);
    Extreme (*extreme)(const Zone *zone, size_t variable, bool greatest);

    /* Equal zones pack to equal bytes: at most size * size numbers. */
    char *(*pack)(Space *space, const Zone *zone, char *out);
    void (*unpack)(Space *space, Zone *zone, const char *in);

    /* A copy that lives as long as the space. */
    const void *(*keep)(Space *space, const Zone *zone);
    void (*restore)(Zone *zone, const void *kept);
    /* Whether all that can happen from the zone can happen from the kept one, with the timer no
     * worse; if `reversed`, the other way round. The two have the same clocks. */
    bool (*covers)(Space *space, const void *kept, const Zone *zone, bool reversed);

    /* Appends the constraints, a line each, with times in the net's own unit. */
    void (*describe)(const Space *space, const Zone *zone, Text *out);
    bool splits; /* `widen` forgets only clocks that are past their last bound in the whole zone */
} Algebra;

/* Difference-bound matrices in their tightest form. */
extern const Algebra ALGEBRA_MATRICES;
/* The same matrices as the firing domains of Berthomieu and Diaz's linear state classes: each
 * variable is the delay until its transition fires. Strong semantics, without priorities. */
extern const Algebra ALGEBRA_DOMAINS;
/* Exact polyhedra, which stopwatches need. */
extern const Algebra ALGEBRA_POLYHEDRA;

/* Writes a line such as "1 <= a - b < 3"; either side may be endless. */
void algebra_write_range(const Space *space, const char *what, Extreme least, Extreme greatest,
                         Text *out);
/* The values of a clock that lie past its last bound, where they all behave alike. False if a
 * deadline keeps it from getting there. */
bool algebra_past(const Space *space, TransitionId transition, Bounds *past);
