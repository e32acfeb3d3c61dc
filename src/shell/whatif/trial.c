/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/whatif/trial.h"

#include "format/tina_revise.h"
#include "net/goal_read.h"
#include "shell/settings.h"
#include "sim/explain.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

Trials trials_new(Call *call, const Question *question, Time seconds)
{
    return (Trials){call, question, question_state(call, question),
                    .whole = workbench_watch(call->bench, seconds),
                    .seconds = time_real(question->timeout)};
}

void trials_free(Trials *trials)
{
    call_finish_watch(&trials->whole);
    sim_free(trials->from);
}

static bool is_move(const Trials *trials, const Edit *edit)
{
    return trials->question->from_here && !edit->setting && edit->node.kind == NODE_PLACE;
}

void trials_write_edits(const Trials *trials, const Edits *edits, size_t most_nodes, Text *out)
{
    const Net *net = trials->from->net;
    size_t nodes = 0;
    EACH (const Edit, edit, *edits) {
        if (!edit->setting && ++nodes > most_nodes)
            continue;
        text_add(out, edit == edits->at ? "" : "; ");
        if (edit->setting)
            text_printf(out, "set %s %s", edit->setting, edit->word);
        else if (edit->node.kind == NODE_PLACE)
            text_printf(out, "mark %s %" PRId64 "%s", place_shown(net, edit->node.id), edit->tokens,
                        is_move(trials, edit) ? " now" : "");
        else
            text_printf(out, "interval %s %s", transition_shown(net, edit->node.id),
                        INTERVAL(edit->interval));
    }
    if (nodes > most_nodes)
        text_printf(out, " and %zu more", nodes - most_nodes);
}

void trials_allow_tokens(const Trials *trials, Edits *edits)
{
    if (trials->question->from_here && trials->from->rules.safe)
        PUSH(*edits, (Edit){.setting = "safe", .word = "off"});
}

Sim *trials_play(const Trials *trials, const Schedule *run)
{
    Sim *sim = sim_copy(trials->from);
    Refusal refusal;
    sim_play(sim, run, &refusal);
    return sim;
}

static bool read_edited(const Trials *trials, const Edits *edits, Source *edited, Text *error)
{
    const Source *source = &trials->call->bench->document.source;
    Patch patch = {.source = source};
    Text text = {0};
    bool crowded = false;
    EACH (const Edit, edit, *edits) {
        if (is_move(trials, edit))
            continue;
        if (edit->setting)
            patch_note(&patch, edit->setting, edit->word);
        else if (edit->node.kind == NODE_PLACE)
            patch_marking(&patch, edit->node.id, edit->tokens);
        else
            patch_interval(&patch, edit->node.id, edit->interval);
        crowded |= edit->tokens > 1;
    }
    if (crowded)
        settings_drop_safe_note(&patch);
    patch_apply(&patch, &text);
    bool read = source_revise(edited, source, text.chars) ||
                source_read(edited, NULL, text.chars, NULL, error);
    text_free(&text);
    return read;
}

/* Brings a simulator on the edited net to the question's state. */
static bool catch_up(Trials *trials, const Edits *edits, Sim *sim, Text *error)
{
    const Net *own = trials->from->net;
    Schedule moves = schedule_translate(&trials->from->run, own, sim->net);
    Refusal refusal;
    EACH (const Edit, edit, *edits)
        if (is_move(trials, edit))
            schedule_intervene(
                &moves, trials->from->now,
                net_find(sim->net, NODE_PLACE, own->places.at[edit->node.id].is.name),
                edit->tokens);
    size_t made = sim_play_watched(sim, &moves, &refusal, &trials->whole);
    bool whole = made == moves.steps.count;
    if (!whole && !trials->whole.stopped) {
        text_printf(error, "it breaks move %zu: ", made + 1);
        explain_refusal(sim, &refusal, error);
    }
    schedule_free(&moves);
    return whole;
}

static Answer ask_of(Trials *trials, const Edits *edits, Net *net, const Goal *goal)
{
    const Net *own = workbench_net(trials->call->bench);
    Query query = trials->question->query;
    Text error = {0};
    Answer answer = {.duration = TIME_ZERO, .lower_bound = TIME_ZERO};
    Watch watch = trials->whole;
    Sim *sim = sim_new(net, settings_rules(net, &error));
    Schedule hint = trials->hint ? schedule_translate(trials->hint, own, net) : (Schedule){0};
    query.from = sim;
    query.goal = goal;
    query.any_run &= !trials->fastest;
    query.hint = trials->hint ? &hint : NULL;
    text_set(&error, "");
    watch.seconds = watch_elapsed(&watch) + trials->seconds;
    if (trials->whole.seconds)
        watch.seconds = fmin(watch.seconds, trials->whole.seconds);
    snprintf(watch.heading, sizeof watch.heading,
             trials->expected ? "trial %zu of %zu: " : "trial %zu: ", ++trials->made,
             trials->expected);
    if (!catch_up(trials, edits, sim, &error) || !solve(&query, &watch, &answer, &error)) {
        answer.status = STATUS_UNKNOWN;
        text_set(&answer.reason, error.chars);
    }
    trials->whole.next_show = watch.next_show;
    if (watch.stopped == STOP_INTERRUPT)
        trials->whole.stopped = STOP_INTERRUPT;
    schedule_free(&hint);
    hint = schedule_translate(&answer.schedule, net, own);
    schedule_free(&answer.schedule);
    answer.schedule = hint;
    sim_free(sim);
    text_free(&error);
    return answer;
}

Answer trials_ask(Trials *trials, const Edits *edits, const Goal *goal)
{
    const Source *source = &trials->call->bench->document.source;
    Answer answer = {.status = STATUS_UNKNOWN, .duration = TIME_ZERO, .lower_bound = TIME_ZERO};
    Source edited;
    Text text = {0};
    Goal translated;
    if (trials->whole.stopped)
        return answer;
    if (!edits->count)
        return ask_of(trials, edits, source->net, goal ? goal : &trials->question->goal);
    if (!read_edited(trials, edits, &edited, &answer.reason))
        return answer;
    goal_write(&trials->question->goal, source->net, &text);
    if (goal_parse(&translated, text.chars, edited.net, &answer.reason)) {
        answer = ask_of(trials, edits, edited.net, &translated);
        goal_free(&translated);
    }
    source_free(&edited);
    text_free(&text);
    return answer;
}
