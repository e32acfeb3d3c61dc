/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Expectations, which turn a script into a regression test. */
#include "shell/commands.h"

#include "base/json.h"
#include "net/cases.h"
#include "net/goal_read.h"
#include "net/name.h"
#include "render/style.h"
#include "shell/answers.h"
#include "sim/explain.h"

#include <inttypes.h>

static bool judge(Call *call, bool met, const char *what, const char *expected, const char *found)
{
    json_string(call->json, "expected", expected);
    json_string(call->json, "found", found);
    if (met)
        call_say(call, GOOD "ok" PLAIN ": %s %s", what, expected);
    return met || FAIL(call->error, "expected %s %s, but found %s", what, expected, found);
}

static bool expect_time(Call *call, const char *what, const Time *found)
{
    Time expected;
    if (!scan_time(&call->in, "a time", &expected) || !call_ends(call))
        return false;
    return judge(call, found && !time_compare(*found, expected), what, TIME(expected),
                 found ? TIME(*found) : "no run");
}

/* The last answer must be to one of the questions from `first` to `last`, which the words name. */
static bool has_answer(Call *call, Asked first, Asked last, const char *words)
{
    const Plan *plan = &call->bench->plan;
    if (!plan->sim || plan->asked < first || plan->asked > last)
        return FAIL(call->error, "there is no answer to compare with; %s comes first", words);
    return !plan_is_stale(call->bench) ||
           FAIL(call->error, "the net has changed since the last %s; solve again first", words);
}

static bool expect_truth(Call *call, Truth expected)
{
    static const char *const NAMES[] = {"is unknown", "holds", "fails"};
    Truth found = call->bench->plan.truth;
    Text said = {0};
    text_printf(&said, "that it %s", NAMES[found]);
    bool met = call_ends(call) &&
               has_answer(call, ASKED_ALWAYS, ASKED_EVENTUALLY, "`always` or `eventually`") &&
               judge(call, found == expected, "that it", NAMES[expected], said.chars);
    text_free(&said);
    return met;
}

static bool expect_delay(Call *call, bool longest)
{
    const Delay *delay = &call->bench->plan.delay;
    const DelayLimit *limit = longest ? &delay->longest : &delay->shortest;
    Time value = TIME_ZERO;
    bool unbounded = longest && scan_keyword(&call->in, "unbounded");
    if ((!unbounded && !scan_time(&call->in, "a time", &value)) || !call_ends(call) ||
        !has_answer(call, ASKED_DELAY, ASKED_DELAY, "`delay`"))
        return false;
    TimeText wanted = time_text(value), measured = time_text(limit->value);
    const char *expected = unbounded ? "unbounded" : wanted.chars,
               *found = !delay->complete              ? "unknown"
                        : !limit->found               ? "none"
                        : longest && delay->unbounded ? "unbounded"
                                                      : measured.chars;
    return judge(call, string_is(expected, found), longest ? "longest" : "shortest", expected,
                 found);
}

static bool expect_status(Call *call)
{
    const char *names[STATUSES + 1] = {0};
    int expected = 0;
    for (Status status = 0; status < STATUSES; status++)
        names[status] = status_name(status);
    if (!call_choice(call, names, &expected) || !call_ends(call) ||
        !has_answer(call, ASKED_REACH, ASKED_REACH, "`reach`"))
        return false;
    Status found = call->bench->plan.answer.status;
    return judge(call, (int)found == expected, "status", names[expected], names[found]);
}

static bool expect_readiness(Call *call, bool ready)
{
    Sim *sim = call->bench->sim;
    TransitionId transition = 0;
    if (!scan_node(&call->in, sim->net, NODE_TRANSITION, &transition) || !call_ends(call))
        return false;
    Text found = {0};
    text_add(&found, "that ");
    explain_transition(sim, transition, &found);
    bool met =
        judge(call, (explain_outlook(sim, transition).standing == STANDING_READY) == ready,
              transition_shown(sim->net, transition), ready ? "ready" : "not ready", found.chars);
    text_free(&found);
    return met;
}

/* The marked places, and those that the goal names. */
static void write_marking(const Sim *sim, const Goal *named, Text *out)
{
    Goal marking = {.exactly = !named};
    GoalCases cases = named ? cases_of(named, sim->net) : (GoalCases){0};
    Condition *ranges = cases_ranges(&cases, sim->net);
    for (PlaceId p = 0; p < sim->net->places.count; p++)
        if (sim->marking[p] || ranges[p].least > 0)
            PUSH(marking.conditions, (Condition){p, sim->marking[p], sim->marking[p]});
    goal_write(&marking, sim->net, out);
    goal_free(&marking);
    cases_free(&cases);
    free(ranges);
}

