/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/question.h"

#include "base/json.h"
#include "base/limits.h"
#include "net/goal_read.h"
#include "render/data.h"
#include "render/style.h"
#include "shell/answers.h"
#include "shell/command.h"
#include "shell/commands.h"
#include "shell/say.h"

enum { MOST_STEPS_LISTED = 30 };

typedef struct {
    Call *call;
    Question *question;
    QuestionForm *form;
} OptionReader;

/* These take no word unless it is an option. */
static bool read_limit(Call *call, Question *question)
{
    Query *query = &question->query;
    if (scan_keyword(&call->in, "steps")) {
        int64_t steps = 0;
        bool valid = call_number(call, "a number of steps", 1, LIMIT_STEPS, &steps);
        query->steps = (size_t)steps;
        return valid;
    }
    if (scan_keyword(&call->in, "using")) {
        int engine = 0;
        bool valid = call_choice(call, ENGINE_NAMES, &engine);
        query->engine = (Engine)engine;
        if (valid && net_find(workbench_net(call->bench), NODE_PLACE, "alone") == NO_ID &&
            scan_keyword(&call->in, "alone"))
            query->disabled = SHORTCUT_HINTS;
        return valid;
    }
    if (scan_keyword(&call->in, "by"))
        return query->dated = scan_time(&call->in, "a date", &query->by);
    return true;
}

static bool read_option(const OptionReader *reader)
{
    Call *call = reader->call;
    if (scan_keyword(&call->in, "from"))
        return (reader->question->from_here = scan_keyword(&call->in, "here")) ||
               scan_expected(&call->in, "`here` after `from`");
    if (scan_keyword(&call->in, "timeout"))
        return call_seconds(call, &reader->question->timeout);
    return !reader->form->limits || read_limit(call, reader->question);
}

/* The separator may also be a node's name, so it counts only between two goals. */
static Aside read_aside(void *context, bool begun)
{
    const OptionReader *reader = context;
    Scanner *in = &reader->call->in;
    const char *separator = reader->form->separator;
    size_t at = in->at;
    if (separator && scan_keyword(in, separator)) {
        const Net *net = workbench_net(reader->call->bench);
        reader->form->separated =
            (begun && scan_peek(in)) || (net_find_node(net, separator).id == NO_ID);
        if (reader->form->separated)
            return ASIDE_ENDS_GOAL;
        in->at = at;
    }
    return !read_option(reader) ? ASIDE_FAILED : in->at > at ? ASIDE_TAKEN : ASIDE_NONE;
}

Question question_new(const Call *call)
{
    return (Question){.timeout = call->bench->timeout,
                      .query.threads = call->bench->threads
                                           ? call->bench->threads
                                           : (size_t)MAX(1, sysconf(_SC_NPROCESSORS_ONLN))};
}

bool question_scan(Call *call, Question *question, QuestionForm *form, Goal *goal)
{
    return call_needs_net(call) &&
           goal_scan(goal, &call->in, workbench_net(call->bench),
                     &(Asides){read_aside, &(OptionReader){call, question, form}});
}

bool question_needs_goal(Call *call, Question *question, const Goal *fallback)
{
    if (!goal_is_set(&question->goal))
        question->goal = goal_copy(fallback);
    question->query.goal = &question->goal;
    return goal_is_set(&question->goal) ||
           FAIL(call->error,
                "there is no goal; name the places to mark, as in `%s`, or save them with `goal`",
                call->command->offers & OFFER_GOAL ? call->command->example : "reach PLACE");
}

bool question_read(Call *call, const Goal *fallback, Question *question)
{
    *question = question_new(call);
    if (call->command == &COMMAND_REACH || call->command == &COMMAND_SWEEP) {
        question->query.engine = call->bench->engine;
        question->query.steps = call->bench->steps;
    }
    return question_scan(call, question, &(QuestionForm){.limits = true}, &question->goal) &&
           question_needs_goal(call, question, fallback);
}

Sim *question_state(const Call *call, const Question *question)
{
    const Sim *sim = call->bench->sim;
    return question->from_here ? sim_copy(sim) : sim_new(sim->net, sim->rules);
}

/* Two answers of `reach` are to the same question if this is the same. */
static void write_question(const Call *call, Plan *plan)
{
    Text *out = &plan->question;
    const char *typed = call->in.text + strspn(call->in.text, " \t");
    if (plan->asked != ASKED_REACH) {
        text_add(out, typed);
        return;
    }
    text_add(out, "reach ");
    goal_write(&plan->goal, plan->sim->net, out);
    if (plan->steps)
        text_printf(out, " steps %zu", plan->steps);
    if (plan->dated)
        text_printf(out, " by %s", TIME(plan->by));
    if (plan->start)
        text_printf(out, " from move %zu at date %s", plan->start, TIME(plan->sim->now));
}

Plan plan_begin(const Call *call, const Question *question, Asked asked)
{
    const Workbench *bench = call->bench;
    Plan plan = {.asked = asked,
                 .revision = bench->document.revision,
                 .serial = bench->commands_run + 1,
                 .sim = question_state(call, question),
                 .goal = goal_copy(&question->goal),
                 .steps = question->query.steps,
                 .dated = question->query.dated,
                 .by = question->query.by,
                 .engine = question->query.engine};
    plan.start = plan.sim->cursor;
    json_open(&plan.json, NULL, '{');
    write_question(call, &plan);
    return plan;
}

void plan_finish(Call *call, Plan *plan)
{
    Workbench *bench = call->bench;
    json_time(&plan->json, "start", sim_date_at(plan->sim, plan->start));
    data_json_rules(&plan->json, plan->sim->rules);
    if (!plan->outcome.length)
        text_add_bytes(&plan->outcome, plan->verdict.chars, strcspn(plan->verdict.chars, ":.\n"));
    answers_add(bench, plan);
    bench->subject = SUBJECT_SCHEDULE;
    plan_write_json(plan, call->json);
    say_verdict(call);
    const Plan *earlier = answers_before(bench, bench->plan.number, NULL);
    if (plan->has_run)
        say_schedule(call, MOST_STEPS_LISTED);

    if (plan->has_run || plan->asked != ASKED_REACH)
        return;
    if (plan->answer.status != STATUS_UNKNOWN)
        call_say(call, FAINT "`why goal` looks for a remedy.");
    if (earlier)
        call_say(call, FAINT "`recall %zu` brings the last schedule back.", earlier->number);
}
