/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a Gantt chart shows of a run, apart from how it is drawn. */
#pragma once

#include "layout/resources.h"
#include "net/invariants.h"
#include "sim/sim.h"

typedef enum { LANES_TRANSITIONS, LANES_RESOURCES, LANES_JOBS } Lanes;

typedef struct {
    Time from, to;
    Time ready; /* the lower bound is waited out here; the rest is idle waiting */
    const char *label,
        *brief; /* the second is what tells the first from the chart's other labels */
    int stem;   /* bytes: a beginning of the label that no other in its lane has, or 0 */
    Node task;  /* the place that held the token, or the transition that fired */
    Id job, row;
    bool critical; /* or, in a chart that marks those, it has moved */
    Time slack;    /* TIME_NONE unless it is known */
} Bar;

typedef struct {
    const char *name;
    Node node; /* a resource's idle place, a job's first place, or a transition */
    VECTOR(Bar) bars;
    VECTOR(Bar) pauses; /* of a transition: its clock was stopped */
    Id rows;            /* overlapping bars go on different ones */
    double load;        /* the share of a resource's capacity in use, from 0 to 1 */
    bool by_hand;       /* its bars are the moments at which a place's tokens were set */
} Lane;

/* Whether its bars are tokens that hold something, and not firings. */
static inline bool lane_has_holders(const Lane *lane)
{
    return lane->node.kind == NODE_PLACE && !lane->by_hand;
}

typedef struct {
    VECTOR(Lane) lanes;
    Time start, end;
    bool by_resource, by_job, marks_critical, marks_moved, has_pauses, has_slack;
    int shortest_cut; /* columns: cut in the middle to this or more, the briefs still differ */
    Arena strings;
} Chart;

typedef struct {
    size_t first, last; /* the cursors between which moves are shown */
    const Resources *resources;
    Lanes lanes; /* in a net without resources, each transition that fires has a lane */
    bool critical;
    const Time *slack; /* NULL, or one for each firing of the run */
} ChartRequest;

/* Moves the simulator along its run, and back to where it was. Names point into its net. */
Chart chart_build(Sim *sim, const ChartRequest *request);
/* Marks, in place of the critical chain, the bars that the other chart does not have just so. */
void chart_mark_moved(Chart *chart, const Chart *other);
/* Keeps the lanes whose names hold these letters. */
void chart_filter(Chart *chart, const char *letters);
void chart_free(Chart *chart);

/* labels.c: sets the briefs. */
void chart_abridge(Chart *chart);
