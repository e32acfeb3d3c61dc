/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/console.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/limits.h"
#include "render/style.h"
#include "shell/batch.h"
#include "shell/command.h"
#include "shell/signals.h"

#include <errno.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum { DEFAULT_WIDTH = 80, WIDEST = 1000 };

static const char ERASE_LINE[] = "\r\033[K", INPUT_NAME[] = "<stdin>";

static bool is_capable_terminal(int descriptor)
{
    const char *terminal = getenv("TERM");
    return isatty(descriptor) && terminal && *terminal && !string_is(terminal, "dumb");
}

bool appearance_has_colour(Appearance appearance, int descriptor)
{
    const char *no_colour = getenv("NO_COLOR");
    return appearance.colour == COLOUR_AUTO
               ? is_capable_terminal(descriptor) && !(no_colour && *no_colour)
               : appearance.colour == COLOUR_ALWAYS;
}

static Palette palette_of(Appearance appearance, int descriptor)
{
    const char *name = getenv("TERM"), *rich = getenv("COLORTERM");
    bool many = (name && strstr(name, "256color")) || (rich && *rich);
    return !appearance_has_colour(appearance, descriptor) ? PALETTE_NONE
           : many                                         ? PALETTE_256
                                                          : PALETTE_8;
}

static int width_of(int descriptor)
{
    struct winsize size;
    const char *columns = getenv("COLUMNS");
    long width = ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col
                 : columns ? strtol(columns, NULL, 10)
                           : 0;
    return width > 0 ? (int)MIN(width, (long)WIDEST) : DEFAULT_WIDTH;
}

static int console_width(const Frontend *frontend)
{
    (void)frontend;
    return width_of(STDOUT_FILENO);
}

/* What is typed during a long job waits unseen for the prompt, so that it cannot garble the
 * progress. */
static void hide_typing(Console *console, bool hidden)
{
    struct termios modes;
    if (!console->frontend.ask || hidden == console->typing_hidden ||
        tcgetattr(STDIN_FILENO, &modes) != 0 || (hidden && !(modes.c_lflag & ECHO)))
        return;
    modes.c_lflag ^= (modes.c_lflag & ECHO) ^ (hidden ? 0 : ECHO);
    tcsetattr(STDIN_FILENO, TCSANOW, &modes);
    console->typing_hidden = hidden;
}

static void put(Console *console, int descriptor, const Text *bytes)
{
    if (console->progress_shown)
        file_write_all(STDERR_FILENO, ERASE_LINE, strlen(ERASE_LINE));
    console->progress_shown = false;
    if (file_write_all(descriptor, bytes->chars, bytes->length) || descriptor != STDOUT_FILENO ||
        console->frontend.broken)
        return;
    /* A reader that has seen enough and gone is no news. */
    if (errno != EPIPE)
        fprintf(stderr, "firestep: cannot write the answer: %s\n", strerror(errno));
    console->frontend.broken = true;
}

static void put_styled(Console *console, int descriptor, const char *text)
{
    Text bytes = {0};
    styled_export(&bytes, text, palette_of(console->appearance, descriptor),
                  console->appearance.ascii);
    put(console, descriptor, &bytes);
    text_free(&bytes);
}

void console_print(Console *console, const char *text)
{
    put_styled(console, STDOUT_FILENO, text);
}

/* On a terminal the message is wrapped. The lines of a file that follow it never are. */
static void complain(Console *console, const char *style, const char *label, const char *message,
                     size_t length)
{
    Text line = {0}, shown = {0};
    size_t first = MIN(strcspn(message, "\n"), length);
    text_printf(&line, "%s%s" PLAIN "%.*s\n", style, label, (int)first, message);
    if (isatty(STDERR_FILENO))
        styled_wrap(&shown, line.chars, width_of(STDERR_FILENO), 2);
    else
        text_add(&shown, line.chars);
    if (first < length)
        text_printf(&shown, "%.*s\n", (int)(length - first - 1), message + first + 1);
    put_styled(console, STDERR_FILENO, shown.chars);
    text_free(&line);
    text_free(&shown);
}

static void emit(Frontend *frontend, const Reply *reply)
{
    Console *console = (Console *)frontend;
    hide_typing(console, false);
    if (console->appearance.json) {
        Text line = {0};
        reply_write_json(reply, &line);
        text_add_char(&line, '\n');
        put(console, STDOUT_FILENO, &line);
        text_free(&line);
        return;
    }
    if (reply->ok)
        console_print(console, text_string(&reply->text));
    for (const char *line = text_string(&reply->warnings); *line; line = line_at(line, 1))
        complain(console, WARN, "note: ", line, strcspn(line, "\n"));
    /* An editor finds the place of an error only if the line begins with it. */
    if (!reply->ok)
        complain(console, BAD, reply->located ? "" : "error: ", text_string(&reply->error),
                 reply->error.length);
}

