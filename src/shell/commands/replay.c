/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Taking in a run that another tool found. */
#include "shell/commands.h"

#include "base/json.h"
#include "format/scn.h"
#include "render/data.h"
#include "render/listing.h"
#include "render/style.h"
#include "shell/say.h"
#include "sim/timing.h"
#include "solve/ip/solution.h"
#include "space/dating.h"

/* The length of the longest beginning that has dates. That beginning gets its earliest ones. */
static size_t date_what_can_be(const Frame *frame, Schedule *moves, Watch *watch)
{
    size_t dated = 0;
    for (size_t undated = moves->steps.count + 1, count = undated - 1; dated + 1 < undated;
         count = (dated + undated) / 2) {
        Schedule part = {0};
        schedule_append(&part, moves, count);
        Extreme last;
        if (!dating_earliest(frame, &part, &(TimingOptions){.watch = watch}, &last)) {
            undated = count;
        } else {
            dated = count;
            memcpy(moves->steps.at, part.steps.at, count * sizeof *part.steps.at);
        }
        schedule_free(&part);
    }
    return dated;
}

/* Plays the moves, giving those from `dated` on the first date that they can have. */
static size_t play(Sim *sim, const Schedule *moves, size_t dated, Refusal *refusal, Watch *watch)
{
    for (size_t step = 0; step < moves->steps.count; step++) {
        IdSpan members = schedule_members(moves, step);
        if (watch_stops(watch) ||
            !(step < dated ? sim_play_step(sim, moves, step, refusal)
                           : sim_move(sim, sim_first_chance(sim, members), members, refusal)))
            return step;
    }
    return moves->steps.count;
}

static bool take_sequence(Call *call, Scanner *in, Sequence *sequence)
{
    Workbench *bench = call->bench;
    Sim *sim = sim_new(workbench_net(bench), bench->sim->rules);
    Watch watch = workbench_watch(bench, bench->timeout);
    size_t count = sequence->moves.steps.count, dated = sequence->timed ? count : 0;
    if (!sequence->timed) {
        Frame frame = frame_new(sim, TIME_ZERO);
        dated = date_what_can_be(&frame, &sequence->moves, &watch);
        frame_free(&frame);
    }
    Refusal refusal;
    if (sequence->timed)
        watch = workbench_patience(bench);
    size_t made = play(sim, &sequence->moves, dated, &refusal, &watch);
    call_finish_watch(&watch);
    if (made == count) {
        sim_free(bench->sim);
        bench->sim = sim;
        return true;
    }
    Text why = {0};
    if (watch.stopped)
        text_printf(&why, "the replay was stopped by %s", stop_cause_text(watch.stopped));
    else
        text_printf(&why, "move %zu is illegal%s: ", made + 1,
                    sequence->timed ? "" : " at any date");
    if (!watch.stopped)
        explain_refusal(sim, &refusal, &why);
    scan_complain(in, sequence->sources.at[made], "%s (%s)", why.chars, listing_rules(sim->rules));
    json_number(call->json, "illegal_move", (int64_t)made + 1);
    text_free(&why);
    sim_free(sim);
    return false;
}

static void say_replayed(Call *call, const Sequence *sequence, const char *solution)
{
    const size_t most_moves = 40;
    Workbench *bench = call->bench;
    const Sim *sim = bench->sim;
    bool reached = sim_meets(sim, &bench->goal);
    bench->following = false;
    bench->subject = SUBJECT_RUN;
    call_say(call, "replayed %zu move%s%s, up to date " STRONG "%s" PLAIN "%s" FAINT "  (%s)",
             PLURAL(sim->cursor), sequence->timed ? "" : " at their earliest dates", TIME(sim->now),
             reached                     ? "; the goal holds"
             : goal_is_set(&bench->goal) ? "; the saved goal does not hold"
                                         : "",
             listing_rules(sim->rules));
    if (solution) {
        bool claimed = solution_claims_optimum(solution);
        call_say(call, "The run is checked exactly. %s",
                 claimed ? "That none is faster is the solver's own claim."
                         : "The solver stopped without a proof, so there may be a faster one.");
        json_bool(call->json, "claimed_optimal", claimed);
    }
    if (sim->cursor)
        say_run(call, most_moves);
    call_json_position(call);
    json_time(call->json, "duration", sim->now);
    json_bool(call->json, "goal_holds", reached);
    data_json_moves(call->json, "schedule", sim->net, &sim->run);
}

static bool run_replay(Call *call)
{
    Text path = {0}, text = {0};
    bool done = call_path(call, NULL, NULL, &path) && call_ends(call) &&
                call_read_text(call, path.chars, &text);
    if (done) {
        const Net *net = workbench_net(call->bench);
        Scanner in = {.path = path.chars, .text = text_string(&text), .error = call->error};
        Sequence sequence = {0};
        bool solution = solution_recognise(in.text);
        done = (solution ? solution_read(&in, net, &sequence.moves, &sequence.sources)
                         : scn_read(&in, net, &sequence)) &&
               (solution || sequence.moves.steps.count ||
                SCAN_FAIL(&in, 0,
                          "the file is empty: it holds no firing; the run is left as it was")) &&
               take_sequence(call, &in, &sequence);
        call->reply->located = !done;
        if (done)
            say_replayed(call, &sequence, solution ? in.text : NULL);
        sequence_free(&sequence);
        scanner_free(&in);
    }
    text_free(&path);
    text_free(&text);
    return done;
}

const Command COMMAND_REPLAY = {"replay",
                                "FILE",
                                "take the run from a .scn file, or from CBC's or HiGHS's solution",
                                "An untimed sequence gets its earliest dates. If a move is illegal "
                                "it is named with the reason, and the run is left as it was.",
                                "replay best.scn",
                                run_replay,
                                OFFER_FILES};
