/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/solve.h"

#include "base/limits.h"
#include "solve/worker.h"

typedef struct {
    const Query *query;
    Frame frame;
    Sim *referee; /* at the query's state */
    Answer *answer;
    bool faulty;
} Judge;

const char *status_name(Status status)
{
    static const char *const NAMES[STATUSES] = {"optimal", "feasible", "none", "unreachable",
                                                "unknown"};
    return NAMES[status];
}

bool answer_has_run(const Answer *answer)
{
    return answer->status == STATUS_OPTIMAL || answer->status == STATUS_FEASIBLE;
}

bool answer_is_exact(const Answer *answer)
{
    bool settled = answer->status != STATUS_FEASIBLE && answer->status != STATUS_UNKNOWN;
    return answer->standings.proof != PROOF_PROGRAM && (settled || !answer->standings.within);
}

bool answer_was_held_back(const Answer *answer)
{
    return answer->standings.held_back || answer->standings.best_if_unsafe != COST_NONE;
}

double answer_gap(const Answer *answer)
{
    return answer->duration.num
               ? 100 * (1 - time_real(answer->lower_bound) / time_real(answer->duration))
               : 0;
}

void answer_free(Answer *answer)
{
    schedule_free(&answer->schedule);
    text_free(&answer->reason);
    free(answer->attempts.at);
    *answer = (Answer){0};
}

static bool is_run(Judge *judge, const Schedule *run, Cost cost)
{
    const Query *query = judge->query;
    Sim *sim = judge->referee;
    Refusal refusal;
    sim_goto(sim, query->from->cursor);
    if (sim_play(sim, run, &refusal) < run->steps.count || !sim_meets(sim, query->goal))
        return false;
    Time claimed = frame_date(&judge->frame, cost_ticks(cost));
    bool as_claimed = cost & 1 ? time_compare(claimed, sim->now) < 0 &&
                                     time_compare(sim->now, time_add(claimed, time_whole(1))) < 0
                               : !time_compare(claimed, sim->now);
    return as_claimed && (!query->steps || run->steps.count <= query->steps) &&
           (!query->dated || time_compare(sim->now, query->by) <= 0);
}

static void take_report(Judge *judge, const Report *report)
{
    Answer *answer = judge->answer;
    Standings standings = report->head.standings;
    judge->faulty = standings.bound > standings.best ||
                    (report->head.has_run && !is_run(judge, &report->run, standings.best));
    if (judge->faulty)
        return;
    answer->standings = standings;
    text_set(&answer->reason, text_string(&report->reason));
    if (standings.bound != COST_NONE)
        answer->lower_bound =
            frame_date(&judge->frame, MIN(cost_ticks(standings.bound), LIMIT_DATE));
    if (!time_fits(answer->lower_bound))
        answer->lower_bound = judge->frame.date;
    if (report->head.has_run) {
        schedule_free(&answer->schedule);
        answer->schedule = schedule_copy(&report->run);
        answer->duration = frame_date(&judge->frame, cost_ticks(standings.best));
        answer->attained = !(standings.best & 1);
    }
    if (answer->attempts.count && LAST(answer->attempts).steps == standings.horizon)
        answer->attempts.count--;
    if (standings.horizon)
        PUSH(answer->attempts, (Attempted){standings.horizon, standings.columns, standings.rows,
                                           standings.best != COST_NONE, answer->duration});
}

static void show_progress(const Answer *answer, const char *detail, Watch *watch)
{
    Text line = {0};
    if (answer->standings.horizon)
        text_printf(&line, "K = %zu (%zu columns, %zu rows), ", answer->standings.horizon,
                    answer->standings.columns, answer->standings.rows);
    if (answer->standings.best == COST_NONE)
        text_printf(&line, "no run yet, bound %s", TIME(answer->lower_bound));
    else
        text_printf(&line, "best %s, bound %s, gap %.1f%%", TIME(answer->duration),
                    TIME(answer->lower_bound), answer_gap(answer));
    watch_status(watch, "%s%s%s", line.chars,
                 *detail && answer->standings.engine == ENGINE_SEARCH ? ", " : "",
                 answer->standings.engine == ENGINE_SEARCH ? detail : "");
    text_free(&line);
}

static void listen_to(Worker *worker, Judge *judge, Watch *watch)
{
    Answer *answer = judge->answer;
    Report report = {0};
    WorkerEvent event = WORKER_SILENT;
    show_progress(answer, "", watch);
    while (event != WORKER_GONE && !report.head.last && !judge->faulty && !watch_stops(watch)) {
        event = worker_listen(worker, &report);
        if (event != WORKER_REPORTED)
            continue;
        take_report(judge, &report);
        show_progress(answer, report.head.status, watch);
    }
    bool out_of_memory = worker_finish(worker);
    answer->stopped = watch->stopped  ? watch->stopped
                      : out_of_memory ? STOP_MEMORY
                                      : report.head.stopped;
    if (judge->faulty) {
        answer->standings.bound = 0;
        answer->lower_bound = judge->frame.date;
        text_set(&answer->reason,
                 "a result of the solver failed its check and was dropped; the dates may be too "
                 "fine to count, or else this is a bug in firestep");
    } else if (event == WORKER_GONE && !answer->stopped) {
        text_set(&answer->reason, "the solver's process ended early, and your work is untouched; "
                                  "try another engine, or a lower `set memory`");
    }
    schedule_free(&report.run);
    text_free(&report.reason);
}

static void name_safe_rule(const Judge *judge)
{
    Answer *answer = judge->answer;
    Standings standings = answer->standings;
    if (standings.best_if_unsafe != COST_NONE)
        text_printf(&answer->reason,
                    "%sthe safe rule is what %s it: after `set safe off` a run %s at date %s",
                    answer->reason.length ? "; " : "",
                    answer_has_run(answer)  ? "delays"
                    : judge->query->negated ? "keeps"
                                            : "blocks",
                    judge->query->negated ? "breaks it" : "reaches the goal",
                    TIME(frame_date(&judge->frame, cost_ticks(standings.best_if_unsafe))));
    else if (standings.held_back)
        text_printf(
            &answer->reason,
            "%sthe safe rule holds %s back in some runs, so `set safe off` may give another answer",
            answer->reason.length ? "; " : "",
            transition_shown(judge->frame.net, standings.held_back - 1));
}

static Status status_of(Standings standings)
{
    if (standings.best != COST_NONE)
        return standings.bound == standings.best ? STATUS_OPTIMAL : STATUS_FEASIBLE;
    if (standings.bound != COST_NONE)
        return STATUS_UNKNOWN;
    return standings.absolute ? STATUS_UNREACHABLE : STATUS_NONE;
}

bool solve(const Query *query, Watch *watch, Answer *answer, Text *error)
{
    const Sim *from = query->from;
    Worker worker;
    *answer = (Answer){
        .standings = {.best = COST_NONE,
                      .best_if_unsafe = COST_NONE,
                      .engine = query->engine == ENGINE_AUTO ? ENGINE_SEARCH : query->engine},
        .duration = TIME_ZERO,
        .lower_bound = from->now};
    if (!engine_accepts(query->engine, from->net, from->rules, error) ||
        !query_date_is_usable(query, error) || !worker_start(&worker, query, watch->bytes, error))
        return false;
    Judge judge = {query, query_frame(query), sim_copy(from), answer, false};
    listen_to(&worker, &judge, watch);
    answer->status = status_of(answer->standings);
    name_safe_rule(&judge);
    answer->seconds = watch_elapsed(watch);
    sim_free(judge.referee);
    frame_free(&judge.frame);
    return true;
}
