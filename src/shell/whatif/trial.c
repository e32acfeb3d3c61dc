/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/whatif/trial.h"

#include "format/tina_revise.h"
#include "net/goal_read.h"
#include "shell/settings.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

void edit_write(const Edit *edit, const Net *net, Text *out)
{
    if (edit->setting)
        text_printf(out, "set %s %s", edit->setting, edit->word);
    else if (edit->node.kind == NODE_PLACE)
        text_printf(out, "mark %s %" PRId64, place_shown(net, edit->node.id), edit->tokens);
    else
        text_printf(out, "interval %s %s", transition_shown(net, edit->node.id),
                    INTERVAL(edit->interval));
}

bool trials_begin(Trials *trials, Call *call, const Question *question, Time seconds)
{
    *trials = (Trials){call, question, .whole = workbench_watch(call->bench, seconds),
                       .seconds = time_real(question->timeout)};
    return !question->from_here ||
           FAIL(call->error, "an edit changes the net from its start, so this cannot be asked "
                             "`from here`; leave that out");
}

static bool read_edited(const Source *source, const Edits *edits, Source *edited, Text *error)
{
    Patch patch = {.source = source};
    Text text = {0};
    bool crowded = false;
    EACH (const Edit, edit, *edits) {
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

static Answer ask_of(Trials *trials, Net *net, const Goal *goal)
{
    const Net *own = workbench_net(trials->call->bench);
    Query query = trials->question->query;
    Text error = {0};
    Answer answer = {0};
    Watch watch = trials->whole;
    Sim *sim = sim_new(net, settings_rules(net, &error));
    Schedule hint = trials->hint ? schedule_translate(trials->hint, own, net) : (Schedule){0};
    query.from = sim;
    query.goal = goal;
    query.hint = trials->hint ? &hint : NULL;
    text_set(&error, "");
    watch.seconds = watch_elapsed(&watch) + trials->seconds;
    if (trials->whole.seconds)
        watch.seconds = fmin(watch.seconds, trials->whole.seconds);
    snprintf(watch.heading, sizeof watch.heading,
             trials->expected ? "trial %zu of %zu: " : "trial %zu: ", ++trials->made,
             trials->expected);
    if (!solve(&query, &watch, &answer, &error)) {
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
        return ask_of(trials, source->net, goal ? goal : &trials->question->goal);
    if (!read_edited(source, edits, &edited, &answer.reason))
        return answer;
    goal_write(&trials->question->goal, source->net, &text);
    if (goal_parse(&translated, text.chars, edited.net, &answer.reason)) {
        answer = ask_of(trials, edited.net, &translated);
        goal_free(&translated);
    }
    source_free(&edited);
    text_free(&text);
    return answer;
}
