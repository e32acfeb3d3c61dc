/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The one path out when the program is killed or fails: restore the terminal, and leave unsaved
 * edits in a recovery file. What it needs is prepared beforehand, so that a signal handler can do
 * it. */
#pragma once

#include "base/text.h"

#define RESCUE_EXTENSION ".recovery.net"
/* After the net: this and the draft's path, then each line of the draft behind the mark. */
#define RESCUE_DRAFT "\n#!firestep draft "
#define RESCUE_DRAFT_MARK "\n#| "

/* Catches hang-ups, SIGTERM, crashes and the exit after memory ran out. */
void rescue_install(void);

/* What a recovery file begins with; see shell/recovery/file.h. Takes over the text. */
void rescue_heading(Text heading);
/* The file in which the editor has a draft, or an empty name. */
void rescue_draft(const char *path);

/* The net's text, or NULL. It must stay valid until the next call. */
void rescue_offer(const char *text, bool unsaved);

/* What to send to the terminal to leave the present screen; empty for nothing. */
void rescue_screen(const char *sequence);

/* Writes the recovery file now, if there is something unsaved, and says where it is. */
void rescue_write(void);
