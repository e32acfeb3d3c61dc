/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/critical.h"

static ChainLink link_at(const Sim *sim, size_t step, size_t firing)
{
    Interval interval = sim->net->transitions.at[sim->run.fired.at[firing]].interval;
    Time enabled = sim_date_at(sim, sim->enabled_since.at[firing]);
    Time slack = time_sub(time_sub(sim->run.steps.at[step].date, enabled), interval.low);
    /* Just past an open bound is as early as can be. */
    bool tight = interval.low_open ? time_compare(slack, (Time){1, sim->net->denominator}) < 0
                                   : slack.num == 0;
    return (ChainLink){step, firing, enabled, TIME_ZERO, tight};
}

static bool can_enable(const Net *net, TransitionId cause, TransitionId effect)
{
    ArcSpan guards = net_guards(net, effect);
    EACH (const Arc, arc, guards) {
        bool empties = net_weight(net, cause, ARC_INPUT, arc->place) ||
                       net_weight(net, cause, ARC_RESET, arc->place);
        if (arc->kind == ARC_INHIBITOR ? empties
                                       : net_weight(net, cause, ARC_OUTPUT, arc->place) > 0)
            return true;
    }
    return cause == effect;
}

static bool find_enabler(const Sim *sim, const ChainLink *link, ChainLink *cause)
{
    size_t since = sim->enabled_since.at[link->firing];
    if (!since)
        return false;
    size_t first = sim->run.steps.at[since - 1].first,
           end = MIN(first + schedule_members(&sim->run, since - 1).count, link->firing);
    bool found = false;
    for (size_t firing = first; firing < end && !(found && cause->tight); firing++)
        if (can_enable(sim->net, sim->run.fired.at[firing], sim->run.fired.at[link->firing])) {
            *cause = link_at(sim, since - 1, firing);
            found = true;
        }
    return found;
}

/* A firing that came later than it might was kept back by one of the same date that could not be
 * earlier: through the safe rule, or to share its step. */
static bool find_companion(const Sim *sim, const ChainLink *link, ChainLink *cause)
{
    Time date = sim->run.steps.at[link->step].date;
    for (size_t step = link->step + 1;
         step-- > 0 && !time_compare(sim->run.steps.at[step].date, date);)
        for (size_t i = 0; i < schedule_members(&sim->run, step).count; i++) {
            *cause = link_at(sim, step, sim->run.steps.at[step].first + i);
            if (cause->tight && time_compare(cause->enabled, date) < 0)
                return true;
        }
    return false;
}

Chain critical_chain(const Sim *sim)
{
    Chain chain = {0};
    size_t last = sim->cursor;
    while (last > 0 && !schedule_members(&sim->run, last - 1).count)
        last--;
    if (!last)
        return chain;
    ChainLink link = link_at(sim, last - 1, sim->run.steps.at[last - 1].first), cause = link;
    for (size_t i = 1; !link.tight && i < schedule_members(&sim->run, last - 1).count; i++)
        link = link_at(sim, last - 1, link.firing + 1);
    for (bool goes_on = true; goes_on; link = cause) {
        goes_on =
            (!link.tight && find_companion(sim, &link, &cause)) || find_enabler(sim, &link, &cause);
        link.share = time_sub(sim->run.steps.at[link.step].date,
                              goes_on ? sim->run.steps.at[cause.step].date : TIME_ZERO);
        PUSH(chain, link);
    }
    REVERSE(ChainLink, chain);
    return chain;
}
