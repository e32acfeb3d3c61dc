/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Making moves, and walking along the run. */
#include "shell/commands.h"

#include "base/json.h"
#include "base/limits.h"
#include "net/goal_read.h"
#include "render/data.h"
#include "render/listing.h"
#include "render/style.h"
#include "shell/say.h"
#include "sim/walk.h"

#include <inttypes.h>

enum {

    DEFAULT_RUN = 10,
    DEFAULT_RUN_UNTIL = 10000,
    SHOWN_MOVES = 12,
    SEEDS = 100000
};

static bool move(Call *call, Time date, IdSpan members)
{
    Workbench *bench = call->bench;
    Refusal refusal;
    size_t length = bench->sim->run.steps.count;
    if (!sim_move(bench->sim, date, members, &refusal)) {
        explain_refusal(bench->sim, &refusal, call->error);
        return false;
    }
    bench->following &= bench->sim->cursor < length && bench->sim->run.steps.count == length;
    bench->subject = SUBJECT_RUN;
    say_position(call);
    return true;
}

/* Numbered, as `fire N` takes them. */
static bool list_enabled(Call *call, bool fully)
{
    Sim *sim = call->bench->sim;
    Text line = {0};
    Watch watch = workbench_patience(call->bench);
    size_t number = 0;
    json_open(call->json, "enabled", '[');
    for (TransitionId t = sim_next_enabled(sim, 0); t != NO_ID && !watch_stops(&watch);
         t = sim_next_enabled(sim, t + 1)) {
        Outlook outlook = explain_outlook(sim, t);
        text_set(&line, "");
        if (fully)
            explain_transition(sim, t, &line);
        else
            explain_briefly(sim, &outlook, &line);
        call_say(call, FAINT "%3zu  " PLAIN "%s%s%s%s", ++number,
                 fully ? "" : transition_shown(sim->net, t), fully ? "" : "  ",
                 fully ? "" : standing_style(outlook.standing), line.chars);
        json_open(call->json, NULL, '{');
        json_string(call->json, "name", sim->net->transitions.at[t].is.name);
        json_string(call->json, "standing", standing_name(outlook.standing));
        json_string(call->json, "reason", line.chars);
        json_close(call->json, '}');
    }
    json_close(call->json, ']');
    call_finish_watch(&watch);
    text_free(&line);
    call_say(call, number ? FAINT
                       "`fire N` fires one; `why T` also explains those that are not enabled."
                          : "No transition is enabled; `why T` says what one lacks.");
    return true;
}

static bool run_enabled(Call *call)
{
    return call_ends(call) && call_needs_net(call) && list_enabled(call, false);
}

const Command COMMAND_ENABLED = {"enabled",
                                 "",
                                 "list the enabled transitions, numbered",
                                 "`fire N` takes these numbers.",
                                 "enabled",
                                 run_enabled,
                                 0};

/* A number is the place in the list of enabled transitions, unless it is also a name. */
static bool read_member(Call *call, TransitionId *transition)
{
    const Sim *sim = call->bench->sim;
    scan_peek(&call->in);
    size_t at = call->in.at;
    int64_t number = 0, count = 0;
    bool numbered = scan_sees_digit(&call->in) && scan_name(&call->in, "a transition") &&
                    net_find(sim->net, NODE_TRANSITION, call->in.name.chars) == NO_ID &&
                    strspn(call->in.name.chars, "0123456789") == call->in.name.length;
    call->in.at = at;
    if (!numbered)
        return scan_node(&call->in, sim->net, NODE_TRANSITION, transition);
    if (!scan_count(&call->in, "a number", &number))
        return false;
    for (*transition = sim_next_enabled(sim, 0); *transition != NO_ID;
         *transition = sim_next_enabled(sim, *transition + 1))
        if (++count == number)
            return true;
    return FAIL(call->error,
                "there is no enabled transition number %" PRId64 ", since %" PRId64
                " %s enabled; `enabled` lists them",
                number, count, count == 1 ? "is" : "are");
}

