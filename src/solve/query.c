/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/query.h"

const char *engine_name(Engine engine)
{
    static const char *const NAMES[ENGINES] = {"auto", "ip", "paper", "search"};
    return NAMES[engine];
}

bool engine_accepts(Engine engine, const Net *net, Rules rules, Text *error)
{
    const Features beyond_all = FEATURE_PRIORITY | FEATURE_STOPWATCH;
    if (net->features & beyond_all) {
        text_add(error, "no engine takes priorities or stopwatches, and this net has ");
        net_describe_feature(net, beyond_all, error);
        return FAIL(error, "; remove it, or step the net with `fire` and `run`");
    }
    if (engine != ENGINE_IP && engine != ENGINE_PAPER)
        return true;
    if (net->features & (FEATURE_SPECIAL_ARCS | FEATURE_UNSAFE)) {
        text_add(error,
                 "the integer programs take only safe nets with normal arcs, and this net has ");
        net_describe_feature(net, FEATURE_SPECIAL_ARCS | FEATURE_UNSAFE, error);
        return FAIL(error, "; `using search` takes it");
    }
    if (!rules.safe)
        return FAIL(error, "the integer programs need the safe rule, which is off; `set safe on`, "
                           "or `using search`");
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

Frame query_frame(const Query *query)
{
    return frame_new(query->from, query->dated ? time_sub(query->by, query->from->now) : TIME_ZERO);
}
