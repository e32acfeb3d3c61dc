/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The key table. The keys' actions, the bottom line, `?` and the manual all follow it. */
#pragma once

#include "view/screen.h"

enum { KEYS_OF_A_BINDING = 4 };

/* What a key does to the view. `index` tells which key of its binding it was. */
typedef void Action(Screen *screen, size_t index);

typedef struct Binding {
    Key keys[KEYS_OF_A_BINDING];
    const char *label;
    unsigned panes;   /* a bit for each pane in which it applies */
    const char *hint; /* for the bottom line; NULL to leave it out */
    const char *help;
    const char *command; /* that it runs, unless it has an action */
    Action *act;
} Binding;

/* Ends with a NULL label. */
extern const Binding BINDINGS[];

void keys_press(Screen *screen, Press press);

/* The keys that apply now, as many as fit. */
void keys_write_hints(const Screen *screen, int width, Text *out);

void keys_describe(Text *out);

/* mouse.c */
void mouse_press(Screen *screen, Press press);

/* actions.c */
Action act_change_pane, act_go_to_drawing, act_move_row, act_move_page, act_move_to_end,
    act_move_along_run, act_walk, act_fire, act_toggle_goal, act_pick, act_edit_in_place, act_wait,
    act_solve_again, act_save, act_switch_lanes, act_zoom, act_scroll, act_open_command,
    act_open_filter, act_clear_choices, act_repaint, act_leave;
void screen_warn(Screen *screen, const char *message);
/* Moves the selection, or the rows in sight, of a pane. */
void pane_move(Screen *screen, Pane pane, long rows);
void pane_focus(Screen *screen, Pane pane);
void pane_walk(Screen *screen, Side side);
