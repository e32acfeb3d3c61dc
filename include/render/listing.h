/* SPDX-License-Identifier: GPL-3.0-or-later */
/* States and runs as styled tables. */
#pragma once

#include "sim/explain.h"

/* "3", or for several tokens such as "0, 3 (2 tokens)": youngest first. */
void listing_ages(const Sim *sim, PlaceId place, Text *out);

const char *standing_style(Standing standing);

/* "weak, safe" and the like. */
const char *listing_rules(Rules rules);
/* A transition's clocks, the oldest first. */
void listing_clocks(const Sim *sim, TransitionId transition, Text *out);

/* The tokens, and each enabled transition's clock and window. */
void listing_state(Sim *sim, int width, Text *out);

/* The moves from `first` on, numbered. If there are more than `most`, the middle ones are left out.
 * With `cursor` other than SIZE_MAX, later moves are shown as the future. */
void listing_moves(const Net *net, const Schedule *moves, size_t first, size_t cursor, size_t most,
                   int width, Text *out);

/* A run on one line, as "a@0 b@3"; the middle of a long one is left out. */
void listing_run(const Net *net, const Schedule *moves, Text *out);
