/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/signals.h"

#include <stddef.h>
#include <unistd.h>

#include "base/portable.h"

SignalFlags signal_flags;

static void on_signal(int number)
{
    if (number == SIGINT)
        signal_flags.interrupted = 1;
    else if (number == SIGWINCH)
        signal_flags.resized = 1;
    else
        signal_flags.suspended = 1;
}

static void catch_signal(int number)
{
    /* An interrupt must break a read that waits. */
    struct sigaction action = {.sa_handler = on_signal,
                               .sa_flags = number == SIGINT ? 0 : SA_RESTART};
    sigaction(number, &action, NULL);
}

void signals_install(void)
{
    catch_signal(SIGINT);
    catch_signal(SIGWINCH);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void signals_catch_suspend(bool catching)
{
    if (catching)
        catch_signal(SIGTSTP);
    else
        signal(SIGTSTP, SIG_DFL);
}

void signals_suspend(void)
{
    signal_flags.suspended = 0;
    signals_catch_suspend(false);
    raise(SIGTSTP);
    signals_catch_suspend(true);
}

bool signals_wait_for_input(void)
{
    sigset_t flagged, before;
    sigemptyset(&flagged);
    sigaddset(&flagged, SIGINT);
    sigaddset(&flagged, SIGWINCH);
    sigaddset(&flagged, SIGTSTP);
    sigprocmask(SIG_BLOCK, &flagged, &before);
    bool pending = signal_flags.interrupted || signal_flags.resized || signal_flags.suspended;
    bool input = !pending && portable_wait(STDIN_FILENO, &before);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return input;
}
