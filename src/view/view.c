/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "view/view.h"

#include "net/name.h"
#include "render/style.h"
#include "shell/command.h"
#include "shell/history.h"
#include "shell/prompt.h"
#include "shell/recovery/rescue.h"
#include "view/keys.h"

enum { MOST_TYPED_AHEAD = 256, FIRST_PART = 30, FRAME_MILLISECONDS = 450 };

/* A layout that takes longer goes on between keys. */
static const double LAYOUT_MOMENT = 0.004;

/* The hooks of the workbench take no context. */
static Appearance appearance_in_use;

static void emit(Frontend *frontend, const Reply *reply)
{
    Screen *screen = (Screen *)frontend;
    const char *text = reply->ok ? text_string(&reply->text) : "", *gap = strstr(text, "\n\n");
    if (screen->length != ANSWER_QUIET)
        text_add_bytes(&screen->answers, text,
                       screen->length == ANSWER_BRIEF && gap ? (size_t)(gap + 1 - text)
                                                             : strlen(text));
    Text complaints = {0};
    for (const char *line = text_string(&reply->warnings); *line; line = line_at(line, 1))
        text_printf(&complaints, WARN "%.*s\n", (int)strcspn(line, "\n"), line);
    if (!reply->ok)
        text_printf(&complaints, BAD "%s\n", text_string(&reply->error));
    styled_wrap(&screen->answers, text_string(&complaints), frontend->width(frontend), 2);
    text_free(&complaints);
    /* A script may go on to a long job, during which the screen is drawn. */
    screen->stale = true;
    screen->drawing.current = false;
}

static void draw(Screen *screen)
{
    if (screen->stale) {
        timeline_refresh(screen);
        screen->ending = workbench_ending(screen->bench);
    }
    screen->stale = false;
    lists_follow_net(screen);
    lists_refresh(screen);
    if (!screen->footer)
        drawing_refresh(screen, LAYOUT_MOMENT);
    screen_draw(screen);
}

bool screen_run(Screen *screen, const char *line, AnswerLength length)
{
    screen->length = length;
    text_set(&screen->answers, "");
    pager_free(&screen->pager);
    bool ok = command_run_line(screen->bench, line, (LineOrigin){0});
    if (length == ANSWER_WHOLE && line_count(screen->answers.chars) > LONGEST_MESSAGE)
        pager_open(&screen->pager, screen->answers.chars);
    else
        text_add(&screen->message, screen->answers.chars);
    lists_follow_net(screen);
    return ok;
}

bool screen_command(Screen *screen, AnswerLength length, const char *format, ...)
{
    Text line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&line, format, arguments);
    va_end(arguments);
    bool ok = screen_run(screen, line.chars, length);
    text_free(&line);
    return ok;
}

void screen_filter(Screen *screen, const char *letters)
{
    text_set(screen->focus == PANE_TIMELINE ? &screen->timeline.filter : &screen->filter, letters);
    if (screen->focus != PANE_TIMELINE)
        return;
    screen->timeline.schedule_serial = UINT64_MAX;
    screen->timeline.lane = NO_ID;
    screen->stale = true;
}

void screen_write_node(const Screen *screen, Node node, Text *out)
{
    text_add(out, node.kind == NODE_PLACE ? " pl " : " tr ");
    name_write_braced(out, net_naming(screen->net, node)->name);
}

static void draw_with(Screen *screen, const char *message, const char *footer)
{
    Text kept = screen->message;
    screen->message = (Text){0};
    text_add(&screen->message, message);
    screen->footer = footer;
    draw(screen);
    screen->footer = NULL;
    text_free(&screen->message);
    screen->message = kept;
}

static bool ask(Frontend *frontend, const char *question)
{
    Screen *screen = (Screen *)frontend;
    Text message = {0};
    Key key = PRESS_NONE;
    text_printf(&message, BAD "%s", question);
    while (key != 'y' && key != 'Y' && key != 'n' && key != 'N' && key != PRESS_ESCAPE &&
           key != PRESS_ENTER && key != PRESS_INTERRUPT && key != PRESS_GONE) {
        draw_with(screen, message.chars, STRONG " y" FAINT " yes" STRONG " n" FAINT " no");
        key = terminal_read(true).key;
    }
    text_free(&message);
    return key == 'y' || key == 'Y';
}

