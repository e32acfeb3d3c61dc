/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/workbench.h"

#include "base/json.h"
#include "format/tina_revise.h"
#include "net/goal_read.h"
#include "render/style.h"
#include "shell/answers.h"
#include "shell/recovery.h"
#include "shell/rescue.h"
#include "shell/settings.h"
#include "shell/signals.h"
#include "sim/explain.h"

#include <time.h>
#include <unistd.h>

Workbench workbench_new(Frontend *frontend)
{
    Workbench bench = {.frontend = frontend,
                       .random = {(uint64_t)time(NULL) ^ (uint64_t)getpid() << 32}};
    settings_reset(&bench);
    workbench_start_afresh(&bench);
    return bench;
}

void workbench_start_afresh(Workbench *bench)
{
    Document document;
    Reply ignored = reply_new("new");
    document_new(&document, "untitled");
    workbench_open(bench, document, &ignored);
    reply_free(&ignored);
}

void plan_free(Plan *plan)
{
    answer_free(&plan->answer);
    text_free(&plan->title);
    text_free(&plan->verdict);
    text_free(&plan->json);
    text_free(&plan->question);
    text_free(&plan->outcome);
    free(plan->slack);
    goal_free(&plan->goal);
    sim_free(plan->sim);
    *plan = (Plan){0};
}

static void forget_net(Workbench *bench, bool same_structure)
{
    if (!same_structure)
        invariants_free(&bench->invariants);
    bench->invariants_known &= same_structure;
    bench->spotlight.count = 0;
    goal_free(&bench->goal);
    resources_free(&bench->resources);
    bench->resources_known = false;
}

void workbench_free(Workbench *bench)
{
    if (bench->document.source.net && !bench->document.is_excerpt) {
        rescue_offer(NULL, false);
        rescue_draft("");
    }
    forget_net(bench, false);
    document_free(&bench->document);
    sim_free(bench->sim);
    plan_free(&bench->plan);
    answers_forget(bench);
    text_free(&bench->sweep_csv);
    text_free(&bench->sweep_json);
    checkup_free(&bench->checkup);
    graph_free(bench->graph);
    picture_free(&bench->picture);
    free(bench->spotlight.at);
    bench->spotlight = (Nodes){0};
    text_free(&bench->draft);
    bench->sim = NULL;
    bench->graph = NULL;
}

/* Returns the old simulator, which still holds the old net. */
static Sim *restart(Workbench *bench, Text *warnings)
{
    Sim *old = bench->sim;
    Net *net = workbench_net(bench);
    const char *goal = net_note(net, GOAL_NOTE);
    Text why = {0};
    forget_net(bench, old && net_same_structure(old->net, net));
    bench->sim = sim_new(net, settings_rules(net, warnings));
    if (goal && !goal_parse(&bench->goal, goal, net, &why))
        text_printf(warnings, "the goal note is kept, but is no goal: %s\n", why.chars);
    text_free(&why);
    return old;
}

/* They are no edit: leaving without saving loses nothing. */
static void apply_defaults(Workbench *bench)
{
    Document *document = &bench->document;
    Patch patch = {.source = &document->source};
    Text text = {0}, ignored = {0};
    Source source;
    settings_apply_defaults(&bench->defaults, &patch);
    if (!patch.splices.count)
        return;
    patch_apply(&patch, &text);
    if (source_read(&source, NULL, text.chars, NULL, &ignored)) {
        source_free(&document->source);
        document->source = source;
        text_set(&document->saved_text, text.chars);
    }
    text_free(&text);
    text_free(&ignored);
}

void workbench_open(Workbench *bench, Document document, Reply *reply)
{
    workbench_free(bench);
    bench->document = document;
    apply_defaults(bench);
    bench->document.revision = bench->document.saved = ++bench->last_revision;
    bench->subject = SUBJECT_RUN;
    bench->following = false;
    if (!document.is_excerpt) {
        recovery_prepare(&bench->document);
        rescue_offer(bench->document.source.text.chars, false);
    }
    restart(bench, &reply->warnings);
}

