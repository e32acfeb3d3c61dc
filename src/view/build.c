/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The keys that build a net. */
#include "net/name.h"
#include "net/scan.h"
#include "view/keys.h"

static bool has_selection(Screen *screen)
{
    if (screen_selection(screen).id == NO_ID)
        screen_warn(screen, "Select a node first; p adds a place, and t a transition.");
    return screen_selection(screen).id != NO_ID;
}

static void select_added(Screen *screen, NodeKind kind, const char *line)
{
    Text ignored = {0};
    Scanner in = {.text = line, .error = &ignored};
    Id id = scan_name(&in, "a name") ? net_find(screen->net, kind, text_string(&in.name)) : NO_ID;
    if (id != NO_ID)
        list_select(screen, (Node){kind, id});
    scanner_free(&in);
    text_free(&ignored);
}

static void select_place(Screen *screen, const char *line)
{
    select_added(screen, NODE_PLACE, line);
}

static void select_transition(Screen *screen, const char *line)
{
    select_added(screen, NODE_TRANSITION, line);
}

void act_add_node(Screen *screen, size_t index)
{
    NodeKind kind = (NodeKind)index;
    Text name = {0};
    for (size_t number = net_count(screen->net, kind) + 1;
         !name.length || net_find(screen->net, kind, name.chars) != NO_ID; number++) {
        text_set(&name, "");
        text_printf(&name, "%c%zu", *node_kind_name(kind), number);
    }
    pane_focus(screen, PANE_DRAWING);
    input_open(screen, INPUT_FIELD, kind == NODE_PLACE ? "new place: " : "new transition: ",
               kind == NODE_PLACE ? "pl" : "tr", name.chars);
    screen->input.takes_name = true;
    screen->input.after = kind == NODE_PLACE ? select_place : select_transition;
    text_free(&name);
}

bool build_ends_arc(Screen *screen, ArcAction action)
{
    Node from = screen->drawing.arc_from;
    if (from.id == NO_ID || !has_selection(screen))
        return from.id != NO_ID;
    Text command = {0};
    text_add(&command, action == ARC_REMOVE ? "remove" : "arc");
    screen_write_node(screen, from, &command);
    screen_write_node(screen, screen_selection(screen), &command);
    if (action == ARC_ASK)
        input_open(screen, INPUT_FIELD,
                   from.kind == NODE_PLACE ? "weight, ?1 to read, ?-1 to inhibit, ** to reset: "
                                           : "weight: ",
                   command.chars, "1");
    else if (screen_run(screen, command.chars, ANSWER_BRIEF))
        screen->drawing.arc_from.id = NO_ID;
    text_free(&command);
    return true;
}

void act_begin_arc(Screen *screen, size_t index)
{
    (void)index;
    if (build_ends_arc(screen, ARC_ADD) || !has_selection(screen))
        return;
    pane_focus(screen, PANE_DRAWING);
    screen->drawing.arc_from = screen_selection(screen);
}

/* Begins a command on the selection; false if there is none. */
static bool begin_command(Screen *screen, const char *name, Text *command)
{
    if (!has_selection(screen))
        return false;
    text_add(command, name);
    screen_write_node(screen, screen_selection(screen), command);
    return true;
}

void act_rename(Screen *screen, size_t index)
{
    Text command = {0};
    (void)index;
    if (begin_command(screen, "rename", &command)) {
        input_open(screen, INPUT_FIELD, "new name: ", command.chars,
                   net_naming(screen->net, screen_selection(screen))->name);
        screen->input.takes_name = true;
    }
    text_free(&command);
}

void act_remove(Screen *screen, size_t index)
{
    Text command = {0};
    (void)index;
    if (!build_ends_arc(screen, ARC_REMOVE) && begin_command(screen, "remove", &command))
        screen_run(screen, command.chars, ANSWER_BRIEF);
    text_free(&command);
}

void act_shift(Screen *screen, size_t index)
{
    static const char *const WORDS[WAYS] = {"left", "right", "up", "down"};
    Text command = {0};
    if (begin_command(screen, "move", &command))
        screen_command(screen, ANSWER_QUIET, "%s %s", command.chars, WORDS[index % WAYS]);
    text_free(&command);
}
