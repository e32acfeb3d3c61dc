/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/say.h"

#include "base/json.h"
#include "render/gantt.h"
#include "render/listing.h"
#include "render/style.h"
#include "shell/answers.h"

#include <inttypes.h>

enum { MOST_LISTED = 6 };

static void say_outlook(Call *call)
{
    Sim *sim = call->bench->sim;
    Text line = {0};
    size_t listed = 0;
    TransitionId t = sim_next_enabled(sim, 0);
    for (; t != NO_ID && listed < MOST_LISTED; t = sim_next_enabled(sim, t + 1), listed++) {
        Outlook outlook = explain_outlook(sim, t);
        text_printf(&line, PLAIN "%s%s %s", listed ? ", " : "", transition_shown(sim->net, t),
                    standing_style(outlook.standing));
        explain_briefly(sim, &outlook, &line);
    }
    if (listed)
        call_say(call, "  %s%s", line.chars, t == NO_ID ? "" : PLAIN ", …");
    text_set(&line, "");
    Ending ending = write_ending(call->bench, &line);
    if (ending)
        json_string(call->json, "dead_end", ending_name(ending));
    if (ending && !listed && sim_meets(sim, &call->bench->goal))
        call_say(call, "  nothing is enabled");
    else if (ending)
        call_say(call, "  %s", line.chars);
    text_free(&line);
}

void say_position(Call *call)
{
    const Workbench *bench = call->bench;
    const Sim *sim = bench->sim;
    IdSpan members = sim->cursor ? schedule_members(&sim->run, sim->cursor - 1) : (IdSpan){0};
    bool reached = sim_meets(sim, &bench->goal);
    Text move = {0};
    const Intervention *by_hand = schedule_intervention(&sim->run, sim->cursor - 1);
    if (by_hand)
        text_printf(&move, "%s now holds %" PRId64 ", by hand",
                    place_shown(sim->net, by_hand->place), by_hand->tokens);
    else
        text_add(&move, members.count ? "fired " : sim->cursor ? "waited" : "the initial state");
    members_write(sim->net, members, &move);
    call_say(call, STRONG "date %s" PLAIN ": %s" FAINT "  (move %zu of %zu)%s", TIME(sim->now),
             move.chars, sim->cursor, sim->run.steps.count, reached ? GOOD "  the goal holds" : "");
    say_outlook(call);
    call_json_position(call);
    text_free(&move);
}

void say_chart(Call *call, Chart chart, double cursor)
{
    GanttView view = gantt_whole(&chart, call_width(call) - 1);
    view.cursor = cursor;
    if (chart.lanes.count && time_compare(chart.start, chart.end) < 0) {
        text_add_char(call->out, '\n');
        gantt_axis(&view, "", call->out);
        gantt_rows(&chart, &view, 0, SIZE_MAX, call->out);
        Text legend = {0};
        gantt_legend(&chart, &legend);
        call_say(call, "%s", legend.chars);
        text_free(&legend);
    }
    chart_free(&chart);
}

static void say_queue(Call *call, const Sim *sim)
{
    TransitionId crowded = explain_queue(sim);
    if (crowded == NO_ID)
        return;
    call_say(call,
             WARN "Tokens queue for the one clock of %s; with `set servers many` each has its own.",
             transition_shown(sim->net, crowded));
    json_string(call->json, "queue", sim->net->transitions.at[crowded].is.name);
}

void say_schedule(Call *call, size_t most_steps)
{
    const Plan *plan = &call->bench->plan;
    if (plan->sim->run.steps.count == plan->start)
        return;
    say_queue(call, plan->sim);
    text_add_char(call->out, '\n');
    listing_moves(plan->sim->net, &plan->sim->run, plan->start, SIZE_MAX, most_steps,
                  call_width(call), call->out);
    say_chart(call, plan_chart(call->bench, plan),
              plan->start ? time_real(sim_date_at(plan->sim, plan->start)) : -1);
}

void say_run(Call *call, size_t most_moves)
{
    Workbench *bench = call->bench;
    Sim *sim = bench->sim;
    ChartRequest request = {
        0, sim->run.steps.count, workbench_resources(bench), bench->lanes, false, NULL};
    say_queue(call, sim);
    text_add_char(call->out, '\n');
    listing_moves(sim->net, &sim->run, 0, sim->cursor, most_moves, call_width(call), call->out);
    say_chart(call, chart_build(sim, &request), time_real(sim->now));
}

void say_verdict(Call *call)
{
    for (const char *line = call->bench->plan.verdict.chars; *line; line = line_at(line, 1))
        call_say(call, "%.*s", (int)strcspn(line, "\n"), line);
}

Ending write_ending(const Workbench *bench, Text *out)
{
    static const char *const LINES[ENDINGS] = {"", "deadlock: nothing can fire",
                                               "time-lock: nothing can fire, and time cannot pass",
                                               "everything has expired"};
    Ending ending = workbench_ending(bench);
    text_printf(out, "%s%s", ending ? BAD : "", LINES[ending]);
    return ending;
}

bool say_enabled(Call *call, bool fully)
{
    Sim *sim = call->bench->sim;
    Text line = {0};
    Watch watch = workbench_patience(call->bench);
    size_t number = 0;
    json_open(call->json, "enabled", '[');
    for (TransitionId t = sim_next_enabled(sim, 0); t != NO_ID && !watch_stops(&watch);
         t = sim_next_enabled(sim, t + 1)) {
        Outlook outlook = explain_outlook(sim, t);
        text_set(&line, "");
        if (fully)
            explain_transition(sim, t, &line);
        else
            explain_briefly(sim, &outlook, &line);
        call_say(call, FAINT "%3zu  " PLAIN "%s%s%s%s", ++number,
                 fully ? "" : transition_shown(sim->net, t), fully ? "" : "  ",
                 fully ? "" : standing_style(outlook.standing), line.chars);
        json_open(call->json, NULL, '{');
        json_string(call->json, "name", sim->net->transitions.at[t].is.name);
        json_string(call->json, "standing", standing_name(outlook.standing));
        json_string(call->json, "reason", line.chars);
        json_close(call->json, '}');
    }
    json_close(call->json, ']');
    call_finish_watch(&watch);
    text_free(&line);
    call_say(call, number ? FAINT
                       "`fire N` fires one; `why T` also explains those that are not enabled."
                          : "No transition is enabled; `why T` says what one lacks.");
    return true;
}

void say_if_stale(Call *call)
{
    if (plan_is_stale(call->bench))
        text_add(&call->reply->warnings,
                 "the schedule is stale: the net has changed since it was found\n");
}
