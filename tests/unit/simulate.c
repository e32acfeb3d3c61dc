/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The simulator and its explanations. */
#include "support.h"

enum { GRID = 2, MOVES = 60 };

static void assert_same_state(const Sim *sim, const RefNet *net, const RefState *state)
{
    for (int p = 0; p < net->places; p++)
        assert_int_equal(sim->marking[p], state->marking[p]);
    for (TransitionId t = 0; t < (Id)net->transitions; t++) {
        assert_int_equal(sim->clocks[t].state == CLOCK_OFF, state->clocks[t] < 0);
        if (state->clocks[t] >= 0)
            assert_string_equal(TIME(sim_clock(sim, t)),
                                TIME(time_fraction(state->clocks[t], GRID)));
    }
}

static bool move_both(Sim *sim, const RefNet *net, RefState *state, Random *random)
{
    TransitionId members[2] = {(Id)random_below(random, (uint64_t)net->transitions),
                               (Id)random_below(random, (uint64_t)net->transitions)};
    size_t count = random_below(random, 3);
    for (size_t i = 0; i < count; i++)
        if (random_below(random, 4) && sim_next_enabled(sim, members[i]) != NO_ID)
            members[i] = sim_next_enabled(sim, members[i]);
    int delay = (int)random_below(random, 4);
    RefState next = *state;
    bool legal = ref_wait(net, &next, delay, GRID);
    if (count == 2 && net->safe)
        legal = legal && members[0] != members[1] &&
                ref_fire(net, &next, 1U << members[0] | 1U << members[1], GRID);
    else
        for (size_t i = 0; i < count; i++)
            legal = legal && ref_fire(net, &next, 1U << members[i], GRID);
    Refusal refusal;
    assert_int_equal(sim_move(sim, time_add(sim->now, time_fraction(delay, GRID)),
                              (IdSpan){members, count}, &refusal),
                     legal);
    Text why = {0};
    if (!legal)
        explain_refusal(sim, &refusal, &why);
    assert_true(legal || why.length > strlen("t0 cannot fire: "));
    text_free(&why);
    *state = legal ? next : *state;
    return legal;
}

TEST(moves_agree_with_the_reference_and_back_undoes_them)
{
    size_t made = 0;
    for (unsigned seed = 1; seed <= generated_cases(1500); seed++) {
        Random random = {seed};
        RefNet net;
        (seed % 2 ? generate_tangle : generate_machines)(&net, &random, WITH_ALL);
        Sim *sim = sim_from_generated(&net, 1, 1);
        RefState past[MOVES + 1] = {ref_start(&net)}, state = past[0];
        for (int i = 0; i < MOVES; i++) {
            if (move_both(sim, &net, &state, &random))
                past[sim->cursor] = state;
            assert_same_state(sim, &net, &state);
        }
        made += sim->run.fired.count;
        for (size_t cursor = sim->cursor + 1; cursor-- > 0;) {
            sim_goto(sim, cursor);
            assert_same_state(sim, &net, &past[cursor]);
        }
        assert_int_equal(sim->now.num, 0);
        sim_goto(sim, SIZE_MAX);
        assert_same_state(sim, &net, &state);
        sim_free(sim);
    }
    assert_true(made > generated_cases(1500));
}

/* `why` and a refused `fire` give the same sentence. */
static void assert_explains(const char *net, const char *moves, const char *expected)
{
    Session *session = session_new(net);
    session_run(session, moves);
    assert_holds(session_run(session, "why t"), expected);
    assert_holds(session_refusal(session, "fire t after 0"), expected);
    session_free(session);
}

TEST(refusals_name_their_cause)
{
    assert_explains("tr t p -> tr a [2,3] x -> y tr b [5,5] y -> p pl x (1)", "wait 1",
                    "a token in p, which b can supply at date 7 at the earliest");
    assert_explains(
        "tr t p*3 q -> pl p (1)", "state",
        "3 tokens in p (it holds 1), which no transition fills; and it needs a token in q");
    assert_explains("tr t p?-1 -> tr u p -> pl p (1)", "state",
                    "p inhibits it while it holds a token (u can take from it)");
    assert_explains("tr t [3,4]", "wait 1/2",
                    "too early by 5/2: its interval [3,4] opens at date 3");
    assert_explains("tr t ]3,4]", "wait 3",
                    "just too early: its interval ]3,4] opens only after date 3");
    assert_explains("tr t [3,4[", "wait 4", "expired at date 4");
    assert_explains("tr t -> p pl p (1)", "state",
                    "second token in p, which the safe rule forbids (no transition empties it); "
                    "`set safe off`");
    assert_explains("tr t tr u tr v q -> pr u > v pr v > t", "state", "u has priority over it");
    assert_explains("tr t [1,2] p!1 ->", "wait 5",
                    "stopwatch is stopped until p holds at least 1 token");
}