static void show_progress(Watch *watch)
{
    Console *console = watch->context;
    Text line = {0}, fitted = {0};
    text_printf(&line, FAINT "%.1f s: %s  (Ctrl-C stops)", watch_elapsed(watch), watch->status);
    styled_fit(&fitted, line.chars, width_of(STDERR_FILENO) - 1);
    put_styled(console, STDERR_FILENO, text_string(&fitted));
    console->progress_shown = true;
    hide_typing(console, true);
    text_free(&line);
    text_free(&fitted);
}

static bool ask(Frontend *frontend, const char *question)
{
    Console *console = (Console *)frontend;
    Text line = {0};
    char answer[256] = "";
    hide_typing(console, false);
    text_printf(&line, STRONG "%s" PLAIN " [y/N]", question);
    put_styled(console, STDERR_FILENO, line.chars);
    file_write_all(STDERR_FILENO, " ", 1);
    text_free(&line);
    ssize_t got = read(STDIN_FILENO, answer, sizeof answer - 1);
    if (got <= 0)
        file_write_all(STDERR_FILENO, "\n", 1);
    signal_flags.interrupted = 0;
    char first = answer[strspn(answer, " ")];
    return first == 'y' || first == 'Y';
}

static void clear_screen(Frontend *frontend)
{
    static const char HOME_AND_ERASE[] = "\033[H\033[2J";
    if (is_capable_terminal(STDOUT_FILENO) && !((Console *)frontend)->appearance.json)
        file_write_all(STDOUT_FILENO, HOME_AND_ERASE, strlen(HOME_AND_ERASE));
}

Console console_new(Appearance appearance)
{
    return (Console){
        .frontend = {.emit = emit,
                     .progress = is_capable_terminal(STDERR_FILENO) ? show_progress : NULL,
                     .width = console_width,
                     .clear = clear_screen,
                     .wraps = isatty(STDOUT_FILENO)},
        .appearance = appearance};
}

void console_attend(Console *console)
{
    if (isatty(STDIN_FILENO))
        console->frontend.ask = ask;
}

static bool refuse_input(Workbench *bench, Text *error)
{
    Reply reply = reply_new("source");
    reply.error = *error;
    reply.located = true;
    bench->frontend->emit(bench->frontend, &reply);
    reply_free(&reply);
    return false;
}

static bool run_bytes(Workbench *bench, const Text *bytes, bool whole, size_t line)
{
    Text text = {0}, error = {0};
    Encoding encoding;
    bool ok = !encoding_decode(INPUT_NAME, bytes, &text, &encoding, &error)
                  ? refuse_input(bench, &error)
              : whole ? command_run_script(bench, text_string(&text), INPUT_NAME)
                      : command_run_line(bench, text_string(&text), (LineOrigin){INPUT_NAME, line});
    text_free(&text);
    return ok;
}

/* UTF-16 cannot be cut into lines before it is decoded, so it is read to its end first. */
bool console_run_input(Workbench *bench)
{
    Text bytes = {0}, error = {0};
    bool ok = true, wide = false;
    size_t line = 1;
    batch_open(bench);
    for (int byte = 0, previous = 0; byte != EOF && command_goes_on(bench, ok); previous = byte) {
        byte = getchar();
        wide |= line == 1 && bytes.length < 2 && (byte == 0 || byte >= 0xfe);
        if (bytes.length > (size_t)LIMIT_FILE_MEGABYTES << 20 ||
            (byte == EOF && signal_flags.interrupted)) {
            text_printf(
                &error, "%s:%zu:1: %s", INPUT_NAME, line,
                byte == EOF
                    ? "interrupted"
                    : "this line passes the limit on the size of a file; is this a script?");
            ok = refuse_input(bench, &error);
            break;
        }
        if (byte != EOF && (wide || (byte != '\n' && byte != '\r'))) {
            text_add_char(&bytes, (char)byte);
        } else if (byte != '\n' || previous != '\r') {
            ok &= run_bytes(bench, &bytes, wide, line++);
            text_cut(&bytes, 0);
        }
    }
    batch_close(bench);
    text_free(&bytes);
    return ok;
}
