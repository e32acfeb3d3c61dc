/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What clock zones and firing domains share as difference-bound matrices. */
#pragma once

#include "space/algebra.h"

static inline Limit limit_of(Ticks ticks, bool open)
{
    return ticks == TICKS_NEVER ? LIMIT_NONE : 2 * ticks + !open;
}

static inline Limit limit_add(Limit a, Limit b)
{
    return a == LIMIT_NONE || b == LIMIT_NONE ? LIMIT_NONE : MIN(a + b - ((a | b) & 1), LIMIT_NONE);
}

static inline Limit *zone_cell(const Zone *zone, size_t row, size_t column)
{
    return &zone->cells.at[row * zone->size + column];
}

/* Makes room for the cells, which are left undefined. */
void matrix_shape(Zone *zone);
void matrix_copy(Zone *to, const Zone *from);
char *matrix_pack(Space *space, const Zone *zone, char *out);
void matrix_unpack(Space *space, Zone *zone, const char *in);
void matrix_describe(const Space *space, const Zone *zone, Text *out);
