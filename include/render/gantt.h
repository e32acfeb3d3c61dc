/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A chart as styled text. A solid bar is on the critical chain, or in a chart that marks none; a
 * light one is time spent waiting past the lower bound. */
#pragma once

#include "layout/chart.h"

typedef struct {
    int width;
    int name_width;  /* see gantt_name_width() */
    double from, to; /* the dates at the two edges */
    double cursor;   /* negative for none */
    double parting;  /* where a run leaves the schedule; negative for none */
    bool loads;      /* leaves room for the resources' loads */
    const Bar *selected;
} GanttView;

/* A view of the whole chart. */
GanttView gantt_whole(const Chart *chart, int width);

int gantt_name_width(const Chart *chart, int width);
size_t gantt_row_count(const Chart *chart);

/* Each of these writes whole lines. */
void gantt_axis(const GanttView *view, const char *caption, Text *out);
void gantt_rows(const Chart *chart, const GanttView *view, size_t first, size_t count, Text *out);

/* What the glyphs mean, as a line without its end. */
void gantt_legend(const Chart *chart, Text *out);
/* Appends as much of the bar's label as fits and names no other bar, with a mark if it is cut. */
void gantt_fit_label(const Chart *chart, const Bar *bar, int room, Text *out);
/* The date under a column of the screen. */
double gantt_date_at(const GanttView *view, int column);

/* A distance of 1, 2 or 5 times a power of ten, and at least this long. */
double gantt_round_step(double shortest);

/* A date on an axis whose marks are this far apart. */
void gantt_write_mark(double date, double step, Text *out);
