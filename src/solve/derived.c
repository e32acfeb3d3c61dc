/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/derived.h"

#include <inttypes.h>
#include <stdlib.h>

#include "format/tina_read.h"
#include "net/goal_read.h"
#include "solve/turns.h"

struct Derived {
    Source source;
    Goal goal;
    Sim *sim;
    Query query;
    Problem problem;
    Quest quest;
    Turns *turns;
};

Derived *derived_new(const char *text, const char *goal, Rules rules, const Method *const *methods,
                     Watch *watch)
{
    Derived *derived = NEW(Derived, 1);
    Text ignored = {0};
    bool read = source_read(&derived->source, NULL, text, NULL, &ignored);
    if (read && !(read = goal_parse(&derived->goal, goal, derived->source.net, &ignored)))
        source_free(&derived->source);
    text_free(&ignored);
    if (!read) {
        free(derived);
        return NULL;
    }
    derived->sim = sim_new(derived->source.net, rules);
    /* Naming the date 1 keeps the tick at 1. */
    derived->query =
        (Query){.from = derived->sim, .goal = &derived->goal, .dated = true, .by = time_whole(1)};
    derived->problem = problem_new(&derived->query, watch);
    derived->quest = quest_new(&derived->problem, 0, COST_NONE, watch);
    derived->turns = turns_new(&derived->quest, methods, 1);
    return derived;
}

bool derived_work(Derived *derived, Cost cutoff, Effort effort)
{
    derived->quest.ceiling = cutoff;
    return turns_play(derived->turns, MAX(effort, 1U));
}

const Quest *derived_quest(const Derived *derived)
{
    return &derived->quest;
}

void derived_free(Derived *derived)
{
    turns_free(derived->turns);
    quest_free(&derived->quest);
    problem_free(&derived->problem);
    sim_free(derived->sim);
    goal_free(&derived->goal);
    source_free(&derived->source);
    free(derived);
}

void derived_write_interval(Bounds bounds, Text *out)
{
    text_printf(out, " %c%" PRId64 ",", bounds.low_open ? ']' : '[', bounds.low);
    if (bounds.high == TICKS_NEVER)
        text_add(out, "w[");
    else
        text_printf(out, "%" PRId64 "%c", bounds.high, bounds.high_open ? '[' : ']');
}
