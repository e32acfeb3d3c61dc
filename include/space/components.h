/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The strongly connected components of a graph, or of some of its edges. */
#pragma once

#include "space/graph.h"

typedef bool EdgeFilter(const void *context, Id from, Edge edge);

typedef struct {
    const Graph *graph;
    EdgeFilter *follows; /* NULL for all edges */
    const void *context;
    Id *of;       /* for each state; no edge leads to a higher number */
    IdList order; /* the states, by component */
} Components;

/* False if the watch stops it. Free them either way. */
bool components_find(Components *components, Watch *watch);
void components_free(Components *components);
/* Sets the mark of each state from which a marked one can be reached. */
void components_spread(const Components *components, bool *marks);
bool components_edge_loops(const Components *components, Id from, Edge edge);
/* Appends the steps of a shortest loop that begins with this edge, all at date 0. */
void components_loop(const Components *components, Id from, Edge edge, Schedule *steps);
