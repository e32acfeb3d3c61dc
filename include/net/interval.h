/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The clock values at which a transition may fire. */
#pragma once

#include "base/time.h"

typedef struct {
    Time low, high; /* high is 0 when the interval is endless */
    bool low_open, high_open, endless;
} Interval;

#define INTERVAL_ANY ((Interval){{0, 1}, {0, 1}, false, true, true})

bool interval_is_any(Interval interval);
bool interval_is_empty(Interval interval);
bool interval_has_open_bound(Interval interval);
bool interval_too_early(Interval interval, Time clock);
bool interval_too_late(Interval interval, Time clock);
Interval interval_intersect(Interval a, Interval b);

typedef struct {
    char chars[2 * sizeof(TimeText) + 4];
} IntervalText;

/* In Tina's notation. */
IntervalText interval_text(Interval interval);

/* A string that lasts until the end of the statement. */
#define INTERVAL(interval) (interval_text(interval).chars)
