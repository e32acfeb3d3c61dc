/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/recovery/rescue.h"

#include "base/file.h"
#include "base/memory.h"
#include "shell/folders.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

static struct {
    char file[PATH_MAX], draft[PATH_MAX], screen[256];
    char *volatile heading;
    const char *volatile text;
    volatile sig_atomic_t unsaved;
    struct termios terminal;
    bool has_terminal;
} rescue;

void rescue_heading(Text heading)
{
    Text folder = {0};
    char *old = rescue.heading;
    rescue.heading = heading.chars;
    free(old);
    state_folder(&folder);
    snprintf(rescue.file, sizeof rescue.file, "%s%lld-%ld%s", text_string(&folder),
             (long long)time(NULL), (long)getpid(), RESCUE_EXTENSION);
    text_free(&folder);
}

void rescue_draft(const char *path)
{
    snprintf(rescue.draft, sizeof rescue.draft, "%s", path);
}

void rescue_offer(const char *text, bool unsaved)
{
    rescue.text = text;
    rescue.unsaved = unsaved;
}

void rescue_screen(const char *sequence)
{
    snprintf(rescue.screen, sizeof rescue.screen, "%s", sequence);
}

static bool put(int descriptor, const char *string)
{
    return file_write_all(descriptor, string, strlen(string));
}

static bool put_draft(int descriptor)
{
    int draft = *rescue.draft ? open(rescue.draft, O_RDONLY | O_CLOEXEC) : -1;
    if (draft < 0)
        return true;
    char block[4096];
    bool written = put(descriptor, RESCUE_DRAFT) && put(descriptor, rescue.draft) &&
                   put(descriptor, RESCUE_DRAFT_MARK);
    for (ssize_t got = 0; written && (got = read(draft, block, sizeof block)) > 0;)
        for (const char *line = block; written && line < block + got;) {
            const char *end = memchr(line, '\n', (size_t)(block + got - line));
            written =
                file_write_all(descriptor, line, (size_t)((end ? end : block + got) - line)) &&
                (!end || put(descriptor, RESCUE_DRAFT_MARK));
            line = end ? end + 1 : block + got;
        }
    close(draft);
    return written;
}

static bool write_to(const char *file, const char *text)
{
    int descriptor = open(file, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (descriptor < 0)
        return false;
    bool written = put(descriptor, rescue.heading) && put(descriptor, text) &&
                   put_draft(descriptor) && fsync(descriptor) == 0;
    close(descriptor);
    if (!written)
        unlink(file);
    return written;
}

static void write_offered(void)
{
    const char *text = rescue.text, *file = rescue.file;
    rescue.text = NULL;
    if (!text || !rescue.heading || (!rescue.unsaved && !*rescue.draft))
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
