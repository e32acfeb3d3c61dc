/* SPDX-License-Identifier: GPL-3.0-or-later */
/* XML as a small tree that remembers where each element stood, read with libxml2. Nothing is ever
 * fetched, and a file that declares entities is refused. Names lose their namespace prefix. */
#pragma once

#include "net/scan.h"

/* How much of an element a reader has accounted for. */
typedef enum { TAKEN_NOT, TAKEN_SHELL, TAKEN_TEXT, TAKEN_WHOLE } Taking;

typedef struct Element {
    const char *name;
    const char *text;        /* its own character data; an empty <sep/> in it reads as a slash */
    const char **attributes; /* names and values in turn, then NULL */
    struct Element *child, *next;
    size_t at;
    uint8_t *taken; /* a Taking for the element, and then one for each attribute */
} Element;

static inline const Element *xml_first_child(const Element *parent)
{
    return parent ? parent->child : NULL;
}

#define EACH_CHILD(item, parent)                                                                   \
    for (const Element *item = xml_first_child(parent); item; item = item->next)

/* Reads the scanner's text. The tree lives in the arena; NULL on failure. */
const Element *xml_read(Scanner *in, Arena *arena);

/* These take NULL for an element, and give NULL for what is absent. They ignore case, and count
 * what they find as taken: of a child, only its shell. */
const Element *xml_child(const Element *element, const char *name);
const char *xml_attribute(const Element *element, const char *name);

const char *xml_text(const Element *element);
bool xml_is(const Element *element, const char *name);
/* The names are parted by spaces. */
bool xml_is_among(const char *name, const char *names);
void xml_take(const Element *element, Taking how);

/* Escapes text for an element or an attribute. Characters that XML cannot hold become U+FFFD, and
 * the result is then false. */
bool xml_escape(Text *out, const char *text);
