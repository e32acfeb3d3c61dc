/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds dates for steps whose order is given, on any net. Where the dates are no system of
 * differences, the steps are followed forward through polyhedra, and a point is chosen in each on
 * the way back. */
#pragma once

#include "sim/timing.h"
#include "space/zone.h"

/* A watch that starts after some of the steps, and is read at the last, which may be a wait. */
typedef struct {
    size_t start;
    bool longest;
} Reading;

/* Gives the earliest dates. False if there are none, or if they are too fine to count. */
bool dating_earliest(const Frame *frame, Schedule *steps, const TimingOptions *options,
                     Extreme *last);
/* Gives dates that make the reading as short or as long as it can be, or close to that. If it has
 * no end, they make it longer than any bound. */
bool dating_reading(const Frame *frame, Schedule *steps, Reading reading, Watch *watch);
/* Whether dating takes polyhedra on this net, and so is slow. */
bool dating_is_slow(const Frame *frame);
