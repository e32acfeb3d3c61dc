/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/walk.h"

#include "sim/ending.h"

enum { SAMPLE_SIZE = 24 };

/* All the enabled transitions if they are few; otherwise a stretch of them from a random one on. */
static size_t sample_enabled(const Sim *sim, Random *random, TransitionId sample[SAMPLE_SIZE + 1])
{
    size_t count = 0;
    for (TransitionId t = (TransitionId)random_below(random, sim->net->transitions.count);
         count < SAMPLE_SIZE; t++) {
        t = sim_next_enabled(sim, t);
        t = t == NO_ID ? sim_next_enabled(sim, 0) : t;
        if (t == NO_ID || (count && t == sample[0]))
            break;
        sample[count++] = t;
    }
    if (sim_most_urgent(sim) != NO_ID && !ids_hold((IdSpan){sample, count}, sim_most_urgent(sim)))
        sample[count++] = sim_most_urgent(sim);
    return count;
}

static bool fire_within(Sim *sim, Random *random, TransitionId transition, Interval calm)
{
    IdSpan alone = {&transition, 1};
    Refusal refusal;
    Time first = sim_first_chance(sim, alone), unit = {1, sim->net->denominator};
    Interval window = sim_window(sim, transition);
    if (interval_too_late(calm, first))
        return false;
    if (!window.endless) {
        Time room = time_div(time_sub(interval_intersect(window, calm).high, first), unit);
        uint64_t choices =
            time_fits(room) && room.num > 0 ? (uint64_t)(room.num / room.den) + 1 : 1;
        Time date =
            time_add(first, time_mul(unit, time_whole((int64_t)random_below(random, choices))));
        if (!interval_too_late(calm, date) && sim_move(sim, date, alone, &refusal))
            return true;
    }
    return sim_move(sim, first, alone, &refusal);
}

static bool fire_soonest_step(Sim *sim, Watch *watch)
{
    IdList members = {0};
    Time date = TIME_ZERO;
    Refusal refusal;
    bool moved = ending_next_step(sim, watch, &members, &date) &&
                 sim_move(sim, date, IDS(members), &refusal);
    free(members.at);
    return moved;
}

bool walk_move(Sim *sim, Random *random, Watch *watch)
{
    TransitionId sample[SAMPLE_SIZE + 1];
    size_t count = sample_enabled(sim, random, sample);
    Interval calm = INTERVAL_ANY;
    for (size_t i = 0; i < count; i++) {
        Interval window = sim_window(sim, sample[i]);
        window.low = TIME_ZERO;
        window.low_open = false;
        if (sim->clocks[sample[i]].state == CLOCK_RUNNING && !interval_too_late(window, sim->now))
            calm = interval_intersect(calm, window);
    }
    while (count > 0) {
        size_t chosen = random_below(random, count);
        if (fire_within(sim, random, sample[chosen], calm))
            return true;
        sample[chosen] = sample[--count];
    }
    return fire_soonest_step(sim, watch);
}
