/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A picture of a net, in its present state, as styled text. */
#pragma once

#include "layout/picture.h"
#include "net/goal.h"

typedef struct {
    Sim *sim; /* of a net with the picture's nodes and arcs */
    const Goal *goal;
    Node selection; /* its id is NO_ID if there is none */
    IdSpan picked;
    NodeSpan lit; /* the cause of something */
} DiagramMarks;

/* Writes a line for each row of the part that has this corner and size. */
void diagram_write(const Picture *picture, const DiagramMarks *marks, Point corner, Point size,
                   Text *out);
/* A line on the signs that the picture uses, and one on each kind of thing that it cannot show. */
void diagram_legend(const Picture *picture, const DiagramMarks *marks, Text *out);
/* Adds "nodes" and "arcs". */
void diagram_json(const Picture *picture, const Net *net, Text *json);
