/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/derived/derived.h"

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
    Structure structure;
    Scoreboard scores;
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
    derived->structure = structure_new(&derived->query, watch);
    derived->scores = scoreboard_new(&derived->structure, 0, COST_NONE, watch);
    derived->turns = turns_new(&derived->scores, methods, 1);
    return derived;
}

bool derived_work(Derived *derived, Cost cutoff, Effort effort)
{
    derived->scores.ceiling = cutoff;
    return turns_resume(derived->turns, MAX(effort, 1U));
}

void derived_prepare(Derived *derived)
{
    turns_prepare(derived->turns);
}

bool derived_unfolds(Derived *derived, Cost cutoff)
{
    derived->scores.ceiling = cutoff;
    derived_prepare(derived);
    Obstacle obstacle = derived->scores.now.obstacle;
    return !obstacle || obstacle == OBSTACLE_UNREAL || derived->scores.now.best != COST_NONE;
}

const Scoreboard *derived_scoreboard(const Derived *derived)
{
    return &derived->scores;
}

void derived_free(Derived *derived)
{
    turns_free(derived->turns);
    scoreboard_free(&derived->scores);
    structure_free(&derived->structure);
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
