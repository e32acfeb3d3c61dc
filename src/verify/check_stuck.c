/* SPDX-License-Identifier: GPL-3.0-or-later */
/* States with no way on. */
#include "verify/checker.h"

#include "sim/walk.h"
#include "solve/solve.h"
#include "verify/ends.h"

enum { WALKS = 200, LONGEST_WALK = 2000 };

static void explain_end(const Checker *checker, Ending ending, Finding *finding)
{
    Sim *sim = checker->sim;
    ending_explain(sim, ending, &finding->cause);
    for (PlaceId p = 0; p < sim->net->places.count; p++)
        if (sim->marking[p])
            PUSH(finding->nodes, (Node){NODE_PLACE, p});
    if (ending == ENDING_TIME_LOCK && sim_most_urgent(sim) != NO_ID)
        PUSH(finding->nodes, (Node){NODE_TRANSITION, sim_most_urgent(sim)});
}

static void report_end(Checker *checker, Ends *ends, Id state, Ending ending)
{
    Finding *finding =
        checker_add(checker, ending == ENDING_DEADLOCK ? FINDING_DEADLOCK : FINDING_TIME_LOCK);
    if (!finding)
        return;
    sim_goto(checker->sim, 0);
    if (checker->graph->space->options.kind == SPACE_MARKINGS)
        checker_give_path(checker, finding, state, NULL);
    else
        finding->has_run = ends_run(ends, state, ending, checker->sim, &finding->run);
    if (finding->has_run) {
        explain_end(checker, ending, finding);
        return;
    }
    schedule_cut(&finding->run, 0);
    text_add(
        &finding->cause,
        "a state in which nothing can fire is reachable, at dates too large or too fine to count");
}

static void report_frozen(Checker *checker)
{
    const Graph *graph = checker->graph;
    bool *frozen = ends_frozen(graph, checker->watch);
    Id state = 0;
    while (state < graph->parents.count && !frozen[state])
        state++;
    Finding *finding =
        state < graph->parents.count ? checker_add(checker, FINDING_TIME_LOCK) : NULL;
    if (finding) {
        TransitionId due = ends_instant_deadline(graph_enter(graph, state, checker->watch));
        text_printf(&finding->cause,
                    "time never passes again: %s [0,0], or another like it, is always due at once",
                    transition_shown(checker->net, due));
        PUSH(finding->nodes, (Node){NODE_TRANSITION, due});
        checker_give_path(checker, finding, state, NULL);
    }
    free(frozen);
}

/* Each deadlock is reported once for its marking, and each time-lock once for what is due. */
void check_stuck_states(Checker *checker)
{
    const Graph *graph = checker->graph;
    const Net *net = checker->net;
    Ends *ends = ends_new(graph, checker->watch);
    bool *dead = NEW(bool, store_count(&graph->markings.store)),
         *due = NEW(bool, net->transitions.count);
    const Tokens *searched = checker->searched;
    for (Id state = 0; state < graph->edge_ends.count && !checker->watch->stopped; state++) {
        if ((!graph_is_stuck(graph, state) && !graph->held_back.count) ||
            watch_stops(checker->watch))
            continue;
        Ending ending = ends_examine(ends, state);
        bool *seen = ending == ENDING_TIME_LOCK ? &due[ends->demands.at[0].transition]
                                                : &dead[graph_marking(graph, state)];
        if (*seen ||
            (ending != ENDING_TIME_LOCK && (ending != ENDING_DEADLOCK || graph_flag(graph, state))))
            continue;
        *seen = true;
        if (!searched || memcmp(searched, graph_enter(graph, state, checker->watch)->marking,
                                net->places.count * sizeof *searched) != 0)
            report_end(checker, ends, state, ending);
    }
    report_frozen(checker);
    ends_free(ends);
    free(dead);
    free(due);
}

