/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the keys do, where that is not one pane's own business. */
#include "base/limits.h"
#include "net/name.h"
#include "render/style.h"
#include "shell/answers.h"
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

void pane_scroll(Screen *screen, Pane pane, long rows)
{
    Timeline *timeline = &screen->timeline;
    if (pane <= PANE_TRANSITIONS) {
        list_move(screen, (NodeKind)pane, rows);
    } else if (pane == PANE_MOVES) {
        moves_go(screen, (long)screen->bench->sim->cursor + rows);
    } else if (pane == PANE_DRAWING) {
        drawing_pan(screen, (Point){0, (int)rows});
    } else {
        timeline->lane = NO_ID;
        timeline->first_row = (size_t)MAX(0, (long)timeline->first_row + rows);
    }
}

void act_change_pane(Screen *screen, size_t index)
{
    Pane pane = screen->focus;
    do
        pane = (pane + (index ? PANES - 1 : 1)) % PANES;
    while (!pane_has_content(screen, pane));
    pane_focus(screen, pane);
}

void act_fill_screen(Screen *screen, size_t index)
{
    (void)index;
    screen->full = !screen->full;
    screen->drawing.followed.id = NO_ID;
}

void act_play(Screen *screen, size_t index)
{
    (void)index;
    if (!screen->bench->sim->run.steps.count &&
        !screen_run(screen,
                    screen->bench->plan.has_run || screen->bench->checkup.findings.count
                        ? "follow"
                        : "run 20; goto 0",
                    ANSWER_QUIET))
        return;
    const Sim *sim = screen->bench->sim;
    if (sim->cursor == sim->run.steps.count)
        moves_go(screen, 0);
    screen->playing = true;
}

void act_go_to_drawing(Screen *screen, size_t index)
{
    (void)index;
    pane_focus(screen, PANE_DRAWING);
}

void act_move_row(Screen *screen, size_t index)
{
    if (screen->focus == PANE_TIMELINE)
        bars_move(screen, index % 2 ? 1 : -1, 0);
    else
        pane_scroll(screen, screen->focus, index % 2 ? 1 : -1);
}

void act_move_page(Screen *screen, size_t index)
{
    pane_scroll(screen, screen->focus,
                (index ? 1L : -1L) * MAX(1, screen->areas[screen->focus].height - 1));
}

void act_move_to_end(Screen *screen, size_t index)
{
    if (screen->focus == PANE_DRAWING)
        drawing_pan(screen, (Point){(index ? 1 : -1) * screen->areas[PANE_DRAWING].width / 2, 0});
    else
        pane_scroll(screen, screen->focus == PANE_TIMELINE ? PANE_MOVES : screen->focus,
                    index ? INT_MAX : -INT_MAX);
}

void act_move_in_timeline(Screen *screen, size_t index)
{
    if (bars_selected(screen))
        bars_move(screen, 0, index % 2 ? 1 : -1);
    else
        act_move_along_run(screen, index);
}

void act_visit_bar(Screen *screen, size_t index)
{
    (void)index;
    bars_visit(screen);
}

void act_move_along_run(Screen *screen, size_t index)
{
    if (screen_run(screen, index % 2 ? "forward" : "back", ANSWER_QUIET) &&
        screen->focus != PANE_PLACES)
        list_select_ready(screen);
}

void act_go(Screen *screen, size_t index)
{
    drawing_go(screen, (Way)(index % WAYS));
}

/* Goes along an arc that leads on, or back; by preference not to a resource. */
void act_walk(Screen *screen, size_t index)
{
    Node node = screen_selection(screen);
    bool outputs = (node.kind == NODE_TRANSITION) == (index > 0);
    ArcSpan arcs = node.id == NO_ID ? (ArcSpan){0}
                                    : net_arcs(screen->net, node, outputs ? ARC_OUTPUT : ARC_INPUT,
                                               outputs ? ARC_OUTPUT : ARC_RESET);
    const Arc *best = arcs.count ? arcs.at : NULL;
    EACH (const Arc, arc, arcs)
        if (net_arcs(screen->net, arc_other(arc, node), ARC_INPUT, ARC_OUTPUT).count <
            net_arcs(screen->net, arc_other(best, node), ARC_INPUT, ARC_OUTPUT).count)
            best = arc;
    if (best)
        list_select(screen, arc_other(best, node));
    else
        screen_warn(screen, index ? "No arc leads on from here." : "No arc leads here.");
}

