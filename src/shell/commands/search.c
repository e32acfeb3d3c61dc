/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Asking for the fastest run, and reading the answer. */
#include "shell/commands.h"

#include "base/json.h"
#include "base/limits.h"
#include "net/goal_read.h"
#include "render/data.h"
#include "render/listing.h"
#include "render/style.h"
#include "sim/critical.h"

enum { MOST_STEPS_LISTED = 30 };

typedef struct {
    Call *call;
    Question *question;
} Reading;

/* Takes no word unless it is an option. */
static bool read_option(Call *call, Question *question)
{
    Query *query = &question->query;
    if (scan_keyword(&call->in, "steps")) {
        int64_t steps = 0;
        bool valid = call_number(call, "a number of steps", 1, LIMIT_STEPS, &steps);
        query->steps = (size_t)steps;
        return valid;
    }
    if (scan_keyword(&call->in, "using")) {
        const char *names[ENGINES + 1] = {0};
        int engine = 0;
        for (Engine known = 0; known < ENGINES; known++)
            names[known] = engine_name(known);
        bool valid = call_choice(call, names, &engine);
        query->engine = (Engine)engine;
        if (valid && net_find(workbench_net(call->bench), NODE_PLACE, "alone") == NO_ID &&
            scan_keyword(&call->in, "alone"))
            query->disabled = SHORTCUT_HINTS;
        return valid;
    }
    if (scan_keyword(&call->in, "by"))
        return query->dated = scan_time(&call->in, "a date", &query->by);
    if (scan_keyword(&call->in, "from"))
        return (question->from_here = scan_keyword(&call->in, "here")) ||
               scan_expected(&call->in, "`here` after `from`");
    if (scan_keyword(&call->in, "timeout"))
        return call_seconds(call, &question->timeout);
    return true;
}

static Aside read_aside(void *context, bool begun)
{
    (void)begun;
    const Reading *reading = context;
    size_t at = reading->call->in.at;
    return !read_option(reading->call, reading->question) ? ASIDE_FAILED
           : reading->call->in.at > at                    ? ASIDE_TAKEN
                                                          : ASIDE_NONE;
}

bool read_question(Call *call, const Goal *fallback, Question *question)
{
    *question = (Question){.query.goal = &question->goal, .timeout = call->bench->timeout};
    if (!call_needs_net(call))
        return false;
    if (!goal_scan(&question->goal, &call->in, workbench_net(call->bench),
                   &(Asides){read_aside, &(Reading){call, question}}))
        return false;
    if (!goal_is_set(&question->goal))
        question->goal = goal_copy(fallback);
    return goal_is_set(&question->goal) || FAIL(call->error,
                                                "there is no goal; name the places to mark, as in "
                                                "`%s PLACE`, or save them with `goal`",
                                                COMMAND_REACH.name);
}

static const char *proof_name(Proof proof)
{
    static const char *const NAMES[] = {
        "none", "structure", "state equation", "task scheduling", "zones", "integer program"};
    return NAMES[proof];
}

void json_answer(Text *json, const Plan *plan)
{
    const Answer *answer = &plan->answer;
    json_string(json, "status", status_name(answer->status));
    if (answer_has_run(answer))
        json_time(json, "duration", answer->duration);
    if (answer->standings.bound != COST_NONE)
        json_time(json, "lower_bound", answer->lower_bound);
    if (answer_has_run(answer))
        json_bool(json, "attained", answer->attained);
    json_string(json, "engine", engine_name(answer->standings.engine));
    if (answer_has_run(answer))
        data_json_moves(json, "schedule", plan->sim->net, &answer->schedule);
    json_string(json, "proof", proof_name(answer->standings.proof));
    json_bool(json, "exact", answer_is_exact(answer));
    json_time(json, "start", sim_date_at(plan->sim, plan->start));
    if (plan->steps)
        json_number(json, "steps", (int64_t)plan->steps);
    if (answer->standings.within && answer->status != STATUS_OPTIMAL)
        json_number(json, "fastest_within", (int64_t)answer->standings.within);
    if (answer->reason.length)
        json_string(json, "reason", answer->reason.chars);
    data_json_rules(json, plan->sim->rules);
}

static void write_limits(const Plan *plan, Text *out)
{
    if (plan->steps)
        text_printf(out, " of at most %zu step%s", PLURAL(plan->steps));
    if (plan->start)
        text_add(out, " from here");
}

static void write_run_verdict(const Plan *plan, Text *out)
{
    const Answer *answer = &plan->answer;
    text_printf(out, "%s%s", answer->attained ? "" : "just over ", TIME(answer->duration));
    if (plan->start)
        text_printf(out, PLAIN " (%s from here)",
                    TIME(time_sub(answer->duration, sim_date_at(plan->sim, plan->start))));
    if (!answer->schedule.steps.count) {
        text_add(out, PLAIN ". The goal already holds.");
        return;
    }
    text_printf(out, PLAIN ", in %zu step%s. ", PLURAL(answer->schedule.steps.count));
    if (answer->status == STATUS_OPTIMAL) {
        text_add(out, "No run");
        write_limits(plan, out);
        text_add(out, answer->attained
                          ? " is faster."
                          : " attains that limit, because of an open bound; this one comes close.");
        return;
    }
    if (answer->standings.within)
        text_printf(out, "It is the fastest within %zu steps. ", answer->standings.within);
    text_printf(out, "No run ends before %s (gap %.1f%%).", TIME(answer->lower_bound),
                answer_gap(answer));
}

