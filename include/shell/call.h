/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One use of a command: its arguments, and its reply. Helpers for what many commands read. */
#pragma once

#include "format/tina_edit.h"
#include "shell/workbench.h"

typedef struct Command Command;

typedef struct {
    Workbench *bench;
    const Command *command;
    Scanner in; /* just past the command's name */
    Reply *reply;
    Text *out, *json, *error; /* the reply's */
} Call;

/* Fails, showing the command's usage, if anything is left. Call it before acting. */
bool call_ends(Call *call);

/* A file's name: quoted, or else the rest of the line. With `force`, a last word `force` sets it.
 * With `stop`, an unquoted name ends where that says it has a whole one. */
bool call_path(Call *call, bool *force, bool (*stop)(const char *path), Text *path);

/* A place or a transition. `pl` or `tr` may come first, and must if both have the name. */
bool call_node(Call *call, Node *node);

/* A transition's name, or else its number among the enabled ones. */
bool call_transition(Call *call, TransitionId *transition);
/* A name, or a pattern in which * and ? stand for any letters and for one. `kind` is NODE_KINDS for
 * both kinds. Fails unless there is at least one; the caller frees them. */
bool call_nodes(Call *call, NodeKind kind, Nodes *nodes);
bool call_sees_pattern(Call *call);

/* Takes the word if it comes next, unless a place has that name. */
bool call_word(Call *call, const char *word);
bool call_number(Call *call, const char *what, int64_t least, int64_t most, int64_t *number);

/* A positive number of seconds. */
bool call_seconds(Call *call, Time *seconds);

/* The rest of a command that takes only `timeout S` and, unless it is NULL, `untimed`. Fails if the
 * net is empty. */
bool call_timeout(Call *call, Time *timeout, bool *untimed);
/* One of the words, which end with NULL; sets its index. */
bool call_choice(Call *call, const char *const *words, int *choice);

/* Makes the patch an edit, and frees it. */
bool call_edit(Call *call, Patch *patch, const char *format, ...) PRINTF(3, 4);

/* Asks, or where nobody can be asked answers `unattended`. A no fails with the refusal. */
bool call_confirm(Call *call, const char *question, bool unattended, const char *refusal);

/* Reads a text file in any encoding. Errors count as located. */
bool call_read_text(Call *call, const char *path, Text *text);

/* Fails with a hint if the net is empty. */
bool call_needs_net(Call *call);

/* Ends a long job. An interrupt that it has answered stops nothing further. */
void call_finish_watch(const Watch *watch);

int call_width(const Call *call);

/* Adds the text, wrapped to the width, and ends the line. */
void call_say(Call *call, const char *format, ...) PRINTF(2, 3);

/* Adds "date", "move" and "moves". */
void call_json_position(Call *call);
