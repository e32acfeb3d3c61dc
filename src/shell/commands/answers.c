/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Going back to earlier answers, and setting two side by side. */
#include "shell/commands.h"

#include "base/json.h"
#include "render/gantt.h"
#include "render/style.h"
#include "shell/answers.h"
#include "shell/question.h"
#include "shell/say.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_STEPS_RECALLED = 30, MOST_MOVED_LISTED = 12, OUTCOME_WIDTH = 16 };

static void say_answer(Call *call, const Plan *plan, const Plan *before)
{
    Text edits = {0}, line = {0};
    if (before)
        answers_write_edits(before->sim, plan->sim, true, &edits);
    if (edits.length)
        call_say(call, FAINT "      then %s", edits.chars);
    text_printf(&line, "%s%3zu  %s" PLAIN "%*s  %s", plan == &call->bench->plan ? STRONG "▸" : " ",
                plan->number, plan->outcome.chars,
                MAX(0, OUTCOME_WIDTH - styled_width(plan->outcome.chars)), "",
                plan->question.chars);
    styled_fit(call->out, line.chars, MIN(styled_width(line.chars), call_width(call) - 1));
    text_add_char(call->out, '\n');
    json_open(call->json, NULL, '{');
    json_number(call->json, "answer", (int64_t)plan->number);
    json_string(call->json, "question", plan->question.chars);
    json_string(call->json, "edits", text_string(&edits));
    text_set(&line, "");
    styled_export(&line, plan->outcome.chars, PALETTE_NONE, false);
    json_string(call->json, "outcome", text_string(&line));
    if (plan->asked == ASKED_REACH)
        json_string(call->json, "status", status_name(plan->answer.status));
    if (plan->asked == ASKED_REACH && plan->has_run)
        json_time(call->json, "duration", plan->answer.duration);
    json_close(call->json, '}');
    text_free(&edits);
    text_free(&line);
}

static bool run_answers(Call *call)
{
    const Workbench *bench = call->bench;
    const Plan *before = NULL;
    Text edits = {0};
    if (!call_ends(call))
        return false;
    json_open(call->json, "answers", '[');
    for (size_t number = bench->answers - MIN(bench->answers, bench->others.count);
         number <= bench->answers; number++) {
        const Plan *plan = answers_find(bench, number);
        if (plan)
            say_answer(call, plan, before);
        before = plan ? plan : before;
    }
    json_close(call->json, ']');
    if (before)
        answers_write_edits(before->sim, bench->sim, true, &edits);
    if (edits.length)
        call_say(call, FAINT "      then %s", edits.chars);
    call_say(call, before ? FAINT
                       "`recall N` brings one back, and `compare N` sets it beside the marked one."
                          : "Nothing has been asked about this net yet; try `reach`.");
    text_free(&edits);
    return true;
}

const Command COMMAND_ANSWERS = {
    "answers",
    "",
    "list the answers so far, with the edits between",
    "The last 100 are kept, or fewer of a very large net, until another net is opened.",
    "answers",
    run_answers,
    0};

static const Plan *read_answer(Call *call)
{
    int64_t number = 0;
    if (!scan_count(&call->in, "an answer's number", &number) || !call_ends(call))
        return NULL;
    const Plan *plan = answers_find(call->bench, (size_t)number);
    if (!plan)
        text_printf(call->error, "there is no answer %" PRId64 "; `answers` lists them", number);
    return plan;
}

static bool run_recall(Call *call)
{
    Workbench *bench = call->bench;
    const Plan *wanted = read_answer(call);
    Text edits = {0};
    if (!wanted)
        return false;
    answers_recall(bench, wanted->number);
    bench->subject = SUBJECT_SCHEDULE;
    plan_write_json(&bench->plan, call->json);
    json_bool(call->json, "stale", plan_is_stale(bench));
    answers_write_edits(bench->plan.sim, bench->sim, true, &edits);
    if (edits.length)
        call_say(call, WARN "stale: since this answer, %s.", edits.chars);
    say_verdict(call);
    if (bench->plan.has_run)
        say_schedule(call, MOST_STEPS_RECALLED);
    text_free(&edits);
    return true;
}

const Command COMMAND_RECALL = {
    "recall",
    "N",
    "bring an earlier answer back",
    "`follow`, `timeline` and `export` then mean its schedule. The net stays as it is.",
    "recall 1",
    run_recall,
    0};

/* A firing's date in the two schedules; TIME_NONE in one that lacks it. */
typedef struct {
    const Naming *naming;
    Time was, is;
} Shift;
typedef VECTOR(Shift) Shifts;

static double size_of(const Shift *shift)
{
    return time_fits(shift->was) && time_fits(shift->is)
               ? fabs(time_real(shift->is) - time_real(shift->was))
               : INFINITY;
}

static int compare_shifts(const void *left, const void *right)
{
    const Shift *a = left, *b = right;
    return size_of(a) != size_of(b) ? ORDER(size_of(b), size_of(a))
                                    : strcmp(a->naming->name, b->naming->name);
}

