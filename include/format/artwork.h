/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The drawing that came with a net, kept by name so that it outlives edits. Fields are kept as
 * they were written, so that a drawing is saved as it was read. A zeroed Artwork is empty. */
#pragma once

#include "net/net.h"

typedef enum {
    FIGURE_PLACE,
    FIGURE_TRANSITION,
    FIGURE_NOTE,
    FIGURE_TITLE,
    FIGURE_EDGE /* plus an ArcKind */
} FigureKind;

/* Any string may be NULL. */
typedef struct {
    const char *x, *y;
    const char *anchor, *interval_anchor, *label_anchor;
    const char *curve_from, *curve_to; /* an angle and a radius each */
    const char *extra;                 /* a title's size and colour, or a note's letter */
    size_t line;                       /* in `lines`, from 1: the first that stated it */
    const char *meant;                 /* the line that would be written for it as it was read */
} Figure;

/* A record of an .ndr file, as it was written. */
typedef struct {
    const char *above, *text,
        *after; /* comment lines; the record; the rest of its line, with the end */
    Id figure;
    const char *ends[2]; /* of an edge */
} DrawnLine;

typedef struct {
    Store keys;
    VECTOR(DrawnLine) lines;
    VECTOR(Figure) figures;
    Arena strings;
    const char *tail; /* the lines after the last record */
} Artwork;

/* Finds or adds a figure, which stays where it is until the next is added. An edge has a second
 * name, and so has a note, since their names may repeat. */
Figure *artwork_figure(Artwork *artwork, FigureKind kind, const char *name, const char *second);

/* An empty figure if there is none. */
Figure artwork_find(const Artwork *artwork, FigureKind kind, const char *name, const char *second);

/* The second name of a note. Call it for each note in turn. */
const char *artwork_note_turn(Store *seen, const char *name);
/* Gives the figures of a node, and of its edges, to a new name as well. */
void artwork_rename(Artwork *artwork, const Net *net, Node node, const char *name);

/* A decimal without exponent, as the formats want it; NULL if the text is no number. */
const char *artwork_coordinate(Artwork *artwork, const char *text);

typedef struct {
    char x[40], y[40];
} Position;

/* Positions for all places and then all transitions: those of the drawing, and columns in the order
 * of the tokens' flow for nodes that it lacks. The caller frees them. */
Position *artwork_positions(const Artwork *artwork, const Net *net);

void artwork_free(Artwork *artwork);
