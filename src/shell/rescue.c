/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/rescue.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

static const char HEADING[] = "# firestep recovery of ", EXTENSION[] = ".recovery.net";

static struct {
    char file[PATH_MAX], heading[PATH_MAX + sizeof HEADING + 1], screen[256];
    const char *volatile text;
    struct termios terminal;
    bool has_terminal;
} rescue;

bool state_folder(Text *out)
{
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (state && *state == '/')
        text_printf(out, "%s/firestep/", state);
    else if (home && *home)
        text_printf(out, "%s/.local/state/firestep/", home);
    else
        return false;
    return true;
}

void state_make_folders(char *file)
{
    for (char *slash = strchr(file + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(file, S_IRWXU);
        *slash = '/';
    }
}

static void absolute_path(const char *path, char absolute[PATH_MAX])
{
    if (!*path || !realpath(path, absolute))
        snprintf(absolute, PATH_MAX, "%s", path);
    absolute[strcspn(absolute, "\n")] = '\0';
}

void rescue_prepare(const char *path)
{
    char absolute[PATH_MAX];
    Text folder = {0};
    rescue.text = NULL;
    absolute_path(path, absolute);
    snprintf(rescue.heading, sizeof rescue.heading, "%s%s\n", HEADING, absolute);
    state_folder(&folder);
    snprintf(rescue.file, sizeof rescue.file, "%s%lld-%ld%s", text_string(&folder),
             (long long)time(NULL), (long)getpid(), EXTENSION);
    text_free(&folder);
}

void rescue_offer(const char *text)
{
    rescue.text = text;
}

void rescue_screen(const char *sequence)
{
    snprintf(rescue.screen, sizeof rescue.screen, "%s", sequence);
}

static bool put(int descriptor, const char *string)
{
    return file_write_all(descriptor, string, strlen(string));
}

static bool write_to(const char *file, const char *text)
{
    int descriptor = open(file, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (descriptor < 0)
        return false;
    bool written =
        put(descriptor, rescue.heading) && put(descriptor, text) && fsync(descriptor) == 0;
    close(descriptor);
    if (!written)
        unlink(file);
    return written;
}

static void write_offered(void)
{
    const char *text = rescue.text, *file = rescue.file;
    rescue.text = NULL;
    if (!text)
        return;
    state_make_folders(rescue.file);
    /* The working folder is the second choice. */
    bool written = write_to(file, text) || write_to(file = file_base_name(file), text);
    put(STDERR_FILENO, written ? "firestep: the unsaved edits are in "
                               : "firestep: cannot keep the unsaved edits in ");
    put(STDERR_FILENO, file);
    put(STDERR_FILENO, "\n");
}

/* The hang-up of a vanished terminal may come late, and must not cut the file short. */
void rescue_write(void)
{
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    write_offered();
    sigprocmask(SIG_SETMASK, &before, NULL);
}

static void restore_terminal(void)
{
    if (!rescue.has_terminal || tcgetpgrp(STDIN_FILENO) != getpgrp())
        return;
    put(STDOUT_FILENO, rescue.screen);
    tcsetattr(STDIN_FILENO, TCSANOW, &rescue.terminal);
}

static void on_fatal_signal(int number)
{
    restore_terminal();
    rescue_write();
    signal(number, SIG_DFL);
    raise(number);
}

/* Only memory_exhausted() exits with that errno. */
static void on_exit_handler(void)
{
    if (errno != ENOMEM)
        return;
    restore_terminal();
    put(STDERR_FILENO, "\nfirestep: out of memory; use a smaller net, or give the program more\n");
    rescue_write();
}

void rescue_install(void)
{
    static const int FATAL[] = {SIGHUP, SIGTERM, SIGQUIT, SIGABRT, SIGSEGV,
                                SIGBUS, SIGFPE,  SIGILL,  SIGXCPU};
    static char stack[1 << 16];
    struct sigaction action = {.sa_handler = on_fatal_signal, .sa_flags = SA_ONSTACK}, before;
    stack_t present;
    rescue.has_terminal = tcgetattr(STDIN_FILENO, &rescue.terminal) == 0;
    if (sigaltstack(NULL, &present) == 0 && (present.ss_flags & SS_DISABLE))
        sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    sigfillset(&action.sa_mask);
    /* A signal that is ignored, as under nohup, or that a sanitizer catches, is left as it is. */
    for (size_t i = 0; i < COUNT_OF(FATAL); i++)
        if (sigaction(FATAL[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
            sigaction(FATAL[i], &action, NULL);
    atexit(on_exit_handler);
}

static bool read_recovery(const char *file, const char *wanted, Recovery *recovery)
{
    Text bytes = {0}, ignored = {0};
    bool found = file_read(file, &bytes, &ignored) && string_starts(bytes.chars, HEADING) &&
                 strchr(bytes.chars, '\n');
    if (found) {
        char *path = bytes.chars + strlen(HEADING), *text = strchr(path, '\n');
        *text++ = '\0';
        found = !wanted || string_is(path, wanted);
        text_set(&recovery->file, file);
        text_set(&recovery->path, path);
        text_set(&recovery->text, text);
    }
    text_free(&bytes);
    text_free(&ignored);
    return found;
}

bool recovery_find(const char *path, Recovery *recovery)
{
    char absolute[PATH_MAX];
    Text folder = {0}, pattern = {0};
    glob_t files = {0};
    bool found = false;
    *recovery = (Recovery){0};
    absolute_path(path ? path : "", absolute);
    state_folder(&folder);
    for (const char *c = text_string(&folder); *c; c++)
        text_printf(&pattern, "%s%c", strchr("*?[\\", *c) ? "\\" : "", *c);
    text_printf(&pattern, "*%s", EXTENSION);
    if (glob(pattern.chars, 0, NULL, &files) == 0)
        for (size_t i = files.gl_pathc; !found && i-- > 0;)
            found = read_recovery(files.gl_pathv[i], path ? absolute : NULL, recovery);
    globfree(&files);
    text_free(&folder);
    text_free(&pattern);
    if (!found)
        recovery_free(recovery);
    return found;
}

void recovery_free(Recovery *recovery)
{
    text_free(&recovery->file);
    text_free(&recovery->path);
    text_free(&recovery->text);
}
