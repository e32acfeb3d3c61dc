/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The one way in which a long job learns that it must stop, and shows how it is doing.
 * A zeroed Watch never stops anything. */
#pragma once

#include "base/text.h"

#include <signal.h>

typedef enum { STOP_NONE, STOP_INTERRUPT, STOP_TIMEOUT, STOP_MEMORY, STOP_LIMIT } StopCause;

typedef struct Watch {
    double started;
    double seconds; /* 0 for no limit */
    size_t bytes;   /* 0 for no limit */
    const volatile sig_atomic_t *interrupt;
    /* Called about ten times a second; it may set `stopped`. */
    void (*show)(struct Watch *watch);
    void *context;
    double next_show;
    char heading[64]; /* goes before each status, in a job of several parts */
    char status[160];
    StopCause stopped;
} Watch;

/* Seconds on a clock that only goes forward. */
double watch_clock(void);

double watch_elapsed(const Watch *watch);

/* True from the moment that the job must stop. Cheap enough for every turn of a loop. */
bool watch_stops(Watch *watch);

/* The same, for a job that now holds this much memory. */
bool watch_stops_holding(Watch *watch, size_t bytes);

void watch_status(Watch *watch, const char *format, ...) PRINTF(2, 3);

/* Completes "stopped by ...". */
const char *stop_cause_text(StopCause cause);
