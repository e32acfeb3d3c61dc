/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sizes past which input is refused. firestep(1) lists them under LIMITS. */
#pragma once

#include <stdint.h>

enum {
    LIMIT_FILE_MEGABYTES = 64,
    LIMIT_NODES = 500000, /* places and transitions together */
    LIMIT_ARCS = 2000000, /* priorities count as arcs */
    LIMIT_NAME_BYTES = 4096,
    LIMIT_XML_DEPTH = 200,
    LIMIT_XML_ELEMENTS = 3000000,
    LIMIT_STEPS = 10000,
    LIMIT_SOURCE_DEPTH = 32,
    LIMIT_MOVES = 10000000,
    LIMIT_DRAWN = 2000,   /* nodes in one picture */
    LIMIT_CLOCKS = 500,   /* that run at once in one zone */
    LIMIT_CORNERS = 2000, /* of a zone with stopwatches */
};

#define LIMIT_TOKENS INT64_C(1000000000000000000)

/* A bound, counted in units of the common denominator of all the net's bounds. */
#define LIMIT_BOUND INT64_C(1000000000000000)

/* A date, counted in the same way. Four such numbers add up within 64 bits. */
#define LIMIT_DATE INT64_C(1000000000000000000)
