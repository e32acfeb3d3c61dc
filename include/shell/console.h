/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The frontend for the prompt and for scripts: answers on standard output, and errors and progress
 * on standard error. */
#pragma once

#include "shell/workbench.h"

typedef enum { COLOUR_AUTO, COLOUR_ALWAYS, COLOUR_NEVER } ColourChoice;

typedef struct {
    bool json;
    bool ascii;        /* draw with ASCII only */
    bool ascii_locale; /* the terminal can show nothing else */
    ColourChoice colour;
} Appearance;

typedef struct {
    Frontend frontend;
    Appearance appearance;
    bool typing_hidden, progress_shown;
} Console;

Console console_new(Appearance appearance);

/* From now on questions are asked, if there is a terminal to ask on. */
void console_attend(Console *console);

/* Whether what goes to this descriptor should have colour. */
bool appearance_has_colour(Appearance appearance, int descriptor);

/* Styled text, to standard output. */
void console_print(Console *console, const char *text);

/* Runs standard input as a script, each line as it comes. */
bool console_run_input(Workbench *bench);
