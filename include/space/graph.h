/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The graph of the states that can be reached from one, built breadth first. That one is state 0.
 */
#pragma once

#include "sim/sim.h"
#include "space/markings.h"
#include "space/space.h"

typedef struct {
    Id state, step;
} Edge;

typedef SPAN(Edge) EdgeSpan;

/* Proof that a place is unbounded: the steps from one state to the other can repeat for ever, and
 * add to it each time. */
typedef struct {
    PlaceId place;
    Id from, to;
} Pump;

/* The first state in which the safe rule held back the arc's transition. */
typedef struct {
    const Arc *arc;
    Id state;
} HeldBack;

typedef struct {
    SpaceOptions space;
    bool past_pumps;    /* go on a while after an unbounded place is found */
    bool ignores_pumps; /* do not look for one */
    size_t most_states; /* to expand; 0 for no limit */
    /* Optional: gives each state a flag, from the one before the step, which is empty at the start.
     * States that differ in it are different. */
    bool (*flag)(const void *context, bool before, const Tokens *marking, IdSpan members);
    const void *context;
    bool flagged_only; /* the others are not expanded */
} GraphOptions;

typedef struct {
    Net *net;
    Frame frame;
    Space *space;
    Markings markings;
    Store states, joint_steps;
    VECTOR(Edge) parents;     /* how each state was first reached */
    VECTOR(Edge) edges;       /* by the state that they leave */
    VECTOR(size_t) edge_ends; /* for each state that was expanded */
    Tokens *bounds;           /* the most seen in each place */
    bool *fires;
    VECTOR(Pump) pumps;         /* at most one for each place */
    VECTOR(HeldBack) held_back; /* at most one for each transition */
    bool complete;
} Graph;

/* Explores until it is done, the watch stops it, or it finds an unbounded place. */
Graph *graph_explore(const Sim *from, GraphOptions options, Watch *watch);
void graph_free(Graph *graph);

/* The number of the state's marking, in `markings`. */
Id graph_marking(const Graph *graph, Id state);
bool graph_flag(const Graph *graph, Id state);
/* Makes it the present state of the graph's space, which then obeys this watch. */
Space *graph_enter(const Graph *graph, Id state, Watch *watch);
/* Whether the state was expanded and has no way out. */
bool graph_is_stuck(const Graph *graph, Id state);
EdgeSpan graph_edges(const Graph *graph, Id state);
/* Appends the steps of a shortest path to the state, all at date 0. */
void graph_path(const Graph *graph, Id state, Schedule *steps);
/* Whether a member of the step must wait for its lower bound. */
bool graph_step_waits(const Graph *graph, Id step);
/* Appends one step, at date 0. */
void graph_add_step(const Graph *graph, Id step, Schedule *steps);
