/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which firings set a schedule's duration, and how much room the others have. */
#include "shell/commands.h"

#include "base/json.h"
#include "base/unicode.h"
#include "render/style.h"
#include "shell/answers.h"
#include "shell/say.h"
#include "sim/critical.h"
#include "sim/slack.h"

static void say_link(Call *call, const Sim *sim, const ChainLink *link, int name_width)
{
    TransitionId t = sim->run.fired.at[link->firing];
    const Transition *transition = &sim->net->transitions.at[t];
    Time date = sim->run.steps.at[link->step].date;
    text_printf(call->out, "%s%7s  %7s  %s%*s  %s%s\n", link->share.num ? "" : FAINT, TIME(date),
                link->share.num ? TIME(link->share) : "", transition->is.shown,
                MAX(0, name_width - string_width(transition->is.shown)), "",
                INTERVAL(transition->interval),
                link->tight ? "" : "  later than its lower bound: it waits for another firing");
    json_open(call->json, NULL, '{');
    json_string(call->json, "transition", transition->is.name);
    json_time(call->json, "enabled", link->enabled);
    json_time(call->json, "date", date);
    json_time(call->json, "adds", link->share);
    json_close(call->json, '}');
}

static bool run_critical(Call *call)
{
    const Workbench *bench = call->bench;
    if (!call_ends(call))
        return false;
    bool of_schedule = plan_has_schedule(bench);
    const Sim *sim = of_schedule ? bench->plan.sim : bench->sim;
    Chain chain = critical_chain(sim);
    if (!chain.count)
        return FAIL(call->error, "there is no firing to explain; `reach` finds a schedule");
    const ChainLink *longest = chain.at;
    int name_width = string_width("fires");
    EACH (const ChainLink, link, chain) {
        name_width = MAX(name_width,
                         string_width(transition_shown(sim->net, sim->run.fired.at[link->firing])));
        if (link->tight && (!longest->tight || time_compare(link->share, longest->share) > 0))
            longest = link;
    }
    if (of_schedule)
        say_if_stale(call);
    call_say(call,
             "This chain sets the duration %s of the %s: each firing waits for the one above.",
             TIME(sim->run.steps.at[LAST(chain).step].date), of_schedule ? "schedule" : "run");
    text_printf(call->out, FAINT "%7s  %7s  %-*s  interval\n", "date", "adds", name_width, "fires");
    json_open(call->json, "chain", '[');
    EACH (const ChainLink, link, chain)
        say_link(call, sim, link, name_width);
    json_close(call->json, ']');
    if (longest->tight && longest->share.num)
        call_say(call,
                 "The largest share is that of " STRONG "%s" PLAIN
                 ". Lowering a lower bound here helps until another chain takes over.",
                 transition_shown(sim->net, sim->run.fired.at[longest->firing]));
    free(chain.at);
    return true;
}

const Command COMMAND_CRITICAL = {
    "critical",
    "",
    "the chain of firings that sets the duration",
    "It explains the schedule, or the run if there is none. The timeline draws the chain solid.",
    "critical",
    run_critical,
    0};

enum { MOST_SLACKS_LISTED = 60 };

/* A firing that takes no time is listed only if all are such. */
static void say_slacks(Call *call, const Plan *plan)
{
    const Sim *sim = plan->sim;
    size_t listed = 0;
    bool timed = false;
    EACH (const Id, t, sim->run.fired)
        timed |= sim->net->transitions.at[*t].interval.low.num > 0;
    text_printf(call->out, "\n" FAINT "%8s%8s  fires\n", "date", "slack");
    json_open(call->json, "slack", '[');
    for (size_t step = plan->start; step < sim->run.steps.count; step++)
        for (size_t i = 0; i < schedule_members(&sim->run, step).count; i++) {
            size_t firing = sim->run.steps.at[step].first + i;
            const Transition *transition = &sim->net->transitions.at[sim->run.fired.at[firing]];
            Time date = sim->run.steps.at[step].date, slack = plan->slack[firing];
            json_open(call->json, NULL, '{');
            json_string(call->json, "transition", transition->is.name);
            json_time(call->json, "date", date);
            json_time(call->json, "slack", slack);
            json_close(call->json, '}');
            if ((transition->interval.low.num || !timed) && listed++ < MOST_SLACKS_LISTED)
                text_printf(call->out, "%s %7s %7s  %s " FAINT "%s\n", slack.num ? "" : STRONG,
                            TIME(date), TIME(slack), transition->is.shown,
                            INTERVAL(transition->interval));
        }
    json_close(call->json, ']');
    if (listed > MOST_SLACKS_LISTED)
        text_printf(call->out, FAINT "%18s… %zu more; --json has them all\n", "",
                    listed - MOST_SLACKS_LISTED);
}

static bool run_slack(Call *call)
{
    Workbench *bench = call->bench;
    Plan *plan = &bench->plan;
    Time timeout;
    if (!call_timeout(call, &timeout, NULL))
        return false;
    if (!plan->has_run || plan->asked > ASKED_ALWAYS || plan->sim->run.steps.count == plan->start)
        return FAIL(call->error, "there is no schedule; `reach` finds one");
    Watch watch = workbench_watch(bench, timeout);
    if (!plan->slack)
        plan->slack = slack_find(plan->sim, plan->start, &plan->goal, &watch, call->error);
    call_finish_watch(&watch);
    if (!plan->slack)
        return watch.stopped && FAIL(call->error, "stopped by %s; `timeout S` gives it longer",
                                     stop_cause_text(watch.stopped));
    say_if_stale(call);
    plan->serial = bench->commands_run + 1;
    bench->subject = SUBJECT_SCHEDULE;
    bench->compared = 0;
    call_say(call, "Any one firing could take its slack longer, and the end would stay at %s.",
             TIME(plan->answer.duration));
    say_slacks(call, plan);
    say_chart(call, plan_chart(bench, plan), -1);
    return true;
}

const Command COMMAND_SLACK = {
    "slack",
    "[timeout S]",
    "how much longer each firing of the schedule could take",
    "Its interval is shifted, and firings that share tokens keep their order. Along a chain, slack "
    "is shared: what one uses, the others lose. The timeline then shows it. Priorities and "
    "stopwatches are refused.",
    "slack",
    run_slack,
    0};