static bool run_fire(Call *call)
{
    Sim *sim = call->bench->sim;
    IdList members = {0};
    Time date = TIME_ZERO;
    bool valid = true, timed = false;
    if (!scan_peek(&call->in)) {
        TransitionId only = sim_next_enabled(sim, 0);
        if (only == NO_ID)
            return FAIL(call->error, "no transition is enabled; `why T` says what one lacks, and "
                                     "`back` takes a move back");
        if (sim_next_enabled(sim, only + 1) != NO_ID)
            return list_enabled(call, false);
        PUSH(members, only);
    }
    while (valid && (!members.count || scan_peek(&call->in))) {
        bool absolute = !timed && scan_keyword(&call->in, "at");
        TransitionId transition = 0;
        if (absolute || (!timed && scan_keyword(&call->in, "after"))) {
            timed = true;
            valid = scan_time(&call->in, absolute ? "a date" : "a delay", &date);
            date = absolute ? date : time_add(sim->now, date);
        } else if ((valid = read_member(call, &transition))) {
            PUSH(members, transition);
        }
    }
    valid = valid && move(call, timed ? date : sim_first_chance(sim, IDS(members)), IDS(members));
    if (valid)
        data_json_names(call->json, "fired", sim->net, IDS(members));
    free(members.at);
    return valid;
}

const Command COMMAND_FIRE = {
    "fire",
    "[T...] [at DATE | after DELAY]",
    "fire transitions together",
    "Without a time it waits the least that it must, or just past an open bound. With the safe "
    "rule off they fire one after another, all or none. T may be a number from `enabled`. Alone, "
    "it fires the only enabled transition, or lists them.",
    "fire a_saw b_drill",
    run_fire,
    OFFER_TRANSITIONS};

static bool run_wait(Call *call)
{
    Time delay;
    return scan_time(&call->in, "a delay, such as 3, 1.5 or 7/3", &delay) && call_ends(call) &&
           move(call, time_add(call->bench->sim->now, delay), (IdSpan){0});
}

const Command COMMAND_WAIT = {
    "wait",
    "DELAY",
    "let time pass",
    "Under strong semantics, time cannot pass the upper bound of an enabled transition.",
    "wait 3/2",
    run_wait,
    0};

static bool go_to(Call *call, size_t cursor)
{
    Watch watch = workbench_patience(call->bench);
    if (!sim_travel(call->bench->sim, cursor, &watch))
        text_add(&call->reply->warnings, "interrupted on the way; the run is whole\n");
    call_finish_watch(&watch);
    say_position(call);
    return true;
}

static bool read_distance(Call *call, int64_t *moves)
{
    *moves = 1;
    return (!scan_peek(&call->in) || scan_count(&call->in, "a number of moves", moves)) &&
           call_ends(call);
}

static bool run_back(Call *call)
{
    size_t cursor = call->bench->sim->cursor;
    int64_t moves = 0;
    if (!read_distance(call, &moves))
        return false;
    if (!cursor)
        return FAIL(
            call->error,
            "this is the initial state, with no move to take back; `undo` takes back an edit");
    return go_to(call, cursor - MIN((size_t)moves, cursor));
}

const Command COMMAND_BACK = {"back",
                              "[N]",
                              "take back moves",
                              "They stay as the run's future until a different move is made.",
                              "back 2",
                              run_back,
                              0};

static bool run_forward(Call *call)
{
    const Sim *sim = call->bench->sim;
    int64_t moves = 0;
    if (!read_distance(call, &moves))
        return false;
    if (sim->cursor == sim->run.steps.count)
        return FAIL(call->error, "this is the end of the run; %s",
                    plan_has_schedule(call->bench) && !call->bench->following
                        ? "`follow` makes the schedule its future"
                        : "`fire` or `run` takes it further");
    return go_to(call, sim->cursor + (size_t)moves);
}

