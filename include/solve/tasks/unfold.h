/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Unfolds a net in which every transition fires a bounded number of times into the firings that may
 * happen and the tokens that pass between them.
 *
 * Places on cycles, and those whose tokens cannot be told apart, are set aside as shared. The rest
 * is acyclic. Tokens from firings that exclude each other share one slot, so a choice does not
 * double all that follows it. Every run of the net fits this structure. */
#pragma once

#include "solve/search/reduce.h"
#include "solve/tasks/setups.h"

typedef Id EventId;
typedef Id SlotId;

/* That this event, and no other, takes the slot's token. */
typedef struct {
    SlotId slot;
    EventId event;
} Commitment;

typedef VECTOR(Commitment) Context;

/* One firing that may happen. */
typedef struct {
    TransitionId transition;
    IdList takes, reads; /* slots */
    EventId previous;    /* a firing of the same transition that must come first, or NO_ID */
    Context context;     /* choices that it depends on */
} Event;

/* One token that may come. */
typedef struct {
    PlaceId place;
    IdList producers; /* none if it is there at the start; at most one of them happens */
    IdList consumers; /* at most one of them happens */
    SlotId previous;  /* a token of the same place that comes and leaves first, or NO_ID */
    Context context;
} Slot;

typedef struct {
    const Structure *structure;
    bool *usable; /* without the moves */
    Setups setups;
    bool *shared;         /* for each place */
    VECTOR(Event) events; /* causes before effects */
    VECTOR(Slot) slots;
    IdList *slots_of;       /* for each place */
    IdList *events_of;      /* for each transition */
    TransitionId repeating; /* if it does not unfold: one that may fire without limit, or NO_ID */
} Unfolding;

/* False if the net does not unfold, or only into too much. Free it either way. */
bool unfolding_build(Unfolding *unfolding, const Structure *structure, const bool *usable,
                     Watch *watch);
void unfolding_free(Unfolding *unfolding);

/* Finds the events of a run, and their dates in ticks; -1 for those that do not happen. */
void unfolding_trace(const Unfolding *unfolding, const Schedule *run, Ticks *dates);
bool events_exclusive(const Unfolding *unfolding, EventId a, EventId b);