/* A node that has lost its name and kept its position has been renamed. */
static Id counterpart(Node node, const Net *from, const Net *to)
{
    const char *name = net_naming(from, node)->name;
    if (node.id < net_count(to, node.kind) && name == net_naming(to, node)->name)
        return node.id;
    Id same = net_find(to, node.kind, name);
    bool renamed = same == NO_ID && net_count(from, node.kind) == net_count(to, node.kind) &&
                   net_find(from, node.kind, net_naming(to, node)->name) == NO_ID;
    return renamed ? node.id : same;
}

Schedule moves_translate(const Schedule *moves, const Net *from, const Net *to)
{
    Schedule translated = schedule_copy(moves);
    EACH (Intervention, by_hand, translated.interventions)
        if ((by_hand->place = counterpart((Node){NODE_PLACE, by_hand->place}, from, to)) == NO_ID)
            schedule_cut(&translated, by_hand->step);
    for (size_t step = 0; step < translated.steps.count; step++)
        for (size_t i = 0; i < schedule_members(moves, step).count; i++) {
            TransitionId *member = &translated.fired.at[moves->steps.at[step].first + i];
            *member = counterpart((Node){NODE_TRANSITION, *member}, from, to);
            if (*member != NO_ID)
                continue;
            schedule_cut(&translated, step);
            return translated;
        }
    return translated;
}

/* Replays the old run on the new net, and says where it breaks. */
static bool carry_run(Workbench *bench, const Sim *old, Reply *reply)
{
    Sim *sim = bench->sim;
    Schedule moves = moves_translate(&old->run, old->net, sim->net);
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
        text_add(&reply->text,
                 FAINT "The schedule found earlier is now stale; `reach` solves again.\n");
    json_number(&reply->json, "moves", (int64_t)bench->sim->run.steps.count);
    json_bool(&reply->json, "stale", plan_has_schedule(bench) && plan_is_stale(bench));
}

