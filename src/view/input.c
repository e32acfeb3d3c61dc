/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The line in which commands, filters and fields are typed. */
#include "view/screen.h"

#include "net/name.h"
#include "render/style.h"
#include "shell/complete.h"
#include "shell/history.h"
#include "shell/prompt.h"

enum { MOST_MATCHES_LISTED = 60 };

static void set_line(Input *input, const char *line)
{
    text_set(&input->line, line);
    input->cursor = input->line.length;
}

void input_open(Screen *screen, InputKind kind, const char *label, const char *command,
                const char *value)
{
    Input *input = &screen->input;
    input->kind = kind;
    input->pristine = kind == INPUT_FIELD;
    input->in_place = input->takes_name = false;
    input->after = NULL;
    input->history_age = 0;
    text_set(&input->label, label);
    text_set(&input->command, command);
    set_line(input, value);
}

void input_free(Input *input)
{
    text_free(&input->label);
    text_free(&input->command);
    text_free(&input->line);
    text_free(&input->typed);
}

static void replace(Input *input, size_t from, size_t to, const char *text, size_t length)
{
    text_splice(&input->line, from, to - from, text, length);
    input->cursor = from + length;
}

static size_t before_cursor(const Input *input)
{
    size_t at = input->cursor;
    while (at > 0 && byte_continues(input->line.chars[--at]))
        continue;
    return at;
}

static size_t after_cursor(const Input *input)
{
    const char *c = input->line.chars + input->cursor;
    rune_next(&c);
    return (size_t)(c - input->line.chars);
}

static size_t word_before_cursor(const Input *input)
{
    size_t at = input->cursor;
    while (at > 0 && input->line.chars[at - 1] == ' ')
        at--;
    while (at > 0 && input->line.chars[at - 1] != ' ')
        at--;
    return at;
}

static void recall(Input *input, int age)
{
    if (input->kind != INPUT_COMMAND || age < 0 || (age && !history_recall(age)))
        return;
    if (!input->history_age)
        text_set(&input->typed, input->line.chars);
    input->history_age = age;
    set_line(input, age ? history_recall(age) : input->typed.chars);
}

static void complete_word(Screen *screen)
{
    Input *input = &screen->input;
    if (input->kind != INPUT_COMMAND && input->kind != INPUT_NAME)
        return;
    Text whole = {0};
    text_printf(&whole, "%s%s", input->command.chars, input->line.chars);
    Completion completion =
        complete(screen->bench, whole.chars, input->command.length + input->cursor);
    completion.start -= input->command.length;
    text_free(&whole);
    size_t count = completion.matches.count;
    if (count && completion.common >= input->cursor - completion.start)
        replace(input, completion.start, input->cursor, completion.matches.at[0],
                completion.common);
    if (count == 1 && !completion.open)
        replace(input, input->cursor, input->cursor, " ", 1);
    for (size_t i = 0; count > 1 && i < MIN(count, (size_t)MOST_MATCHES_LISTED); i++)
        text_printf(&screen->message, "%s%s", i ? "  " : ACCENT, completion.matches.at[i]);
    if (count > MOST_MATCHES_LISTED)
        text_add(&screen->message, "  …");
    completion_free(&completion);
}

/* A field that is refused stays open, with the reason in sight. */
static void accept(Screen *screen)
{
    Input *input = &screen->input;
    InputKind kind = input->kind;
    Text line = {0};
    input->kind = INPUT_NONE;
    text_printf(&line, "%s%s", input->command.chars, kind == INPUT_FIELD ? " " : "");
    if (input->takes_name &&
        (!name_shows_bare(input->line.chars) || name_is_keyword(input->line.chars)) &&
        input->line.length && *input->line.chars != '{')
        name_write_braced(&line, input->line.chars);
    else
        text_add(&line, input->line.chars);
    if (kind == INPUT_COMMAND) {
        history_remember(line.chars);
        screen_run(screen, line.chars, ANSWER_WHOLE);
    } else if (kind == INPUT_FIELD && !screen_run(screen, line.chars, ANSWER_BRIEF)) {
        input->kind = kind;
    } else if (input->after) {
        input->after(screen, line.chars + input->command.length);
    }
    text_free(&line);
}

static void cancel(Screen *screen)
{
    if (screen->input.kind == INPUT_FILTER)
        screen_filter(screen, "");
    screen->input.kind = INPUT_NONE;
}

static void insert(Input *input, Key key)
{
    if (key >= PRESS_UP || rune_is_control(key))
        return;
    Text letter = {0};
    rune_add(&letter, key);
    replace(input, input->pristine ? 0 : input->cursor,
            input->pristine ? input->line.length : input->cursor, text_string(&letter),
            letter.length);
    text_free(&letter);
}

void input_press(Screen *screen, Key key)
{
    Input *input = &screen->input;
    switch (key) {
    case PRESS_ENTER: accept(screen); break;
    case PRESS_ESCAPE:
    case PRESS_INTERRUPT: cancel(screen); break;
    case PRESS_TAB: complete_word(screen); break;
    case PRESS_UP:
    case CONTROL('p'): recall(input, input->history_age + 1); break;
    case PRESS_DOWN:
    case CONTROL('n'): recall(input, input->history_age - 1); break;
    case PRESS_LEFT:
    case CONTROL('b'): input->cursor = before_cursor(input); break;
    case PRESS_RIGHT:
    case CONTROL('f'): input->cursor = after_cursor(input); break;
    case PRESS_HOME:
    case CONTROL('a'): input->cursor = 0; break;
    case PRESS_END:
    case CONTROL('e'): input->cursor = input->line.length; break;
    case PRESS_DELETE:
    case CONTROL('d'): replace(input, input->cursor, after_cursor(input), "", 0); break;
    case CONTROL('k'): text_cut(&input->line, input->cursor); break;
    case CONTROL('u'): replace(input, 0, input->cursor, "", 0); break;
    case CONTROL('w'): replace(input, word_before_cursor(input), input->cursor, "", 0); break;
    case PRESS_BACKSPACE:
        if (!input->line.length && input->kind != INPUT_FIELD)
            cancel(screen);
        replace(input, before_cursor(input), input->cursor, "", 0);
        break;
    default: insert(input, key);
    }
    input->pristine = false;
    if (input->kind == INPUT_FILTER)
        screen_filter(screen, input->line.chars);
}

int input_draw(const Input *input, Area area)
{
    Text line = {0};
    text_add(&line, STRONG);
    styled_fit_name(&line, input->label.chars,
                    MIN(string_width(input->label.chars), MAX(1, area.width * 2 / 3)));
    int column = styled_width(line.chars) + string_width(input->line.chars) -
                 string_width(input->line.chars + input->cursor);
    const char *shown = input->line.chars;
    while (column >= area.width - 1 && shown < input->line.chars + input->cursor)
        column -= rune_width(rune_next(&shown));
    text_printf(&line, "%s%s", input->pristine ? INVERSE : PLAIN, shown);
    terminal_draw(area, line.chars, false);
    text_free(&line);
    return column;
}
