/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/absence.h"

#include <stdlib.h>

#include "solve/search/states.h"
#include "solve/search/stubborn.h"

/* Past so many states, a search without time goes depth first, which meets a far goal sooner. */
enum { MOST_BY_BREADTH = 20000 };

typedef struct {
    Scoreboard *scores;
    States states;
    Stubborn *stubborn; /* NULL where time or steps make every order matter */
    IdList open;
    size_t first; /* of those */
    bool met_goal;
    Effort allowed;
} Survey;

static void add_state(Survey *survey, IdSpan members)
{
    CoverState state;
    if (states_is_new(&survey->states, members, &state)) {
        PUSH(survey->open, (Id)survey->states.cover.states.count);
        states_add(&survey->states, state);
    }
    states_restore(&survey->states);
}

static void visit(void *context, IdSpan members)
{
    Survey *survey = context;
    Space *space = survey->states.cover.space;
    if (survey->met_goal || watch_stops_holding(space->watch, states_bytes(&survey->states)))
        return;
    survey->met_goal = rule_goal_holds(space->frame->net, survey->scores->structure->goal,
                                       space->marking, members);
    if (survey->met_goal) {
        Schedule steps = states_path(&survey->states, members);
        scoreboard_offer_order(survey->scores, &steps);
        schedule_free(&steps);
    } else if (space_step(space, members, TIMER_NONE, false)) {
        add_state(survey, members);
    }
}

static void hold(void *context, const Arc *arc)
{
    ((Survey *)context)->scores->now.held_back = arc->transition + 1;
}

static bool work(void *state, Effort effort)
{
    Survey *survey = state;
    States *states = &survey->states;
    Watch *watch = survey->scores->watch;
    if (survey->scores->now.best != COST_NONE)
        return false;
    for (survey->allowed += effort; states->spent < survey->allowed &&
                                    survey->first < survey->open.count && !survey->met_goal &&
                                    !watch->stopped;) {
        bool dives = survey->stubborn && states->cover.states.count > MOST_BY_BREADTH;
        Id next = dives ? POP(survey->open) : survey->open.at[survey->first++];
        if (states->cover.states.at[next].closed)
            continue;
        states_enter(states, next);
        if (survey->stubborn)
            states->spent += stubborn_choose(survey->stubborn, states->cover.space->marking);
        states_expand(states, (Visitor){visit, hold, survey});
    }
    if (survey->first == survey->open.count && !survey->met_goal && !watch->stopped)
        scoreboard_refute(survey->scores, PROOF_STATES);
    watch_status(watch, "%zu states", states->cover.states.count);
    return !survey->met_goal;
}

static void *begin(Scoreboard *scores, const Reduction *reduction)
{
    const Structure *structure = scores->structure;
    if (!structure_uses(structure, SHORTCUT_ABSENCE) ||
        !structure_uses(structure, SHORTCUT_DOMINANCE) || scores->now.best != COST_NONE ||
        scores->steps || (structure->frame.net->features & FEATURE_STOPWATCH))
        return NULL;
    Survey *survey = NEW(Survey, 1);
    /* Where firing early is sound, time forbids no order. */
    bool untimed = reduction->eager || !(structure->frame.net->features & FEATURE_TIME);
    *survey = (Survey){.scores = scores,
                       .stubborn = untimed ? stubborn_new(structure, reduction->usable) : NULL};
    survey->states =
        states_new(scores, reduction,
                   (SpaceOptions){.kind = untimed ? SPACE_MARKINGS : SPACE_ZONES,
                                  .usable = survey->stubborn ? stubborn_set(survey->stubborn)
                                                             : reduction->usable,
                                  .every = goal_counts_firings(structure->goal)},
                   TIMER_NONE);
    if (space_start(survey->states.cover.space, TIMER_NONE))
        add_state(survey, (IdSpan){0});
    return survey;
}

static void end(void *state)
{
    Survey *survey = state;
    states_free(&survey->states);
    stubborn_free(survey->stubborn);
    free(survey->open.at);
    free(survey);
}

const Method METHOD_ABSENCE = {.begin = begin, .work = work, .end = end};
