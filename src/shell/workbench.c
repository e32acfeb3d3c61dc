/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/workbench.h"

#include "net/goal_read.h"
#include "shell/answers.h"
#include "shell/recovery/file.h"
#include "shell/recovery/rescue.h"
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

Sim *workbench_restart(Workbench *bench, Text *warnings)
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
    workbench_restart(bench, &reply->warnings);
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