/* Keys that come during a long job wait for its end. */
static void show_progress(Watch *watch)
{
    static const char SPINNER[] = "|/-\\";
    Screen *screen = watch->context;
    for (Press press = terminal_read(false); press.key; press = terminal_read(false)) {
        if (press.key == PRESS_ESCAPE || press.key == PRESS_INTERRUPT) {
            watch->stopped = STOP_INTERRUPT;
            screen->typed_ahead.count = 0;
            return;
        }
        if (screen->typed_ahead.count < MOST_TYPED_AHEAD)
            PUSH(screen->typed_ahead, press);
    }
    Text message = {0};
    double elapsed = watch_elapsed(watch);
    text_printf(&message, ACCENT "%c %.1f s: " STRONG "%s",
                SPINNER[(size_t)(elapsed * 10) % (sizeof SPINNER - 1)], elapsed, watch->status);
    draw_with(screen, message.chars, STRONG " Esc" FAINT " stop, and keep the best so far");
    text_free(&message);
}

static void lend_terminal(Frontend *frontend, bool lent)
{
    (void)frontend;
    if (lent)
        terminal_leave();
    else
        terminal_return();
}

static int answer_width(const Frontend *frontend)
{
    (void)frontend;
    return terminal_area().width - 2;
}

static Press next_press(Screen *screen)
{
    if (!screen->typed_ahead.count)
        return terminal_read(true);
    Press press = screen->typed_ahead.at[0];
    memmove(screen->typed_ahead.at, screen->typed_ahead.at + 1,
            --screen->typed_ahead.count * sizeof press);
    return press;
}

/* Does a piece of what goes on between keys. False if there is none, or a key has come. */
static bool work_while_idle(Screen *screen)
{
    const Sim *sim = screen->bench->sim;
    if (screen->typed_ahead.count)
        return false;
    if (!screen->drawing.current)
        return drawing_refresh(screen, 0);
    if (!screen->playing || terminal_has_input(FRAME_MILLISECONDS))
        return false;
    moves_go(screen, (long)sim->cursor + 1);
    screen->playing = sim->cursor < sim->run.steps.count;
    return true;
}

static void interact(Screen *screen)
{
    while (!screen->closing && !screen->bench->quitting) {
        draw(screen);
        if (work_while_idle(screen))
            continue;
        Press press = next_press(screen);
        if (press.key == PRESS_GONE) {
            rescue_write();
            return;
        }
        screen->drawing.current &= press.key != PRESS_REDRAW;
        if (press.key == PRESS_REDRAW)
            continue;
        text_cut(&screen->message, 0);
        if (screen->playing)
            screen->playing = false;
        else if (screen->input.kind)
            input_press(screen, press.key);
        else if (screen->pager.text.length)
            pager_press(screen, press.key);
        else
            keys_press(screen, press);
    }
}

static void free_screen(Screen *screen)
{
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
        free(screen->lists[kind].order.at);
    free(screen->picked.at);
    free(screen->typed_ahead.at);
    text_free(&screen->filter);
    text_free(&screen->drawing.shown);
    text_free(&screen->message);
    text_free(&screen->answers);
    timeline_free(&screen->timeline);
    input_free(&screen->input);
    pager_free(&screen->pager);
    net_release(screen->net);
}

static bool open_view(Workbench *bench, Text *error)
{
    Frontend *console = bench->frontend;
    if (console->emit == emit)
        return FAIL(error, "this is the view; q leaves it");
    if (!terminal_open(appearance_in_use, error))
        return false;
    Screen screen = {
        .frontend = {emit, ask, show_progress, lend_terminal, answer_width, .wraps = true},
        .bench = bench,
        .focus = PANE_TRANSITIONS,
        .centre = NODE_TRANSITION,
        .drawing = {.detail = DETAIL_NAMES, .part = FIRST_PART, .centre.id = NO_ID},
        .timeline.lane = NO_ID,
        .stale = true};
    history_open();
    /* Finding them now spares the first key that needs them the wait. */
    workbench_resources(bench);
    lists_follow_net(&screen);
    list_select_ready(&screen);
    bench->frontend = &screen.frontend;
    interact(&screen);
    bench->frontend = console;
    terminal_leave();
    free_screen(&screen);
    return true;
}

void view_install(Workbench *bench, Appearance appearance)
{
    appearance_in_use = appearance;
    bench->open_view = open_view;
    bench->describe_keys = keys_describe;
}

void view_release(void)
{
    terminal_release();
}
