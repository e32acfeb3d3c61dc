/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Asking what every run comes to, and how long that takes. */
#include "shell/commands.h"

#include "base/json.h"
#include "render/style.h"
#include "shell/question.h"

enum { MOST_STOPPERS = 4 };

/* The lines and members that both answers end with. */
static void finish(Call *call, Plan *plan, size_t states, TransitionId held_back,
                   const Watch *watch)
{
    Text detail = {0};
    text_add_char(&plan->verdict, '\n');
    if (held_back != NO_ID)
        text_printf(&plan->verdict,
                    "  The safe rule holds %s back in some runs, so `set safe off` may give "
                    "another answer.\n",
                    transition_shown(plan->sim->net, held_back));
    if (watch->stopped)
        text_printf(&plan->verdict, "  Stopped by %s.\n", stop_cause_text(watch->stopped));
    text_printf(&detail, "%zu state%s", PLURAL(states));
    plan_sign(plan, detail.chars, watch_elapsed(watch));
    json_bool(&plan->json, "held_back", held_back != NO_ID);
    json_number(&plan->json, "states", (int64_t)states);
    call_finish_watch(watch);
    plan_finish(call, plan);
    text_free(&detail);
}

static void write_loop(Plan *plan, const Schedule *run, size_t loop)
{
    schedule_write_loop(plan->sim->net, run, loop, &plan->verdict);
    text_printf(&plan->verdict, ", from step %zu on, can repeat for ever", plan->start + loop + 1);
    json_number(&plan->json, "loop", (int64_t)loop);
}

static void write_eventuality(Plan *plan, const Eventuality *found, bool after)
{
    Text *out = &plan->verdict;
    plan->truth = found->truth;
    plan_json_truth(plan);
    if (found->truth == TRUTH_HOLDS)
        text_add(out, after ? GOOD "holds" PLAIN ": each time, every run goes on to the goal."
                            : GOOD "holds" PLAIN ": every run comes to the goal.");
    if (found->truth == TRUTH_UNKNOWN)
        text_add(out, WARN "unknown" PLAIN ": neither a proof nor a counter-example.");
    if (found->truth != TRUTH_FAILS)
        return;
    plan_take_run(plan, &found->run);
    text_add(&plan->title, BAD "counter-example");
    text_add(out, BAD "fails" PLAIN ": ");
    if (found->loop != SIZE_MAX) {
        write_loop(plan, &found->run, found->loop);
        text_add(out, " without the goal.");
        return;
    }
    json_string(&plan->json, "dead_end", ending_name(found->ending));
    text_printf(out, "a run ends without the goal%s: ",
                found->ending == ENDING_DEADLOCK    ? ", in a deadlock"
                : found->ending == ENDING_TIME_LOCK ? ", in a time-lock"
                                                    : "");
    ending_explain(plan->sim, found->ending, out);
    text_add(out, found->ending == ENDING_EXPIRED
                      ? ". If upper bounds are deadlines, `set semantics strong`."
                      : ".");
}

static bool run_eventually(Call *call)
{
    Question question = question_new(call);
    QuestionForm form = {.separator = "after"};
    Goal after = {0};
    bool done = question_scan(call, &question, &form, &question.goal) &&
                (!form.separated ||
                 (question_scan(call, &question, &(QuestionForm){0}, &after) &&
                  (goal_is_set(&after) || scan_expected(&call->in, "a goal after `after`")))) &&
                question_needs_goal(call, &question, &call->bench->goal);
    if (done) {
        Plan plan = plan_begin(call, &question, ASKED_EVENTUALLY);
        Watch watch = workbench_watch(call->bench, question.timeout);
        Eventuality found = eventually_decide(plan.sim, &question.goal, &after, &watch);
        write_eventuality(&plan, &found, form.separated);
        finish(call, &plan, found.states, found.held_back, &watch);
        schedule_free(&found.run);
    }
    goal_free(&after);
    goal_free(&question.goal);
    return done;
}

