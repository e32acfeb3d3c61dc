/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The commands, for the table. Each is defined in commands/, beside its handler. */
#pragma once

#include "shell/command.h"

extern const Command COMMAND_LOAD, COMMAND_NEW, COMMAND_SAVE, COMMAND_RELOAD, COMMAND_EDIT,
    COMMAND_EXPORT, COMMAND_SOURCE, COMMAND_EXAMPLES, COMMAND_QUIT;
extern const Command COMMAND_INFO, COMMAND_SHOW, COMMAND_STATE, COMMAND_TRACE, COMMAND_TIMELINE,
    COMMAND_VIEW, COMMAND_HELP;
extern const Command COMMAND_INTERVAL, COMMAND_MARK, COMMAND_TR, COMMAND_PL, COMMAND_PR,
    COMMAND_ARC, COMMAND_REMOVE, COMMAND_RENAME, COMMAND_SCALE, COMMAND_UNDO, COMMAND_REDO;
extern const Command COMMAND_SET, COMMAND_GOAL;
extern const Command COMMAND_FIRE, COMMAND_WAIT, COMMAND_BACK, COMMAND_FORWARD, COMMAND_GOTO,
    COMMAND_RESET, COMMAND_RUN, COMMAND_WHY, COMMAND_REPLAY;
extern const Command COMMAND_REACH, COMMAND_FOLLOW, COMMAND_CRITICAL;
extern const Command COMMAND_CHECK, COMMAND_INVARIANTS, COMMAND_EXPLORE, COMMAND_EXPECT;

/* What commands share. */

/* The actions of `load` and `source`, once they have their path. */
bool load_path(Call *call, const char *path, bool force);
bool source_path(Call *call, const char *path);

/* Offers a recovery file for the loaded net or, with `any`, for whichever has one. */
void offer_recovery(Workbench *bench, bool any);

/* Says where the run now stands, and what can fire. */
void say_position(Call *call);

/* The step table and the chart of the schedule, with at most this many steps listed. */
void say_schedule(Call *call, size_t most_steps);

/* The same for the run. */
void say_run(Call *call, size_t most_moves);

/* Whether `export` knows the path's extension. */
bool export_knows(const char *path);

/* The first lines of the answer to `reach`. */
void say_verdict(Call *call);

/* Adds the members of that answer. */
void json_answer(Text *json, const Plan *plan);

/* Reads what `reach` is asked, and what `export` is told of an integer program. The goal is the
 * caller's to free; it is the fallback's copy if none is typed. */
typedef struct {
    Query query;
    Goal goal;
    bool from_here;
    Time timeout;
} Question;

bool read_question(Call *call, const Goal *fallback, Question *question);

/* Writes the moves as a script that makes them and expects their end. */
void write_expectations(const Sim *sim, Text *out);
