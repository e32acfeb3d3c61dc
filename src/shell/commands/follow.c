/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Walking the runs that answers come with. */
#include "shell/commands.h"

#include "base/json.h"
#include "base/limits.h"
#include "render/style.h"
#include "shell/answers.h"
#include "shell/say.h"
#include "sim/critical.h"
#include "sim/timing.h"
#include "space/dating.h"

static bool follow_finding(Call *call, int64_t number)
{
    Workbench *bench = call->bench;
    size_t count =
        bench->checkup_revision == bench->document.revision ? bench->checkup.findings.count : 0;

    for (size_t i = 0; !number && i < count; i++)
        number = bench->checkup.findings.at[i].has_run ? (int64_t)i + 1 : 0;
    if (!number || (size_t)number > count)
        return FAIL(call->error,
                    "there is no such finding with a run for the net as it is; `check` lists them");
    const Finding *finding = &bench->checkup.findings.at[number - 1];
    workbench_light_finding(bench, finding);
    if (!finding->has_run)
        return FAIL(call->error, "that finding has no run to follow, but the drawing now marks its "
                                 "nodes; choose one that `check` shows with a run");
    if (!workbench_take_run(bench, &finding->run, 0, call->error))
        return false;
    bench->following = false;
    call_say(call, "following the run to finding %zu (%s): %zu move%s; `forward` walks it",
             (size_t)number, finding_name(finding->kind), PLURAL(finding->run.steps.count));
    return true;
}

static bool follow_schedule(Call *call)
{
    Workbench *bench = call->bench;
    const Plan *plan = &bench->plan;
    if (!plan_has_schedule(bench))
        return FAIL(call->error, "there is no schedule to follow; `reach` finds one");
    Schedule moves = schedule_translate(&plan->sim->run, plan->sim->net, workbench_net(bench));
    Text why = {0};
    bool done = moves.steps.count == plan->sim->run.steps.count
                    ? workbench_take_run(bench, &moves, plan->start, &why)
                    : FAIL(&why, "it needs a node that is gone");
    if (!done)
        text_printf(call->error, "the schedule is stale (%s); `reach` solves again", why.chars);
    if (done && plan_is_stale(bench))
        text_add(
            &call->reply->warnings,
            "the schedule is stale: it is still a legal run, but may no longer be the fastest\n");
    if (done)
        call_say(call, "following the schedule: %zu move%s, up to date %s; `forward` walks it",
                 PLURAL(moves.steps.count - plan->start), TIME(schedule_end(&moves)));
    bench->following |= done;
    schedule_free(&moves);
    text_free(&why);
    return done;
}

static bool follow_class(Call *call)
{
    int64_t number = 0;
    if (!scan_count(&call->in, "a class's number", &number) || !call_ends(call) ||
        !call_needs_net(call))
        return false;
    const Graph *graph = require_graph(call);
    if (!require_class(call, graph, number))
        return false;
    Schedule steps = {0};
    Extreme last;
    Watch watch = workbench_watch(call->bench, call->bench->timeout);
    graph_path(graph, (Id)number, &steps);
    bool done = (dating_earliest(&graph->frame, &steps, &(TimingOptions){.watch = &watch}, &last) ||
                 FAIL(call->error, "no dates were found for the way to that state; `explore` "
                                   "without `untimed` keeps to the intervals")) &&
                workbench_take_run(call->bench, &steps, steps.steps.count, call->error);
    call_finish_watch(&watch);
    call->bench->following &= !done;
    if (done)
        say_position(call);
    schedule_free(&steps);
    return done;
}

static bool run_follow(Call *call)
{
    int64_t number = 0;
    if (scan_keyword(&call->in, "class"))
        return follow_class(call);
    if ((scan_peek(&call->in) &&
         !call_number(call, "a finding's number", 1, LIMIT_STEPS, &number)) ||
        !call_ends(call))
        return false;
    if (!(number || call->bench->subject == SUBJECT_FINDINGS ? follow_finding(call, number)
                                                             : follow_schedule(call)))
        return false;
    call_json_position(call);
    return true;
}

const Command COMMAND_FOLLOW = {
    "follow",
    "[N | class N]",
    "make the run of the last answer, or of a finding, the future",
    "N is the number that `check` gave the finding. Then `forward` and `back` walk the run. With "
    "`class` it goes to one of the `classes`.",
    "follow",
    run_follow,
    0};
