/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Making random moves. */
#include "base/json.h"
#include "base/limits.h"
#include "base/watch.h"
#include "net/goal.h"
#include "net/goal_read.h"
#include "net/scan.h"
#include "render/listing.h"
#include "shell/call.h"
#include "shell/command.h"
#include "shell/commands.h"
#include "shell/say.h"
#include "sim/sim.h"
#include "sim/walk.h"

#include <inttypes.h>

enum {

    DEFAULT_RUN = 10,
    DEFAULT_RUN_UNTIL = 10000,
    SHOWN_MOVES = 12,
    SEEDS = 100000
};

typedef struct {
    Call *call;
    int64_t moves, seed;
    bool until;
    Goal breakpoint;
} WalkPlan;

/* A number that a sum or a comparison goes on from belongs to the goal. */
static bool sees_count_of_moves(Scanner *in)
{
    const char *after = in->text + in->at + strspn(in->text + in->at, "0123456789KMGTPE");
    after += strspn(after, " \t");
    return scan_sees_digit(in) &&
           !(*after && (strchr("*+-<>=", *after) || string_starts(after, "!=")));
}

static Aside read_walk_option(void *context, bool begun)
{
    (void)begun;
    WalkPlan *plan = context;
    Call *call = plan->call;
    size_t start = call->in.at;
    bool names_place =
             plan->until && scan_sees_name(&call->in) && scan_name(&call->in, "a place") &&
             net_find(workbench_net(call->bench), NODE_PLACE, call->in.name.chars) != NO_ID,
         valid = true;
    call->in.at = start;
    text_cut(call->error, 0);
    if (scan_keyword(&call->in, "seed"))
        valid = scan_count(&call->in, "a whole number as the seed", &plan->seed);
    else if (scan_keyword(&call->in, "until"))
        plan->until = true;
    else if (!names_place && !plan->moves && sees_count_of_moves(&call->in))
        valid = call_number(call, "a number of moves", 1, LIMIT_MOVES, &plan->moves);
    else if (!plan->until)
        valid = call_ends(call);
    else if (names_place || !scan_keyword(&call->in, "goal"))
        return ASIDE_NONE;
    return valid ? ASIDE_TAKEN : ASIDE_FAILED;
}

static bool read_walk(Call *call, WalkPlan *plan)
{
    bool valid = goal_scan(&plan->breakpoint, &call->in, workbench_net(call->bench),
                           &(Asides){read_walk_option, plan});
    if (!plan->moves)
        plan->moves = plan->until ? DEFAULT_RUN_UNTIL : DEFAULT_RUN;
    if (!valid || !plan->until || goal_is_set(&plan->breakpoint))
        return valid;
    plan->breakpoint = goal_copy(&call->bench->goal);
    return goal_is_set(&plan->breakpoint) ||
           FAIL(call->error,
                "no goal is saved; name one, as in `run until done` or `run until deadlock`");
}

typedef enum { ENDED_COUNT, ENDED_GOAL, ENDED_DEADLOCK, ENDED_STUCK, ENDED_STOPPED } WalkEnd;

static WalkEnd walk(Sim *sim, const WalkPlan *plan, Watch *watch)
{
    Random random = {(uint64_t)plan->seed};
    /* Testing for a deadlock goal visits the whole net, and the simulator already knows. */
    bool testable = plan->until && !plan->breakpoint.deadlock;
    for (int64_t made = 0; made < plan->moves; made++) {
        if (made % 1024 == 0)
            watch_status(watch, "%" PRId64 " moves", made);
        if (watch_stops_holding(watch, sim_bytes(sim)))
            return ENDED_STOPPED;
        if (!walk_move(sim, &random, watch))
            return watch->stopped                      ? ENDED_STOPPED
                   : sim_next_enabled(sim, 0) == NO_ID ? ENDED_DEADLOCK
                                                       : ENDED_STUCK;
        if (testable && sim_meets(sim, &plan->breakpoint))
            return ENDED_GOAL;
    }
    return sim_next_enabled(sim, 0) == NO_ID ? ENDED_DEADLOCK : ENDED_COUNT;
}

static bool run_run(Call *call)
{
    static const char *const NAMES[] = {"count", "goal", "deadlock", "stuck", "stopped"};
    static const char *const PHRASES[] = {
        "", "; stopped at the goal", "; stopped where nothing is enabled",
        "; stopped where nothing can fire any more", "; stopped by "};
    Workbench *bench = call->bench;
    Sim *sim = bench->sim;
    WalkPlan plan = {.call = call, .seed = (int64_t)random_below(&bench->random, SEEDS)};
    bool valid = call_needs_net(call) && read_walk(call, &plan);
    if (valid) {
        size_t first = sim->cursor;
        Watch watch = workbench_watch(bench, bench->timeout);
        WalkEnd end = walk(sim, &plan, &watch);
        call_finish_watch(&watch);
        bench->following &= sim->cursor == first;
        bench->subject = SUBJECT_RUN;
        call_say(call, "made %zu random move%s, with seed %" PRId64 "%s%s",
                 PLURAL(sim->cursor - first), plan.seed,
                 end == ENDED_COUNT && plan.until ? "; the breakpoint was not met" : PHRASES[end],
                 end == ENDED_STOPPED ? stop_cause_text(watch.stopped) : "");
        if (sim->cursor > first + 1 && sim->cursor == sim->run.steps.count)
            listing_moves(sim->net, &sim->run, first, sim->cursor, SHOWN_MOVES, call_width(call),
                          call->out);
        say_position(call);
        json_number(call->json, "made", (int64_t)(sim->cursor - first));
        json_number(call->json, "seed", plan.seed);
        json_string(call->json, "ended", NAMES[end]);
    }
    goal_free(&plan.breakpoint);
    return valid;
}

const Command COMMAND_RUN = {
    "run",
    "[N] [seed S] [until [GOAL]]",
    "make random moves, perhaps up to a breakpoint",
    "It makes 10 moves, or with `until` up to 10000, and stops where the goal holds. `until` alone "
    "means the saved goal. It always stops at a deadlock. A seed repeats a run.",
    "run seed 7 until a_done",
    run_run,
    OFFER_GOAL};
