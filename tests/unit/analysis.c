/* SPDX-License-Identifier: GPL-3.0-or-later */
/* State graphs, invariants and `check`. */
#include "support.h"

enum { OPEN_GRID = 6, MEGABYTES = 4 };

static bool has_finding(const Checkup *checkup, FindingKind kind)
{
    EACH (const Finding, finding, checkup->findings)
        if (finding->kind == kind)
            return true;
    return false;
}

/* Each run must replay, and end where its finding says. */
static void assert_runs_replay(const Checkup *checkup, Sim *sim)
{
    EACH (const Finding, finding, checkup->findings) {
        Refusal refusal;
        assert_true(finding->cause.length > 0);
        if (finding->kind <= FINDING_UNBOUNDED || finding->kind == FINDING_INSTANT_CYCLE)
            assert_true(finding->has_run);
        sim_goto(sim, 0);
        assert_int_equal(sim_play(sim, &finding->run, &refusal), finding->run.steps.count);
        for (TransitionId t = 0;
             finding->kind == FINDING_DEADLOCK && t < sim->net->transitions.count; t++)
            assert_true(explain_outlook(sim, t).standing != STANDING_READY);
    }
}

static void compare_with_survey(const RefNet *net, Sim *sim, const RefSurvey *survey,
                                SpaceKind kind)
{
    sim_goto(sim, 0);
    Graph *graph = graph_explore(sim, (GraphOptions){.space = {.kind = kind}}, &(Watch){0});
    assert_true(graph->complete);
    assert_int_equal(store_count(&graph->markings.store), survey->markings);
    for (int t = 0; t < net->transitions; t++)
        assert_int_equal(graph->fires[t], survey->fires[t]);
    graph_free(graph);
}

TEST(graphs_and_checks_agree_with_brute_force)
{
    Generator *const GENERATORS[] = {generate_tangle, generate_machines, generate_flow};
    unsigned locks = 0, deadlocks = 0;
    for (unsigned seed = 1; seed <= generated_cases(1200); seed++) {
        Random random = {seed};
        RefNet net;
        GENERATORS[seed % 3](&net, &random, WITH_ALL);
        net.deadlock = false;
        Sim *sim = sim_from_generated(&net, 1, 1);
        Goal goal = goal_from_generated(&net, sim->net);
        RefSurvey survey = ref_survey(&net, generated_is_open(&net) ? OPEN_GRID : 1);
        Checkup checkup =
            check_net(sim->net, sim->rules, &goal, &(Watch){.bytes = (size_t)MEGABYTES << 20});
        assert_runs_replay(&checkup, sim);
        if (survey.complete && !generated_is_open(&net)) {
            compare_with_survey(&net, sim, &survey, SPACE_ZONES);
            if (net.strong)
                compare_with_survey(&net, sim, &survey, SPACE_CLASSES);
            assert_false(has_finding(&checkup, FINDING_UNBOUNDED));
            assert_true(!survey.time_lock || has_finding(&checkup, FINDING_TIME_LOCK));
        }
        if (survey.complete && survey.dead_marking)
            assert_true(has_finding(&checkup, FINDING_DEADLOCK));
        locks += survey.complete && survey.time_lock;
        deadlocks += survey.complete && survey.dead_marking;
        checkup_free(&checkup);
        goal_free(&goal);
        sim_free(sim);
    }
    assert_true(locks > 0 && deadlocks > 0);
}

static void assert_finds(FindingKind kind, const char *cause, const char *faulty, const char *twin)
{
    for (int sound = 0; sound < 2; sound++) {
        Session *session = session_new(sound ? twin : faulty);
        session_run(session, "check");
        if (has_finding(&session->bench.checkup, kind) == sound)
            fail_msg("%s\n%s", sound ? twin : faulty, session->text.chars);
        if (!sound)
            assert_holds(session->text.chars, cause);
        assert_runs_replay(&session->bench.checkup, session->bench.sim);
        session_free(session);
    }
}

#define STRONG_NET(text) text " nt semantics 1 strong"

