/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The commands, for the table. Each is defined in commands/, beside its handler. */
#pragma once

#include "shell/command.h"

extern const Command COMMAND_LOAD, COMMAND_NEW, COMMAND_SAVE, COMMAND_RELOAD, COMMAND_EDIT,
    COMMAND_EXPORT, COMMAND_SOURCE, COMMAND_EXAMPLES, COMMAND_QUIT;
extern const Command COMMAND_INFO, COMMAND_SHOW, COMMAND_DRAW, COMMAND_STATE, COMMAND_TRACE,
    COMMAND_TIMELINE, COMMAND_VIEW, COMMAND_HELP;
extern const Command COMMAND_INTERVAL, COMMAND_MARK, COMMAND_TR, COMMAND_PL, COMMAND_PR,
    COMMAND_ARC, COMMAND_REMOVE, COMMAND_RENAME, COMMAND_SCALE, COMMAND_MOVE, COMMAND_ARRANGE,
    COMMAND_UNDO, COMMAND_REDO;
extern const Command COMMAND_SET, COMMAND_GOAL;
extern const Command COMMAND_FIRE, COMMAND_WAIT, COMMAND_BACK, COMMAND_FORWARD, COMMAND_GOTO,
    COMMAND_RESET, COMMAND_RUN, COMMAND_WHY, COMMAND_REPLAY;
extern const Command COMMAND_REACH, COMMAND_ALWAYS, COMMAND_EVENTUALLY, COMMAND_DELAY,
    COMMAND_FOLLOW, COMMAND_CRITICAL;
extern const Command COMMAND_CHECK, COMMAND_INVARIANTS, COMMAND_EXPLORE, COMMAND_CLASSES,
    COMMAND_EXPECT;

extern const Command COMMAND_PLACES, COMMAND_TRANSITIONS, COMMAND_ENABLED, COMMAND_NT;
extern const Command COMMAND_SLACK, COMMAND_SWEEP, COMMAND_ANSWERS, COMMAND_RECALL, COMMAND_COMPARE;
extern const Command COMMAND_LS, COMMAND_CD, COMMAND_PWD, COMMAND_HISTORY, COMMAND_CLEAR;

/* What commands share. */

/* `why goal`, from after those words. */
bool explain_goal(Call *call);
/* Opens a .net text as a net that has no file. */
bool load_text(Call *call, const char *text);

/* The actions of `load` and `source`, once they have their path. */
bool load_path(Call *call, const char *path, bool force);
bool source_path(Call *call, const char *path);

/* The graph of the last `explore` if the net has not changed since, or else a new one. */
const Graph *require_graph(Call *call);
/* Fails if the graph has no state of that number. */
bool require_class(Call *call, const Graph *graph, int64_t number);
/* Whether `export` knows the path's extension. */
bool export_knows(const char *path);

/* Writes the moves as a script that makes them and expects their end. False if a name holds a line
 * break, which a script cannot. */
bool write_expectations(const Sim *sim, Text *out);
