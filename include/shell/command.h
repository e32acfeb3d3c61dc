/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The command table. A command is declared once, beside its handler; the prompt, scripts, the
 * view's keys, help and completion all go through it. */
#pragma once

#include "shell/call.h"

/* What completion offers besides the lower-case words of the usage. */
typedef enum {
    OFFER_PLACES = 1 << NODE_PLACE,
    OFFER_TRANSITIONS = 1 << NODE_TRANSITION,
    OFFER_NODES = OFFER_PLACES | OFFER_TRANSITIONS,
    OFFER_FILES = 1 << 2,
    OFFER_COMMANDS = 1 << 3,
    OFFER_SETTINGS = 1 << 4,
    OFFER_EXAMPLES = 1 << 5,
    OFFER_GOAL = 1 << 6,
} Offer;

struct Command {
    const char *name, *usage;
    const char *summary, *details, *example;
    bool (*run)(Call *call);
    unsigned offers;
};

typedef struct {
    const char *title;
    const Command *const *commands; /* ends with NULL */
} CommandGroup;

/* Ends with a NULL title. */
extern const CommandGroup COMMAND_GROUPS[];

/* If there is none, writes what the name may have meant. The error may be NULL. */
const Command *command_find(const char *name, Text *error);

/* The length of the first command of a line: up to a `;` or `#` that is no part of a name, a
 * quotation or an interval, or up to the line's end. */
size_t command_length(const char *line);

/* Where a line comes from. Without a path it was typed. */
typedef struct {
    const char *path;
    size_t line;
} LineOrigin;

/* Runs each command of the line, up to the first that fails unless the user keeps going. */
bool command_run_line(Workbench *bench, const char *line, LineOrigin origin);

/* The same for each line of a script. */
bool command_run_script(Workbench *bench, const char *text, const char *path);

/* Runs a command on a file, whatever signs its path holds. */
bool command_run_on_path(Workbench *bench, const char *name, const char *path);

/* Opens pasted text if it is a whole net: one that has a `net` line, or any while the net is empty.
 * False, with nothing done, if it is not. */
bool command_take_net(Workbench *bench, const char *text);

/* Whether a script should go on after a command with this outcome. */
bool command_goes_on(const Workbench *bench, bool ok);