TEST(each_finding_has_a_twin_without_it)
{
    assert_finds(FINDING_DEADLOCK, "tokens in q", "tr a p -> q pl p (1)",
                 "tr a p -> q pl p (1) nt goal 1 q");
    assert_finds(FINDING_TIME_LOCK, "time stops at date 2",
                 STRONG_NET("tr a [1,2] p -> q tr b [3,3] q -> pl p (1) pl q (1)"),
                 STRONG_NET("tr a [1,3] p -> q tr b [3,3] q -> pl p (1) pl q (1)"));
    assert_finds(
        FINDING_TIME_LOCK, "time stops at date 4",
        STRONG_NET(
            "tr a [0,4] p -> q tr s [0,3] x -> y tr b [2,2] y q -> pl p (1) pl q (1) pl x (1)"),
        STRONG_NET(
            "tr a [0,4] p -> q tr s [0,2] x -> y tr b [2,2] y q -> pl p (1) pl q (1) pl x (1)"));
    assert_finds(FINDING_TIME_LOCK, "time stops at date 3",
                 STRONG_NET("tr a [0,3[ p -> q tr b [3,3] q -> pl p (1) pl q (1)"),
                 STRONG_NET("tr a [0,3[ p -> q tr b [2,2] q -> pl p (1) pl q (1)"));
    assert_finds(FINDING_TIME_LOCK, "never passes", STRONG_NET("tr a [0,0] p -> p pl p (1)"),
                 STRONG_NET("tr a [0,1] p -> p pl p (1)"));
    assert_finds(
        FINDING_SECOND_TOKEN, "r can take a second token",
        STRONG_NET(
            "tr a [1,1] p -> r tr b [2,2] q -> r tr c [2,2] r -> pl p (1) pl q (1) nt safe 1 off"),
        STRONG_NET(
            "tr a [1,1] p -> r tr b [2,2] q -> r tr c [0,0] r -> pl p (1) pl q (1) nt safe 1 off"));
    assert_finds(FINDING_HELD_BACK, "a would put a second token in q",
                 "tr a p -> q pl p (1) pl q (1)", "tr a p q -> q pl p (1) pl q (1)");
    assert_finds(FINDING_UNBOUNDED, "q grows without end",
                 STRONG_NET("tr a [1,1] -> q tr b [2,2] q -> nt safe 1 off"),
                 STRONG_NET("tr a [2,2] -> q tr b [1,1] q -> nt safe 1 off"));
    assert_finds(FINDING_DEAD_BY_STRUCTURE, "p + q, which always holds 1",
                 "tr a p -> q tr b p q -> p q pl p (1)", "tr a p -> q r tr b r q -> pl p (1)");
    assert_finds(FINDING_DEAD_BY_STRUCTURE, "it needs x", "tr a x ->", "tr a x -> pl x (1)");
    assert_finds(FINDING_DEAD_BY_TIMING, "a must first fire",
                 STRONG_NET("tr a [0,2] p -> tr b [3,4] p -> pl p (1)"),
                 STRONG_NET("tr a [0,3] p -> tr b [3,4] p -> pl p (1)"));
    assert_finds(FINDING_INSTANT_CYCLE, "a b can repeat", "tr a p -> q tr b [0,2] q -> p pl p (1)",
                 "tr a p -> q tr b [1,2] q -> p pl p (1)");
    assert_finds(FINDING_ISOLATED, "the place z", "tr a p -> pl z", "tr a p -> z");
    assert_finds(FINDING_IDLE_BOUND, "forces nothing", "tr a [1,2] p -> pl p (1)",
                 STRONG_NET("tr a [1,2] p -> pl p (1)"));
}

TEST(check_obeys_priorities)
{
    Session *session = session_new("tr a p -> q tr b p -> r pl p (1) pr a > b");
    assert_holds(session_run(session, "check"), "b cannot fire: a has priority over it");
    assert_holds(session->text.chars, "deadlock: nothing can fire, with tokens in q");
    assert_null(strstr(session->text.chars, "every transition can fire"));
    assert_holds(session_run(session, "explore untimed"), "dead transitions: b");
    session_free(session);
}

TEST(invariants_are_minimal_and_readable)
{
    Session *session = session_new("tr a p m*2 -> q tr b q -> p m*2 tr c q -> q pl p (1) pl m (3)");
    assert_string_equal(
        session_run(session, "invariants"),
        "2 P-invariants: sums of tokens that never change\n  p + q = 1\n  m + 2*q = 3\n"
        "2 T-invariants: firings that leave the marking as it was\n  c\n  a + b\n");
    session_free(session);
}

static Invariants invariants_of_ring(int forks)
{
    Text text = {0};
    for (int i = 0; i < forks; i++)
        text_printf(&text, "tr t%d a%d b%d -> a%d b%d\n", i, i, i, (i + 1) % forks,
                    (i + 1) % forks);
    Net *net = net_from(text.chars);
    Invariants found = invariants_find(net, NODE_PLACE, SIZE_MAX, &(Watch){0});
    EACH (const Invariant, invariant, found.all)
        assert_int_equal(invariant->terms.count, forks);
    net_release(net);
    text_free(&text);
    return found;
}

TEST(exponentially_many_invariants_are_cut_short)
{
    Invariants few = invariants_of_ring(8), many = invariants_of_ring(60);
    assert_true(few.complete);
    assert_int_equal(few.all.count, 256);
    assert_false(many.complete);
    assert_in_range(many.all.count, 1, 10000);
    invariants_free(&few);
    invariants_free(&many);
}

/* Loops of periods 2 and 3 pass through 0, 2, 3 and 4, and meet at 6 in either order. */
TEST(state_classes_are_counted)
{
    Session *session = session_new(STRONG_NET("tr a [1,2] p -> tr b [0,3] q -> pl p (1) pl q (1)"));
    session_run(session, "explore");
    assert_holds(session->json.chars, "\"complete\":true,\"classes\":4,\"edges\":4,\"markings\":4");
    session_run(session, "tr a p -> p; tr b q -> q; interval a [2,2]; interval b [3,3]; explore");
    assert_holds(session->json.chars, "\"complete\":true,\"classes\":6,\"edges\":7,\"markings\":1");
    session_free(session);
}

int main(void)
{
    cmocka_set_test_filter(getenv("FIRESTEP_ONLY"));
    return RUN(CASE(graphs_and_checks_agree_with_brute_force),
               CASE(each_finding_has_a_twin_without_it), CASE(check_obeys_priorities),
               CASE(invariants_are_minimal_and_readable),
               CASE(exponentially_many_invariants_are_cut_short), CASE(state_classes_are_counted));
}
