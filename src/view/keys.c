/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "view/keys.h"

#include "net/name.h"
#include "render/style.h"

#include <limits.h>

enum {
    IN_PLACES = 1 << PANE_PLACES,
    IN_TRANSITIONS = 1 << PANE_TRANSITIONS,
    IN_MOVES = 1 << PANE_MOVES,
    IN_TIMELINE = 1 << PANE_TIMELINE,
    IN_DRAWING = 1 << PANE_DRAWING,
    IN_LISTS = IN_PLACES | IN_TRANSITIONS,
    IN_NET = IN_LISTS | IN_DRAWING,
    ANYWHERE = IN_NET | IN_MOVES | IN_TIMELINE,
};

const Binding BINDINGS[] = {
    {{PRESS_ENTER},
     "Enter",
     IN_TRANSITIONS | IN_DRAWING,
     "fire",
     "fire the picked transitions, or the selected one",
     NULL,
     act_fire},
    {{' '},
     "Space",
     IN_TRANSITIONS | IN_DRAWING,
     "pick",
     "pick a transition for a step of several",
     NULL,
     act_pick},
    {{' ', 'g'},
     "Space g",
     IN_NET,
     "goal",
     "put the selected place into the goal, or take it out",
     NULL,
     act_toggle_goal},
    {{PRESS_LEFT, PRESS_RIGHT, PRESS_UP, PRESS_DOWN, 'h', 'l', 'k', 'j'},
     "←→↑↓ hlkj",
     IN_DRAWING,
     NULL,
     "select the next node that way",
     NULL,
     act_go},
    {{'[', ']'}, "[]", IN_DRAWING, NULL, "go back or on along an arc", NULL, act_walk},
    {{'/'}, "/", IN_DRAWING, NULL, "go to a node by its name; Tab completes", NULL, act_go_to_name},
    {{'m', 'M'},
     "m M",
     IN_DRAWING,
     NULL,
     "show more or less of a net that is drawn in part",
     NULL,
     act_show_more},
    {{'H', 'L', 'K', 'J'},
     "HLKJ",
     IN_DRAWING,
     NULL,
     "move the selected node left, right, up or down",
     NULL,
     act_shift},
    {{PRESS_LEFT, PRESS_RIGHT, 'h', 'l'},
     "←→ h l",
     IN_TIMELINE,
     "move",
     "select the next bar, or with none selected move along the run",
     NULL,
     act_move_in_timeline},
    {{PRESS_LEFT, PRESS_RIGHT, 'h', 'l', ',', '.'},
     "←→ h l , .",
     ANYWHERE & ~IN_DRAWING & ~IN_TIMELINE,
     "run",
     "move back or forward along the run; , and . do in any pane",
     NULL,
     act_move_along_run},
    {{PRESS_ENTER},
     "Enter",
     IN_TIMELINE,
     "go there",
     "go to the start of the selected bar",
     NULL,
     act_visit_bar},
    {{'+', '-', '='}, "+- =", IN_TIMELINE, "zoom", "zoom the timeline in or out", NULL, act_zoom},
    {{'[', ']'}, "[]", IN_TIMELINE, NULL, "scroll the timeline", NULL, act_scroll},
    {{'L'},
     "L",
     IN_TIMELINE,
     "lanes",
     "switch between lanes for resources, jobs and transitions",
     NULL,
     act_switch_lanes},
    {{'e', PRESS_ENTER},
     "e",
     IN_NET,
     "edit",
     "change the selected interval or initial marking in place",
     NULL,
     act_edit_in_place},
    {{'p', 't'}, "p/t", IN_DRAWING, "add", "add a place or a transition", NULL, act_add_node},
    {{'a'},
     "a",
     IN_DRAWING,
     "arc",
     "begin an arc at the selection; Enter ends it at the next",
     NULL,
     act_begin_arc},
    {{'n'}, "n", IN_NET, NULL, "rename the selection", NULL, act_rename},
    {{'D', PRESS_DELETE},
     "D Del",
     IN_NET,
     NULL,
     "remove the selection, or the arc that was begun",
     NULL,
     act_remove},
    {{'A'}, "A", IN_DRAWING, NULL, "arrange the drawing afresh", "arrange", NULL},
    {{'r', 'R'},
     "r R",
     ANYWHERE,
     "reach",
     "find the fastest run to the goal; R from the present state",
     NULL,
     act_solve_again},
    {{PRESS_TAB, PRESS_BACK_TAB},
     "Tab",
     ANYWHERE,
     "pane",
     "go to the next pane; with Shift, the one before",
     NULL,
     act_change_pane},
    {{'+', '-', '='},
     "+- =",
     IN_DRAWING,
     "detail",
     "show intervals and labels, names, or neither",
     NULL,
     act_change_detail},
    {{'z'},
     "z",
     ANYWHERE,
     "full",
     "give the pane the whole screen, or take that back",
     NULL,
     act_fill_screen},
    {{'P'},
     "P",
     ANYWHERE,
     "play",
     "play the run, the schedule or some random moves; any key stops",
     NULL,
     act_play},
    {{'w'}, "w", ANYWHERE, "wait", "let time pass", NULL, act_wait},
    {{'u'}, "u", ANYWHERE, "undo", "undo an edit", "undo", NULL},
    {{'s'}, "s", ANYWHERE, "save", "save the net", NULL, act_save},
    {{'c'}, "c", ANYWHERE, "check", "check the net for faults", "check", NULL},
    {{'d'}, "d", ANYWHERE, "drawing", "go to the drawing", NULL, act_go_to_drawing},
    {{'/'},
     "/",
     ANYWHERE,
     "filter",
     "show only the nodes or lanes whose names hold some letters",
     NULL,
     act_open_filter},
    {{PRESS_UP, PRESS_DOWN, 'k', 'j'},
     "↑↓ k j",
     ANYWHERE,
     NULL,
     "select a row, a move or a lane",
     NULL,
     act_move_row},
    {{PRESS_PAGE_UP, PRESS_PAGE_DOWN},
     "PgUp PgDn",
     ANYWHERE,
     NULL,
     "move by a page",
     NULL,
     act_move_page},
    {{PRESS_HOME, PRESS_END},
     "Home End",
     ANYWHERE,
     NULL,
     "go to the first or last row or move; pan the drawing",
     NULL,
     act_move_to_end},
    {{'o', 'O'},
     "o O",
     ANYWHERE,
     NULL,
     "change the engine that r uses; O its limit on steps, K",
     NULL,
     act_choose_engine},
    {{'f'},
     "f",
     ANYWHERE,
     NULL,
     "follow the schedule, or the first finding of a check",
     "follow",
     NULL},
    {{'x'}, "x", ANYWHERE, NULL, "make one random move", "run 1", NULL},
    {{'0'}, "0", ANYWHERE, NULL, "go to the initial state, keeping the run", "goto 0", NULL},
    {{'C'}, "C", ANYWHERE, NULL, "list the critical chain", "critical", NULL},
    {{'S'}, "S", ANYWHERE, NULL, "show each firing's slack in the timeline", NULL, act_show_slack},
    {{'v'},
     "v",
     ANYWHERE,
     NULL,
     "compare the schedule with the one before, or stop that",
     NULL,
     act_compare},
    {{'b'}, "b", ANYWHERE, NULL, "list the answers so far", "answers", NULL},
    {{'W'},
     "W",
     ANYWHERE,
     NULL,
     "sweep the selected interval or marking, or else rank all changes",
     NULL,
     act_sweep},
    {{'y'}, "y", ANYWHERE, NULL, "explain why the goal is missed", "why goal", NULL},
    {{'N'},
     "N",
     IN_NET,
     NULL,
     "change the selected place's tokens now, as a move",
     NULL,
     act_mark_now},
    {{'U', CONTROL('r')}, "U Ctrl-R", ANYWHERE, NULL, "redo an edit", "redo", NULL},
    {{'E'}, "E", ANYWHERE, NULL, "change the net's text in your editor", "edit", NULL},
    {{PRESS_ESCAPE},
     "Esc",
     ANYWHERE,
     NULL,
     "stop a long job; drop what is picked or lit, then the filter",
     NULL,
     act_clear_choices},
    {{CONTROL('l')}, "Ctrl-L", ANYWHERE, NULL, "draw the screen anew", NULL, act_repaint},
    {{':'},
     ":",
     ANYWHERE,
     NULL,
     "type any command; Tab completes and ↑ recalls",
     NULL,
     act_open_command},
    {{'?'}, "?", ANYWHERE, NULL, "list the keys", "help keys", NULL},
    {{'q', PRESS_INTERRUPT},
     "q Ctrl-C",
     ANYWHERE,
     NULL,
     "leave the view, for the prompt",
     NULL,
     act_leave},
    {{'Q'}, "Q", ANYWHERE, NULL, "quit firestep", "quit", NULL},
    {{0}, NULL, 0, NULL, NULL, NULL, NULL},
};

