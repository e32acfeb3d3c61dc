/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/query.h"

#include "base/limits.h"

const char *query_aim(const Query *query)
{
    return query->negated ? "breaking it" : "the goal";
}

const char *const ENGINE_NAMES[ENGINES + 1] = {"auto", "ip", "paper", "search", NULL};

const char *engine_name(Engine engine)
{
    return ENGINE_NAMES[engine];
}

bool engine_accepts(Engine engine, const Net *net, Rules rules, Text *error)
{
    Features refused =
        FEATURE_PRIORITY |
        (engine == ENGINE_IP ? FEATURE_STOPWATCH : FEATURE_SPECIAL_ARCS | FEATURE_UNSAFE);
    if (engine != ENGINE_IP && engine != ENGINE_PAPER)
        return true;
    if (net->features & refused) {
        text_add(
            error,
            engine == ENGINE_IP
                ? "the integer programs take no priorities or stopwatches, and this net has "
                : "the paper's program takes only safe nets with normal arcs, and this net has ");
        net_describe_feature(net, refused, error);
        return FAIL(error, "; `using %s` takes it",
                    net->features & FEATURE_PREEMPTION ? "search" : "ip");
    }
    if (engine == ENGINE_PAPER && !rules.safe)
        return FAIL(
            error,
            "the paper's program needs the safe rule, which is off; `set safe on`, or `using ip`");
    return engine == ENGINE_IP || !rules.strong ||
           FAIL(error, "the paper's program is for weak semantics, and they are strong; `set "
                       "semantics weak`, or `using ip`");
}

bool query_date_is_usable(const Query *query, Text *error)
{
    if (!query->dated)
        return true;
    if (time_compare(query->by, query->from->now) < 0)
        return FAIL(error, "the date %s is past: it is now %s; name a later one", TIME(query->by),
                    TIME(query->from->now));
    return sim_can_count(query->from, query->by) ||
           FAIL(error,
                "the date %s is too large or too fine to count exactly beside this net's bounds; "
                "round it",
                TIME(query->by));
}

/* With stopwatches the best date can be a fraction of every bound. Polyhedra do not mind large
 * numbers, so the tick is cut into as many parts as there is room for. */
Frame query_frame(const Query *query)
{
    static const int64_t PARTS[] = {720720 * INT64_C(144), 720720, 2520, 12};
    const Net *net = query->from->net;
    Time delay = query->dated ? time_sub(query->by, query->from->now) : TIME_ZERO;
    Frame frame = frame_new(query->from, delay);
    Ticks largest = frame_ticks(&frame, time_max(time_max(net->largest_bound, query->from->now),
                                                 time_max(delay, time_whole(1))));
    for (size_t i = 0; (net->features & FEATURE_STOPWATCH) && i < COUNT_OF(PARTS); i++) {
        if (largest > LIMIT_BOUND / PARTS[i])
            continue;
        Time tick = time_div(frame.tick, time_whole(PARTS[i]));
        frame_free(&frame);
        return frame_new(query->from, tick);
    }
    return frame;
}
