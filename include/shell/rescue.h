/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The one path out when the program is killed or fails: restore the terminal, and leave unsaved
 * edits in a recovery file. What it needs is prepared beforehand, so that a signal handler can do
 * it. */
#pragma once

#include "base/text.h"

/* Catches hang-ups, SIGTERM, crashes and the exit after memory ran out. */
void rescue_install(void);

/* Names the file that later edits belong to; empty if there is none. Nothing is then unsaved. */
void rescue_prepare(const char *path);

/* The unsaved text, or NULL. It must stay valid until the next call. */
void rescue_offer(const char *text);

/* What to send to the terminal to leave the present screen; empty for nothing. */
void rescue_screen(const char *sequence);

/* Writes the recovery file now, if there is something unsaved, and says where it is. */
void rescue_write(void);

typedef struct {
    Text file; /* the recovery file */
    Text path; /* of the net that was being edited; empty if it had none */
    Text text;
} Recovery;

/* Finds the newest recovery file for a net's file, or with NULL for any. */
bool recovery_find(const char *path, Recovery *recovery);
void recovery_free(Recovery *recovery);

/* Appends the folder for history and recovery files, and a slash. False if there is no home. */
bool state_folder(Text *out);

/* Creates the folders above a file, for the user alone. Safe in a signal handler. */
void state_make_folders(char *file);
