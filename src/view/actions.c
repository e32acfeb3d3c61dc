/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the keys do, where that is not one pane's own business. */
#include "net/name.h"
#include "render/style.h"
#include "view/keys.h"
#include <limits.h>

void screen_warn(Screen *screen, const char *message)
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
        screen_warn(screen,
                    side == SIDE_BEFORE ? "No arc leads here." : "No arc leads on from here.");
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

void act_change_pane(Screen *screen, size_t index)
{
    pane_focus(screen, (screen->focus + (index ? PANES - 1 : 1)) % PANES);
}

void act_go_to_drawing(Screen *screen, size_t index)
{
    (void)index;
    pane_focus(screen, PANE_AROUND);
}

void act_move_row(Screen *screen, size_t index)
{
    pane_move(screen, screen->focus, index % 2 ? 1 : -1);
}

void act_move_page(Screen *screen, size_t index)
{
    pane_move(screen, screen->focus,
              (index ? 1L : -1L) * MAX(1, screen->areas[screen->focus].height - 1));
}

void act_move_to_end(Screen *screen, size_t index)
{
    Text command = {0};
    text_printf(&command, "goto %zu", index ? screen->bench->sim->run.steps.count : 0);
    if (screen->focus == PANE_TIMELINE)
        screen_run(screen, command.chars, ANSWER_QUIET);
    else
        pane_move(screen, screen->focus, index ? INT_MAX : -INT_MAX);
    text_free(&command);
}

void act_move_along_run(Screen *screen, size_t index)
{
    if (screen_run(screen, index % 2 ? "forward" : "back", ANSWER_QUIET) &&
        screen->focus != PANE_PLACES)
        list_select_ready(screen);
}

void act_walk(Screen *screen, size_t index)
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
        screen_warn(screen, kind == NODE_PLACE
                                ? "Select a place first; Tab moves between the panes."
                                : "Select a transition first; Tab moves between the panes.");
    return node.kind == kind && node.id != NO_ID;
}

void act_fire(Screen *screen, size_t index)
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

void act_toggle_goal(Screen *screen, size_t index)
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

void act_pick(Screen *screen, size_t index)
{
    if (screen->centre == NODE_PLACE) {
        act_toggle_goal(screen, index);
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

void act_edit_in_place(Screen *screen, size_t index)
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
void act_wait(Screen *screen, size_t index)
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
void act_solve_again(Screen *screen, size_t index)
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

void act_save(Screen *screen, size_t index)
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

void act_switch_lanes(Screen *screen, size_t index)
{
    (void)index;
    screen_run(screen,
               screen->bench->lanes_by_resource ? "set lanes transitions" : "set lanes resources",
               ANSWER_BRIEF);
}

void act_zoom(Screen *screen, size_t index)
{
    timeline_zoom(screen, index == 1 ? 0.5 : 2);
}

void act_scroll(Screen *screen, size_t index)
{
    timeline_scroll(screen, index ? 0.25 : -0.25);
}

void act_open_command(Screen *screen, size_t index)
{
    (void)index;
    input_open(screen, INPUT_COMMAND, ":", "", "");
}

void act_open_filter(Screen *screen, size_t index)
{
    (void)index;
    input_open(screen, INPUT_FILTER, "/", "", text_string(&screen->filter));
}

void act_clear_choices(Screen *screen, size_t index)
{
    (void)index;
    if (!screen->picked.count)
        text_cut(&screen->filter, 0);
    screen->picked.count = 0;
}

void act_repaint(Screen *screen, size_t index)
{
    (void)index;
    screen->repaint = true;
}

void act_leave(Screen *screen, size_t index)
{
    (void)index;
    screen->closing = true;
}
