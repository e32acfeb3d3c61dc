/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Solves in a child process that reports over a pipe. So it can be stopped at any moment, its
 * memory is returned at once, and nothing that goes wrong in it or in GLPK can reach the user's
 * work. */
#pragma once

#include "solve/scoreboard.h"

#include <sys/types.h>

typedef struct {
    Standings standings;
    StopCause stopped;
    bool last;
    char status[sizeof((Watch *)NULL)->status];
    size_t steps, firings; /* of the run that follows, if `has_run` */
    bool has_run;
    size_t reason_length;
} ReportHead;

typedef struct {
    ReportHead head;
    Schedule run;
    Text reason;
} Report;

typedef struct {
    pid_t process;
    int pipe;
    Text received;
    size_t consumed;
} Worker;

typedef enum { WORKER_SILENT, WORKER_REPORTED, WORKER_GONE } WorkerEvent;

/* `bytes` limits its memory, unless it is 0. */
bool worker_start(Worker *worker, const Query *query, size_t bytes, Text *error);

/* Waits a moment for the next report. The report is reused, and keeps the last run. */
WorkerEvent worker_listen(Worker *worker, Report *report);

/* Ends the process if it still runs, and waits for it. True if it had run out of memory. */
bool worker_finish(Worker *worker);
