/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/plan.h"

#include "base/json.h"
#include "render/data.h"
#include "render/listing.h"
#include "render/style.h"

void plan_take_run(Plan *plan, const Schedule *run)
{
    Refusal refusal;
    plan->has_run = true;
    sim_play(plan->sim, run, &refusal);
    data_json_moves(&plan->json, "schedule", plan->sim->net, run);
}

void plan_json_truth(Plan *plan)
{
    json_raw(&plan->json, "holds",
             plan->truth == TRUTH_HOLDS   ? "true"
             : plan->truth == TRUTH_FAILS ? "false"
                                          : "null");
}

void plan_sign(Plan *plan, const char *detail, double seconds)
{
    text_printf(&plan->verdict,
                seconds < 1 ? FAINT "%s | %s | %.0f ms\n" : FAINT "%s | %s | %.1f s\n",
                listing_rules(plan->sim->rules), detail, seconds * (seconds < 1 ? 1000 : 1));
}

void plan_write_json(const Plan *plan, Text *json)
{
    json_raw(json, NULL, plan->json.chars + 1);
}

void plan_free(Plan *plan)
{
    answer_free(&plan->answer);
    text_free(&plan->title);
    text_free(&plan->verdict);
    text_free(&plan->json);
    text_free(&plan->question);
    text_free(&plan->outcome);
    free(plan->slack);
    goal_free(&plan->goal);
    sim_free(plan->sim);
    *plan = (Plan){0};
}
