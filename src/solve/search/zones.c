/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/zones.h"

#include <stdlib.h>

#include "sim/eager.h"
#include "sim/timing.h"
#include "solve/search/frontier.h"
#include "solve/search/states.h"

enum { EFFORT_OF_AN_ARC = 8 };

typedef struct {
    Scoreboard *scores;
    bool eager;
    States states;
    Space *space;
    Estimator estimator;
    Frontier frontier;
    Effort allowed;
} Search;

static void offer_path(Search *search, IdSpan last)
{
    Schedule steps = states_path(&search->states, last);
    Schedule ordered = search->eager ? eager_order(&search->scores->structure->frame, &steps)
                                     : schedule_copy(&steps);
    Cost promised = extreme_cost(space_timer(search->space, search->space->firing, false));
    /* A run whose dates are too fine to count must not pass for no run. */
    if (promised < scoreboard_cutoff(search->scores) &&
        scoreboard_offer(search->scores, &ordered) > promised)
        search->scores->watch->stopped = STOP_LIMIT;
    search->space->horizon = scoreboard_cutoff(search->scores);
    schedule_free(&ordered);
    schedule_free(&steps);
}

/* The state is the space's `marking` and `next`. */
static void add_state(Search *search, IdSpan members)
{
    Scoreboard *scores = search->scores;
    CoverState state;
    if (states_is_new(&search->states, members, &state)) {
        Estimate estimate = estimate_state(&search->estimator, search->space);
        estimate.cost = MAX(
            estimate.cost, state.parent == NO_ID ? 0 : search->frontier.estimates.at[state.parent]);
        /* The depth keeps a sweep from going down for ever where firings take no time. */
        estimate.lateness += state.depth;
        search->states.spent += EFFORT_OF_AN_ARC * scores->structure->frame.net->arcs.count;
        if (estimate.cost < scoreboard_cutoff(scores) &&
            (!scores->steps || state.depth + estimate.steps <= scores->steps)) {
            states_add(&search->states, state);
            frontier_add(&search->frontier, estimate);
        }
    }
    states_restore(&search->states);
}

static void visit(void *context, IdSpan members)
{
    Search *search = context;
    Space *space = search->space;
    if (watch_stops_holding(space->watch,
                            states_bytes(&search->states) + frontier_bytes(&search->frontier)))
        return;
    if (rule_goal_holds(space->frame->net, search->scores->structure->goal, space->marking,
                        members))
        offer_path(search, members);
    else if (space_step(space, members, TIMER_EARLIEST, true))
        add_state(search, members);
}

static void hold(void *context, const Arc *arc)
{
    ((Search *)context)->scores->now.held_back = arc->transition + 1;
}

static bool is_closed(const void *context, Id state)
{
    return ((const Search *)context)->states.cover.states.at[state].closed;
}

static void expand(void *context, Id state)
{
    Search *search = context;
    states_enter(&search->states, state);
    search->space->horizon = scoreboard_cutoff(search->scores);
    states_expand(&search->states, (Visitor){visit, hold, search});
}

static bool work(void *state, Effort effort)
{
    Search *search = state;
    for (search->allowed += effort; search->states.spent < search->allowed &&
                                    !search->scores->watch->stopped &&
                                    !scoreboard_is_settled(search->scores);)
        frontier_advance(&search->frontier);
    watch_status(search->scores->watch, "%zu states", search->frontier.estimates.count);
    return true;
}

static void *begin(Scoreboard *scores, const Reduction *reduction)
{
    const Structure *structure = scores->structure;
    SpaceOptions options = {.kind = SPACE_ZONES,
                            .usable = reduction->usable,
                            .every = scores->steps || goal_counts_firings(structure->goal)};
    Search *search = NEW(Search, 1);
    *search = (Search){.scores = scores,
                       .eager = reduction->eager,
                       .states = states_new(scores, reduction, options, TIMER_EARLIEST),
                       .estimator = estimator_new(structure, reduction->usable, scores->watch),
                       .frontier = {scores, PROOF_ZONES, is_closed, expand, .context = search}};
    search->space = search->states.cover.space;
    if (space_start(search->space, TIMER_EARLIEST))
        add_state(search, (IdSpan){0});
    return search;
}

static void end(void *state)
{
    Search *search = state;
    frontier_free(&search->frontier);
    states_free(&search->states);
    estimator_free(&search->estimator);
    free(search);
}

const Method METHOD_ZONES = {.begin = begin, .work = work, .end = end};
