/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Every engine, with each shortcut on and off, against brute force. */
#include "support.h"

#include "solve/derived/derived.h"
#include "solve/search/absence.h"
#include "solve/search/tokens.h"
#include "solve/search/zones.h"
#include "solve/strategy.h"
#include "solve/tasks/scheduler.h"
#include "solve/turns.h"

enum { OPEN_GRID = 8, MEGABYTES = 8 };

typedef struct {
    RefNet net;
    long times, per; /* the product's bounds are the reference's times this fraction */
    int grid;
    Sim *sim;
    Goal goal;
    RefState from;
    Query query;
    int fastest; /* on the grid */
    unsigned seed;
} Case;

static void complain(const Case *it, const char *what, const Scoreboard *scores)
{
    Text text = {0};
    generated_text(&it->net, it->times, it->per, &text);
    for (size_t step = 0; step < it->sim->cursor; step++) {
        members_write(it->sim->net, schedule_members(&it->sim->run, step), &text);
        text_printf(&text, " at %s; ", TIME(it->sim->run.steps.at[step].date));
    }
    generated_goal(&it->net, &text);
    fail_msg("seed %u: %s\n%s\nsteps %zu, by %s, %s without %#x: brute force has %d/%d, the engine "
             "best %lld and bound %lld (proof %d, tick %s)",
             it->seed, what, text.chars, it->query.steps,
             it->query.dated ? TIME(it->query.by) : "never", engine_name(it->query.engine),
             it->query.disabled, it->fastest, it->grid, (long long)scores->now.best,
             (long long)scores->now.bound, scores->now.proof, TIME(scores->structure->frame.tick));
}

static Time scaled(const Case *it, int units)
{
    return time_fraction(units * it->times, it->per);
}

/* A few random moves, made by both, for questions `from here`. */
static void wander(Case *it, Random *random)
{
    for (uint64_t moves = 1 + random_below(random, 8); moves > 0; moves--) {
        TransitionId t = (TransitionId)random_below(random, (uint64_t)it->net.transitions);
        int delay = (int)random_below(random, 3);
        RefState next = it->from;
        Refusal refusal;
        bool fires = random_below(random, 4);
        if (!ref_wait(&it->net, &next, delay * it->grid, it->grid) ||
            (fires && !ref_fire(&it->net, &next, 1U << t, it->grid)))
            continue;
        assert_true(sim_move(it->sim, time_add(it->sim->now, scaled(it, delay)),
                             (IdSpan){&t, fires}, &refusal));
        it->from = next;
    }
}

static void case_open(Case *it, Generator *generate, unsigned allowed, unsigned seed,
                      size_t most_steps)
{
    static const long SCALES[][2] = {{1, 1}, {1, 1}, {7, 3}, {1000003, 1}};
    Random random = {seed};
    *it = (Case){.times = SCALES[seed % 4][0], .per = SCALES[seed % 4][1], .seed = seed};
    generate(&it->net, &random, allowed);
    it->grid = generated_is_open(&it->net) ? OPEN_GRID : 1;
    it->sim = sim_from_generated(&it->net, it->times, it->per);
    it->goal = goal_from_generated(&it->net, it->sim->net);
    it->from = ref_start(&it->net);
    if (random_below(&random, 3) == 0)
        wander(it, &random);
    it->query = (Query){.from = it->sim,
                        .goal = &it->goal,
                        .steps = most_steps ? 1 + random_below(&random, most_steps) : 0,
                        .dated = random_below(&random, 6) == 0};
    it->fastest = ref_fastest(&it->net, it->from, (int)it->query.steps, it->grid);
    int by = (int)random_below(&random, 8);
    it->query.by = time_add(it->sim->now, scaled(it, by));
    if (it->query.dated && it->fastest > by * it->grid)
        it->fastest = REF_NEVER;
}

static void case_close(Case *it)
{
    goal_free(&it->goal);
    sim_free(it->sim);
}

static void check_run(const Case *it, const Scoreboard *scores)
{
    Sim *sim = sim_copy(it->sim);
    Refusal refusal;
    bool legal = sim_play(sim, &scores->run, &refusal) == scores->run.steps.count &&
                 sim_meets(sim, &it->goal);
    if (!legal || (it->query.steps && scores->run.steps.count > it->query.steps))
        complain(it, "the run is illegal", scores);
    sim_free(sim);
}

