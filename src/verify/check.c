/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/check.h"

#include "sim/eager.h"
#include "space/dating.h"
#include "verify/checker.h"
#include "verify/ends.h"

#include <inttypes.h>

enum { MOST_OF_A_KIND = 5, FEW_STATES = 5000 };

/* For looking at what was explored, once the exploration has been stopped. */
static const double GRACE_SECONDS = 0.3, SEARCHING_SHARE = 0.25, EXPLORING_SHARE = 0.7;

const char *finding_name(FindingKind kind)
{
    static const char *const NAMES[FINDING_KINDS] = {
        "deadlock",
        "time-lock",
        "livelock",
        "second token",
        "held back",
        "unbounded",
        "never fires (structure)",
        "never fires (timing)",
        "never fires",
        "zero-time cycle",
        "isolated",
        "idle upper bound",
    };
    return NAMES[kind];
}

Finding *checker_add(Checker *checker, FindingKind kind)
{
    if (++checker->counts[kind] > MOST_OF_A_KIND) {
        checker->checkup.omitted[kind]++;
        return NULL;
    }
    PUSH(checker->checkup.findings, (Finding){.kind = kind});
    return &LAST(checker->checkup.findings);
}

bool checker_give_run(Checker *checker, Finding *finding, Schedule steps, const ClockDemand *demand)
{
    const Frame *frame = &checker->graph->frame;
    Refusal refusal;
    Extreme last;
    if (checker->graph->space->options.kind == SPACE_MARKINGS) {
        Schedule eager = eager_order(frame, &steps);
        schedule_free(&steps);
        steps = eager;
    }
    if (demand)
        schedule_add(&steps, TIME_ZERO, (IdSpan){0});
    sim_goto(checker->sim, 0);
    finding->has_run =
        dating_earliest(frame, &steps, &(TimingOptions){.demands = {demand, demand != NULL}},
                        &last) &&
        sim_play(checker->sim, &steps, &refusal) == steps.steps.count;
    size_t count = steps.steps.count;
    if (finding->has_run && demand &&
        !time_compare(sim_date_at(checker->sim, count - 1), checker->sim->now))
        schedule_cut(&steps, count - 1);
    if (finding->has_run)
        finding->run = steps;
    else
        schedule_free(&steps);
    return finding->has_run;
}

bool checker_give_path(Checker *checker, Finding *finding, Id state, const ClockDemand *demand)
{
    Schedule steps = {0};
    graph_path(checker->graph, state, &steps);
    return checker_give_run(checker, finding, steps, demand);
}

Id checker_first_enabling(const Checker *checker, TransitionId transition)
{
    for (Id state = 0; state < checker->graph->parents.count && !watch_stops(checker->watch);
         state++)
        if (rule_enabled(checker->net, transition,
                         graph_enter(checker->graph, state, checker->watch)->marking))
            return state;
    return NO_ID;
}

void checker_write_loop(const Checker *checker, const Schedule *steps, size_t first,
                        Finding *finding)
{
    IdSpan loop = schedule_firings_from(steps, first);
    schedule_write_loop(checker->net, steps, first, &finding->cause);
    EACH (const Id, transition, loop)
        PUSH(finding->nodes, (Node){NODE_TRANSITION, *transition});
}

static void check_isolated(Checker *checker)
{
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
        for (Id id = 0; id < net_count(checker->net, kind); id++) {
            Node node = {kind, id};
            Finding *finding = net_arcs(checker->net, node, ARC_INPUT, ARC_OUTPUT).count
                                   ? NULL
                                   : checker_add(checker, FINDING_ISOLATED);
            if (!finding)
                continue;
            PUSH(finding->nodes, node);
            text_printf(&finding->cause, "the %s %s has no arc; is its name mistyped somewhere?",
                        node_kind_name(kind), net_naming(checker->net, node)->shown);
        }
}

static bool is_goal(const void *context, bool before, const Tokens *marking, IdSpan members)
{
    (void)before;
    const Checker *checker = context;
    return goal_is_set(checker->goal) &&
           rule_goal_holds(checker->net, checker->goal, marking, members);
}

/* The smallest graph that still answers every question. Under weak semantics, a net that stays safe
 * can fire any order of firings in time, so its markings are enough. */
static GraphOptions choose_graph(Checker *checker)
{
    GraphOptions options = {.space = ends_space(checker->sim, checker->stays_safe),
                            .past_pumps = true,
                            .flag = is_goal,
                            .context = checker};
    options.space.every = goal_counts_firings(checker->goal);
    if (!checker->rules.strong && checker->stays_safe && !options.space.every &&
        !(checker->net->features & (FEATURE_SPECIAL_ARCS | FEATURE_PRIORITY)))
        options.space.kind = SPACE_MARKINGS;
    return options;
}

