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

void zone_list_clocks(Zone *zone, const Frame *frame, const bool *timed, const Tokens *marking)
{
    zone->clocks.count = 0;
    for (TransitionId t = 0; t < frame->net->transitions.count; t++)
        for (Tokens left = timed[t] ? rule_clock_count(frame->net, frame->rules.many, t, marking)
                                    : 0;
             left > 0 && zone->clocks.count <= LIMIT_CLOCKS; left--)
            PUSH(zone->clocks, t);
    zone->size = zone_first_clock(zone) + zone->clocks.count;
}

void zone_insert_clock(Zone *zone, TransitionId transition, Id continued)
{
    IdList *clocks = &zone->clocks, *kept = &zone->kept;
    size_t at = clocks->count;
    PUSH(*clocks, transition);
    PUSH(*kept, NO_ID);
    for (; at > 0 && clocks->at[at - 1] > transition; at--) {
        clocks->at[at] = clocks->at[at - 1];
        kept->at[at] = kept->at[at - 1];
    }
    clocks->at[at] = transition;
    kept->at[at] = continued;
}

void zone_follow_clocks(Zone *to, const Zone *from, const Stepper *stepper, const bool *timed)
{
    to->clocks.count = to->kept.count = 0;
    for (Id first = 0, end = 0; first < from->clocks.count; first = end) {
        TransitionId t = from->clocks.at[first];
        const TransitionChange *change = stepper_change(stepper, t);
        while (end < from->clocks.count && from->clocks.at[end] == t)
            end++;
        Id used = change && change->fired ? first + from->used : NO_ID;
        Tokens stopped =
            change ? end - first - change->fired - rule_survivors(change, end - first) : 0;
        for (Id i = first; i < end; i++)
            if (i != used && stopped-- <= 0) {
                PUSH(to->clocks, t);
                PUSH(to->kept, i);
            }
    }
    EACH (const TransitionChange, change, stepper->transitions) {
        Tokens fresh = timed[change->transition] ? change->clocks : 0;
        for (size_t i = 0; fresh && change->lasting && i < to->clocks.count; i++)
            fresh -= to->clocks.at[i] == change->transition;
        for (; fresh > 0 && to->clocks.count <= LIMIT_CLOCKS; fresh--)
            zone_insert_clock(to, change->transition, NO_ID);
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

int extreme_order(Extreme one, Extreme other, bool greatest)
{
    int order = one.endless || other.endless
                    ? one.endless - other.endless
                    : time_compare(one.ticks, other.ticks) * (greatest ? 1 : -1);
    return order ? order : other.open - one.open;
}
