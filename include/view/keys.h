/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The key table. The keys' actions, the bottom line, `?` and the manual all follow it. */
#pragma once

#include "view/screen.h"

enum { KEYS_OF_A_BINDING = 8 };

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
    act_move_along_run, act_walk, act_choose_engine, act_go, act_fill_screen, act_play,
    act_move_in_timeline, act_visit_bar, act_change_detail, act_show_more, act_go_to_name, act_fire,
    act_toggle_goal, act_pick, act_edit_in_place, act_wait, act_solve_again, act_save,
    act_switch_lanes, act_zoom, act_scroll, act_open_command, act_open_filter, act_clear_choices,
    act_repaint, act_leave;
void screen_warn(Screen *screen, const char *message);
/* Whether the selection is a node of that kind. If not, it says so. */
bool screen_selects(Screen *screen, NodeKind kind);
/* Moves the selection, or the rows in sight, of a pane. */
void pane_scroll(Screen *screen, Pane pane, long rows);
void pane_focus(Screen *screen, Pane pane);

/* whatif.c */
Action act_compare, act_show_slack, act_sweep, act_mark_now;

/* build.c */
Action act_add_node, act_begin_arc, act_rename, act_remove, act_shift;
typedef enum { ARC_ADD, ARC_ASK, ARC_REMOVE } ArcAction;
/* Ends the arc that is being made at the selection. False if none is being made. */
bool build_ends_arc(Screen *screen, ArcAction action);
