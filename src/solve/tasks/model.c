/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/tasks/model.h"

#include "base/limits.h"

enum { MOST_PAIRS = 1500000 };

int64_t model_delay(const Model *model, EventId event)
{
    Bounds bounds =
        model->unfolding->structure->frame.bounds[model->unfolding->events.at[event].transition];
    return bounds.low * model->parts + bounds.low_open;
}

bool model_has_deadline(const Model *model, EventId event)
{
    const Unfolding *unfolding = model->unfolding;
    const Frame *frame = &unfolding->structure->frame;
    const Event *it = &unfolding->events.at[event];
    return frame_forces(frame, it->transition) &&
           net_guards(frame->net, it->transition).count == 1 && it->takes.count == 1 &&
           unfolding->slots_of[unfolding->slots.at[it->takes.at[0]].place].count == 1;
}

static size_t count_pairs(const Model *model)
{
    size_t pairs = 0;
    EACH (const Pool, pool, *model->pools)
        pairs += pool->holds.count * pool->holds.count / 2;
    EACH (const Event, event, model->unfolding->events)
        pairs +=
            event->previous == NO_ID ? model->unfolding->events_of[event->transition].count / 2 : 0;
    return pairs;
}

bool model_build(Model *model, const Unfolding *unfolding, const Pools *pools,
                 const Neighbourhood *around)
{
    const uint64_t effort_of_building = 500000000;
    size_t events = unfolding->events.count, slots = unfolding->slots.count;
    *model = (Model){.unfolding = unfolding,
                     .pools = pools,
                     .around = around,
                     .solver = solver_new(),
                     .parts = 1,
                     .happens = NEW(Flag, events),
                     .dates = NEW(Term, events),
                     .comes = NEW(Flag, slots),
                     .leaves = NEW(Flag, slots)};
    Time horizon = time_whole(1);
    EACH (const Event, event, unfolding->events) {
        Bounds bounds = unfolding->structure->frame.bounds[event->transition];
        model->parts += bounds.low_open;
        horizon = time_add(horizon, time_whole(bounds.low));
    }
    EACH (const Pool, pool, *pools) {
        Ticks longest = 0;
        for (size_t i = 0; pool->setup && i < pool->setup->places.count * pool->setup->places.count;
             i++)
            longest = MAX(longest,
                          pool->setup->distances[i] == TICKS_NEVER ? 0 : pool->setup->distances[i]);
        horizon = time_add(horizon,
                           time_mul(time_whole(longest), time_whole((int64_t)pool->holds.count)));
    }
    horizon = time_mul(horizon, time_whole(model->parts));
    if (!time_fits(horizon) || horizon.num > LIMIT_DATE / 8 ||
        (!around && count_pairs(model) > MOST_PAIRS))
        return false;
    model->horizon = horizon.num;
    solver_allow(model->solver,
                 MIN(effort_of_building, 1000 * (uint64_t)(events + 10) * (events + 10)));
    model->makespan = solver_variable(
        model->solver, 0,
        around ? CLAMP(around->most * model->parts + model->parts - 1, 0, model->horizon)
               : model->horizon);
    model_add_choices(model);
    model_add_dates(model);
    model_add_pools(model, pools->at, pools->count);
    return true;
}

void model_free(Model *model)
{
    solver_free(model->solver);
    free(model->happens);
    free(model->dates);
    free(model->comes);
    free(model->leaves);
    free(model->handovers.at);
}

void model_suggest(Model *model, const Ticks *dates, const bool *loose)
{
    for (EventId e = 0; e < model->unfolding->events.count; e++) {
        if (loose && loose[e])
            continue;
        solver_suggest(model->solver, (Term){model->happens[e], 0}, dates[e] >= 0);
        if (dates[e] >= 0)
            solver_suggest(model->solver, model->dates[e],
                           MIN(dates[e], model->horizon / model->parts) * model->parts);
    }
}