static bool expect_marking(Call *call)
{
    const Sim *sim = call->bench->sim;
    Goal goal;
    if (!scan_peek(&call->in))
        return scan_expected(&call->in,
                             "a marking, `date`, `ready`, `not ready`, `status` or `duration`");
    if (!goal_scan(&goal, &call->in, sim->net, NULL))
        return false;
    Text expected = {0}, found = {0};
    goal_write(&goal, sim->net, &expected);
    write_marking(sim, &goal, &found);
    bool met = judge(call, sim_meets(sim, &goal), "marking", expected.chars,
                     found.length ? found.chars : "no token");
    text_free(&expected);
    text_free(&found);
    goal_free(&goal);
    return met;
}

/* A keyword that nothing follows may be a place's name. */
static bool takes(Call *call, const char *keyword)
{
    size_t start = call->in.at;
    if (scan_keyword(&call->in, keyword) &&
        (scan_peek(&call->in) ||
         net_find(workbench_net(call->bench), NODE_PLACE, keyword) == NO_ID))
        return true;
    call->in.at = start;
    return false;
}

static bool run_expect(Call *call)
{
    const Workbench *bench = call->bench;
    if (takes(call, "date"))
        return expect_time(call, "date", &bench->sim->now);
    if (takes(call, "status"))
        return expect_status(call);
    if (takes(call, "duration"))
        return has_answer(call, ASKED_REACH, ASKED_ALWAYS, "`reach`") &&
               expect_time(call, "duration",
                           plan_has_schedule(bench) ? &bench->plan.answer.duration : NULL);
    if (takes(call, "ready"))
        return expect_readiness(call, true);
    if (call_word(call, "holds"))
        return expect_truth(call, TRUTH_HOLDS);
    if (call_word(call, "fails"))
        return expect_truth(call, TRUTH_FAILS);
    if (call_word(call, "shortest"))
        return expect_delay(call, false);
    if (call_word(call, "longest"))
        return expect_delay(call, true);
    size_t start = call->in.at;
    if (takes(call, "not") && takes(call, "ready"))
        return expect_readiness(call, false);
    call->in.at = start;
    takes(call, "marking");
    return expect_marking(call);
}

const Command COMMAND_EXPECT = {
    "expect",
    "[marking] GOAL | date D | [not] ready T | status S | duration D | holds | fails | shortest D "
    "| longest D",
    "fail unless the state or the last answer is as stated",
    "`status` and `duration` are those of the last `reach`, `holds` and `fails` of `always` or "
    "`eventually`, and the last two of `delay`, whose longest may be `unbounded`. A miss shows "
    "both values, and a script "
    "then exits with status 1. `export FILE.fs` writes a run as such a script.",
    "expect marking saw !a_done",
    run_expect,
    OFFER_GOAL};

bool write_expectations(const Sim *sim, Text *out)
{
    const size_t lines_besides_moves = 6;
    text_printf(out,
                "# Run it as: firestep NET -f THIS_FILE\nreset\nset semantics %s\nset safe %s%s\n",
                sim->rules.strong ? "strong" : "weak", sim->rules.safe ? "on" : "off",
                sim->rules.many ? "; set servers many" : "");
    for (size_t step = 0; step < sim->cursor; step++) {
        IdSpan members = schedule_members(&sim->run, step);
        const Intervention *by_hand = schedule_intervention(&sim->run, step);
        if (by_hand) {
            text_printf(out, "goto date %s; mark ", TIME(sim->run.steps.at[step].date));
            name_write(out, sim->net->places.at[by_hand->place].is.name);
            text_printf(out, " %" PRId64 " now\n", by_hand->tokens);
            continue;
        }
        text_add(out, members.count ? "fire" : "wait");
        EACH (const Id, member, members) {
            const char *name = sim->net->transitions.at[*member].is.name;
            text_add_char(out, ' ');
            (string_is(name, "at") || string_is(name, "after") ? name_write_braced
                                                               : name_write)(out, name);
        }
        Time date = sim->run.steps.at[step].date;
        text_printf(out, " %s%s\n", members.count ? "at " : "",
                    TIME(members.count ? date : time_sub(date, sim_date_at(sim, step))));
    }
    text_printf(out, "expect date %s\nexpect marking ", TIME(sim->now));
    write_marking(sim, NULL, out);
    text_add_char(out, '\n');
    return !strchr(out->chars, '\r') && line_count(out->chars) == sim->cursor + lines_besides_moves;
}