const Command COMMAND_EVENTUALLY = {"eventually",
                                    "[GOAL] [after GOAL] [from here] [timeout S]",
                                    "prove that every run comes to a goal",
                                    "With `after`, each state that meets the second goal must be "
                                    "followed by one that meets the first. "
                                    "A run may wait, but goes on while something can fire. A "
                                    "counter-example ends in a deadlock, in a "
                                    "time-lock or with everything expired, or else in a loop.",
                                    "eventually a_done after a_sawing",
                                    run_eventually,
                                    OFFER_GOAL};

static void write_limit(const DelayLimit *limit, const char *nearly, Text *out)
{
    text_printf(out, STRONG "%s%s" PLAIN, limit->attained ? "" : nearly, TIME(limit->value));
}

static void write_range(const Delay *delay, Text *out)
{
    const DelayLimit *shortest = &delay->shortest, *longest = &delay->longest;
    if (!delay->complete)
        text_printf(out, WARN "unknown" PLAIN ": %s",
                    longest->found ? "the runs seen take " : "no run was seen to start the watch");
    if (!longest->found) {
        text_add(out, delay->complete ? WARN "the watch never starts" PLAIN
                                             ": no run meets the first goal"
                                      : "");
    } else if (!shortest->found) {
        text_add(out, delay->complete ? WARN "the watch never stops" PLAIN "; it reads "
                                      : "without stopping it, ");
        text_add(out, delay->unbounded ? "more than any bound" : "up to ");
    } else if (delay->unbounded) {
        text_add(out, "at least ");
        write_limit(shortest, "just over ", out);
        text_add(out, ", and " BAD "unbounded" PLAIN);
    } else if (time_compare(shortest->value, longest->value)) {
        text_add(out, "between ");
        write_limit(shortest, "just over ", out);
        text_add(out, " and ");
    } else {
        text_add(out, "exactly ");
    }
    if (longest->found && !delay->unbounded)
        write_limit(longest, "just under ", out);
    text_add(out, ".");
}

/* Names what stops the clock that is stopped the most often while the watch runs. */
static void write_preemptions(Plan *plan, size_t first)
{
    Sim *sim = plan->sim;
    const Net *net = sim->net;
    size_t *times = NEW(size_t, net->arcs.count), *totals = NEW(size_t, net->transitions.count),
           end = sim->cursor, named = 0;
    const Arc **stopped_by = NEW(const Arc *, net->transitions.count);
    TransitionId worst = 0;
    for (size_t move = first; move < end; move++) {
        sim_goto(sim, move);
        for (TransitionId t = sim_next_enabled(sim, 0);
             t != NO_ID && time_compare(sim->now, sim_date_at(sim, move + 1));
             t = sim_next_enabled(sim, t + 1)) {
            const Arc *arc = rule_freezer(net, t, sim->marking);
            if (arc && arc != stopped_by[t]) {
                times[arc - net->arcs.at]++;
                worst = ++totals[t] >= totals[worst] ? t : worst;
            }
            stopped_by[t] = arc;
        }
    }
    sim_goto(sim, end);
    IdSpan last = end > first ? schedule_members(&sim->run, end - 1) : (IdSpan){0};
    worst = last.count && totals[last.at[0]] ? last.at[0] : worst;
    ArcSpan arcs = transition_arcs(net, worst, ARC_STOPWATCH, ARC_STOPWATCH_INHIBITOR);
    EACH (const Arc, arc, arcs) {
        size_t count = times[arc - net->arcs.at];
        if (!count || ++named > MOST_STOPPERS)
            continue;
        if (named == 1)
            text_printf(&plan->verdict, ": %s is stopped", transition_shown(net, worst));
        text_printf(&plan->verdict, "%s by %s (", named > 1 ? "," : "",
                    place_shown(net, arc->place));
        if (count > 2)
            text_printf(&plan->verdict, "%zu times)", count);
        else
            text_add(&plan->verdict, count == 2 ? "twice)" : "once)");
    }
    text_add(&plan->verdict, named > MOST_STOPPERS ? ", and by others" : "");
    free(times);
    free(totals);
    free(stopped_by);
}