TEST(deadlines_stop_time)
{
    Session *session = session_new("tr t [5,6] tr u [0,2[ nt semantics 1 strong");
    assert_holds(session_refusal(session, "wait 2"),
                 "u must first fire, or be disabled, before date 2");
    assert_holds(session_refusal(session, "fire t"), "u must first fire");
    assert_holds(session_run(session, "state"), "held: u is due first");
    session_free(session);
}

TEST(steps_swap_and_conflict)
{
    Session *session =
        session_new("tr a p -> q tr b q -> p tr c p -> tr d q?1 -> pl p (1) pl q (1)");
    assert_holds(session_refusal(session, "fire a"), "safe rule");
    assert_holds(session_refusal(session, "fire a c"), "both need the token in p");
    assert_holds(session_refusal(session, "fire b d c"), "takes from q");
    assert_holds(session_refusal(session, "fire c c"), "twice");
    session_run(session, "wait 2; fire a b; wait 1; expect exactly p q");
    assert_holds(session_run(session, "show p"), "of age 1");
    session_free(session);
}

TEST(stopwatches_keep_their_time)
{
    Session *session = session_new("tr t [3,3] job busy!-1 -> done tr stop irq -> busy tr go busy "
                                   "-> pl job (1) pl irq (1) nt semantics 1 strong");
    session_run(session, "fire stop at 2; wait 10; fire go; fire t; expect date 13; back 3; expect "
                         "not ready t; forward 2; wait 1; expect ready t");
    session_free(session);
}

TEST(tokens_leave_oldest_first)
{
    Session *session = session_new("tr put -> p tr take p -> pl p (2)");
    assert_holds(session_run(session, "fire put at 1; fire put at 3; wait 1; show p"),
                 "4 tokens, of age 1, 3, 4 (x2)");
    assert_holds(session_run(session, "fire take take; show p"), "of age 1, 3\n");
    assert_holds(session_run(session, "back; show p"), "4 (x2)");
    session_free(session);
}

TEST(open_bounds_are_passed_by_a_little)
{
    Session *session = session_new("tr t ]1,w[ tr u ]0,1/100[");
    session_run(session, "fire u; expect date 1/1000; reset; fire t; expect date 1001/1000");
    session_free(session);
}

TEST(dates_and_tokens_never_overflow)
{
    Session *session = session_new("tr t -> p*1E");
    assert_holds(session_refusal(session, "wait 1/999999937; wait 1/999999929; wait 1/999999893"),
                 "too fine");
    assert_holds(session_refusal(session, "reset; wait 1000000000000000000; wait 1"), "too large");
    assert_holds(session_refusal(session, "reset; fire t; fire t"), "limit of 10^18 tokens");
    session_free(session);
}

TEST(random_runs_repeat_and_stop_at_breakpoints)
{
    Session *session =
        session_new("tr a [1,9] p -> q tr b [0,4] q -> p n tr c [3,3] n*6 p -> end pl p (1)");
    char *first = memory_string(session_run(session, "run 9 seed 4; trace"));
    assert_string_equal(session_run(session, "reset; run seed 4 9; trace"), first);
    session_run(session, "reset; run seed 1 until n=3; expect n=3 p");
    assert_holds(session_run(session, "run seed 1 until deadlock"),
                 "stopped where nothing is enabled");
    session_run(session, "expect end");
    free(first);
    session_free(session);
}

int main(void)
{
    return RUN(
        CASE(moves_agree_with_the_reference_and_back_undoes_them), CASE(refusals_name_their_cause),
        CASE(deadlines_stop_time), CASE(steps_swap_and_conflict), CASE(stopwatches_keep_their_time),
        CASE(tokens_leave_oldest_first), CASE(open_bounds_are_passed_by_a_little),
        CASE(dates_and_tokens_never_overflow), CASE(random_runs_repeat_and_stop_at_breakpoints));
}