static void explore(Checker *checker, Watch *watch)
{
    Text *unfinished = &checker->checkup.unfinished;
    GraphOptions options = choose_graph(checker);
    Watch exploring = *watch;
    exploring.seconds *= SEARCHING_SHARE;
    options.most_states = FEW_STATES;
    checker->graph = graph_explore(checker->sim, options, &exploring);
    if (!checker->graph->complete && exploring.stopped != STOP_INTERRUPT) {
        /* Breadth first would be slow to reach a deadlock that lies deep. */
        check_by_searching(checker, 2 * SEARCHING_SHARE);
        exploring = *watch;
        exploring.seconds *= EXPLORING_SHARE;
        options.most_states = 0;
        sim_goto(checker->sim, 0);
        if (!watch_stops(&exploring)) {
            graph_free(checker->graph);
            checker->graph = graph_explore(checker->sim, options, &exploring);
        }
    }
    checker->checkup.states = checker->graph->parents.count;
    if (exploring.stopped == STOP_INTERRUPT) {
        watch->stopped = STOP_INTERRUPT;
        checker->grace = (Watch){.started = watch_clock(), .seconds = GRACE_SECONDS};
        checker->watch = &checker->grace;
    }
    if (exploring.stopped)
        text_printf(unfinished, "stopped by %s after %zu states, so there may be more to find\n",
                    stop_cause_text(exploring.stopped), checker->checkup.states);
    else if (!checker->graph->complete)
        text_printf(unfinished,
                    "an unbounded net has no end of states: %zu were examined, so there may be "
                    "more to find\n",
                    checker->checkup.states);
}

static void state_what_is_proved(Checker *checker)
{
    const size_t *counts = checker->counts;
    Text *proved = &checker->checkup.proved;
    bool complete = checker->graph->complete, timed = checker->net->features & FEATURE_TIME;
    if (complete && checker->watch->stopped)
        text_printf(&checker->checkup.unfinished, "stopped by %s while examining the states\n",
                    stop_cause_text(checker->watch->stopped));
    complete = complete && !checker->watch->stopped;
    if ((complete || checker->no_deadlock) && !counts[FINDING_DEADLOCK])
        text_printf(proved, "no deadlock%s\n",
                    goal_is_set(checker->goal) ? " outside the goal" : "");
    if (complete && checker->no_livelock)
        text_add(proved, "no livelock\n");
    if (complete && timed && checker->rules.strong && !counts[FINDING_TIME_LOCK] &&
        !counts[FINDING_INSTANT_CYCLE])
        text_add(proved, "no time-lock\n");
    Tokens most = 0;
    for (PlaceId p = 0; complete && p < checker->net->places.count; p++)
        most = MAX(most, checker->graph->bounds[p]);
    if (checker->stays_safe || (complete && most <= 1 && !counts[FINDING_HELD_BACK]))
        text_add(proved, "no place can take a second token\n");
    else if (complete && most > 1)
        text_printf(proved, "no place holds more than %" PRId64 " tokens\n", most);
    if (complete && !counts[FINDING_DEAD] && !counts[FINDING_DEAD_BY_STRUCTURE] &&
        !counts[FINDING_DEAD_BY_TIMING])
        text_add(proved, "every transition can fire\n");
    if (complete && timed && !counts[FINDING_INSTANT_CYCLE])
        text_add(proved, "no cycle takes zero time\n");
}

static void sort_findings(Checkup *checkup)
{
    for (size_t i = 1; i < checkup->findings.count; i++) {
        Finding moved = checkup->findings.at[i];
        size_t at = i;
        for (; at > 0 && checkup->findings.at[at - 1].kind > moved.kind; at--)
            checkup->findings.at[at] = checkup->findings.at[at - 1];
        checkup->findings.at[at] = moved;
    }
}

Checkup check_net(Net *net, Rules rules, const Goal *goal, Watch *watch)
{
    Checker checker = {.net = net,
                       .rules = rules,
                       .goal = goal->deadlock || formula_has(&goal->rest, FORMULA_DEADLOCK)
                                   ? &(Goal){.deadlock = false}
                                   : goal,
                       .invariants = invariants_find(net, NODE_PLACE, INVARIANTS_QUICK, watch),
                       .sim = sim_new(net, rules),

                       .watch = watch};
    checker.stays_safe = invariants_prove_safe(&checker.invariants, net, checker.sim->marking);
    explore(&checker, watch);
    check_isolated(&checker);
    check_stuck_states(&checker);
    check_tokens(&checker);
    check_livelock(&checker);
    check_idle_bounds(&checker);
    if (net->features & FEATURE_TIME)
        check_instant_cycles(&checker);
    if (!checker.graph->complete && !checker.no_deadlock)
        check_by_walking(&checker);
    check_dead_transitions(&checker);
    state_what_is_proved(&checker);
    sort_findings(&checker.checkup);
    invariants_free(&checker.invariants);
    graph_free(checker.graph);
    free(checker.searched);
    sim_free(checker.sim);

    return checker.checkup;
}

void checkup_free(Checkup *checkup)
{
    EACH (Finding, finding, checkup->findings) {
        text_free(&finding->cause);
        free(finding->nodes.at);
        schedule_free(&finding->run);
    }
    free(checkup->findings.at);
    text_free(&checkup->proved);
    text_free(&checkup->unfinished);
    *checkup = (Checkup){0};
}