static bool applies(const Binding *binding, Pane pane)
{
    return binding->panes & 1U << pane;
}

static bool try_bindings(Screen *screen, Key key, Pane pane)
{
    for (const Binding *binding = BINDINGS; binding->label; binding++)
        for (size_t i = 0; i < KEYS_OF_A_BINDING && applies(binding, pane); i++) {
            if (binding->keys[i] != key)
                continue;
            if (binding->command)
                screen_run(screen, binding->command, ANSWER_WHOLE);
            else
                binding->act(screen, i);
            return true;
        }
    return false;
}

void keys_press(Screen *screen, Press press)
{
    if (press.key >= PRESS_CLICK && press.key <= PRESS_WHEEL_DOWN) {
        mouse_press(screen, press);
        return;
    }
    /* A key that means nothing in this pane does what it does in another. */
    static const Pane OTHERS[] = {PANE_TRANSITIONS, PANE_TIMELINE, PANE_DRAWING};
    bool known = try_bindings(screen, press.key, screen->focus);
    for (size_t i = 0; !known && i < COUNT_OF(OTHERS); i++)
        known = try_bindings(screen, press.key, OTHERS[i]);
    if (!known)
        screen_warn(screen, "That key does nothing; ? lists the keys.");
}

void keys_write_hints(const Screen *screen, int width, Text *out)
{
    static const char ALWAYS[] =
        STRONG " :" FAINT " command" STRONG " ?" FAINT " keys" STRONG " q" FAINT " prompt",
                      LEAST[] = STRONG " ?" FAINT " keys";
    const char *ending = width >= 2 * styled_width(ALWAYS) ? ALWAYS : LEAST;
    int room = width - styled_width(ending);
    for (const Binding *binding = BINDINGS; binding->label; binding++) {
        bool for_places = binding->act == act_toggle_goal,
             for_transitions = binding->act == act_fire || binding->act == act_pick;
        if (!binding->hint || !applies(binding, screen->focus) ||
            (screen->centre == NODE_PLACE ? for_transitions : for_places))
            continue;
        size_t start = out->length;
        text_printf(out, STRONG " %.*s" FAINT " %s", (int)strcspn(binding->label, " "),
                    binding->label, binding->hint);
        if ((room -= styled_width(out->chars + start)) >= 0)
            continue;
        text_cut(out, start);
        break;
    }
    text_add(out, ending);
}

