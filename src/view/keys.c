/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "view/keys.h"

#include "net/name.h"
#include "render/style.h"

#include <limits.h>

enum {
    IN_PLACES = 1 << PANE_PLACES,
    IN_TRANSITIONS = 1 << PANE_TRANSITIONS,
    IN_AROUND = 1 << PANE_AROUND,
    IN_TIMELINE = 1 << PANE_TIMELINE,
    IN_NET = IN_PLACES | IN_TRANSITIONS | IN_AROUND,
    ANYWHERE = IN_NET | IN_TIMELINE,
};

static void say(Screen *screen, const char *message)
{
    text_printf(&screen->message, WARN "%s\n", message);
}

void pane_focus(Screen *screen, Pane pane)
{
    screen->focus = pane;
    if (pane <= PANE_TRANSITIONS)
        screen->centre = (NodeKind)pane;
}

void pane_move(Screen *screen, Pane pane, long rows)
{
    if (pane <= PANE_TRANSITIONS) {
        list_move(screen, (NodeKind)pane, rows);
        return;
    }
    size_t *row = pane == PANE_AROUND ? &screen->around.branch : &screen->timeline.first_row;
    *row = (size_t)MAX(0, (long)*row + rows);
}

void pane_walk(Screen *screen, Side side)
{
    Node node = screen_selection(screen);
    if (node.id == NO_ID)
        return;
    ArcSpan arcs = around_arcs(screen->net, node, side);
    if (!arcs.count) {
        say(screen, side == SIDE_BEFORE ? "No arc leads here." : "No arc leads on from here.");
        return;
    }
    Node next = around_far_end(node, &arcs.at[MIN(screen->around.branch, arcs.count - 1)]);
    list_select(screen, next);
    /* The way back is then the chosen branch. */
    ArcSpan back = around_arcs(screen->net, next, side == SIDE_BEFORE ? SIDE_AFTER : SIDE_BEFORE);
    for (size_t i = back.count; i-- > 0;)
        if (around_far_end(next, &back.at[i]).id == node.id)
            screen->around.branch = i;
}

static void change_pane(Screen *screen, size_t index)
{
    pane_focus(screen, (screen->focus + (index ? PANES - 1 : 1)) % PANES);
}

static void go_to_drawing(Screen *screen, size_t index)
{
    (void)index;
    pane_focus(screen, PANE_AROUND);
}

static void move_row(Screen *screen, size_t index)
{
    pane_move(screen, screen->focus, index % 2 ? 1 : -1);
}

static void move_page(Screen *screen, size_t index)
{
    pane_move(screen, screen->focus,
              (index ? 1L : -1L) * MAX(1, screen->areas[screen->focus].height - 1));
}

static void move_to_end(Screen *screen, size_t index)
{
    Text command = {0};
    text_printf(&command, "goto %zu", index ? screen->bench->sim->run.steps.count : 0);
    if (screen->focus == PANE_TIMELINE)
        screen_run(screen, command.chars, ANSWER_QUIET);
    else
        pane_move(screen, screen->focus, index ? INT_MAX : -INT_MAX);
    text_free(&command);
}

static void move_along_run(Screen *screen, size_t index)
{
    if (screen_run(screen, index % 2 ? "forward" : "back", ANSWER_QUIET) &&
        screen->focus != PANE_PLACES)
        list_select_ready(screen);
}

static void walk(Screen *screen, size_t index)
{
    pane_walk(screen, index % 2 ? SIDE_AFTER : SIDE_BEFORE);
}

static void write_name(const Screen *screen, Node node, Text *out)
{
    text_add_char(out, ' ');
    name_write_braced(out, net_naming(screen->net, node)->name);
}

static bool selects(Screen *screen, NodeKind kind)
{
    Node node = screen_selection(screen);
    if (node.kind != kind || node.id == NO_ID)
        say(screen, kind == NODE_PLACE ? "Select a place first; Tab moves between the panes."
                                       : "Select a transition first; Tab moves between the panes.");
    return node.kind == kind && node.id != NO_ID;
}

