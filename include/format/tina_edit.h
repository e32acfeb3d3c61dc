/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Edits a net by changing as little of its text as possible. Comments, order and untouched lines
 * stay as they are. A Patch gathers changes against one Source; start with {.source = ...}. */
#pragma once

#include "format/tina_read.h"

typedef struct {
    const Source *source;
    VECTOR(struct Splice) splices;
    bool *mention_gone;
    bool *removed[NODE_KINDS]; /* NULL unless a node is */
    /* Made when first needed. For each node, and then for each of its declarations: the next. */
    Id *first_declaration[NODE_KINDS], *next_declaration;
    size_t new_lines[DECLARE_NET + 1]; /* one more than where each kind goes, once that is known */
    const Net *restated;               /* whose nodes the new text mentions */
} Patch;

void patch_interval(Patch *patch, TransitionId transition, Interval interval);
void patch_marking(Patch *patch, PlaceId place, Tokens tokens);

/* Sets the weight of the arc of that kind, adding the arc and its ends if need be. */
void patch_arc(Patch *patch, const char *place, const char *transition, ArcKind kind,
               Tokens weight);

/* Removes the arcs between two nodes whose kind lies from `first` to `last`. */
void patch_remove_arcs(Patch *patch, PlaceId place, TransitionId transition, ArcKind first,
                       ArcKind last);

/* Removes a priority that was declared directly. */
void patch_remove_priority(Patch *patch, TransitionId high, TransitionId low);

void patch_remove_nodes(Patch *patch, NodeSpan nodes);
void patch_rename(Patch *patch, Node node, const char *name);

/* NULL removes the note. */
void patch_note(Patch *patch, const char *name, const char *text);

/* The same, with its flag. */
void patch_restate_note(Patch *patch, const Note *note);

/* Applies the single `tr`, `pl` or `pr` declaration of another source. What it states replaces what
 * was stated before. That source must outlive the patch. */
void patch_declare(Patch *patch, const Source *declared);

/* Multiplies every bound. False if one would not fit. */
bool patch_scale(Patch *patch, Time factor);

/* Writes the new text, in which every node that was not removed still exists, and frees the patch.
 */
void patch_apply(Patch *patch, Text *out);

/* A new line goes after the last of its kind, or else at the end. */
size_t source_new_line_at(const Source *source, DeclarationKind kind, bool *first_of_kind);