/* The n-th firing of a transition in one is the n-th of its namesake in the other. */
static Shifts find_shifts(const Sim *old, const Sim *new)
{
    Shifts all = {0}, moved = {0};
    IdList *unmatched = NEW(IdList, old->net->transitions.count);
    for (size_t step = old->run.steps.count; step-- > 0;) {
        IdSpan members = schedule_members(&old->run, step);
        EACH (const Id, t, members) {
            PUSH(unmatched[*t], (Id)all.count);
            PUSH(all,
                 (Shift){&old->net->transitions.at[*t].is, old->run.steps.at[step].date, {0, 0}});
        }
    }
    for (size_t step = 0; step < new->run.steps.count; step++) {
        IdSpan members = schedule_members(&new->run, step);
        EACH (const Id, t, members) {
            const Naming *naming = &new->net->transitions.at[*t].is;
            TransitionId was = net_find(old->net, NODE_TRANSITION, naming->name);
            if (was != NO_ID && unmatched[was].count && all.at)
                all.at[POP(unmatched[was])].is = new->run.steps.at[step].date;
            else
                PUSH(all, (Shift){naming, {0, 0}, new->run.steps.at[step].date});
        }
    }
    EACH (const Shift, shift, all)
        if (shift->was.num != shift->is.num || shift->was.den != shift->is.den)
            PUSH(moved, *shift);
    SORT(moved, compare_shifts);
    for (TransitionId t = 0; t < old->net->transitions.count; t++)
        free(unmatched[t].at);
    free(unmatched);
    free(all.at);
    return moved;
}

static void say_shifts(Call *call, const Shifts *shifts)
{
    json_open(call->json, "moved", '[');
    if (shifts->count)
        text_printf(call->out, "\n" FAINT "%8s%8s  fires\n", "was", "is");
    EACH (const Shift, shift, *shifts) {
        json_open(call->json, NULL, '{');
        json_string(call->json, "transition", shift->naming->name);
        if (time_fits(shift->was))
            json_time(call->json, "was", shift->was);
        if (time_fits(shift->is))
            json_time(call->json, "date", shift->is);
        json_close(call->json, '}');
        if (shift - shifts->at < MOST_MOVED_LISTED)
            text_printf(call->out, " %7s %7s  %s\n",
                        time_fits(shift->was) ? TIME(shift->was) : "never",
                        time_fits(shift->is) ? TIME(shift->is) : "never", shift->naming->shown);
    }
    json_close(call->json, ']');
    if (shifts->count > MOST_MOVED_LISTED)
        text_printf(call->out, FAINT "%18s… and %zu that moved less\n", "",
                    shifts->count - MOST_MOVED_LISTED);
}

static void say_charts(Call *call, const Plan *const plans[2])
{
    Chart charts[2] = {plan_chart(call->bench, plans[0]), plan_chart(call->bench, plans[1])};
    GanttView view = gantt_whole(&charts[0], call_width(call) - 1),
              other = gantt_whole(&charts[1], view.width);
    Text legend = {0};
    view.name_width = MAX(view.name_width, other.name_width);
    view.to = time_real(time_max(charts[0].end, charts[1].end));
    view.loads |= other.loads;
    if (view.to > 0) {
        text_add_char(call->out, '\n');
        gantt_axis(&view, "", call->out);
        for (int i = 0; i < 2; i++) {
            chart_mark_moved(&charts[i], &charts[!i]);
            text_printf(call->out, FAINT "answer %zu: %s\n", plans[i]->number,
                        plans[i]->outcome.chars);
            gantt_rows(&charts[i], &view, 0, SIZE_MAX, call->out);
        }
        gantt_legend(&charts[1], &legend);
        call_say(call, "%s", legend.chars);
    }
    text_free(&legend);
    chart_free(&charts[0]);
    chart_free(&charts[1]);
}

static bool run_compare(Call *call)
{
    Workbench *bench = call->bench;
    const Plan *plan = &bench->plan;
    bool named = scan_peek(&call->in);
    const Plan *other = named ? read_answer(call) : answers_before(bench, plan->number, NULL);
    if (named && !other)
        return false;
    if (!plan->has_run || !other || !other->has_run || other == plan)
        return FAIL(call->error, "that takes two answers with schedules; edit the net and `reach` "
                                 "again, or choose one of the `answers`");
    Shifts shifts = find_shifts(other->sim, plan->sim);
    Text edits = {0};
    answers_write_edits(other->sim, plan->sim, true, &edits);
    call_say(call, "from answer %zu (%s" PLAIN ") to %zu (%s" PLAIN "), %zu firing%s moved%s%s.",
             other->number, other->outcome.chars, plan->number, plan->outcome.chars,
             PLURAL(shifts.count), edits.length ? "; " : "", text_string(&edits));
    json_number(call->json, "answer", (int64_t)plan->number);
    json_number(call->json, "with", (int64_t)other->number);
    json_string(call->json, "edits", text_string(&edits));
    say_shifts(call, &shifts);
    say_charts(call, (const Plan *[]){other, plan});
    bench->compared = other->number;
    bench->subject = SUBJECT_SCHEDULE;
    free(shifts.at);
    text_free(&edits);
    return true;
}

const Command COMMAND_COMPARE = {
    "compare",
    "[N]",
    "show two schedules together, and what moved",
    "It sets answer N, or the last schedule before this one, above the present one.",
    "compare",
    run_compare,
    0};