static void fire(Screen *screen, size_t index)
{
    (void)index;
    if (!screen->picked.count && !selects(screen, NODE_TRANSITION))
        return;
    Text command = {0};
    text_add(&command, "fire");
    EACH (const Id, picked, screen->picked)
        write_name(screen, (Node){NODE_TRANSITION, *picked}, &command);
    if (!screen->picked.count)
        write_name(screen, screen_selection(screen), &command);
    if (screen_run(screen, command.chars, ANSWER_QUIET)) {
        screen->picked.count = 0;
        if (screen->focus != PANE_AROUND)
            list_select_ready(screen);
    }
    text_free(&command);
}

static void toggle_goal(Screen *screen, size_t index)
{
    (void)index;
    if (!selects(screen, NODE_PLACE))
        return;
    const Goal *old = &screen->bench->goal;
    PlaceId place = screen_selection(screen).id;
    Goal goal = goal_without(old, place);
    if (!goal_condition(old, place))
        PUSH(goal.conditions, (Condition){place, 1, goal.exactly ? 1 : TOKENS_ANY});
    Text command = {0};
    text_add(&command, goal_is_set(&goal) ? "goal " : "goal none");
    goal_write(&goal, screen->net, &command);
    screen_run(screen, command.chars, ANSWER_BRIEF);
    text_free(&command);
    goal_free(&goal);
}

static void pick(Screen *screen, size_t index)
{
    if (screen->centre == NODE_PLACE) {
        toggle_goal(screen, index);
        return;
    }
    if (!selects(screen, NODE_TRANSITION))
        return;
    TransitionId selected = screen_selection(screen).id;
    size_t kept = 0, count = screen->picked.count;
    EACH (const Id, picked, screen->picked)
        if (*picked != selected)
            screen->picked.at[kept++] = *picked;
    screen->picked.count = kept;
    if (kept == count)
        PUSH(screen->picked, selected);
}

static void edit_in_place(Screen *screen, size_t index)
{
    (void)index;
    Node node = screen_selection(screen);
    if (!selects(screen, node.kind))
        return;
    Text label = {0}, command = {0}, value = {0};
    text_printf(&label, "%s of %s: ", node.kind == NODE_PLACE ? "initial tokens" : "interval",
                net_naming(screen->net, node)->shown);
    text_add(&command, node.kind == NODE_PLACE ? "mark" : "interval");
    write_name(screen, node, &command);
    if (node.kind == NODE_PLACE)
        text_add(&value, TIME(time_whole(screen->net->places.at[node.id].initial)));
    else
        text_add(&value, INTERVAL(screen->net->transitions.at[node.id].interval));
    input_open(screen, INPUT_FIELD, label.chars, command.chars, value.chars);
    screen->input.in_place = true;
    text_free(&label);
    text_free(&command);
    text_free(&value);
}

/* Offers the delay until the next window opens. */
static void wait(Screen *screen, size_t index)
{
    (void)index;
    Sim *sim = screen->bench->sim;
    Time delay = TIME_ZERO;
    for (TransitionId t = sim_next_enabled(sim, 0); t != NO_ID; t = sim_next_enabled(sim, t + 1)) {
        Time until = time_sub(sim_first_chance(sim, (IdSpan){&t, 1}), sim->now);
        if (until.num > 0)
            delay = delay.num ? time_min(delay, until) : until;
    }
    input_open(screen, INPUT_FIELD, "wait for: ", "wait", TIME(delay.num ? delay : time_whole(1)));
}

/* A run that the user made by hand is never replaced unasked. */
static void solve_again(Screen *screen, size_t index)
{
    Workbench *bench = screen->bench;
    bool from_here = index > 0,
         replaceable = bench->following ||
                       (from_here ? bench->sim->cursor : 0) == bench->sim->run.steps.count;
    if (!screen_run(screen, from_here ? "reach from here" : "reach", ANSWER_BRIEF) ||
        !plan_has_schedule(bench))
        return;
    if (!replaceable)
        text_add(&screen->message, FAINT "f makes it the run, in place of yours.\n");
    else if (screen_run(screen, "follow", ANSWER_QUIET) && screen->focus == PANE_TRANSITIONS)
        list_select_ready(screen);
}