/* The derived nets are made only for a net with an obstacle, so it is given one. */
static void play_alone(Scoreboard *scores, const Method *const *methods)
{
    const Effort most = 3000000;
    const Frame *frame = &scores->structure->frame;
    if (rule_goal_holds(frame->net, scores->structure->goal, frame->marking, (IdSpan){0}))
        scoreboard_offer(scores, &(Schedule){0});
    scores->now.obstacle = *methods == &METHOD_RELAXATION || *methods == &METHOD_RESTRICTION
                               ? OBSTACLE_REPEATS
                               : OBSTACLE_NONE;
    Turns *turns = turns_new(scores, methods, 2);
    turns_play(turns, most);
    turns_free(turns);
}

/* Whatever the engine claims must be true, or that one method if there is a list. Returns whether
 * it finished. */
static bool check_claims(Case *it, Engine engine, unsigned disabled, const Method *const *methods)
{
    Watch watch = {.bytes = (size_t)MEGABYTES << 20};
    it->query.engine = engine;
    it->query.disabled = disabled;
    Structure structure = structure_new(&it->query, &watch);
    Scoreboard scores = strategy_scoreboard(&it->query, &structure, &watch);
    if (methods)
        play_alone(&scores, methods);
    else
        strategy_solve(&scores, engine);
    Cost truth = it->fastest < 0
                     ? COST_NONE
                     : cost_of(frame_ticks(&structure.frame, scaled(it, it->fastest / it->grid)),
                               it->fastest % it->grid);
    /* A long run can pass more open bounds than the grid has room for. */
    bool too_fine = it->grid > 1 && scores.run.steps.count >= (size_t)it->grid;
    if (too_fine && scores.now.best < truth)
        truth = scores.now.best;
    if (scores.now.best < truth)
        complain(it, "a run is faster than the fastest", &scores);
    if (scores.now.bound > truth)
        complain(it, "the bound is above the optimum", &scores);
    if (scores.now.absolute && ref_fastest(&it->net, it->from, 0, it->grid) >= 0)
        complain(it, "a reachable goal is called unreachable", &scores);
    if (scores.now.best != COST_NONE)
        check_run(it, &scores);
    bool finished = scores.now.best == truth && scores.now.bound == truth;
    bool may_give_up = methods || watch.stopped ||
                       (!it->query.steps && (engine == ENGINE_IP || engine == ENGINE_PAPER));
    if (!finished && !may_give_up)
        complain(it, "it ended without a proof", &scores);
    scoreboard_free(&scores);
    structure_free(&structure);
    return finished;
}

static bool check_engine(Case *it, Engine engine, unsigned disabled)
{
    return check_claims(it, engine, disabled, NULL);
}

/* Hints come from a search with no limit on steps, which crawls without dominance. */
static unsigned limited(unsigned disabled)
{
    return disabled & SHORTCUT_DOMINANCE ? disabled | SHORTCUT_HINTS : disabled;
}

static void hold_search_to(Generator *generate, unsigned cases)
{
    unsigned decided = 0, finished = 0, reachable = 0;
    for (unsigned seed = 1; seed <= generated_cases(cases); seed++) {
        Case it;
        case_open(&it, generate, WITH_ALL, seed, seed % 5 == 0 ? 6 : 0);
        if (it.fastest != REF_UNKNOWN) {
            decided++;
            reachable += it.fastest > 0;
            finished += check_engine(&it, seed % 2 ? ENGINE_AUTO : ENGINE_SEARCH, 0);
            /* Without dominance, only a limit makes the search end. */
            unsigned optional =
                SHORTCUTS_ALL & (it.query.steps ? ~0U : ~(unsigned)SHORTCUT_DOMINANCE);
            for (unsigned shortcut = 1; shortcut <= SHORTCUTS_ALL; shortcut <<= 1) {
                if (shortcut & optional)
                    check_engine(&it, ENGINE_SEARCH, limited(shortcut));
                check_engine(&it, ENGINE_SEARCH, limited(optional & ~shortcut));
            }
        }
        case_close(&it);
    }
    print_message("%u decided by brute force, %u of them with a run that takes time; the search "
                  "finished %u\n",
                  decided, reachable, finished);
    assert_true(2 * decided > generated_cases(cases) && 8 * reachable > decided &&
                100 * finished >= 97 * decided);
}

TEST(search_on_tangles)
{
    hold_search_to(generate_tangle, 400);
}

TEST(search_on_state_machines)
{
    hold_search_to(generate_machines, 250);
}

