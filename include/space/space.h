/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The states of a net and their successors, whatever stands for time in them. Graphs, searches and
 * questions are all written against this.
 *
 * A state is a marking and a zone, in which time has passed as far as it can. The space holds one
 * present state; a caller stores states in its own way, and brings them back to expand them. */
#pragma once

#include "sim/steps.h"
#include "space/zone.h"

typedef enum {
    SPACE_MARKINGS,  /* time is left aside */
    SPACE_CLASSES,   /* linear state classes; see space_has_classes() */
    SPACE_ZONES,     /* clock values: in matrices, or in polyhedra if there are stopwatches */
    SPACE_POLYHEDRA, /* in polyhedra in any case */
} SpaceKind;

typedef struct {
    SpaceKind kind;
    const Bounds *bounds;          /* NULL, or in place of the frame's */
    const bool *usable, *joinable; /* as in a StepFinder */
    bool every;
    bool exact;      /* zones show where nothing can fire, and not only where something can */
    bool widened;    /* there are finitely many matrices, though none is covered by another */
    bool verbatim;   /* nothing at all is forgotten */
    bool equal_only; /* a matrix covers only its equal */
} SpaceOptions;

/* What each clock is compared with; -1 where there is no such comparison. */
typedef struct {
    bool *timed; /* the clock matters at all */
    Ticks *lower, *upper;
} ClockLimits;

typedef struct {
    /* During the call the marking is the one after the step, and `firing` has the clock values at
     * which it fires. One step may come several times, with different values. */
    void (*visit)(void *context, IdSpan members);
    /* Optional: the arc's transition could fire, but for the safe rule. */
    void (*hold)(void *context, const Arc *arc);
    void *context;
} Visitor;

typedef VECTOR(Zone) Zones;

typedef struct Space {
    const Frame *frame;
    SpaceOptions options;
    const struct Algebra *algebra;
    Bounds *bounds;
    ClockLimits limits;
    Watch *watch;

    Tokens *marking;
    Zone zone;
    const Zone *firing;
    Zone next;

    Cost horizon;               /* steps whose timer is at least this are left out */
    uint64_t tried, most_tried; /* steps; past the limit, unless it is 0, the rest are left out */

    StepFinder finder;
    Visitor visitor;
    Superiors superiors;
    Zones pieces; /* of the zone, in which the step being tried can fire; spare ones follow */
    size_t piece_count;
    Arena kept;
    VECTOR(struct Polyhedron *) polyhedra;
    size_t polyhedra_bytes;
    Store outlines;
    VECTOR(IdList) alike;
} Space;

bool space_has_classes(const Net *net, Rules rules);
/* The frame must outlive it. It stops the watch where a zone passes a limit on size. */
Space *space_new(const Frame *frame, SpaceOptions options, Watch *watch);
void space_free(Space *space);
size_t space_bytes(const Space *space);

/* Makes `marking` and `next` the frame's state. False if that passes a limit. */
bool space_start(Space *space, Timer timer);
/* After `marking` has been set: gives `zone` its clocks, for the algebra to fill in. */
Zone *space_enter(Space *space, Timer timer);
/* Visits the steps from the present state. If the watch stops it, some are missing. */
void space_successors(Space *space, Visitor visitor);
void space_try(Space *space, IdSpan members, Visitor visitor);
/* During a visit: makes `next` the state after the step. The timer starts at 0 unless it is `kept`.
 * False if that passes a limit. */
bool space_step(Space *space, IdSpan members, Timer timer, bool kept);

void space_copy(const Space *space, Zone *to, const Zone *from);
/* Keeps the values at which the transition's clock lies within the bounds. If there are none, the
 * result is false and the zone is spoilt. Not for classes. */
bool space_require(const Space *space, Zone *zone, TransitionId transition, Bounds bounds);
Extreme space_timer(const Space *space, const Zone *zone, bool greatest);
/* The transition of a running clock that keeps time from passing for ever, or NO_ID. */
TransitionId space_deadline(const Space *space, const Zone *zone);
/* Whether the variable changes with time, in the present marking. */
bool space_runs(const Space *space, const Zone *zone, size_t variable);
/* The variable's value in the frame's state. */
Ticks space_first_value(const Space *space, const Zone *zone, size_t variable);
/* Appends the constraints of the present state's zone, a line each. */
void space_describe(const Space *space, Text *out);
void space_write_variable(const Space *space, const Zone *zone, size_t variable, Text *out);

/* The clock values before an interval, and those after it, which it must have. */
static inline Bounds bounds_before(Bounds bounds)
{
    return (Bounds){0, bounds.low, false, !bounds.low_open};
}

static inline Bounds bounds_after(Bounds bounds)
{
    return (Bounds){bounds.high, TICKS_NEVER, !bounds.high_open, true};
}