static void save(Screen *screen, size_t index)
{
    (void)index;
    const Document *document = &screen->bench->document;
    Text name = {0};
    text_printf(&name, "%s.net", document_title(document));
    if (document->path.length)
        screen_run(screen, "save", ANSWER_BRIEF);
    else
        input_open(screen, INPUT_FIELD, "save as: ", "save", name.chars);
    text_free(&name);
}

static void switch_lanes(Screen *screen, size_t index)
{
    (void)index;
    screen_run(screen,
               screen->bench->lanes_by_resource ? "set lanes transitions" : "set lanes resources",
               ANSWER_BRIEF);
}

static void zoom(Screen *screen, size_t index)
{
    timeline_zoom(screen, index == 1 ? 0.5 : 2);
}

static void scroll(Screen *screen, size_t index)
{
    timeline_scroll(screen, index ? 0.25 : -0.25);
}

static void open_command(Screen *screen, size_t index)
{
    (void)index;
    input_open(screen, INPUT_COMMAND, ":", "", "");
}

static void open_filter(Screen *screen, size_t index)
{
    (void)index;
    input_open(screen, INPUT_FILTER, "/", "", text_string(&screen->filter));
}

static void clear_choices(Screen *screen, size_t index)
{
    (void)index;
    if (!screen->picked.count)
        text_cut(&screen->filter, 0);
    screen->picked.count = 0;
}

static void repaint(Screen *screen, size_t index)
{
    (void)index;
    screen->repaint = true;
}

static void leave(Screen *screen, size_t index)
{
    (void)index;
    screen->closing = true;
}

const Binding BINDINGS[] = {
    {{PRESS_ENTER},
     "Enter",
     IN_TRANSITIONS | IN_AROUND,
     "fire",
     "fire the picked transitions, or the selected one",
     NULL,
     fire},
    {{' '},
     "Space",
     IN_TRANSITIONS | IN_AROUND,
     "pick",
     "pick a transition for a step of several",
     NULL,
     pick},
    {{' ', 'g'},
     "Space g",
     IN_NET,
     "goal",
     "put the selected place into the goal, or take it out",
     NULL,
     toggle_goal},
    {{PRESS_LEFT, PRESS_RIGHT, 'h', 'l'},
     "←→ h l",
     IN_AROUND,
     "walk",
     "walk along the arcs of the drawing",
     NULL,
     walk},
    {{PRESS_LEFT, PRESS_RIGHT, 'h', 'l'},
     "←→ h l",
     ANYWHERE & ~IN_AROUND,
     "run",
     "move back or forward along the run",
     NULL,
     move_along_run},
    {{'+', '-', '='}, "+- =", IN_TIMELINE, "zoom", "zoom the timeline in or out", NULL, zoom},
    {{'[', ']'}, "[]", IN_TIMELINE, "scroll", "scroll the timeline", NULL, scroll},
    {{'L'},
     "L",
     IN_TIMELINE,
     "lanes",
     "switch between lanes for resources and for transitions",
     NULL,
     switch_lanes},
    {{'e', PRESS_ENTER},
     "e",
     IN_NET,
     "edit",
     "change the selected interval or initial marking in place",
     NULL,
     edit_in_place},
    {{'r', 'R'},
     "r R",
     ANYWHERE,
     "reach",
     "find the fastest run to the goal; R from the present state",
     NULL,
     solve_again},
    {{PRESS_TAB, PRESS_BACK_TAB},
     "Tab",
     ANYWHERE,
     "pane",
     "go to the next pane; with Shift, the one before",
     NULL,
     change_pane},
    {{'w'}, "w", ANYWHERE, "wait", "let time pass", NULL, wait},
    {{'u'}, "u", ANYWHERE, "undo", "undo an edit", "undo", NULL},
    {{'s'}, "s", ANYWHERE, "save", "save the net", NULL, save},
    {{'c'}, "c", ANYWHERE, "check", "check the net for faults", "check", NULL},
    {{'d'},
     "d",
     IN_PLACES | IN_TRANSITIONS,
     "drawing",
     "go to the drawing around the selection",
     NULL,
     go_to_drawing},
    {{'/'},
     "/",
     ANYWHERE,
     "filter",
     "show only the nodes whose names hold some letters",
     NULL,
     open_filter},
    {{PRESS_UP, PRESS_DOWN, 'k', 'j'},
     "↑↓ k j",
     ANYWHERE,
     NULL,
     "select a row, or a branch of the drawing",
     NULL,
     move_row},
    {{PRESS_PAGE_UP, PRESS_PAGE_DOWN},
     "PgUp PgDn",
     ANYWHERE,
     NULL,
     "move by a page",
     NULL,
     move_page},
    {{PRESS_HOME, PRESS_END},
     "Home End",
     ANYWHERE,
     NULL,
     "go to the first or last row; in the timeline, move",
     NULL,
     move_to_end},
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
    {{'U', CONTROL('r')}, "U Ctrl-R", ANYWHERE, NULL, "redo an edit", "redo", NULL},
    {{'E'}, "E", ANYWHERE, NULL, "change the net's text in your editor", "edit", NULL},
    {{PRESS_ESCAPE},
     "Esc",
     ANYWHERE,
     NULL,
     "stop a long job; drop the picks, then the filter",
     NULL,
     clear_choices},
    {{CONTROL('l')}, "Ctrl-L", ANYWHERE, NULL, "draw the screen anew", NULL, repaint},
    {{':'},
     ":",
     ANYWHERE,
     NULL,
     "type any command; Tab completes and ↑ recalls",
     NULL,
     open_command},
    {{'?'}, "?", ANYWHERE, NULL, "list the keys", "help keys", NULL},
    {{'q', PRESS_INTERRUPT},
     "q Ctrl-C",
     ANYWHERE,
     NULL,
     "leave the view, for the prompt",
     NULL,
     leave},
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
    if (!try_bindings(screen, press.key, screen->focus) &&
        !try_bindings(screen, press.key,
                      screen->focus == PANE_TIMELINE ? PANE_TRANSITIONS : PANE_TIMELINE))
        say(screen, "That key does nothing; ? lists the keys.");
}

