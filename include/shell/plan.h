/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A question that was asked, and its answer. */
#pragma once

#include "base/text.h"
#include "base/time.h"
#include "net/goal.h"
#include "shell/document.h"
#include "sim/schedule.h"
#include "sim/sim.h"
#include "solve/query.h"
#include "solve/solve.h"
#include "verify/delay.h"
#include "verify/eventually.h"

typedef enum { ASKED_REACH, ASKED_ALWAYS, ASKED_EVENTUALLY, ASKED_DELAY } Asked;

typedef struct {
    Asked asked;
    Text title;   /* a few styled words, such as "optimal 9" */
    Text verdict; /* styled lines, not wrapped */
    Text json;    /* an open object with the answer's members */
    bool has_run;
    Sim *sim; /* on the net that was asked about, with the answer's run as its own; NULL before any
               */
    size_t start; /* the moves that were made by hand before it */
    Revision revision;
    uint64_t serial;        /* tells one plan from the next, and changes with its chart */
    size_t number;          /* among the answers, from 1 */
    Text question, outcome; /* as `answers` lists them */
    Time *slack;            /* NULL until it is asked for; then one for each firing of the run */

    Answer answer; /* of `reach` and `always` */
    Goal goal;
    size_t steps;
    bool dated;
    Time by;
    Engine engine;
    Truth truth; /* of `always` and `eventually` */
    Delay delay; /* without its run */
} Plan;

/* Gives the plan its run, which has been replayed. */
void plan_take_run(Plan *plan, const Schedule *run);
/* Adds "holds". */
void plan_json_truth(Plan *plan);
/* Ends the verdict with the rules, the detail and the time taken. */
void plan_sign(Plan *plan, const char *detail, double seconds);
/* Adds the answer's members to an open object. */
void plan_write_json(const Plan *plan, Text *json);
void plan_free(Plan *plan);