static void json_limit(Plan *plan, const char *key, const char *attained, const DelayLimit *limit)
{
    if (!limit->found) {
        json_raw(&plan->json, key, "null");
        return;
    }
    json_time(&plan->json, key, limit->value);
    json_bool(&plan->json, attained, limit->attained);
}

static void write_delay(Plan *plan, const Delay *delay)
{
    Text *out = &plan->verdict;
    json_bool(&plan->json, "complete", delay->complete);
    json_limit(plan, "shortest", "shortest_attained", &delay->shortest);
    if (delay->unbounded)
        json_string(&plan->json, "longest", "unbounded");
    else
        json_limit(plan, "longest", "longest_attained", &delay->longest);
    write_range(delay, out);
    if (delay->has_run)
        plan_take_run(plan, &delay->run);
    text_printf(&plan->title, "%slongest delay %s", delay->complete ? GOOD : WARN,
                delay->unbounded ? "unbounded" : TIME(delay->longest.value));
    if (delay->unbounded && delay->has_run && delay->loop < delay->run.steps.count) {
        text_add(out, " While it runs, ");
        write_loop(plan, &delay->run, delay->loop);
        text_add(out, ".");
    } else if (delay->unbounded) {
        text_add(out,
                 plan->sim->rules.strong
                     ? " A run comes to a state with no deadline, where time can pass for ever."
                     : " Under weak semantics time can always pass for ever; `set semantics "
                       "strong` makes upper bounds deadlines.");
    } else if (delay->has_run && delay->run.steps.count) {
        text_printf(
            out, " `follow` walks a run that takes %s",
            TIME(time_sub(plan->sim->now, sim_date_at(plan->sim, plan->start + delay->start))));
        if (delay->start)
            text_printf(out, " from step %zu", plan->start + delay->start);
        if (plan->sim->net->features & FEATURE_STOPWATCH)
            write_preemptions(plan, plan->start + delay->start);
        text_add(out, ".");
    }
}

/* `from here` is an option, and any other `from` begins the first goal. */
static bool read_delay(Call *call, Question *question, Goal *begins)
{
    Scanner *in = &call->in;
    QuestionForm form = {.separator = "to"};
    for (;;) {
        if (scan_keyword(in, "timeout")) {
            if (!call_seconds(call, &question->timeout))
                return false;
        } else if (!scan_keyword(in, "from")) {
            break;
        } else if (scan_keyword(in, "here")) {
            question->from_here = true;
        } else {
            return question_scan(call, question, &form, begins) &&
                   (goal_is_set(begins) || scan_expected(in, "a goal after `from`")) &&
                   (!form.separated ||
                    question_scan(call, question, &(QuestionForm){0}, &question->goal));
        }
    }
    return (scan_keyword(in, "to") || !scan_peek(in) ||
            scan_expected(in, "`from` or `to`, as in `delay from a to b`")) &&
           question_scan(call, question, &(QuestionForm){0}, &question->goal);
}

static bool run_delay(Call *call)
{
    Question question = question_new(call);
    Goal begins = {0};
    bool done = read_delay(call, &question, &begins) &&
                question_needs_goal(call, &question, &call->bench->goal);
    if (done) {
        Plan plan = plan_begin(call, &question, ASKED_DELAY);
        Watch watch = workbench_watch(call->bench, question.timeout);
        plan.delay = delay_measure(plan.sim, &begins, &question.goal, &watch);
        write_delay(&plan, &plan.delay);
        schedule_free(&plan.delay.run);
        finish(call, &plan, plan.delay.states, plan.delay.held_back, &watch);
    }
    goal_free(&begins);
    goal_free(&question.goal);
    return done;
}

const Command COMMAND_DELAY = {
    "delay",
    "[from GOAL] [to GOAL] [from here] [timeout S]",
    "the shortest and the longest time to a goal",
    "A watch starts in a state that meets the first goal, or else once at the start, and stops in "
    "the "
    "first state that meets the second. `follow` walks a run with the longest reading. Only strong "
    "semantics bound it.",
    "delay from a_sawing to a_done",
    run_delay,
    OFFER_GOAL};