void act_change_detail(Screen *screen, size_t index)
{
    Drawing *drawing = &screen->drawing;
    drawing->detail = (Detail)CLAMP((int)drawing->detail + (index == 1 ? -1 : 1), DETAIL_COMPACT,
                                    DETAIL_INTERVALS);
    drawing->current = false;
}

void act_show_more(Screen *screen, size_t index)
{
    const size_t fewest = 15;
    Drawing *drawing = &screen->drawing;
    drawing->part =
        CLAMP(index ? drawing->part / 2 : drawing->part * 2, fewest, (size_t)LIMIT_DRAWN);
    drawing->centre = screen_selection(screen);
    drawing->current = false;
}

static void write_name(const Screen *screen, Node node, Text *out)
{
    text_add_char(out, ' ');
    name_write_braced(out, net_naming(screen->net, node)->name);
}

bool screen_selects(Screen *screen, NodeKind kind)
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
    if (build_ends_arc(screen, ARC_ADD))
        return;
    if (screen->centre == NODE_PLACE && !screen->picked.count) {
        act_edit_in_place(screen, index);
        return;
    }
    if (!screen->picked.count && !screen_selects(screen, NODE_TRANSITION))
        return;
    Text command = {0};
    text_add(&command, "fire");
    EACH (const Id, picked, screen->picked)
        write_name(screen, (Node){NODE_TRANSITION, *picked}, &command);
    if (!screen->picked.count)
        write_name(screen, screen_selection(screen), &command);
    if (screen_run(screen, command.chars, ANSWER_QUIET)) {
        screen->picked.count = 0;
        if (screen->focus != PANE_DRAWING)
            list_select_ready(screen);
    }
    text_free(&command);
}

void act_toggle_goal(Screen *screen, size_t index)
{
    (void)index;
    if (!screen_selects(screen, NODE_PLACE))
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
    if (!screen_selects(screen, NODE_TRANSITION))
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
    if (build_ends_arc(screen, ARC_ASK) || !screen_selects(screen, node.kind))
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
    static const char *const NEXT[] = {[LANES_RESOURCES] = "jobs",
                                       [LANES_JOBS] = "transitions",
                                       [LANES_TRANSITIONS] = "resources"};
    (void)index;
    screen->timeline.lane = NO_ID;
    screen_command(screen, ANSWER_BRIEF, "set lanes %s", NEXT[screen->bench->lanes]);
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
    input_open(
        screen, INPUT_FILTER, "/", "",
        text_string(screen->focus == PANE_TIMELINE ? &screen->timeline.filter : &screen->filter));
}

/* The node of that name, or else the first whose name holds those letters. */
static void select_by_name(Screen *screen, const char *line)
{
    Text error = {0};
    Scanner in = {.text = line, .error = &error};
    const char *name = scan_name(&in, "a name") ? text_string(&in.name) : line;
    Node found = net_find_node(screen->net, name);
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
        for (Id id = 0; found.id == NO_ID && id < net_count(screen->net, kind); id++)
            if (strcasestr(net_naming(screen->net, (Node){kind, id})->name, name))
                found = (Node){kind, id};
    if (found.id != NO_ID)
        list_select(screen, found);
    else
        screen_warn(screen, "No name holds those letters; / asks again, and Tab completes.");
    scanner_free(&in);
    text_free(&error);
}

void act_go_to_name(Screen *screen, size_t index)
{
    (void)index;
    input_open(screen, INPUT_NAME, "go to: ", "show ", "");
    screen->input.takes_name = true;
    screen->input.after = select_by_name;
}

void act_clear_choices(Screen *screen, size_t index)
{
    (void)index;
    if (!screen->picked.count && screen->drawing.arc_from.id == NO_ID &&
        !(screen->focus == PANE_TIMELINE && bars_selected(screen)))
        screen_filter(screen, "");
    screen->drawing.arc_from.id = screen->timeline.lane = NO_ID;
    screen->bench->spotlight.count = screen->bench->compared = 0;
    screen->picked.count = 0;
    screen->stale |= screen->timeline.schedule.marks_moved;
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

void act_choose_engine(Screen *screen, size_t index)
{
    const Workbench *bench = screen->bench;
    if (index)
        input_open(screen, INPUT_FIELD, "at most so many steps, or 0 for any number: ", "set steps",
                   TIME(time_whole((int64_t)bench->steps)));
    else
        screen_command(screen, ANSWER_BRIEF, "set engine %s",
                       engine_name((bench->engine + 1) % ENGINES));
}
