/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A date that may lie just past open bounds. */
#pragma once

#include "base/time.h"

/* So many ticks, and so many infinitely short delays for the open bounds on the way. */
typedef struct {
    Ticks ticks;
    int64_t slivers;
} Moment;

static inline bool moment_is_later(Moment a, Moment b)
{
    return a.ticks != b.ticks ? a.ticks > b.ticks : a.slivers > b.slivers;
}
