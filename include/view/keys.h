/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The key table. The keys' actions, the bottom line, `?` and the manual all follow it. */
#pragma once

#include "view/screen.h"

enum { KEYS_OF_A_BINDING = 4 };

typedef struct Binding {
    Key keys[KEYS_OF_A_BINDING];
    const char *label;
    unsigned panes;   /* a bit for each pane in which it applies */
    const char *hint; /* for the bottom line; NULL to leave it out */
    const char *help;
    /* The command that it runs, or else what it does to the view. `index` tells which key it was.
     */
    const char *command;
    void (*act)(Screen *screen, size_t index);
} Binding;

/* Ends with a NULL label. */
extern const Binding BINDINGS[];

void keys_press(Screen *screen, Press press);

/* The keys that apply now, as many as fit. */
void keys_write_hints(const Screen *screen, int width, Text *out);

void keys_describe(Text *out);

/* mouse.c */
void mouse_press(Screen *screen, Press press);

/* Moves the selection, or the rows in sight, of a pane. */
void pane_move(Screen *screen, Pane pane, long rows);
void pane_focus(Screen *screen, Pane pane);
void pane_walk(Screen *screen, Side side);