/* `way` may bring a run of its own. */
static Reversal change_source(Workbench *bench, Source source, const Reversal *way, Reply *reply)
{
    bool was_stale = plan_is_stale(bench), had_goal = goal_is_set(&bench->goal);
    Reversal back = document_replace(&bench->document, source, way->revision);
    Text repeated = {0};
    Sim *old = restart(bench, &repeated);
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

bool workbench_edit(Workbench *bench, const char *text, const char *path, const char *description,
                    Reply *reply)
{
    Document *document = &bench->document;
    Source source;
    bool changes = !string_is(text, document->source.text.chars);
    if (changes && !read_changed(document, text, path, &source, reply))
        return false;
    text_printf(&reply->text, "%s%s\n", description, changes ? "" : FAINT " (unchanged)");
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
    sim_free(restart(bench, &ignored));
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
    text_printf(&reply->text, "%s: %s\n", backward ? "undid" : "redid", way.description.chars);
    Reversal back = change_source(bench, source, &way, reply);
    PUSH(*to, back);
    document->net_edited = true;
    reversal_free(&way);
    return true;
}

bool workbench_take_run(Workbench *bench, const Schedule *moves, size_t cursor, Text *error)
{
    Sim *sim = sim_new(workbench_net(bench), bench->sim->rules);
    Refusal refusal;
    Watch watch = workbench_patience(bench);
    size_t made = sim_play_watched(sim, moves, &refusal, &watch);
    if (made < moves->steps.count) {
        text_printf(error,
                    watch.stopped ? "interrupted at move %zu; the run is left as it was"
                                  : "move %zu is illegal: ",
                    made + 1);
        if (!watch.stopped)
            explain_refusal(sim, &refusal, error);
        sim_free(sim);
        return false;
    }
    sim_goto(sim, cursor);
    sim_free(bench->sim);
    bench->sim = sim;
    return true;
}

bool workbench_draw(Workbench *bench, PictureRequest request, Patience *patience)
{
    Picture *old = &bench->picture, picture = picture_sketch(&request);
    if (picture_matches(old, &picture)) {
        picture_free(&picture);
        net_release(old->net);
        old->net = net_hold(request.sim->net);
        return true;
    }
    bool comparable = old->net && !old->from_positions && old->wanted_width == request.width &&
                      old->wanted_height == request.height &&
                      (old->detail == DETAIL_COMPACT) == (request.detail == DETAIL_COMPACT);
    request.previous = comparable ? old : NULL;
    if (!picture_finish(&picture, &request, patience))
        return false;
    picture_free(old);
    *old = picture;
    return true;
}

void workbench_light_finding(Workbench *bench, const Finding *finding)
{
    bench->spotlight.count = 0;
    bench->spotlight_move = SIZE_MAX;
    EACH (const Node, node, finding->nodes)
        PUSH(bench->spotlight, *node);
}

NodeSpan workbench_spotlight(const Workbench *bench)
{
    bool holds = bench->spotlight_move == SIZE_MAX || bench->spotlight_move == bench->sim->cursor;
    return (NodeSpan){bench->spotlight.at, holds ? bench->spotlight.count : 0};
}

const Resources *workbench_resources(Workbench *bench)
{
    const Net *net = workbench_net(bench);
    if (bench->resources_known)
        return &bench->resources;
    if (bench->invariants_known)
        invariants_count_initial(&bench->invariants, net);
    else
        bench->invariants = invariants_find(net, NODE_PLACE, INVARIANTS_QUICK, &(Watch){0});
    bench->resources = resources_find(net, &bench->invariants);
    bench->invariants_known = bench->resources_known = true;
    return &bench->resources;
}

Watch workbench_watch(const Workbench *bench, Time seconds)
{
    return (Watch){.started = watch_clock(),
                   .seconds = time_real(seconds),
                   .bytes = (size_t)bench->megabytes << 20,
                   .interrupt = &signal_flags.interrupted,
                   .show = bench->frontend->progress,
                   .context = bench->frontend};
}

Watch workbench_patience(const Workbench *bench)
{
    Watch watch = workbench_watch(bench, TIME_ZERO);
    watch.bytes = 0;
    return watch;
}

Ending workbench_ending(const Workbench *bench)
{
    const double moment = 0.2;
    return bench->sim->net->transitions.count
               ? ending_of(bench->sim, &(Watch){.started = watch_clock(), .seconds = moment})
               : ENDING_NONE;
}

bool plan_has_schedule(const Workbench *bench)
{
    return bench->plan.has_run;
}

bool plan_is_stale(const Workbench *bench)
{
    return bench->plan.revision != bench->document.revision;
}

bool prefers_schedule(const Workbench *bench)
{
    return plan_has_schedule(bench) &&
           (bench->subject == SUBJECT_SCHEDULE || !bench->sim->run.steps.count ||
            (bench->following && !plan_is_stale(bench)));
}

Chart workbench_chart(Workbench *bench, Sim *sim, ChartRequest request)
{
    bool own = sim->net != workbench_net(bench);
    Invariants invariants =
        own ? invariants_find(sim->net, NODE_PLACE, INVARIANTS_QUICK, &(Watch){0})
            : (Invariants){0};
    Resources resources = own ? resources_find(sim->net, &invariants) : *workbench_resources(bench);
    invariants_free(&invariants);
    request.resources = &resources;
    Chart chart = chart_build(sim, &request);
    if (own)
        resources_free(&resources);
    return chart;
}

Chart plan_chart(Workbench *bench, const Plan *plan)
{
    return workbench_chart(bench, plan->sim,
                           (ChartRequest){.last = plan->sim->run.steps.count,
                                          .lanes = bench->lanes,
                                          .critical = plan->asked <= ASKED_ALWAYS,
                                          .slack = plan->slack});
}
