/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/prompt.h"

#include "base/encoding.h"
#include "shell/command.h"
#include "shell/complete.h"
#include "shell/history.h"
#include "shell/recovery/rescue.h"
#include "shell/signals.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <readline/readline.h>

/* Readline's callbacks take no context. */
static struct {
    const Workbench *bench;
    char *line;
    bool finished;
} reading;

/* Readline's idea of a word is not ours, so what lies before its start is cut from each match. */
static char **on_complete(const char *word, int start, int end)
{
    (void)word;
    Completion completion = complete(reading.bench, rl_line_buffer, (size_t)end);
    size_t count = completion.matches.count,
           skip = (size_t)start > completion.start ? (size_t)start - completion.start : 0;
    char **matches = NULL;
    rl_attempted_completion_over = 1;
    if (count && completion.common >= skip && (size_t)start >= completion.start) {
        bool shrinks = completion.common < (size_t)end - completion.start;
        matches = NEW(char *, count + 2);
        matches[0] = shrinks ? strndup(rl_line_buffer + start, (size_t)(end - start))
                             : strndup(completion.matches.at[0] + skip, completion.common - skip);
        for (size_t i = 0; count > 1 && i < count; i++)
            matches[i + 1] = memory_string(completion.matches.at[i] + skip);
        rl_completion_suppress_append = completion.open;
    }
    completion_free(&completion);
    return matches;
}

static void on_line(char *line)
{
    reading.line = line;
    reading.finished = true;
    rl_callback_handler_remove();
}

static void abandon_line(void)
{
    signal_flags.interrupted = 0;
    rl_free_line_state();
    rl_callback_sigcleanup();
    rl_replace_line("", 0);
    rl_crlf();
    rl_on_new_line();
    rl_redisplay();
}

static void suspend(void)
{
    rl_deprep_terminal();
    signals_suspend();
    rl_prep_terminal(1);
    rl_forced_update_display();
}

/* NULL at the end of input. */
static char *read_line(const char *prompt)
{
    static const char END_BRACKETED_PASTE[] = "\033[?2004l";
    reading.finished = false;
    signal_flags.interrupted = 0;
    signals_catch_suspend(true);
    rescue_screen(END_BRACKETED_PASTE);
    rl_reset_screen_size();
    rl_callback_handler_install(prompt, on_line);
    while (!reading.finished) {
        if (signals_wait_for_input())
            rl_callback_read_char();
        if (reading.finished)
            break;
        if (signal_flags.interrupted)
            abandon_line();
        if (signal_flags.suspended)
            suspend();
        if (signal_flags.resized) {
            signal_flags.resized = 0;
            rl_resize_terminal();
        }
    }
    rescue_screen("");
    signals_catch_suspend(false);
    return reading.line;
}

/* A paste arrives as several lines at once. */
static void run_lines(Workbench *bench, const char *typed)
{
    Text bytes = {0}, text = {0}, ignored = {0};
    Encoding encoding;
    text_add(&bytes, typed);
    encoding_decode("", &bytes, &text, &encoding, &ignored);
    bool ok = true;
    for (char *c = text.chars; c && (c = strchr(c, '\r'));)
        *c = c[1] == '\n' ? ' ' : '\n';
    bool is_net = text.chars && strchr(text.chars, '\n') && command_take_net(bench, text.chars);
    for (char *rest = is_net ? NULL : text.chars; rest && command_goes_on(bench, ok);) {
        const char *line = strsep(&rest, "\r\n");
        history_remember(line);
        ok = command_run_line(bench, line, (LineOrigin){0});
    }
    text_free(&bytes);
    text_free(&text);
    text_free(&ignored);
}

static bool terminal_is_there(void)
{
    struct winsize size;
    return ioctl(STDIN_FILENO, TIOCGWINSZ, &size) == 0;
}

void prompt_run(Workbench *bench, Console *console)
{
    static char word_breaks[] = COMPLETION_BREAKS ";";
    /* The prompt stays out of answers that are being collected. */
    rl_outstream = isatty(STDOUT_FILENO) ? stdout : stderr;
    rl_readline_name = "firestep";
    rl_catch_signals = rl_catch_sigwinch = rl_change_environment = 0;
    rl_attempted_completion_function = on_complete;
    rl_completer_word_break_characters = word_breaks;
    rl_initialize();
    reading.bench = bench;
    bool colour = appearance_has_colour(console->appearance, fileno(rl_outstream));
    while (!bench->quitting && !console->frontend.broken && terminal_is_there()) {
        bool modified = document_is_modified(&bench->document);
        Text prompt = {0};
        text_printf(&prompt, "%sfirestep%s>%s ", colour ? "\001\033[1;36m\002" : "",
                    modified ? "*" : "", colour ? "\001\033[0m\002" : "");
        char *line = read_line(prompt.chars);
        if (line)
            run_lines(bench, line);
        else if (terminal_is_there())
            command_run_line(bench, "quit", (LineOrigin){0});
        free(line);
        text_free(&prompt);
    }
    if (!bench->quitting)
        rescue_write();
}