TEST(search_on_flows)
{
    hold_search_to(generate_flow, 500);
}

TEST(search_on_shops)
{
    hold_search_to(generate_shop, 250);
}

TEST(search_on_loops)
{
    hold_search_to(generate_loops, 150);
}

static Reduction reduce(Case *it, unsigned disabled)
{
    Watch watch = {0};
    it->query.disabled = disabled;
    Structure structure = structure_new(&it->query, &watch);
    Scoreboard scores = strategy_scoreboard(&it->query, &structure, &watch);
    Reduction reduction = reduction_new(&scores);
    scoreboard_free(&scores);
    structure_free(&structure);
    return reduction;
}

/* Brute force must find as fast a run when the struck transitions wait for a token that never
 * comes. */
TEST(no_detour_is_missed)
{
    Generator *const GENERATORS[] = {generate_loops, generate_loops, generate_machines,
                                     generate_setups};
    unsigned cut = 0, cases = generated_cases(6000);
    for (unsigned seed = 1; seed <= cases; seed++) {
        Case it;
        case_open(&it, GENERATORS[seed / 4 % COUNT_OF(GENERATORS)], WITH_ALL & ~(unsigned)WITH_OPEN,
                  seed, 0);
        Reduction with = reduce(&it, 0), without = reduce(&it, SHORTCUT_DETOURS);
        RefNet reduced = it.net;
        RefState from = it.from;
        int never = reduced.places++;
        bool differs = false;
        for (int t = 0; t < reduced.transitions; t++) {
            differs |= with.usable[t] != without.usable[t];
            reduced.all[t].takes[never] = !with.usable[t];
            from.clocks[t] = (short)(with.usable[t] ? from.clocks[t] : -1);
        }
        int fastest = differs && it.fastest >= 0 && !it.net.deadlock
                          ? ref_fastest(&reduced, from, 0, it.grid)
                          : REF_UNKNOWN;
        cut += fastest != REF_UNKNOWN;
        if (fastest != REF_UNKNOWN && fastest != it.fastest)
            fail_msg("seed %u: %d without the detours, and %d with them", seed, fastest,
                     it.fastest);
        reduction_free(&with);
        reduction_free(&without);
        case_close(&it);
    }
    print_message("%u reachable goals with a detour\n", cut);
    assert_true(20 * cut > cases);
}

/* In company, a method's false bound could hide behind another's true run. */
TEST(each_method_alone)
{
    static const Method *const TEAMS[][3] = {{&METHOD_TOKENS},
                                             {&METHOD_ABSENCE},
                                             {&METHOD_SCHEDULER},
                                             {&METHOD_RELAXATION, &METHOD_RESTRICTION},
                                             {&METHOD_ZONES}};
    Generator *const GENERATORS[] = {generate_tangle, generate_machines, generate_flow,
                                     generate_shop,   generate_twins,    generate_cell,
                                     generate_setups, generate_lags,     generate_units,
                                     generate_alarms, generate_loops};
    unsigned finished[COUNT_OF(TEAMS)] = {0}, cases = generated_cases(2400);
    for (unsigned seed = 1; seed <= cases; seed++) {
        Case it;
        case_open(&it, GENERATORS[seed / 4 % COUNT_OF(GENERATORS)],
                  seed % 3 ? WITH_UNSAFE : WITH_ALL, seed, 0);
        for (size_t team = 0; it.fastest != REF_UNKNOWN && team < COUNT_OF(TEAMS); team++)
            finished[team] += check_claims(&it, ENGINE_SEARCH, 0, TEAMS[team]) && it.fastest;
        case_close(&it);
    }
    for (size_t team = 0; team < COUNT_OF(TEAMS); team++) {
        print_message("team %zu finished %u\n", team, finished[team]);
        assert_true(20 * finished[team] > cases);
    }
}

TEST(the_slice_gives_true_bounds)
{
    static const Method *const ALONE[] = {&METHOD_RESTRICTION, NULL};
    unsigned proved = 0, cases = generated_cases(3000);
    for (unsigned seed = 1; seed <= cases; seed++) {
        Case it;
        case_open(&it, generate_loops, WITH_ALL, seed, 0);
        proved += it.fastest > 0 && check_claims(&it, ENGINE_SEARCH, 0, ALONE);
        case_close(&it);
    }
    print_message("%u proved\n", proved);
    assert_true(100 * proved > cases);
}

