/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Asking for the fastest run to a goal, or out of one. */
#include "shell/commands.h"

#include "base/json.h"
#include "base/limits.h"
#include "net/goal_read.h"
#include "render/data.h"
#include "render/listing.h"
#include "render/style.h"
#include "shell/answers.h"
#include "shell/question.h"

static const char *proof_name(Proof proof)
{
    static const char *const NAMES[] = {
        "none",     "structure",       "state equation", "task scheduling",
        "zones",    "integer program", "token dates",    "undated states",
        "landmarks"};
    return NAMES[proof];
}

static void json_attempts(const Answer *answer, Text *json)
{
    json_open(json, "attempts", '[');
    EACH (const Attempted, it, answer->attempts) {
        json_open(json, NULL, '{');
        json_number(json, "steps", (int64_t)it->steps);
        json_number(json, "columns", (int64_t)it->columns);
        json_number(json, "rows", (int64_t)it->rows);
        if (it->has_run)
            json_time(json, "duration", it->duration);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void json_answer(Plan *plan)
{
    const Answer *answer = &plan->answer;
    Text *json = &plan->json;
    if (plan->asked == ASKED_REACH)
        json_string(json, "status", status_name(answer->status));
    if (answer_has_run(answer))
        json_time(json, "duration", answer->duration);
    if (answer->standings.bound != COST_NONE)
        json_time(json, "lower_bound", answer->lower_bound);
    if (answer_has_run(answer))
        json_bool(json, "attained", answer->attained);
    json_string(json, "engine", engine_name(answer->standings.engine));
    if (answer_has_run(answer))
        plan_take_run(plan, &answer->schedule);
    json_string(json, "proof", proof_name(answer->standings.proof));
    json_bool(json, "exact", answer_is_exact(answer));
    json_bool(json, "held_back", answer_was_held_back(answer));
    if (plan->steps)
        json_number(json, "steps", (int64_t)plan->steps);
    if (answer->standings.within && answer->status != STATUS_OPTIMAL)
        json_number(json, "fastest_within", (int64_t)answer->standings.within);
    if (answer->reason.length)
        json_string(json, "reason", answer->reason.chars);
    if (answer->attempts.count)
        json_attempts(answer, json);
}

static void write_limits(const Plan *plan, Text *out)
{
    if (plan->steps)
        text_printf(out, " of at most %zu step%s", PLURAL(plan->steps));
    if (plan->start)
        text_add(out, " from here");
}

static void write_outcome(const Answer *answer, Text *out)
{
    text_add(out, answer_has_run(answer) ? TIME(answer->duration) : status_name(answer->status));
}

/* The last answer to the same question, if the net or the answer has changed since. */
static void write_earlier(const Workbench *bench, Plan *plan, Text *out)
{
    const Plan *earlier = answers_before(bench, bench->answers + 1, plan->question.chars);
    Text edits = {0}, was = {0}, is = {0};
    if (!earlier)
        return;
    answers_write_edits(earlier->sim, plan->sim, false, &edits);
    write_outcome(&earlier->answer, &was);
    write_outcome(&plan->answer, &is);
    bool same = string_is(was.chars, is.chars);
    if (edits.length || !same) {
        text_printf(out, PLAIN " (%s%s%s%s)", same ? "as" : "was ", same ? "" : was.chars,
                    !edits.length ? ""
                    : same        ? " before "
                                  : ", before ",
                    text_string(&edits));
        json_open(&plan->json, "was", '{');
        json_number(&plan->json, "answer", (int64_t)earlier->number);
        json_string(&plan->json, "status", status_name(earlier->answer.status));
        if (earlier->has_run)
            json_time(&plan->json, "duration", earlier->answer.duration);
        json_string(&plan->json, "edits", text_string(&edits));
        json_close(&plan->json, '}');
    }
    text_free(&edits);
    text_free(&was);
    text_free(&is);
}

static void write_run_verdict(const Plan *plan, const char *earlier, Text *out)
{
    const Answer *answer = &plan->answer;
    if (!(plan->sim->net->features & FEATURE_TIME) && answer->schedule.steps.count) {
        text_printf(
            out, "reached in %zu step%s" PLAIN ". The net has no intervals, so no run takes time.",
            PLURAL(answer->schedule.steps.count));
        return;
    }
    text_printf(out, "%s%s", answer->attained ? "" : "just over ", TIME(answer->duration));
    if (plan->start)
        text_printf(out, PLAIN " (%s from here)",
                    TIME(time_sub(answer->duration, sim_date_at(plan->sim, plan->start))));
    text_add(out, earlier);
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

static void write_verdict(const Plan *plan, const char *earlier, Text *out)
{
    const Answer *answer = &plan->answer;
    text_printf(out, "%s%s: " STRONG,
                answer->status == STATUS_OPTIMAL                             ? GOOD
                : answer_has_run(answer) || answer->status == STATUS_UNKNOWN ? WARN
                                                                             : BAD,
                status_name(answer->status));
    if (answer_has_run(answer)) {
        write_run_verdict(plan, earlier, out);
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
        text_add(out, earlier);
        text_add(out,
                 answer->status == STATUS_NONE ? ". Without that limit there may be one." : ".");
    }
}

/* A long stretch of K with one result shows only its ends. */
static void write_attempts(const Answer *answer, Text *out)
{
    const size_t most_shown_whole = 12;
    const Attempted *all = answer->attempts.at;
    if (answer->attempts.count)
        text_printf(out, FAINT "%6s%10s%10s  best\n", "K", "columns", "rows");
    for (size_t i = 0; i < answer->attempts.count; i++) {
        bool inner = i > 0 && i + 1 < answer->attempts.count &&
                     all[i - 1].has_run == all[i + 1].has_run &&
                     !time_compare(all[i - 1].duration, all[i + 1].duration);
        if (!inner || answer->attempts.count <= most_shown_whole)
            text_printf(out, "%6zu%10zu%10zu  %s\n", all[i].steps, all[i].columns, all[i].rows,
                        all[i].has_run ? TIME(all[i].duration) : "no run");
    }
}

static void write_obstacle(const Plan *plan, Text *out)
{
    static const char *const CAUSES[] = {
        [OBSTACLE_STEPS] = "a limit on steps",
        [OBSTACLE_STOPWATCH] = "stopwatches",
        [OBSTACLE_RESET] = "reset arcs",
        [OBSTACLE_SIZE] = "the number of its firings",
        [OBSTACLE_UNREAL] = "upper bounds, tests or deadlocks that its model leaves out"};
    Standings standings = plan->answer.standings;
    if (standings.obstacle == OBSTACLE_REPEATS)
        text_printf(out, "a cycle or a source: nothing limits how often %s fires",
                    transition_shown(plan->sim->net, standings.repeating));
    else if (standings.obstacle)
        text_add(out, CAUSES[standings.obstacle]);
}

static void write_details(Plan *plan)
{
    const Answer *answer = &plan->answer;
    bool proved = answer->status != STATUS_FEASIBLE && answer->status != STATUS_UNKNOWN;
    const double slow = 2; /* seconds */
    Text *out = &plan->verdict, detail = {0};
    text_add_char(out, '\n');
    if (answer->reason.length &&
        (!proved || !answer_has_run(answer) || answer->standings.engine != plan->engine ||
         answer_was_held_back(answer)))
        text_printf(out, "  %s\n", answer->reason.chars);
    if (!answer_is_exact(answer))
        text_printf(out, "  The %s is GLPK's, in floating point; `using search` is exact.\n",
                    proved ? "proof" : "bound");
    if (answer->standings.obstacle && !answer->standings.sliced && plan->asked == ASKED_REACH &&
        (plan->sim->net->features & FEATURE_TIME) && (!proved || answer->seconds > slow)) {
        write_obstacle(plan, &detail);
        text_printf(out, "  The net is kept from task scheduling, the fast path, by %s.\n",
                    detail.chars);
        json_string(&plan->json, "slowed_by", detail.chars);
        text_set(&detail, "");
    }
    if (!proved && answer->stopped)
        text_printf(out, "  Stopped by %s.\n", stop_cause_text(answer->stopped));
    text_printf(&detail, "%s%s", engine_name(answer->standings.engine),
                answer->standings.hinted ? ", helped by the search" : "");
    if (answer->standings.proof)
        text_printf(&detail, " | %s: %s", proved ? "proof" : "bound",
                    proof_name(answer->standings.proof));
    plan_sign(plan, detail.chars, answer->seconds);
    write_attempts(answer, out);
    text_free(&detail);
}

static bool solve_plan(Call *call, Question *question, Plan *plan)
{
    Watch watch = workbench_watch(call->bench, question->timeout);
    const Plan *last = &call->bench->plan;
    bool starts_warm = last->has_run && last->asked == plan->asked && !last->start &&
                       !plan->start &&
                       (plan_is_stale(call->bench) || last->answer.status != STATUS_OPTIMAL);
    Schedule hint = starts_warm
                        ? schedule_translate(&last->sim->run, last->sim->net, plan->sim->net)
                        : (Schedule){0};
    question->query.hint = starts_warm ? &hint : NULL;
    question->query.from = plan->sim;
    bool done = solve(&question->query, &watch, &plan->answer, call->error);
    call_finish_watch(&watch);
    schedule_free(&hint);
    if (!done)
        plan_free(plan);
    return done;
}

static bool run_reach(Call *call)
{
    Question question;
    bool done = question_read(call, &call->bench->goal, &question);
    Plan plan = done ? plan_begin(call, &question, ASKED_REACH) : (Plan){0};
    done = done && solve_plan(call, &question, &plan);
    if (done) {
        const Answer *answer = &plan.answer;
        json_answer(&plan);
        Text earlier = {0};
        write_earlier(call->bench, &plan, &earlier);
        write_verdict(&plan, text_string(&earlier), &plan.verdict);
        text_free(&earlier);
        write_details(&plan);
        text_printf(&plan.title, "%s%s %s", answer->status == STATUS_OPTIMAL ? GOOD : WARN,
                    status_name(answer->status), TIME(answer->duration));
        if (answer->status == STATUS_FEASIBLE)
            text_printf(&plan.title, ", bound %s", TIME(answer->lower_bound));
        text_add(&plan.outcome, plan.has_run ? plan.title.chars : status_name(answer->status));
        plan_finish(call, &plan);
    }
    goal_free(&question.goal);
    return done;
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

/* The tokens of the places that the goal is about. */
static void write_offence(const Plan *plan, Text *out)
{
    const Sim *sim = plan->sim;
    Formula formula = goal_formula(&plan->goal, sim->net);
    bool *named = NEW(bool, sim->net->places.count), any = false;
    Tokens *shown = NEW(Tokens, sim->net->places.count);
    formula_mark_places(&formula, sim->net, named);
    for (PlaceId p = 0; p < sim->net->places.count; p++)
        any |= (shown[p] = named[p] ? sim->marking[p] : 0) > 0;
    if (goal_counts_firings(&plan->goal) && sim->cursor > plan->start) {
        members_write(sim->net, schedule_members(&sim->run, sim->cursor - 1), out);
        text_add(out, " fires, leaving ");
    }
    marking_write(sim->net, any ? shown : sim->marking, out);
    formula_free(&formula);
    free(named);
    free(shown);
}

static void write_always(Plan *plan)
{
    const Answer *answer = &plan->answer;
    Text *out = &plan->verdict;
    bool timed = plan->sim->net->features & FEATURE_TIME;
    if (plan->truth == TRUTH_HOLDS) {
        text_printf(out, GOOD "holds" PLAIN ": no run%s breaks it.",
                    plan->start ? " from here" : "");
    } else if (plan->truth == TRUTH_UNKNOWN) {
        text_printf(out,
                    WARN "unknown" PLAIN
                         ": neither a proof nor a counter-example. It holds before date %s.",
                    TIME(answer->lower_bound));
    } else {
        text_add(out, BAD "fails" PLAIN);
        if (timed && answer->schedule.steps.count)
            text_printf(out, " %s date " STRONG "%s" PLAIN ",",
                        answer->attained ? "at" : "just after", TIME(answer->duration));
        if (answer->schedule.steps.count)
            text_printf(out, " in %zu step%s: ", PLURAL(answer->schedule.steps.count));
        else
            text_add(out, " at once: ");
        write_offence(plan, out);
        text_add(out, answer->status == STATUS_OPTIMAL ? "." : ". A faster run may break it too.");
    }
}

static bool run_always(Call *call)
{
    Question question = question_new(call);
    bool done =
        question_scan(call, &question, &(QuestionForm){0}, &question.goal) &&
        (goal_is_set(&question.goal) ||
         FAIL(call->error, "say what must always hold, as in `%s`", call->command->example));
    Plan plan = done ? plan_begin(call, &question, ASKED_ALWAYS) : (Plan){0};
    Goal broken = done ? goal_negation(&question.goal, workbench_net(call->bench)) : (Goal){0};
    question.query.goal = &broken;
    question.query.negated = true;
    done = done && solve_plan(call, &question, &plan);
    if (done) {
        plan.truth = answer_has_run(&plan.answer)           ? TRUTH_FAILS
                     : plan.answer.status == STATUS_UNKNOWN ? TRUTH_UNKNOWN
                                                            : TRUTH_HOLDS;
        plan_json_truth(&plan);
        json_answer(&plan);
        write_always(&plan);
        write_details(&plan);
        text_add(&plan.title, BAD "counter-example");
        plan_finish(call, &plan);
    }
    goal_free(&broken);
    goal_free(&question.goal);
    return done;
}

const Command COMMAND_ALWAYS = {
    "always",
    "GOAL [from here] [timeout S]",
    "prove that every state meets a goal",
    "If one does not, it gives the fastest run there, which `follow` walks. A proof comes with the "
    "invariant that explains it, where one does.",
    "always sum(*_sawing)<=1",
    run_always,
    OFFER_GOAL};
