/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/ending.h"

#include "sim/explain.h"
#include "sim/steps.h"

enum { NAMED_OBSTACLES = 2 };

const char *ending_name(Ending ending)
{
    static const char *const NAMES[ENDINGS] = {"none", "deadlock", "time-lock", "expired"};
    return NAMES[ending];
}

typedef struct {
    Sim *sim;
    IdList *best;
    Time date;
    bool expired; /* the marking allows a step that comes too late */
} Soonest;

/* The simulator judges each step, so the finder fires only those that it must see to extend. */
static bool consider(void *context, IdSpan members)
{
    Soonest *soonest = context;
    Sim *sim = soonest->sim;
    Refusal refusal, untimed;
    Time date = sim_first_chance(sim, members);
    if (soonest->best->count && time_compare(date, soonest->date) >= 0)
        return false;
    if (!sim_allows(sim, date, members, &refusal)) {
        bool late = refusal.cause == REFUSED_EXPIRED &&
                    sim->clocks[refusal.transition].state == CLOCK_RUNNING;
        bool allowed = late && stepper_allows(&sim->stepper, sim->marking, members, &untimed);
        soonest->expired |= allowed;
        return refusal.cause == REFUSED_UNSAFE || (late && !soonest->expired);
    }
    soonest->best->count = 0;
    soonest->date = date;
    EACH (const Id, member, members)
        PUSH(*soonest->best, *member);
    return false;
}

static void ignore(void *context, IdSpan members)
{
    (void)context, (void)members;
}

static Soonest find_soonest(Sim *sim, Watch *watch, IdList *members)
{
    Soonest soonest = {.sim = sim, .best = members};
    StepFinder finder = {.stepper = stepper_new(sim->net, sim->rules),
                         .admits = consider,
                         .visit = ignore,
                         .context = &soonest,
                         .watch = watch};
    Tokens *marking = COPY(Tokens, sim->marking, sim->net->places.count);
    steps_visit(&finder, marking);
    steps_free(&finder);
    free(marking);
    return soonest;
}

bool ending_next_step(Sim *sim, Watch *watch, IdList *members, Time *date)
{
    *date = find_soonest(sim, watch, members).date;
    return members->count > 0;
}

static bool can_fire_alone(Sim *sim, TransitionId transition)
{
    Refusal refusal;
    IdSpan alone = {&transition, 1};
    return sim_allows(sim, sim_first_chance(sim, alone), alone, &refusal) ||
           refusal.cause == REFUSED_PRECISION || refusal.cause == REFUSED_LONG;
}

Ending ending_of(Sim *sim, Watch *watch)
{
    TransitionId urgent = sim_most_urgent(sim);
    if (urgent != NO_ID && can_fire_alone(sim, urgent))
        return ENDING_NONE;
    for (TransitionId t = sim_next_enabled(sim, 0); t != NO_ID; t = sim_next_enabled(sim, t + 1))
        if (can_fire_alone(sim, t) || watch_stops(watch))
            return ENDING_NONE;
    IdList members = {0};
    bool expired = find_soonest(sim, watch, &members).expired;
    free(members.at);
    return members.count || watch->stopped ? ENDING_NONE
           : urgent != NO_ID               ? ENDING_TIME_LOCK
           : expired                       ? ENDING_EXPIRED
                                           : ENDING_DEADLOCK;
}

/* Transitions that have some of their tokens show who waits for whom. */
static void name_obstacles(Sim *sim, bool enabled_only, Text *out)
{
    const Net *net = sim->net;
    size_t named = 0;
    for (TransitionId t = 0; t < net->transitions.count && named < NAMED_OBSTACLES; t++) {
        ArcSpan inputs = net_inputs(net, t);
        bool begun = !inputs.count;
        EACH (const Arc, arc, inputs)
            begun |= sim->marking[arc->place] > 0;
        if (!begun || (enabled_only && sim->clocks[t].state == CLOCK_OFF))
            continue;
        Outlook outlook = explain_outlook(sim, t);
        text_printf(out, "%s %s %s", named++ ? "," : ":", transition_shown(net, t),
                    outlook.standing == STANDING_HELD ? "is " : "");
        explain_briefly(sim, &outlook, out);
    }
}

void ending_explain(Sim *sim, Ending ending, Text *out)
{
    TransitionId due = sim_most_urgent(sim);
    if (ending == ENDING_TIME_LOCK && due != NO_ID) {
        text_printf(out, "time stops at date %s, where %s is due and nothing can fire; ",
                    TIME(sim_window(sim, due).high), transition_shown(sim->net, due));
        Refusal refusal;
        if (stepper_allows(&sim->stepper, sim->marking, (IdSpan){&due, 1}, &refusal))
            explain_transition(sim, due, out);
        else
            explain_refusal(sim, &refusal, out);
        return;
    }
    text_add(out, ending == ENDING_EXPIRED ? "everything has expired, with "
                                           : "nothing can fire, with ");
    marking_write(sim->net, sim->marking, out);
    name_obstacles(sim, sim_next_enabled(sim, 0) != NO_ID, out);
}