/* Brute force ends only with a limit on steps, and then gives a date that no bound may pass. */
TEST(a_source_is_not_cut_off_too_soon)
{
    static const Method *const ALONE[] = {&METHOD_RESTRICTION, NULL};
    const size_t most_steps = 12;
    unsigned met = 0, cases = generated_cases(1000);
    for (unsigned seed = 1; seed <= cases; seed++) {
        Case it;
        Watch watch = {.bytes = (size_t)MEGABYTES << 20};
        case_open(&it, generate_sources, WITH_ALL & ~(unsigned)WITH_OPEN, seed, most_steps);
        it.query.steps = 0;
        Structure structure = structure_new(&it.query, &watch);
        Scoreboard scores = strategy_scoreboard(&it.query, &structure, &watch);
        if (it.fastest > 0) {
            Cost known = cost_of(frame_ticks(&structure.frame, scaled(&it, it.fastest)), false);
            play_alone(&scores, ALONE);
            met += scores.now.bound == known;
            if (scores.now.bound > known)
                complain(&it, "the bound is above a run", &scores);
        }
        scoreboard_free(&scores);
        structure_free(&structure);
        case_close(&it);
    }
    print_message("%u bounds met\n", met);
    assert_true(200 * met > cases);
}

TEST(a_detour_can_hide_a_token_from_a_reset)
{
    Session *session = session_new("tr hide p r -> q\ntr show [2,w[ q -> p r\ntr wipe [1,w[ x r** "
                                   "-> y\npl p (1)\npl r (1)\npl x (1)\nnt safe 1 off");
    session_run(session, "reach y r");
    assert_holds(session->json.chars, "\"status\":\"optimal\",\"duration\":\"2\"");
    session_free(session);
}

/* Both t1 and t2 wait on the first token in p, so that each can take one as the second comes. */
TEST(one_token_runs_two_open_clocks)
{
    Session *session = session_new(
        "tr t0 [2,w[ raw -> p\ntr t1 ]0,w[ p -> done\ntr t2 ]0,w[ p -> done\npl raw (2)");
    session_run(session, "reach done=2");
    assert_holds(
        session->json.chars,
        "\"status\":\"optimal\",\"duration\":\"4\",\"lower_bound\":\"4\",\"attained\":true");
    session_free(session);
}

static void hold_program_to(Engine engine, unsigned allowed, unsigned cases, size_t most_steps)
{
    Generator *const GENERATORS[] = {generate_tangle, generate_machines, generate_flow};
    unsigned reachable = 0;
    for (unsigned seed = 1; seed <= generated_cases(cases); seed++) {
        Case it;
        case_open(&it, GENERATORS[seed % 3], allowed, seed, most_steps);
        reachable += it.fastest > 0;
        if (it.fastest != REF_UNKNOWN)
            assert_true(check_engine(&it, engine, SHORTCUTS_ALL) && check_engine(&it, engine, 0));
        case_close(&it);
    }
    assert_true(8 * reachable > generated_cases(cases));
}

TEST(tight_program_alone_and_helped)
{
    hold_program_to(ENGINE_IP, WITH_ALL, 1200, 5);
}

TEST(paper_program)
{
    hold_program_to(ENGINE_PAPER, WITH_OPEN, 600, 4);
}

TEST(raising_steps_claims_nothing_false)
{
    unsigned finished = 0, cases = generated_cases(100);
    for (unsigned seed = 1; seed <= cases; seed++) {
        Case it;
        case_open(&it, generate_tangle, 0, seed, 0);
        finished +=
            it.fastest != REF_UNKNOWN && check_engine(&it, seed % 2 ? ENGINE_IP : ENGINE_PAPER, 0);
        case_close(&it);
    }
    assert_true(10 * finished > 9 * cases);
}

int main(void)
{
    cmocka_set_test_filter(getenv("FIRESTEP_ONLY"));
    return RUN(CASE(search_on_tangles), CASE(search_on_state_machines), CASE(search_on_flows),
               CASE(search_on_shops), CASE(search_on_loops), CASE(no_detour_is_missed),
               CASE(each_method_alone), CASE(the_slice_gives_true_bounds),
               CASE(a_source_is_not_cut_off_too_soon), CASE(a_detour_can_hide_a_token_from_a_reset),
               CASE(one_token_runs_two_open_clocks), CASE(tight_program_alone_and_helped),
               CASE(paper_program), CASE(raising_steps_claims_nothing_false));
}
