/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Nets and state graphs for Graphviz, and state graphs in the Aldebaran format. */
#pragma once

#include "format/positions.h"
#include "space/graph.h"

/* The net, with the simulator's marking. */
void dot_write_net(const Sim *sim, const Spot *spots, Text *out);

/* These stop, leaving the text incomplete, if the watch does. */
void dot_write_graph(const Graph *graph, bool domains, Watch *watch, Text *out);
void aut_write_graph(const Graph *graph, Watch *watch, Text *out);
