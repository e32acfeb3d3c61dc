/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/process.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/portable.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { NOT_FOUND = 127, POLL_MILLISECONDS = 20, MOST_WORDS = 8, LONGEST_COMPLAINT = 300 };

bool temporary_file(const char *suffix, const Text *bytes, Text *path, Text *error)
{
    const char *folder = getenv("TMPDIR");
    text_cut(path, 0);
    text_printf(path, "%s/firestep-XXXXXX%s", folder && *folder == '/' ? folder : "/tmp", suffix);
    int descriptor = mkostemps(path->chars, (int)strlen(suffix), O_CLOEXEC);
    bool written = descriptor >= 0 && file_write_all(descriptor, bytes->chars, bytes->length);
    if (!written)
        text_printf(error, "cannot write %s: %s; set TMPDIR to a folder with room", path->chars,
                    strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    if (descriptor >= 0 && !written)
        unlink(path->chars);
    if (!written)
        text_cut(path, 0);
    return written;
}

/* With `output` other than -1, the program writes there, and its complaints to that file. */
static pid_t start(const char *const *words, int output, const char *complaints)
{
    pid_t process = fork();
    if (process != 0)
        return process;
    char *arguments[MOST_WORDS] = {0};
    for (size_t i = 0; words[i]; i++)
        arguments[i] = strdup(words[i]);
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGHUP);
#endif
    if (output >= 0) {
        dup2(output, STDOUT_FILENO);
        dup2(open(complaints, O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    }
    if (arguments[0])
        execvp(arguments[0], arguments);
    _exit(NOT_FOUND);
}

static int finish(pid_t process)
{
    int status = 0;
    if (process < 0)
        return -1;
    while (waitpid(process, &status, 0) < 0)
        if (errno != EINTR)
            return -1;
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

bool process_edit(const char *path, Text *error)
{
    const char *editor = getenv("VISUAL");
    editor = editor && *editor ? editor : getenv("EDITOR");
    editor = editor && *editor ? editor : access("/usr/bin/editor", X_OK) == 0 ? "editor" : "vi";
    /* The variable may hold options, so the shell reads it; the path is only an argument. */
    Text script = {0};
    text_printf(&script, "%s \"$1\"", editor);
    void (*on_quit)(int) = signal(SIGQUIT, SIG_IGN);
    int status =
        finish(start((const char *[]){"/bin/sh", "-c", script.chars, "sh", path, NULL}, -1, NULL));
    signal(SIGQUIT, on_quit);
    text_free(&script);
    if (status == NOT_FOUND)
        return FAIL(error,
                    "cannot run the editor `%s`; set VISUAL or EDITOR to one that is installed",
                    editor);
    return status == 0 || FAIL(error, "the editor `%s` failed, so the net is unchanged", editor);
}

static bool collect(int input, Watch *watch, Text *out)
{
    char block[1 << 16];
    while (!watch_stops_holding(watch, out->room)) {
        if (poll(&(struct pollfd){.fd = input, .events = POLLIN}, 1, POLL_MILLISECONDS) <= 0)
            continue;
        ssize_t got = read(input, block, sizeof block);
        if (got == 0)
            return true;
        if (got > 0)
            text_add_bytes(out, block, (size_t)got);
    }
    return false;
}

typedef struct {
    const char *name, *program, *option, *package, *input;
} Painter;

static const Painter PAINTERS[] = {
    [PAINT_DOT] = {"Graphviz", "dot", "-T", "graphviz", ".dot"},
    [PAINT_SVG] = {"librsvg", "rsvg-convert", "-f", "librsvg2-bin", ".svg"}};

bool process_draw(Paint paint, const Text *source, const char *type, Watch *watch, Text *picture,
                  Text *error)
{
    const Painter *painter = &PAINTERS[paint];
    Text path = {0}, log = {0}, complaint = {0};
    int ends[2] = {-1, -1}, status = -1;
    bool ready = temporary_file(painter->input, source, &path, error) &&
                 temporary_file(".log", &(Text){0}, &log, error);
    if (ready && portable_pipe(ends)) {
        pid_t process =
            start((const char *[]){painter->program, painter->option, type, path.chars, NULL},
                  ends[1], log.chars);
        close(ends[1]);
        watch_status(watch, "%s is drawing it", painter->name);
        if (!collect(ends[0], watch, picture) && process > 0)
            kill(process, SIGKILL);
        close(ends[0]);
        status = finish(process);
    }
    Text ignored = {0};
    if (ready && status != 0)
        file_read(log.chars, &complaint, &ignored);
    text_free(&ignored);
    unlink(text_string(&path));
    unlink(text_string(&log));
    const char *said = text_string(&complaint), *fault = strstr(said, "Error");
    said = fault ? fault : said;
    if (ready && status != 0 && watch->stopped)
        text_printf(error, "%s was stopped by %s", painter->name, stop_cause_text(watch->stopped));
    else if (ready && status == NOT_FOUND)
        text_printf(error, "pictures need %s's `%s`, from the package %s", painter->name,
                    painter->program, painter->package);
    else if (ready && status != 0)
        text_printf(error, "%s could not draw it%s%.*s", painter->name, *said ? ": " : "",
                    (int)MIN(strcspn(said, "\n"), (size_t)LONGEST_COMPLAINT), said);
    if (ready && status != 0)
        text_printf(error, "; export a %s file instead", painter->input);
    text_free(&path);
    text_free(&log);
    text_free(&complaint);
    return ready && status == 0;
}
