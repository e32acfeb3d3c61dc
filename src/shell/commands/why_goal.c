/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What stands between the net and its goal. */
#include "shell/commands.h"

#include "base/json.h"
#include "render/style.h"
#include "shell/answers.h"
#include "shell/whatif/remedy.h"

#include <math.h>

/* A trial that takes longer is given up, so that the others get their turn. */
static const double SECONDS_FOR_A_TRIAL = 2;

static bool read_question(Call *call, Question *question)
{
    const Plan *plan = &call->bench->plan;
    const Sim *sim = call->bench->sim;
    bool missed =
        plan->sim && plan->asked == ASKED_REACH && !plan->has_run && !plan_is_stale(call->bench) &&
        (!plan->start || (plan->start == sim->cursor && !time_compare(plan->sim->now, sim->now)));
    *question = question_new(call);
    if (!question_scan(call, question, &(QuestionForm){.limits = true}, &question->goal))
        return false;
    Query *query = &question->query;
    missed &= !goal_is_set(&question->goal);
    if (missed && !query->dated && !query->steps) {
        query->dated = plan->dated;
        query->by = plan->by;
        query->steps = plan->steps;
    }
    question->from_here |= missed && plan->start;
    query->any_run = true;
    return question_needs_goal(call, question, missed ? &plan->goal : &call->bench->goal);
}

static void say_conflict(Call *call, const Conflict *conflict, const Question *question)
{
    const Query *query = &question->query;
    const Net *net = workbench_net(call->bench);
    Text all = {0}, one = {0};
    size_t count = conflict->parts.parts.count;
    bool *named = NEW(bool, net->places.count);
    json_open(call->json, "conflict", '[');
    for (size_t i = 0; i < count; i++) {
        text_set(&one, "");
        goal_write_formula(&conflict->parts.parts.at[i], net, &one);
        json_string(call->json, NULL, one.chars);
        text_separate(&all, i, count, "and");
        text_printf(&all, STRONG "%s" PLAIN, one.chars);
    }
    json_close(call->json, ']');
    json_bool(call->json, "smallest", conflict->smallest);
    text_add(&all, count > 1 ? " cannot hold together" : " cannot hold");
    text_add(&all, question->from_here ? " from here" : "");
    if (query->dated)
        text_printf(&all, " by date %s", TIME(query->by));
    if (query->steps)
        text_printf(&all, " within %zu step%s", PLURAL(query->steps));
    call_say(call, "%s%s", all.chars,
             count == 1           ? conflict->among > 1 ? ", even alone." : "."
             : conflict->smallest ? "; any fewer of the goal's conditions can."
                                  : "; perhaps fewer cannot either.");
    formula_mark_places(&conflict->parts, net, named);
    call->bench->spotlight.count = 0;
    call->bench->spotlight_move = SIZE_MAX;
    for (PlaceId p = 0; p < net->places.count; p++)
        if (named[p])
            PUSH(call->bench->spotlight, (Node){NODE_PLACE, p});
    free(named);
    text_free(&all);
    text_free(&one);
}

static void say_remedies(const Trials *trials, const Remedies *remedies)
{
    Call *call = trials->call;
    Text line = {0};
    call_say(call, remedies->count ? "Each of these lines gives a run:"
                                   : "No change of a marking, a bound or a rule that was tried "
                                     "gives a run; `check` may show what is wrong with the arcs.");
    json_open(call->json, "remedies", '[');
    EACH (const Remedy, remedy, *remedies) {
        text_set(&line, "");
        trials_write_edits(trials, &remedy->edits, SIZE_MAX, &line);
        call_say(call, "  " ACCENT "%s" FAINT "%*s  # a run ends at %s", line.chars,
                 MAX(0, 28 - string_width(line.chars)), "", TIME(remedy->date));
        json_open(call->json, NULL, '{');
        json_string(call->json, "edit", line.chars);
        json_time(call->json, "duration", remedy->date);
        json_close(call->json, '}');
    }
    json_close(call->json, ']');
    text_free(&line);
}

static void explain_miss(Trials *trials, Question *question, const Answer *miss)
{
    Call *call = trials->call;
    Query limited = question->query;
    Answer unlimited = {.status = STATUS_UNKNOWN};
    trials->seconds = fmax(SECONDS_FOR_A_TRIAL, 2 * miss->seconds);
    if (miss->status == STATUS_NONE) {
        question->query.dated = question->query.any_run = false;
        question->query.steps = 0;
        unlimited = trials_ask(trials, &(Edits){0}, NULL);
        question->query = limited;
    }
    Conflict conflict = conflict_find(trials, text_string(&miss->reason));
    say_conflict(call, &conflict, question);
    if (answer_has_run(&unlimited)) {
        call_say(call, "  Without that limit, a run meets the goal at %s, in %zu step%s.",
                 TIME(unlimited.duration), PLURAL(unlimited.schedule.steps.count));
        json_time(call->json, "duration", unlimited.duration);
    } else if (conflict.reason.length) {
        call_say(call, "  %s", conflict.reason.chars);
    }
    Remedies remedies = remedies_find(trials, &conflict, &unlimited.schedule);
    say_remedies(trials, &remedies);
    remedies_free(&remedies);
    formula_free(&conflict.parts);
    text_free(&conflict.reason);
    answer_free(&unlimited);
}

bool explain_goal(Call *call)
{
    Question question;
    bool done = read_question(call, &question);
    if (done) {
        Trials trials = trials_new(call, &question, question.timeout);
        Answer answer = trials_ask(&trials, &(Edits){0}, NULL);
        json_string(call->json, "status",
                    answer_has_run(&answer) ? status_name(STATUS_FEASIBLE)
                                            : status_name(answer.status));
        if (answer_has_run(&answer))
            call_say(call,
                     "Nothing is in the way: a run%s meets the goal at date %s. `reach` finds the "
                     "fastest.",
                     question.from_here ? " from here" : "", TIME(answer.duration));
        else if (answer.status == STATUS_UNKNOWN)
            call_say(call,
                     WARN "unknown" PLAIN ": there is neither a run nor a proof to explain. %s",
                     text_string(&answer.reason));
        else
            explain_miss(&trials, &question, &answer);
        json_bool(call->json, "complete", !trials.whole.stopped);
        if (trials.whole.stopped)
            call_say(call, WARN "Stopped by %s, so there may be more to find.",
                     stop_cause_text(trials.whole.stopped));
        trials_free(&trials);
        answer_free(&answer);
    }
    goal_free(&question.goal);
    return done;
}
