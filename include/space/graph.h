/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The graph of a net's reachable states, built breadth first. State 0 is the initial one. */
#pragma once

#include "space/zone.h"

typedef enum {
    GRAPH_MARKINGS, /* time is left aside */
    GRAPH_CLASSES,  /* linear state classes; strong semantics only */
    GRAPH_ZONES,    /* zones of clock values */
} GraphKind;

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

typedef struct {
    Net *net;
    GraphKind kind;
    Frame frame;
    ClockLimits limits;
    Markings markings;
    Store states, joint_steps;
    VECTOR(Edge) parents;     /* how each state was first reached */
    VECTOR(Edge) edges;       /* by the state that they leave */
    VECTOR(size_t) edge_ends; /* for each state that was expanded */
    Tokens *bounds;           /* the most seen in each place */
    bool *fires;
    VECTOR(Pump) pumps; /* at most one for each place */
    bool complete;
} Graph;

/* Explores from the initial state until it is done, the watch stops it, or it finds an unbounded
 * place; with `past_pumps` it goes on a while after that. A timed graph needs a net without
 * priorities and stopwatches. */
Graph *graph_explore(Net *net, Rules rules, GraphKind kind, bool past_pumps, Watch *watch);
void graph_free(Graph *graph);

/* Fails, naming the feature, on a net that has no timed graph. */
bool graph_accepts_timed(const Net *net, Text *error);

/* The zone, or firing domain, may be NULL. */
void graph_state(const Graph *graph, Id state, Tokens *marking, Zone *zone);

/* Whether the state was expanded and has no way out. */
bool graph_is_stuck(const Graph *graph, Id state);

EdgeSpan graph_edges(const Graph *graph, Id state);

/* Appends the steps of a shortest path to the state, all at date 0. */
void graph_path(const Graph *graph, Id state, Schedule *steps);

/* Appends one step, at date 0. */
void graph_add_step(const Graph *graph, Id step, Schedule *steps);
