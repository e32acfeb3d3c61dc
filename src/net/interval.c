/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/interval.h"

#include <stdio.h>

bool interval_is_any(Interval interval)
{
    return interval.endless && !interval.low_open && interval.low.num == 0;
}

bool interval_too_early(Interval interval, Time clock)
{
    return time_compare(clock, interval.low) < (interval.low_open ? 1 : 0);
}

bool interval_too_late(Interval interval, Time clock)
{
    return !interval.endless && time_compare(clock, interval.high) > (interval.high_open ? -1 : 0);
}

bool interval_is_empty(Interval interval)
{
    return !interval.endless && (interval_too_late(interval, interval.low) ||
                                 interval_too_early(interval, interval.high));
}

Interval interval_intersect(Interval a, Interval b)
{
    if (!interval_too_early(a, b.low)) {
        a.low = b.low;
        a.low_open = b.low_open;
    }
    if (!b.endless && !interval_too_late(a, b.high)) {
        a.high = b.high;
        a.high_open = b.high_open;
        a.endless = false;
    }
    return a;
}

IntervalText interval_text(Interval interval)
{
    IntervalText text;
    TimeText high = time_text(interval.high);
    snprintf(text.chars, sizeof text.chars, "%c%s,%s%c", interval.low_open ? ']' : '[',
             TIME(interval.low), interval.endless ? "w" : high.chars,
             interval.high_open ? '[' : ']');
    return text;
}

bool interval_has_open_bound(Interval interval)
{
    return interval.low_open || (interval.high_open && !interval.endless);
}
