/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/watch.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

static const double SHOW_PERIOD = 0.1;

double watch_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double watch_elapsed(const Watch *watch)
{
    return watch_clock() - watch->started;
}

bool watch_stops(Watch *watch)
{
    if (watch->stopped)
        return true;
    double elapsed = watch_elapsed(watch);
    if (watch->interrupt && *watch->interrupt) {
        watch->stopped = STOP_INTERRUPT;
    } else if (watch->seconds > 0 && elapsed >= watch->seconds) {
        watch->stopped = STOP_TIMEOUT;
    } else if (watch->show && elapsed >= watch->next_show + SHOW_PERIOD) {
        watch->next_show = elapsed;
        watch->show(watch);
    }
    return watch->stopped;
}

bool watch_stops_holding(Watch *watch, size_t bytes)
{
    if (!watch->stopped && watch->bytes && bytes > watch->bytes)
        watch->stopped = STOP_MEMORY;
    return watch_stops(watch);
}

void watch_status(Watch *watch, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = strlen(watch->heading);
    memcpy(watch->status, watch->heading, length);
    vsnprintf(watch->status + length, sizeof watch->status - length, format, arguments);
    va_end(arguments);
}

const char *stop_cause_text(StopCause cause)
{
    switch (cause) {
    case STOP_INTERRUPT: return "an interrupt";
    case STOP_TIMEOUT: return "the timeout (raise it with `set timeout`)";
    case STOP_MEMORY: return "the memory limit (raise it with `set memory`)";
    default: return "a limit on the size of numbers or zones (see LIMITS in firestep(1))";
    }
}
