/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/revise.h"

#include "base/json.h"
#include "format/tina_revise.h"
#include "render/style.h"
#include "shell/answers.h"
#include "shell/call.h"
#include "sim/explain.h"

/* Replays the old run on the new net, and says where it breaks. */
static bool carry_run(Workbench *bench, const Sim *old, Reply *reply)
{
    Sim *sim = bench->sim;
    Schedule moves = schedule_translate(&old->run, old->net, sim->net);
    Refusal refusal;
    Watch watch = workbench_patience(bench);
    size_t kept = sim_play_watched(sim, &moves, &refusal, &watch);
    if (watch.stopped) {
        text_printf(&reply->warnings,
                    "the edit is made, but its replay was interrupted: the run keeps %zu of its "
                    "%zu moves (`undo` brings it back)\n",
                    kept, old->run.steps.count);
    } else if (kept < old->run.steps.count) {
        text_printf(&reply->warnings,
                    "the run keeps %zu of its %zu move%s (`undo` brings it back). Move %zu broke: ",
                    kept, PLURAL(old->run.steps.count), kept + 1);
        if (kept < moves.steps.count)
            explain_refusal(sim, &refusal, &reply->warnings);
        else
            text_add(&reply->warnings, "it needs a node that is gone");
        text_add_char(&reply->warnings, '\n');
    }
    sim_travel(sim, old->cursor, &watch);
    call_finish_watch(&watch);
    schedule_free(&moves);
    return kept == old->run.steps.count;
}

static void report_consequences(const Workbench *bench, const Sim *old, bool was_stale,
                                Reply *reply)
{
    if (old->rules.safe && (bench->sim->net->features & FEATURE_UNSAFE)) {
        text_add(&reply->warnings, "the safe rule is now off, since the net has ");
        net_describe_feature(bench->sim->net, FEATURE_UNSAFE, &reply->warnings);
        text_add_char(&reply->warnings, '\n');
    } else if (bench->sim->rules.safe && (old->net->features & FEATURE_UNSAFE)) {
        text_add(&reply->warnings, "the safe rule is now on, since no weight or marking is above "
                                   "1; `set safe off` keeps it off\n");
    }
    if (plan_has_schedule(bench) && plan_is_stale(bench) && !was_stale)
        frontend_say(bench->frontend, &reply->text,
                     bench->plan.asked == ASKED_REACH
                         ? FAINT "The schedule found earlier is now stale; `reach` solves again."
                         : FAINT "The run found earlier is now stale; ask the question again.");
    json_number(&reply->json, "moves", (int64_t)bench->sim->run.steps.count);
    json_bool(&reply->json, "stale", plan_has_schedule(bench) && plan_is_stale(bench));
}

/* `way` may bring a run of its own. */
static Reversal change_source(Workbench *bench, Source source, const Reversal *way, Reply *reply)
{
    bool was_stale = plan_is_stale(bench), had_goal = goal_is_set(&bench->goal);
    Reversal back = document_replace(&bench->document, source, way->revision);
    Text repeated = {0};
    Sim *old = workbench_restart(bench, &repeated);
    text_add(&back.description, way->description.chars);
    if (way->has_run) {
        /* It was legal on this very net, so what an interrupt leaves unplayed stays as the future.
         */
        Watch watch = workbench_patience(bench);
        schedule_append(&bench->sim->run, &way->run, way->run.steps.count);
        sim_travel(bench->sim, way->cursor, &watch);
        call_finish_watch(&watch);
    }
    back.has_run = way->has_run || !carry_run(bench, old, reply);
    if (back.has_run)
        back.run = schedule_copy(&old->run);
    back.cursor = old->cursor;
    if (!goal_is_set(&bench->goal) && net_note(source.net, GOAL_NOTE) &&
        (had_goal || !string_is(net_note(source.net, GOAL_NOTE), net_note(old->net, GOAL_NOTE))))
        text_add(&reply->warnings, text_string(&repeated));
    report_consequences(bench, old, was_stale, reply);
    if (bench->subject != SUBJECT_SCHEDULE)
        bench->subject = SUBJECT_RUN;
    sim_free(old);
    text_free(&repeated);
    return back;
}

static bool read_changed(const Document *document, const char *text, const char *path,
                         Source *source, Reply *reply)
{
    return source_revise(source, &document->source, text) ||
           source_read(source, path, text, path ? &reply->warnings : NULL, &reply->error);
}

static void say_edit(const Workbench *bench, const char *before, const char *description,
                     const char *after, Reply *reply)
{
    Text line = {0};
    text_printf(&line, "%s%s%s", before, description, after);
    frontend_say(bench->frontend, &reply->text, line.chars);
    text_free(&line);
}

bool workbench_edit(Workbench *bench, const char *text, const char *path, const char *description,
                    Reply *reply)
{
    Document *document = &bench->document;
    Source source;
    bool changes = !string_is(text, document->source.text.chars);
    if (changes && !read_changed(document, text, path, &source, reply))
        return false;
    say_edit(bench, "", description, changes ? "" : FAINT " (unchanged)", reply);
    json_bool(&reply->json, "changed", changes);
    if (!changes)
        return true;
    Reversal way = {.revision = ++bench->last_revision};
    text_add(&way.description, description);
    Reversal back = change_source(bench, source, &way, reply);
    PUSH(document->undo, back);
    reversals_clear(&document->redo);
    reversal_free(&way);
    return true;
}

void workbench_catch_up(Workbench *bench, const char *text, Revision revision)
{
    Source source;
    Text ignored = {0};
    if (!source_revise(&source, &bench->document.source, text) &&
        !source_read(&source, NULL, text, NULL, &ignored))
        abort(); /* each of its edits was checked */
    Reversal unused = document_replace(&bench->document, source, revision);
    sim_free(workbench_restart(bench, &ignored));
    bench->subject = SUBJECT_RUN;
    reversal_free(&unused);
    text_free(&ignored);
}

bool workbench_travel(Workbench *bench, bool backward, Reply *reply)
{
    Document *document = &bench->document;
    Reversals *from = backward ? &document->undo : &document->redo,
              *to = backward ? &document->redo : &document->undo;
    if (!from->count)
        return FAIL(&reply->error, "%s",
                    backward ? "there is no edit to undo; `back` takes back a move of the run"
                             : "there is no edit to redo; `forward` goes on along the run");
    Text text = {0};
    Source source;
    document_reverse(document, &LAST(*from), &text);
    bool valid = read_changed(document, text.chars, NULL, &source, reply);
    text_free(&text);
    if (!valid)
        return false;
    Reversal way = POP(*from);
    say_edit(bench, backward ? "undid: " : "redid: ", way.description.chars, "", reply);
    Reversal back = change_source(bench, source, &way, reply);
    PUSH(*to, back);
    document->net_edited = true;
    reversal_free(&way);
    return true;
}
