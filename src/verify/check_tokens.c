/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Places that get too many tokens, or would but for the safe rule. */
#include "verify/checker.h"

static bool is_ready_but_unsafe(Checker *checker, TransitionId transition, Zone *scratch,
                                Refusal *refusal)
{
    if (stepper_allows(&checker->stepper, checker->marking, (IdSpan){&transition, 1}, refusal) ||
        refusal->cause != REFUSED_UNSAFE)
        return false;
    zone_copy(scratch, &checker->zone);
    return zone_require(scratch, transition, checker->graph->frame.bounds[transition]);
}

static void check_held_back(Checker *checker)
{
    const Net *net = checker->net;
    bool *seen = NEW(bool, net->transitions.count);
    Zone scratch = {0};
    for (Id state = 0; state < checker->graph->parents.count && !watch_stops(checker->watch);
         state++) {
        graph_state(checker->graph, state, checker->marking, &checker->zone);
        for (TransitionId t = 0; t < net->transitions.count; t++) {
            Refusal refusal;
            if (seen[t] || !is_ready_but_unsafe(checker, t, &scratch, &refusal))
                continue;
            seen[t] = true;
            Finding *finding = checker_add(checker, FINDING_HELD_BACK);
            if (!finding)
                continue;
            text_printf(&finding->cause,
                        "%s would put a second token in %s, so the safe rule holds it back; `set "
                        "safe off` lets it fire",
                        transition_shown(net, t), place_shown(net, refusal.arc->place));
            checker_give_path(
                checker, finding, state,
                &(TimingOptions){
                    .demands = {&(ClockDemand){t, checker->graph->frame.bounds[t]}, 1}});
        }
    }
    zone_free(&scratch);
    free(seen);
}

static void check_second_tokens(Checker *checker)
{
    const Net *net = checker->net;
    const Graph *graph = checker->graph;
    bool *sought = NEW(bool, net->places.count);
    size_t left = 0;
    for (PlaceId p = 0; p < net->places.count; p++)
        left += sought[p] = net->places.at[p].initial <= 1 && graph->bounds[p] > 1;
    for (Id state = 1; state < graph->parents.count && left && !watch_stops(checker->watch);
         state++) {
        graph_state(graph, state, checker->marking, NULL);
        for (PlaceId p = 0; p < net->places.count; p++) {
            if (!sought[p] || checker->marking[p] < 2)
                continue;
            sought[p] = false;
            left--;
            Finding *finding = checker_add(checker, FINDING_SECOND_TOKEN);
            if (!finding)
                continue;
            text_printf(&finding->cause, "%s can take a second token, from %s", place_shown(net, p),
                        transition_shown(net, graph->parents.at[state].step));
            checker_give_path(checker, finding, state, NULL);
        }
    }
    free(sought);
}

static void report_pump(Checker *checker, const Pump *pump)
{
    const size_t longest = 8;
    Finding *finding = checker_add(checker, FINDING_UNBOUNDED);
    if (!finding)
        return;
    Schedule before = {0}, steps = {0};
    graph_path(checker->graph, pump->from, &before);
    graph_path(checker->graph, pump->to, &steps);
    size_t loop = steps.fired.count - before.fired.count;
    text_printf(&finding->cause, "%s grows without end: it gains each time that the run repeats ",
                place_shown(checker->net, pump->place));
    members_write(checker->net, (IdSpan){steps.fired.at + before.fired.count, MIN(loop, longest)},
                  &finding->cause);
    text_add(&finding->cause, loop > longest ? " …" : "");
    checker_give_run(checker, finding, steps, NULL);
    schedule_free(&before);
}

void check_tokens(Checker *checker)
{
    EACH (const Pump, pump, checker->graph->pumps)
        report_pump(checker, pump);
    if (checker->stays_safe)
        return;
    if (checker->rules.safe)
        check_held_back(checker);
    else
        check_second_tokens(checker);
}
