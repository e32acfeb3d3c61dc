/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the readers of drawn formats share: a net under construction, and checks that point into
 * the file. Offsets are into the scanner's text. */
#pragma once

#include "format/artwork.h"
#include "net/scan.h"

typedef struct {
    Scanner in;
    Net *net;
    Artwork *artwork;
    Text *notices;             /* whole lines */
    IdList transition_sources; /* where each transition was declared */
    size_t renamed;            /* nodes whose name was taken */
    size_t void_arcs;
    bool foreign; /* saving over the file would lose something in it */
} Import;

/* Adds a node. If the name is taken it gets a suffix, as in App'2. */
bool import_node(Import *import, NodeKind kind, const char *name, size_t at, Id *id);

bool import_arc(Import *import, Arc arc);
bool import_priority(Import *import, Priority priority);

/* Reads a field that was cut out of the file. `what` names it. */
bool import_count(Import *import, const char *field, const char *what, size_t at, Tokens *count);
bool import_time(Import *import, const char *field, const char *what, size_t at, Time *time);

/* Refuses an empty interval. */
bool import_interval(Import *import, TransitionId transition, Interval interval, size_t at);

/* Refuses a feature by name. */
bool import_refuse(Import *import, size_t at, const char *feature, const char *remedy);

void import_position(Import *import, Node node, const char *x, const char *y);
void import_notice(Import *import, size_t at, const char *message);
bool import_seal(Import *import);
void import_free(Import *import);