static void report_present_deadlock(Checker *checker)
{
    const Sim *sim = checker->sim;
    Finding *finding = checker_add(checker, FINDING_DEADLOCK);
    finding->has_run = true;
    schedule_append(&finding->run, &sim->run, sim->cursor);
    explain_end(checker, ENDING_DEADLOCK, finding);
}

/* The goal `deadlock` is a marking that enables nothing, which leaves out those in which the safe
 * rule or a stopwatch holds back all that is enabled. */
void check_by_searching(Checker *checker, double share_of_time)
{
    Goal goal = goal_is_set(checker->goal) ? goal_negation(checker->goal, checker->net) : (Goal){0};
    Watch searching = *checker->watch;
    Answer answer;
    Text ignored = {0};
    Refusal refusal;
    goal.deadlock = true;
    searching.seconds *= share_of_time;
    bool solved = solve(&(Query){.from = checker->sim, .goal = &goal, .any_run = true}, &searching,
                        &answer, &ignored);
    if (searching.stopped == STOP_INTERRUPT)
        checker->watch->stopped = STOP_INTERRUPT;
    if (solved && answer_has_run(&answer)) {
        sim_play(checker->sim, &answer.schedule, &refusal);
        report_present_deadlock(checker);
        checker->searched = COPY(Tokens, checker->sim->marking, checker->net->places.count);
    }
    checker->no_deadlock = solved && answer.status == STATUS_UNREACHABLE &&
                           (!checker->rules.safe || checker->stays_safe) &&
                           !(checker->net->features & FEATURE_STOPWATCH);
    answer_free(&answer);
    goal_free(&goal);
    text_free(&ignored);
}

void check_by_walking(Checker *checker)
{
    Sim *sim = checker->sim;
    Random random = {1};
    for (int walk = 0;
         walk < WALKS && !checker->counts[FINDING_DEADLOCK] && !watch_stops(checker->watch);
         walk++) {
        sim_goto(sim, 0);
        while (sim->cursor < LONGEST_WALK && !watch_stops_holding(checker->watch, sim_bytes(sim)) &&
               walk_move(sim, &random, checker->watch))
            continue;
        if (ending_of(sim, checker->watch) == ENDING_DEADLOCK && !sim_meets(sim, checker->goal))
            report_present_deadlock(checker);
    }
}

/* Gives the finding a run after which everything has expired, if the graph shows one. */
static bool show_all_expired(Checker *checker, Finding *finding)
{
    const Graph *graph = checker->graph;
    Ends *ends = ends_new(graph, checker->watch);
    Id state = 0;
    while (state < graph->edge_ends.count && !watch_stops(checker->watch) &&
           (graph_flag(graph, state) || ends_examine(ends, state) != ENDING_EXPIRED))
        state++;
    sim_goto(checker->sim, 0);
    finding->has_run = state < graph->edge_ends.count && !checker->watch->stopped &&
                       ends_run(ends, state, ENDING_EXPIRED, checker->sim, &finding->run);
    if (finding->has_run)
        text_add(&finding->cause, ", as everything has after this run");
    else
        schedule_cut(&finding->run, 0);
    ends_free(ends);
    return finding->has_run;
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
    Interval interval = checker->net->transitions.at[example].interval;
    PUSH(finding->nodes, (Node){NODE_TRANSITION, example});
    text_printf(&finding->cause, "under weak semantics an upper bound forces nothing, so %s %s",
                transition_shown(checker->net, example), INTERVAL(interval));
    if (bounded > 1)
        text_printf(&finding->cause, " and %zu other%s", PLURAL(bounded - 1));
    text_add(&finding->cause, " can be left to expire");
    Id state = graph->space->options.kind != SPACE_MARKINGS && show_all_expired(checker, finding)
                   ? NO_ID
                   : checker_first_enabling(checker, example);
    text_add(&finding->cause, "; if they are deadlines, `set semantics strong`");
    Ticks late = graph->frame.bounds[example].high + 1;
    if (state != NO_ID)
        checker_give_path(checker, finding, state,
                          &(ClockDemand){example, {late, TICKS_NEVER, false, true}});
}
