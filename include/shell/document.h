/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The net being worked on. Its .net text is the truth: an edit replaces the text, which is read
 * again, and is undone by putting the old bytes back. */
#pragma once

#include "format/net_file.h"
#include "sim/schedule.h"

/* Tells versions of the text apart. Undoing an edit brings back the old number. */
typedef uint64_t Revision;

/* How to get from the present text to another. */
typedef struct {
    size_t at, length; /* the bytes to replace */
    Text text;
    Revision revision;
    Text description;
    bool has_run; /* the run could not be carried over whole, and is kept here */
    Schedule run;
    size_t cursor;
} Reversal;

typedef VECTOR(Reversal) Reversals;

typedef struct {
    Source source;
    Origin origin;
    Text path;     /* empty if it has no file yet */
    Text example;  /* the name of the example that it is, if it is one */
    bool outdated; /* its edits were made to a file that has changed since */
    Text disk;     /* the file's bytes when they were last read or written */
    Text saved_text;
    Revision revision, saved;
    bool net_edited; /* since it was saved; changing only the goal or a setting does not count */
    Reversals undo, redo;
    bool is_excerpt; /* of another, so it is not what a rescue saves */

} Document;

bool document_open(Document *document, const char *path, Text *notices, Text *error);
void document_new(Document *document, const char *name);
void document_free(Document *document);

/* Takes over the source, and returns the way back. */
Reversal document_replace(Document *document, Source source, Revision revision);

/* The text that a reversal leads to. */
void document_reverse(const Document *document, const Reversal *reversal, Text *out);

void reversal_free(Reversal *reversal);
void reversals_clear(Reversals *reversals);

bool document_is_modified(const Document *document);

/* Whether its file exists with other bytes than were last read or written. */
bool document_changed_on_disk(const Document *document);

/* The file becomes the document's own, unless it is a stream. */
bool document_save(Document *document, const char *path, Format format, Text *notices, Text *error);

/* The file's name, or else the net's. */
const char *document_title(const Document *document);
