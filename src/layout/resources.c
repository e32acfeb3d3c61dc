/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "layout/resources.h"

static PlaceId idle_place(const Net *net, const Invariant *invariant)
{
    EACH (const Weighted, term, invariant->terms)
        if (invariant->tokens > 0 && term->weight == 1 &&
            net->places.at[term->id].initial == invariant->tokens &&
            net_producers(net, term->id).count && net_consumers(net, term->id).count)
            return term->id;
    return NO_ID;
}

Resources resources_find(const Net *net, const Invariants *invariants)
{
    Resources resources = {.held_in = NEW(WeightedList, net->places.count),
                           .job = NEW(Id, net->places.count),
                           .places = net->places.count};
    const Invariant **invariant_of = NEW(const Invariant *, net->places.count);
    Id jobs = 0;
    EACH (const Invariant, invariant, invariants->all) {
        PlaceId idle = idle_place(net, invariant);
        if (idle != NO_ID && !invariant_of[idle])
            invariant_of[idle] = invariant;
        jobs += idle == NO_ID;
        EACH (const Weighted, term, invariant->terms)
            if (idle == NO_ID && !resources.job[term->id])
                resources.job[term->id] = jobs;
    }
    for (PlaceId idle = 0; idle < net->places.count; idle++) {
        if (!invariant_of[idle])
            continue;
        EACH (const Weighted, term, invariant_of[idle]->terms)
            PUSH(resources.held_in[term->id], (Weighted){(Id)resources.idle.count, term->weight});
        PUSH(resources.idle, (Weighted){idle, invariant_of[idle]->tokens});
    }
    free(invariant_of);

    return resources;
}

void resources_free(Resources *resources)
{
    for (PlaceId p = 0; p < resources->places; p++)
        free(resources->held_in[p].at);
    free(resources->held_in);
    free(resources->job);
    free(resources->idle.at);
    *resources = (Resources){0};
}