const Command COMMAND_FORWARD = {"forward",
                                 "[N]",
                                 "go on along the run",
                                 "Its future comes from `back`, `follow` or `replay`.",
                                 "forward",
                                 run_forward,
                                 0};

/* Past the run's end, time passes. */
static bool go_to_date(Call *call)
{
    Sim *sim = call->bench->sim;
    Time date;
    size_t cursor = 0, start = sim->cursor;
    if (!scan_time(&call->in, "a date", &date) || !call_ends(call))
        return false;
    while (cursor < sim->run.steps.count && time_compare(sim->run.steps.at[cursor].date, date) <= 0)
        cursor++;
    if (time_compare(date, schedule_end(&sim->run)) <= 0) {
        go_to(call, cursor);
        if (sim->cursor == cursor && time_compare(sim->now, date))
            call_say(call,
                     FAINT "Nothing happens from then to date %s; `wait %s` goes there, in place "
                           "of the run's future.",
                     TIME(date), TIME(time_sub(date, sim->now)));
        return true;
    }
    sim_goto(sim, cursor);
    bool done = move(call, date, (IdSpan){0});
    if (!done)
        sim_goto(sim, start);
    return done;
}

static bool run_goto(Call *call)
{
    int64_t cursor = 0;
    if (scan_keyword(&call->in, "date"))
        return go_to_date(call);
    return call_number(call, "a move's number", 0, (int64_t)call->bench->sim->run.steps.count,
                       &cursor) &&
           call_ends(call) && go_to(call, (size_t)cursor);
}

const Command COMMAND_GOTO = {
    "goto",
    "N | date D",
    "go to the state after move N, or at a date",
    "`goto 0` is the initial state, with the whole run as its future. A date within the run goes "
    "to the last move that is no later, and one past its end waits.",
    "goto 0",
    run_goto,
    0};

static bool run_reset(Call *call)
{
    if (!call_ends(call) || !workbench_take_run(call->bench, &(Schedule){0}, 0, call->error))
        return false;
    call->bench->following = false;
    say_position(call);
    return true;
}

const Command COMMAND_RESET = {"reset",
                               "",
                               "start again, with an empty run",
                               "To keep the run as the future, use `goto 0`.",
                               "reset",
                               run_reset,
                               0};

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

static bool run_why(Call *call)
{
    Sim *sim = call->bench->sim;
    TransitionId transition = 0;
    if (!scan_peek(&call->in))
        return call_needs_net(call) && list_enabled(call, true);
    if (net_find(sim->net, NODE_TRANSITION, "goal") == NO_ID && scan_keyword(&call->in, "goal"))
        return explain_goal(call);
    if (!read_member(call, &transition) || !call_ends(call))
        return false;
    Text reason = {0};
    explain_transition(sim, transition, &reason);
    call->bench->spotlight.count = 0;
    PUSH(call->bench->spotlight, (Node){NODE_TRANSITION, transition});
    explain_culprits(sim, transition, &call->bench->spotlight);
    call->bench->spotlight_move = sim->cursor;
    call_say(call, "%s", reason.chars);
    json_string(call->json, "standing", standing_name(explain_outlook(sim, transition).standing));
    json_string(call->json, "reason", reason.chars);
    text_free(&reason);
    return true;
}

const Command COMMAND_WHY = {
    "why",
    "[T] | goal [GOAL] [by DATE] [steps K] [timeout S]",
    "explain why a transition cannot fire, or a goal is missed",
    "It names the missing token, the inhibitor, the wait, the deadline or the rule, and what would "
    "lift it. Alone, it explains each enabled transition. `why goal` takes the last `reach` that "
    "found no run, or the saved goal. It names a smallest set of conditions that cannot hold "
    "together, and small edits that would give a run, each of which it has tried.",
    "why a_drill",
    run_why,
    OFFER_TRANSITIONS};
