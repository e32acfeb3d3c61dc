/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Places that get too many tokens, or would but for the safe rule. */
#include "verify/checker.h"

static void check_held_back(Checker *checker)
{
    const Net *net = checker->net;
    EACH (const HeldBack, held, checker->graph->held_back) {
        Finding *finding = checker_add(checker, FINDING_HELD_BACK);
        TransitionId t = held->arc->transition;
        if (!finding)
            continue;
        text_printf(&finding->cause,
                    "%s would put a second token in %s, so the safe rule holds it back; `set safe "
                    "off` lets it fire",
                    transition_shown(net, t), place_shown(net, held->arc->place));
        PUSH(finding->nodes, (Node){NODE_TRANSITION, t});
        PUSH(finding->nodes, (Node){NODE_PLACE, held->arc->place});
        checker_give_path(checker, finding, held->state,
                          &(ClockDemand){t, checker->graph->frame.bounds[t]});
    }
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
        const Tokens *marking = graph_enter(graph, state, checker->watch)->marking;
        for (PlaceId p = 0; p < net->places.count; p++) {
            if (!sought[p] || marking[p] < 2)
                continue;
            sought[p] = false;
            left--;
            Finding *finding = checker_add(checker, FINDING_SECOND_TOKEN);
            if (!finding)
                continue;
            PUSH(finding->nodes, (Node){NODE_PLACE, p});
            text_printf(&finding->cause, "%s can take a second token, from %s", place_shown(net, p),
                        transition_shown(net, graph->parents.at[state].step));
            checker_give_path(checker, finding, state, NULL);
        }
    }
    free(sought);
}

static void report_pump(Checker *checker, const Pump *pump)
{

    Finding *finding = checker_add(checker, FINDING_UNBOUNDED);
    if (!finding)
        return;
    Schedule before = {0}, steps = {0};
    graph_path(checker->graph, pump->from, &before);
    graph_path(checker->graph, pump->to, &steps);
    PUSH(finding->nodes, (Node){NODE_PLACE, pump->place});
    text_printf(&finding->cause, "%s grows without end: it gains each time that the run repeats ",
                place_shown(checker->net, pump->place));
    checker_write_loop(checker, &steps, before.steps.count, finding);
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
