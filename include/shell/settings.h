/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The settings, each declared once. Those that change what a net means are kept in it as notes. */
#pragma once

#include "shell/call.h"

typedef struct {
    const char *name, *help;
    const char *const *words; /* its values, ending with NULL; or else it is a number */
    const char *unit;
    const char *initial;
    Time (*get)(const Workbench *bench); /* the number, or the index of the word */
    bool (*set)(Call *call, Time value);
} Setting;

/* Ends with a NULL name. */
extern const Setting SETTINGS[];

/* Reads the rest of the command as a value, and sets it. */
bool settings_read_value(Call *call, const Setting *setting);
/* Gives the settings that are not kept in the net their initial values. */
void settings_reset(Workbench *bench);

/* What the net's notes, weights and markings say. A note that cannot hold gets a warning. */
Rules settings_rules(const Net *net, Text *warnings);

/* Whether the net has notes for its rules. */
bool settings_are_stated(const Net *net);
/* False unless the word is a value of `rules`. */
bool settings_take_rules(Defaults *defaults, const char *word);
/* Adds to a patch the notes that give a net which was just opened the user's rules. */
void settings_apply_defaults(const Defaults *defaults, Patch *patch);
/* Adds to a patch what keeps a `safe` note true once the net is no longer safe. */
void settings_drop_safe_note(Patch *patch);
