/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/answers.h"

#include "net/changes.h"
#include "render/listing.h"
#include "render/style.h"

/* Each holds its net, so fewer are kept of a large one. */
enum { MOST_ANSWERS = 100, MOST_NODES_KEPT = 1000000 };

static int compare_numbers(const void *left, const void *right)
{
    return ORDER(((const Plan *)left)->number, ((const Plan *)right)->number);
}

void answers_add(Workbench *bench, const Plan *plan)
{
    const Net *net = plan->sim->net;
    size_t most =
        CLAMP(MOST_NODES_KEPT / (net_node_count(net) + 1), (size_t)2, (size_t)MOST_ANSWERS);
    if (bench->plan.sim)
        PUSH(bench->others, bench->plan);
    SORT(bench->others, compare_numbers);
    while (bench->others.count >= most) {
        plan_free(bench->others.at);
        memmove(bench->others.at, bench->others.at + 1, --bench->others.count * sizeof *plan);
    }
    bench->plan = *plan;
    bench->plan.number = ++bench->answers;
    bench->compared = 0;
}

void answers_forget(Workbench *bench)
{
    EACH (Plan, plan, bench->others)
        plan_free(plan);
    free(bench->others.at);
    memset(&bench->others, 0, sizeof bench->others);
    bench->answers = bench->compared = 0;
}

const Plan *answers_find(const Workbench *bench, size_t number)
{
    EACH (const Plan, plan, bench->others)
        if (plan->number == number)
            return plan;
    return bench->plan.sim && bench->plan.number == number ? &bench->plan : NULL;
}

void answers_recall(Workbench *bench, size_t number)
{
    Plan present = bench->plan;
    EACH (Plan, plan, bench->others)
        if (plan->number == number) {
            bench->plan = *plan;
            *plan = present;
        }
    SORT(bench->others, compare_numbers);
    bench->compared = 0;
    bench->following = false;
}

const Plan *answers_before(const Workbench *bench, size_t number, const char *question)
{
    for (const Plan *plan = NULL; number > 1 && (plan = answers_find(bench, --number));)
        if (question ? string_is(plan->question.chars, question) : plan->has_run)
            return plan;
    return NULL;
}

const Plan *answers_compared(const Workbench *bench)
{
    return bench->subject == SUBJECT_SCHEDULE ? answers_find(bench, bench->compared) : NULL;
}

void answers_write_edits(const Sim *old, const Sim *new, bool values, Text *out)
{
    Text lines = {0};
    net_list_changes(old->net, new->net, values, &lines);
    if (!string_is(listing_rules(old->rules), listing_rules(new->rules)))
        text_printf(&lines, "the rules became %s\n", listing_rules(new->rules));
    size_t count = line_count(text_string(&lines)), most = 2,
           named = count > most ? most - 1 : count;
    const char *line = text_string(&lines);
    for (size_t i = 0; i < named; i++, line = line_at(line, 1)) {
        text_separate(out, i, named, "and");
        text_add_bytes(out, line, strcspn(line, "\n"));
    }
    if (named < count)
        text_printf(out, ", with %zu more changes", count - named);
    text_free(&lines);
}

bool plan_has_schedule(const Workbench *bench)
{
    return bench->plan.has_run;
}

bool plan_is_stale(const Workbench *bench)
{
    return bench->plan.revision != bench->document.revision;
}

bool prefers_schedule(const Workbench *bench)
{
    return plan_has_schedule(bench) &&
           (bench->subject == SUBJECT_SCHEDULE || !bench->sim->run.steps.count ||
            (bench->following && !plan_is_stale(bench)));
}

Chart plan_chart(Workbench *bench, const Plan *plan)
{
    return workbench_chart(bench, plan->sim,
                           (ChartRequest){.last = plan->sim->run.steps.count,
                                          .lanes = bench->lanes,
                                          .critical = plan->asked <= ASKED_ALWAYS,
                                          .slack = plan->slack});
}
