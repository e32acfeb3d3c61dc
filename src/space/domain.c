/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Firing domains. A transition whose interval is [0,w[ constrains nothing, and has no variable. */
#include "space/matrix.h"

/* Sets the differences that involve a new variable, which follow from its own two limits. */
static void add_new_variables(const Space *space, Zone *domain, bool at_start)
{
    for (size_t i = 1; i < domain->size; i++) {
        if (domain->kept.at[i - 1] != NO_ID)
            continue;
        Bounds bounds = space->bounds[domain->clocks.at[i - 1]];
        Ticks clock = at_start ? space_first_value(space, domain, i) : 0;
        *zone_cell(domain, i, 0) =
            limit_of(bounds.high - (bounds.high == TICKS_NEVER ? 0 : clock), bounds.high_open);
        *zone_cell(domain, 0, i) = MIN(LIMIT_ZERO, limit_of(clock - bounds.low, bounds.low_open));
    }
    for (size_t i = 1; i < domain->size; i++) {
        for (size_t j = 1; j < domain->size && domain->kept.at[i - 1] == NO_ID; j++) {
            *zone_cell(domain, i, j) =
                limit_add(*zone_cell(domain, i, 0), *zone_cell(domain, 0, j));
            *zone_cell(domain, j, i) =
                limit_add(*zone_cell(domain, j, 0), *zone_cell(domain, 0, i));
        }
        *zone_cell(domain, i, i) = LIMIT_ZERO;
    }
    *zone_cell(domain, 0, 0) = LIMIT_ZERO;
}

static void start(Space *space, Zone *domain)
{
    matrix_shape(domain);
    domain->kept.count = 0;
    for (size_t i = 0; i < domain->clocks.count; i++)
        PUSH(domain->kept, NO_ID);
    add_new_variables(space, domain, true);
}

/* For a member without a variable, column 0 says the same: its delay is at least 0. */
static bool admits(const Zone *domain, IdSpan members)
{
    EACH (const Id, member, members) {
        size_t fired = zone_variable(domain, *member);
        for (size_t i = 1; i < domain->size; i++)
            if (*zone_cell(domain, i, fired) < LIMIT_ZERO)
                return false;
    }
    return true;
}

static void step(Space *space, Zone *to, const Zone *from, IdSpan members)
{
    matrix_shape(to);
    const Id *kept = to->kept.at;
    for (size_t i = 1; i < to->size; i++) {
        if (kept[i - 1] == NO_ID)
            continue;
        Limit soonest = LIMIT_NONE;
        for (size_t j = 1; j < from->size; j++)
            soonest = MIN(soonest, *zone_cell(from, j, kept[i - 1] + 1));
        *zone_cell(to, 0, i) = soonest;
        *zone_cell(to, i, 0) = LIMIT_NONE;
    }
    EACH (const Id, member, members) {
        size_t fired = zone_variable(from, *member);
        for (size_t i = 1; i < to->size; i++)
            if (kept[i - 1] != NO_ID)
                *zone_cell(to, i, 0) =
                    MIN(*zone_cell(to, i, 0), *zone_cell(from, kept[i - 1] + 1, fired));
    }
    for (size_t i = 1; i < to->size; i++)
        for (size_t j = 1; j < to->size && kept[i - 1] != NO_ID; j++) {
            if (kept[j - 1] == NO_ID)
                continue;
            Limit through = limit_add(*zone_cell(to, i, 0), *zone_cell(to, 0, j));
            *zone_cell(to, i, j) = MIN(*zone_cell(from, kept[i - 1] + 1, kept[j - 1] + 1), through);
        }
    add_new_variables(space, to, false);
}

const Algebra ALGEBRA_DOMAINS = {.start = start,
                                 .copy = matrix_copy,
                                 .admits = admits,
                                 .step = step,
                                 .pack = matrix_pack,
                                 .unpack = matrix_unpack,
                                 .describe = matrix_describe};
