/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sets the differences that involve a new variable, which follow from its own two limits. */
#include "space/domain.h"

static void add_new_variables(Zone *domain, const ClockLimits *limits)
{
    for (size_t i = 1; i < domain->size; i++) {
        if (domain->kept.at[i - 1] != NO_ID)
            continue;
        Bounds bounds = limits->bounds[domain->clocks.at[i - 1]];
        *zone_cell(domain, i, 0) = limit_of(bounds.high, bounds.high_open);
        *zone_cell(domain, 0, i) = limit_of(-bounds.low, bounds.low_open);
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

void domain_start(Zone *domain, const Frame *frame, const ClockLimits *limits)
{
    clocks_list(frame->net, limits->timed, frame->marking, &domain->clocks);
    zone_shape(domain);
    domain->kept.count = 0;
    for (size_t i = 0; i < domain->clocks.count; i++)
        PUSH(domain->kept, NO_ID);
    add_new_variables(domain, limits);
}

/* For a member without a variable, column 0 says the same: its delay is at least 0. */
bool domain_admits(const Zone *domain, IdSpan members)
{
    EACH (const Id, member, members) {
        size_t fired = zone_variable(domain, *member);
        for (size_t i = 1; i < domain->size; i++)
            if (*zone_cell(domain, i, fired) < LIMIT_ZERO)
                return false;
    }
    return true;
}

void domain_step(Zone *to, const Zone *from, const Stepper *stepper, const ClockLimits *limits,
                 IdSpan members)
{
    clocks_after(stepper, limits->timed, IDS(from->clocks), &to->clocks, &to->kept);
    zone_shape(to);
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
    add_new_variables(to, limits);
}