void keys_write_hints(const Screen *screen, int width, Text *out)
{
    static const char ALWAYS[] =
        STRONG " :" FAINT " command" STRONG " ?" FAINT " keys" STRONG " q" FAINT " prompt",
                      LEAST[] = STRONG " ?" FAINT " keys";
    const char *ending = width >= 2 * styled_width(ALWAYS) ? ALWAYS : LEAST;
    int room = width - styled_width(ending);
    for (const Binding *binding = BINDINGS; binding->label; binding++) {
        bool for_places = binding->act == toggle_goal,
             for_transitions = binding->act == fire || binding->act == pick;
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
                  {IN_TIMELINE, "The timeline"},
                  {ANYWHERE, "Anywhere"}};
    const int label_width = 11;
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++) {
        text_printf(out, ACCENT "%s\n", GROUPS[i].title);
        for (const Binding *binding = BINDINGS; binding->label; binding++) {
            unsigned group = !(binding->panes & IN_TIMELINE) ? IN_NET
                             : binding->panes == IN_TIMELINE ? IN_TIMELINE
                                                             : ANYWHERE;
            if (group == GROUPS[i].panes)
                text_printf(out, "  " STRONG "%s%*s" PLAIN "%s\n", binding->label,
                            label_width - string_width(binding->label), "", binding->help);
        }
    }
    text_add(out, ACCENT
             "The mouse\n  A click selects, and picks on a box; on the timeline it goes to that "
             "date.\n  The wheel scrolls.\n" ACCENT
             "Signs\n  ● marked  ○ empty  ◎ in the goal  + - changed by the last move\n"
             "  ☑ picked  ✗ in conflict with the picks  ≠ where the run leaves the schedule\n"
             "  █ critical chain  ▒ other work  ░ waiting past the lower bound\n");
}