static void write_verdict(const Plan *plan, Text *out)
{
    const Answer *answer = &plan->answer;
    text_printf(out, "%s%s: " STRONG,
                answer->status == STATUS_OPTIMAL                             ? GOOD
                : answer_has_run(answer) || answer->status == STATUS_UNKNOWN ? WARN
                                                                             : BAD,
                status_name(answer->status));
    if (answer_has_run(answer)) {
        write_run_verdict(plan, out);
    } else if (answer->status == STATUS_UNKNOWN) {
        text_add(out, PLAIN "neither a run nor a proof. ");
        if (answer->standings.within)
            text_printf(out, "No run has %zu steps or fewer. ", answer->standings.within);
        text_printf(out, "None ends before %s.", TIME(answer->lower_bound));
    } else {
        text_add(out, PLAIN "no run");
        if (answer->status == STATUS_NONE)
            write_limits(plan, out);
        text_printf(out, "%s reaches the goal",
                    answer->status == STATUS_UNREACHABLE && plan->start ? " from here" : "");
        if (answer->status == STATUS_NONE && plan->dated)
            text_printf(out, " by date %s", TIME(plan->by));
        text_add(out,
                 answer->status == STATUS_NONE ? ". Without that limit there may be one." : ".");
    }
}

void say_verdict(Call *call)
{
    const Plan *plan = &call->bench->plan;
    const Answer *answer = &plan->answer;
    bool proved = answer->status != STATUS_FEASIBLE && answer->status != STATUS_UNKNOWN;
    Text line = {0};
    write_verdict(plan, &line);
    call_say(call, "%s", line.chars);
    if (answer->reason.length &&
        (!proved || !answer_has_run(answer) || answer->standings.engine != plan->engine))
        call_say(call, "  %s", answer->reason.chars);
    if (!answer_is_exact(answer))
        call_say(call, "  The %s is GLPK's, in floating point; `using search` is exact.",
                 proved ? "proof" : "bound");
    if (!proved && answer->stopped)
        call_say(call, "  Stopped by %s.", stop_cause_text(answer->stopped));
    text_cut(&line, 0);
    text_printf(&line, "%s | %s%s", listing_rules(plan->sim->rules),
                engine_name(answer->standings.engine),
                answer->standings.hinted ? ", helped by the search" : "");
    if (answer->standings.proof)
        text_printf(&line, " | %s: %s", proved ? "proof" : "bound",
                    proof_name(answer->standings.proof));
    call_say(call, answer->seconds < 1 ? FAINT "%s | %.0f ms" : FAINT "%s | %.1f s", line.chars,
             answer->seconds * (answer->seconds < 1 ? 1000 : 1));
    EACH (const Improvement, improvement, answer->improvements)
        call_say(call, "  with K = %zu: %s", improvement->steps, TIME(improvement->duration));
    text_free(&line);
}

static bool run_reach(Call *call)
{
    Workbench *bench = call->bench;
    Question question;
    Plan plan = {.revision = bench->document.revision, .serial = bench->commands_run + 1};
    bool done = read_question(call, &bench->goal, &question);
    plan.goal = question.goal;
    if (done) {
        Watch watch = workbench_watch(bench, question.timeout);
        question.query.from = plan.sim = question.from_here
                                             ? sim_copy(bench->sim)
                                             : sim_new(workbench_net(bench), bench->sim->rules);
        done = solve(&question.query, &watch, &plan.answer, call->error);
        call_finish_watch(&watch);
    }
    if (!done) {
        plan_free(&plan);
        return false;
    }
    Refusal refusal;
    plan.steps = question.query.steps;
    plan.dated = question.query.dated;
    plan.by = question.query.by;
    plan.engine = question.query.engine;
    plan.start = plan.sim->cursor;
    sim_play(plan.sim, &plan.answer.schedule, &refusal);
    plan_free(&bench->plan);
    bench->plan = plan;
    bench->subject = SUBJECT_SCHEDULE;
    json_answer(call->json, &plan);
    say_verdict(call);
    if (answer_has_run(&plan.answer))
        say_schedule(call, MOST_STEPS_LISTED);
    return true;
}

const Command COMMAND_REACH = {
    "reach",
    "[GOAL] [steps K] [by DATE] [from here] [using auto|ip|paper|search [alone]] [timeout S]",
    "find the fastest run to a goal, or prove that there is none",
    "Without a goal it takes the saved one (see `help goal`). `from here` starts at the "
    "simulator's state; dates still count from 0. "
    "`paper` is Bourdeaud'huy and Hanafi's integer program and `ip` a tighter one; without `steps` "
    "they raise K, and with `alone` they get no help from the search. Ctrl-C stops it with the "
    "best run so far.",
    "reach a_done b_done",
    run_reach,
    OFFER_GOAL};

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
    if (!finding->has_run)
        return FAIL(call->error,
                    "that finding has no run to follow; choose one that `check` shows with a run");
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
    Schedule moves = moves_translate(&plan->sim->run, plan->sim->net, workbench_net(bench));
    Text why = {0};
    bool done = moves.steps.count == plan->sim->run.steps.count
                    ? workbench_take_run(bench, &moves, plan->start, &why)
                    : FAIL(&why, "it fires a transition that is gone");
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

static bool run_follow(Call *call)
{
    int64_t number = 0;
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
    "[N]",
    "make the schedule, or the run to a finding, the run's future",
    "N is the number that `check` gave the finding. Then `forward` and `back` walk the run.",
    "follow",
    run_follow,
    0};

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
    if (of_schedule && plan_is_stale(bench))
        text_add(&call->reply->warnings,
                 "the schedule is stale: the net has changed since it was found\n");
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
