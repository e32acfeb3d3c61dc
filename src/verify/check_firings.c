/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Transitions that never fire, that can fire for ever in no time, or that need not fire at all. */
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
            const Weighted *term = bsearch(&arc->place, invariant->terms.at, invariant->terms.count,
                                           sizeof *term, id_compare);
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

static Id first_state_enabling(Checker *checker, TransitionId transition)
{
    for (Id state = 0; state < checker->graph->parents.count && !watch_stops(checker->watch);
         state++) {
        graph_state(checker->graph, state, checker->marking, NULL);
        if (rule_enabled(checker->net, transition, checker->marking))
            return state;
    }
    return NO_ID;
}

/* The graph is complete, and the transition is on none of its edges. */
static void report_unfired(Checker *checker, const Graph *untimed, TransitionId transition)
{
    FindingKind kind = untimed->fires[transition] ? FINDING_DEAD_BY_TIMING
                       : untimed->complete        ? FINDING_DEAD_BY_STRUCTURE
                                                  : FINDING_DEAD;
    Finding *finding = checker_add(checker, kind);
    if (!finding)
        return;
    Id state = first_state_enabling(checker, transition);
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
        if (graph && graph->fires[t])
            continue;
        text_cut(&cause, 0);
        if (explain_unfed(checker, &earliest, t, &cause) ||
            (!watch_stops(checker->watch) && explain_by_invariant(checker, t, &cause))) {
            Finding *finding = checker_add(checker, FINDING_DEAD_BY_STRUCTURE);
            if (finding)
                text_printf(&finding->cause, "%s: %s", transition_shown(checker->net, t),
                            cause.chars);
        } else if (graph && graph->complete) {
            Watch brief = *checker->watch;
            brief.bytes = (size_t)UNTIMED_MEGABYTES << 20;
            if (!untimed)
                untimed = graph_explore(checker->net, checker->rules, GRAPH_MARKINGS, true, &brief);
            report_unfired(checker, untimed, t);
        }
    }
    graph_free(untimed);
    text_free(&cause);
    earliest_free(&earliest);
    frame_free(&frame);
}

typedef struct {
    Id state, step;
    size_t tried;
} Descent;

typedef struct {
    Checker *checker;
    VECTOR(Descent) path;
    Id *depth; /* for each state: 0 if unseen, NO_ID if done, else its position on the path from 1
                */
    bool *reported; /* for each transition */
    IdList members;
} CycleSearch;

static bool is_instant(CycleSearch *search, Id step)
{
    const Graph *graph = search->checker->graph;
    step_members(&graph->joint_steps, graph->net, step, &search->members);
    EACH (const Id, member, search->members)
        if (graph->frame.bounds[*member].low || graph->frame.bounds[*member].low_open)
            return false;
    return true;
}

static void report_cycle(CycleSearch *search, Edge closing)
{
    Checker *checker = search->checker;
    Finding *finding = checker_add(checker, FINDING_INSTANT_CYCLE);
    Schedule steps = {0};
    graph_path(checker->graph, closing.state, &steps);
    size_t first = steps.fired.count;
    for (size_t i = search->depth[closing.state]; i < search->path.count; i++)
        graph_add_step(checker->graph, search->path.at[i].step, &steps);
    graph_add_step(checker->graph, closing.step, &steps);
    for (size_t i = first; i < steps.fired.count; i++)
        search->reported[steps.fired.at[i]] = true;
    if (!finding) {
        schedule_free(&steps);
        return;
    }
    members_write(
        checker->net,
        (IdSpan){steps.fired.at + first, MIN(steps.fired.count - first, (size_t)LONGEST_LIST)},
        &finding->cause);
    text_printf(&finding->cause,
                "%s can repeat for ever at one date; a lower bound above 0 would stop that",
                steps.fired.count - first > LONGEST_LIST ? " …" : "");
    checker_give_run(checker, finding, steps, NULL);
}

void check_instant_cycles(Checker *checker)
{
    const Graph *graph = checker->graph;
    CycleSearch search = {.checker = checker,
                          .depth = NEW(Id, graph->parents.count),
                          .reported = NEW(bool, checker->net->transitions.count)};
    for (Id root = 0;
         root < graph->edge_ends.count && (root % 1024 || !watch_stops(checker->watch)); root++) {
        if (!search.depth[root])
            PUSH(search.path, (Descent){root, NO_ID, 0});
        while (search.path.count) {
            Descent *last = &LAST(search.path);
            EdgeSpan edges = graph_edges(graph, last->state);
            search.depth[last->state] = (Id)search.path.count;
            if (last->tried == edges.count) {
                search.depth[POP(search.path).state] = NO_ID;
                continue;
            }
            Edge edge = edges.at[last->tried++];
            if (search.depth[edge.state] == NO_ID || !is_instant(&search, edge.step))
                continue;
            if (!search.depth[edge.state])
                PUSH(search.path, (Descent){edge.state, edge.step, 0});
            else if (!search.reported[search.members.at[0]])
                report_cycle(&search, edge);
        }
    }
    free(search.path.at);
    free(search.depth);
    free(search.reported);
    free(search.members.at);
}

void check_idle_bounds(Checker *checker)
{
    const Graph *graph = checker->graph;
    size_t bounded = 0;
    TransitionId example = NO_ID;
    for (TransitionId t = 0; t < checker->net->transitions.count && !checker->rules.strong; t++) {
        if (graph->frame.bounds[t].high == TICKS_NEVER)
            continue;
        if (!bounded++ || (!graph->fires[example] && graph->fires[t]))
            example = t;
    }
    if (!bounded)
        return;
    Finding *finding = checker_add(checker, FINDING_IDLE_BOUND);
    text_printf(&finding->cause, "under weak semantics an upper bound forces nothing, so %s %s",
                transition_shown(checker->net, example),
                INTERVAL(checker->net->transitions.at[example].interval));
    if (bounded > 1)
        text_printf(&finding->cause, " and %zu other%s", PLURAL(bounded - 1));
    text_add(&finding->cause,
             " can be left to expire; if they are deadlines, `set semantics strong`");
    Id state = first_state_enabling(checker, example);
    ClockDemand expired = {example,
                           {graph->frame.bounds[example].high + 1, TICKS_NEVER, false, true}};
    if (state != NO_ID)
        checker_give_path(checker, finding, state, &(TimingOptions){.demands = {&expired, 1}});
}
