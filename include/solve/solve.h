/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A query in, a checked answer out. No run reaches an Answer before the simulator has replayed it.
 */
#pragma once

#include "solve/scoreboard.h"

typedef enum {
    STATUS_OPTIMAL,
    STATUS_FEASIBLE,
    STATUS_NONE,
    STATUS_UNREACHABLE,
    STATUS_UNKNOWN,
    STATUSES
} Status;

/* One K, while it was being raised. */
typedef struct {
    size_t steps, columns, rows;
    bool has_run;
    Time duration;
} Attempted;

typedef struct {
    Status status;
    Standings standings;
    Schedule schedule; /* from the query's state on */
    Time duration;     /* the date of its last step, or the limit that it comes close to */
    bool attained;
    Time lower_bound;
    StopCause stopped;
    Text reason;
    VECTOR(Attempted) attempts;
    double seconds;

} Answer;

/* Fails only if the query is refused or the worker cannot start. Keeps the watch's status up to
 * date with the best run, the bound and the gap. */
bool solve(const Query *query, Watch *watch, Answer *answer, Text *error);
void answer_free(Answer *answer);

bool answer_has_run(const Answer *answer);
/* False if a claim rests on GLPK's floating point, as it may once an integer program is named. */
bool answer_is_exact(const Answer *answer);
/* Whether the safe rule made a difference to it, or may have. */
bool answer_was_held_back(const Answer *answer);
const char *status_name(Status status);

/* As a share of the duration, in percent. */
double answer_gap(const Answer *answer);
