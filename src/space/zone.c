/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "space/zone.h"

#include "base/limits.h"
#include "space/polyhedron.h"

size_t zone_variable(const Zone *zone, TransitionId transition)
{
    for (size_t i = 0; i < zone->clocks.count; i++)
        if (zone->clocks.at[i] == transition)
            return zone_first_clock(zone) + i;
    return 0;
}

void zone_list_clocks(Zone *zone, const Net *net, const bool *timed, const Tokens *marking)
{
    zone->clocks.count = 0;
    for (TransitionId t = 0; t < net->transitions.count; t++)
        if (timed[t] && rule_enabled(net, t, marking))
            PUSH(zone->clocks, t);
    zone->size = zone_first_clock(zone) + zone->clocks.count;
}

void zone_follow_clocks(Zone *to, const Zone *from, const Stepper *stepper, const bool *timed)
{
    IdList *after = &to->clocks, *kept = &to->kept;
    after->count = kept->count = 0;
    for (Id i = 0; i < from->clocks.count; i++) {
        const TransitionChange *change = stepper_change(stepper, from->clocks.at[i]);
        if (change && !change->unbroken)
            continue;
        PUSH(*after, from->clocks.at[i]);
        PUSH(*kept, i);
    }
    EACH (const TransitionChange, change, stepper->transitions) {
        TransitionId t = change->transition;
        if (!change->enabled || !timed[t] || (change->unbroken && ids_hold(IDS(from->clocks), t)))
            continue;
        if (after->count > LIMIT_CLOCKS)
            break;
        size_t at = after->count;
        PUSH(*after, t);
        PUSH(*kept, NO_ID);
        for (; at > 0 && after->at[at - 1] > t; at--) {
            after->at[at] = after->at[at - 1];
            kept->at[at] = kept->at[at - 1];
        }
        after->at[at] = t;
        kept->at[at] = NO_ID;
    }
}

void zone_free(Zone *zone)
{
    free(zone->clocks.at);
    free(zone->cells.at);
    free(zone->kept.at);
    polyhedron_free(zone->polyhedron);
    *zone = (Zone){0};
}

Cost extreme_cost(Extreme least)
{
    return cost_of(least.ticks.num / least.ticks.den, least.open || least.ticks.den > 1);
}
