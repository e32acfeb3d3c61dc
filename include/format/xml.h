/* SPDX-License-Identifier: GPL-3.0-or-later */
/* XML as a small tree that remembers where each element stood, read with libxml2. Nothing is ever
 * fetched, and a file that declares entities is refused. Names lose their namespace prefix. */
#pragma once

#include "net/scan.h"

typedef struct Element {
    const char *name;
    const char *text;        /* its own character data; an empty <sep/> in it reads as a slash */
    const char **attributes; /* names and values in turn, then NULL */
    struct Element *child, *next;
    size_t at;
} Element;

#define EACH_CHILD(item, parent)                                                                   \
    for (const Element *item = (parent) ? (parent)->child : NULL; item; item = item->next)

/* Reads the scanner's text. The tree lives in the arena; NULL on failure. */
const Element *xml_read(Scanner *in, Arena *arena);

/* These take NULL for an element, and give NULL for what is absent. */
const Element *xml_child(const Element *element, const char *name);
const char *xml_attribute(const Element *element, const char *name);

bool xml_is(const Element *element, const char *name);

/* Escapes text for an element or an attribute. Characters that XML cannot hold become U+FFFD, and
 * the result is then false. */
bool xml_escape(Text *out, const char *text);
