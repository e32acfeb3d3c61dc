/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/frame.h"

Ticks frame_ticks(const Frame *frame, Time duration)
{
    return time_div(duration, frame->tick).num;
}

Time frame_date(const Frame *frame, Ticks ticks)
{
    return time_add(frame->date, time_mul(frame->tick, time_whole(ticks)));
}

/* A clock that cannot expire behaves alike everywhere past its lower bound. */
static Time useful_clock(const Sim *sim, TransitionId transition, size_t group)
{
    Interval interval = sim->net->transitions.at[transition].interval;
    Time clock = sim_group(sim, transition, group).reading;
    return interval.endless && !interval.low_open ? time_min(clock, interval.low) : clock;
}

Frame frame_new(const Sim *sim, Time delay)
{
    const Net *net = sim->net;
    Frame frame = {
        .net = net,
        .rules = sim->rules,
        .date = sim->now,
        .tick = delay,
        .marking = COPY(Tokens, sim->marking, net->places.count),
        .clocks = NEW(Ticks, net->transitions.count),
        .first_groups = NEW(size_t, net->transitions.count + 1),
        .bounds = NEW(Bounds, net->transitions.count),
    };
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        Interval interval = net->transitions.at[t].interval;
        frame.tick = time_gcd(time_gcd(frame.tick, interval.low), interval.high);
        for (size_t i = 0; i < sim_group_count(sim, t); i++)
            frame.tick = time_gcd(frame.tick, useful_clock(sim, t, i));
    }
    if (!frame.tick.num)
        frame.tick = time_whole(1);
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        Interval interval = net->transitions.at[t].interval;
        frame.bounds[t] =
            (Bounds){frame_ticks(&frame, interval.low),
                     interval.endless ? TICKS_NEVER : frame_ticks(&frame, interval.high),
                     interval.low_open, interval.high_open};
        for (size_t i = 0; i < sim_group_count(sim, t); i++)
            PUSH(frame.groups, (FrameClocks){frame_ticks(&frame, useful_clock(sim, t, i)),
                                             sim_group(sim, t, i).count});
        frame.first_groups[t + 1] = frame.groups.count;
        frame.clocks[t] =
            sim_group_count(sim, t) ? frame_ticks(&frame, useful_clock(sim, t, 0)) : -1;
    }
    return frame;
}

void frame_free(Frame *frame)
{
    free(frame->marking);
    free(frame->clocks);
    free(frame->groups.at);
    free(frame->first_groups);
    free(frame->bounds);
}
