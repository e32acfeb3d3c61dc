/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Making moves, and walking along the run. */
#include "shell/commands.h"

#include "render/data.h"
#include "render/style.h"
#include "shell/answers.h"
#include "shell/say.h"
#include "sim/explain.h"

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
            return say_enabled(call, false);
        PUSH(members, only);
    }
    while (valid && (!members.count || scan_peek(&call->in))) {
        bool absolute = !timed && scan_keyword(&call->in, "at");
        TransitionId transition = 0;
        if (absolute || (!timed && scan_keyword(&call->in, "after"))) {
            timed = true;
            valid = scan_time(&call->in, absolute ? "a date" : "a delay", &date);
            date = absolute ? date : time_add(sim->now, date);
        } else if ((valid = call_transition(call, &transition))) {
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
