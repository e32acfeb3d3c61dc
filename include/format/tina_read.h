/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads Tina's .net format, and remembers where in the text each thing was said, so that an edit
 * can change those bytes and no others. */
#pragma once

#include "net/scan.h"

/* Bytes from `from` up to `to`. For a part that is absent it is empty, and lies where the part
 * would be inserted. */
typedef struct {
    uint32_t from, to;
} Range;

typedef enum {
    DECLARE_PLACE,
    DECLARE_TRANSITION,
    DECLARE_LABEL,
    DECLARE_PRIORITY,
    DECLARE_NOTE,
    DECLARE_NET
} DeclarationKind;

typedef struct {
    DeclarationKind kind;
    Node node; /* for a note, its id is the note's index */
    Range whole, name;
    Range label; /* with its colon, except in `lb` */
    Range value; /* the interval, the marking in its parentheses, or a note's text */
    Range arrow; /* in a priority, its sign */
} Declaration;

/* A name in a list of arcs or in a priority. */
typedef struct {
    Id declaration;
    Node node;
    ArcKind kind;
    Range name;
    uint32_t end; /* of the weight, if there is one */
} Mention;

typedef struct {
    Text text;
    Net *net;
    VECTOR(Declaration) declarations;
    VECTOR(Mention) mentions;
} Source;

/* Without a path, messages give no position. Warnings are whole lines. On failure there is nothing
 * to free. */
bool source_read(Source *source, const char *path, const char *text, Text *warnings, Text *error);
void source_free(Source *source);

/* Fails, with the way to convert it, if the word just read is a command of Tina's .tpn scripts. */
bool source_refuse_script(Scanner *scanner);

static inline bool range_is_empty(Range range)
{
    return range.from == range.to;
}
