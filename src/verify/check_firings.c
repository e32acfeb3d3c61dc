/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Transitions that never fire. */
#include "verify/checker.h"

#include "sim/earliest.h"
#include "sim/explain.h"

#include <inttypes.h>

enum { LONGEST_LIST = 8, UNTIMED_MEGABYTES = 64 };

static bool explain_unfed(const Checker *checker, const Earliest *earliest, TransitionId transition,
                          Text *out)
{
    ArcSpan guards = net_guards(checker->net, transition);
    EACH (const Arc, arc, guards) {
        bool inhibits = arc->kind == ARC_INHIBITOR;
        if (rule_arc_allows(arc, earliest->frame->marking) ||
            (inhibits ? earliest->loss : earliest->gain)[arc->place] != TICKS_NEVER)
            continue;
        text_printf(out,
                    inhibits ? "%s always inhibits it"
                             : "it needs %s, which nothing that can fire ever fills",
                    place_shown(checker->net, arc->place));
        return true;
    }
    return false;
}

static bool explain_by_invariant(const Checker *checker, TransitionId transition, Text *out)
{
    ArcSpan inputs = net_inputs(checker->net, transition);
    EACH (const Invariant, invariant, checker->invariants.all) {
        Time needed = TIME_ZERO;
        EACH (const Arc, arc, inputs) {
            const Weighted *term = weighted_find(&invariant->terms, arc->place);
            if (term)
                needed =
                    time_add(needed, time_mul(time_whole(term->weight), time_whole(arc->weight)));
        }
        if (invariant->tokens < 0 || needed.num <= invariant->tokens)
            continue;
        text_printf(out, "it needs %" PRId64 " of ", needed.num);
        weighted_write(&invariant->terms, checker->net, NODE_PLACE, LONGEST_LIST, out);
        text_printf(out, ", which always holds %" PRId64, invariant->tokens);
        return true;
    }
    return false;
}

/* The graph is complete, and the transition is on none of its edges. */
static void report_unfired(Checker *checker, const Graph *untimed, TransitionId transition)
{
    FindingKind kind = untimed->fires[transition] ? FINDING_DEAD_BY_TIMING
                       : untimed->complete && !checker->net->priorities.count
                           ? FINDING_DEAD_BY_STRUCTURE
                           : FINDING_DEAD;
    Finding *finding = checker_add(checker, kind);
    if (!finding)
        return;
    PUSH(finding->nodes, (Node){NODE_TRANSITION, transition});
    Id state = checker_first_enabling(checker, transition);
    if (state != NO_ID && checker_give_path(checker, finding, state, NULL)) {
        text_printf(&finding->cause, "though it is enabled at date %s, ", TIME(checker->sim->now));
        explain_transition(checker->sim, transition, &finding->cause);
        return;
    }
    text_printf(
        &finding->cause, "%s: %s", transition_shown(checker->net, transition),
        kind == FINDING_DEAD_BY_TIMING
            ? "without time it could fire, but the intervals rule out every run that enables it"
        : checker->watch->stopped ? "it fires in none of the reachable states"
                                  : "no reachable marking has all that it needs at once");
}

void check_dead_transitions(Checker *checker)
{
    const Graph *graph = checker->graph;
    Graph *untimed = NULL;
    sim_goto(checker->sim, 0);
    Frame frame = frame_new(checker->sim, TIME_ZERO);
    Earliest earliest = earliest_new(&frame);
    Text cause = {0};
    earliest_from_start(&earliest);
    for (TransitionId t = 0; t < checker->net->transitions.count; t++) {
        if (graph->fires[t])
            continue;
        text_cut(&cause, 0);
        if (explain_unfed(checker, &earliest, t, &cause) ||
            (!watch_stops(checker->watch) && explain_by_invariant(checker, t, &cause))) {
            Finding *finding = checker_add(checker, FINDING_DEAD_BY_STRUCTURE);
            if (!finding)
                continue;
            PUSH(finding->nodes, (Node){NODE_TRANSITION, t});
            text_printf(&finding->cause, "%s: %s", transition_shown(checker->net, t), cause.chars);
        } else if (graph->complete) {
            Watch brief = *checker->watch;
            brief.bytes = (size_t)UNTIMED_MEGABYTES << 20;
            if (!untimed) {
                sim_goto(checker->sim, 0);
                untimed = graph_explore(
                    checker->sim, (GraphOptions){.space.kind = SPACE_MARKINGS, .past_pumps = true},
                    &brief);
            }
            report_unfired(checker, untimed, t);
        }
    }
    graph_free(untimed);
    text_free(&cause);
    earliest_free(&earliest);
    frame_free(&frame);
}
