/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Recovery files. Each is a .net text under a heading of comments, which name the net that it
 * belongs to, the bytes that the edits were based on, and where the nodes were drawn. */
#pragma once

#include "shell/document.h"

#include <time.h>

typedef struct {
    Text file;
    Text path, example; /* of the net that was being edited; both empty if it was a new one */
    Text text;
    Text positions; /* the heading's lines for them */
    Text draft;     /* empty unless the editor had something else */
    time_t written;
    bool conflicts; /* the net's file has changed since the edits began */
} Recovery;

/* Tells the rescue what the document's edits belong to. Call it when that, or the drawing, changes.
 */
void recovery_prepare(const Document *document);
/* Finds the newest recovery file for the document's net, or with NULL for any. */
bool recovery_find(const Document *document, Recovery *recovery);
void recovery_restore_positions(const Recovery *recovery, Artwork *artwork);
void recovery_free(Recovery *recovery);