void keys_describe(Text *out)
{
    static const struct {
        unsigned panes;
        const char *title;
    } GROUPS[] = {{IN_NET, "Places, transitions and the drawing"},
                  {IN_DRAWING, "The drawing"},
                  {IN_TIMELINE, "The timeline"},
                  {ANYWHERE, "Anywhere"}};
    const int label_width = 11;
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++) {
        text_printf(out, ACCENT "%s\n", GROUPS[i].title);
        for (const Binding *binding = BINDINGS; binding->label; binding++) {
            unsigned group = binding->panes == IN_TIMELINE || binding->panes == IN_DRAWING
                                 ? binding->panes
                             : binding->panes & IN_MOVES ? ANYWHERE
                                                         : IN_NET;
            if (group == GROUPS[i].panes)
                text_printf(out, "  " STRONG "%s%*s" PLAIN "%s\n", binding->label,
                            label_width - string_width(binding->label), "", binding->help);
        }
    }
    text_add(out, ACCENT
             "The mouse\n  A click selects, picks on a box, or goes to a move or a date. In the "
             "drawing\n  a double click fires. The wheel scrolls.\n" ACCENT
             "Signs\n  ● marked  ○ empty  ◎ in the goal  + - changed by the last move\n"
             "  ▸ ready  ~ waiting  ✗ expired  ! held  ☑ picked  … has arcs that are not drawn\n"
             "  ─• read  ─○ inhibitor  ─■ stopwatch  ─□ stopwatch inhibitor  ─◆ reset\n"
             "  █ critical chain  ▒ other work  ░ waiting past the lower bound  ╌ clock stopped\n  "
             "≠ where the run leaves the schedule\n");
}
