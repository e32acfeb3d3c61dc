/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Building the graph of states, and reading it. */
#include "shell/commands.h"

#include "base/json.h"
#include "render/data.h"
#include "render/listing.h"
#include "render/style.h"
#include "verify/ends.h"

#include <inttypes.h>

enum { MOST_NAMES_LISTED = 12, MOST_CLASSES_LISTED = 40, MOST_CLASSES_IN_JSON = 10000 };

static int compare_bounds(const void *left, const void *right)
{
    const Weighted *a = left, *b = right;
    return a->weight != b->weight ? ORDER(b->weight, a->weight) : ORDER(a->id, b->id);
}

static void say_bounds(Call *call, const Graph *graph)
{
    const Net *net = graph->net;
    WeightedList bounds = {0};
    Text line = {0};
    json_open(call->json, "bounds", '{');
    for (PlaceId p = 0; p < net->places.count; p++) {
        json_number(call->json, net->places.at[p].is.name, graph->bounds[p]);
        PUSH(bounds, (Weighted){p, graph->bounds[p]});
    }
    json_close(call->json, '}');
    SORT(bounds, compare_bounds);
    for (size_t i = 0; i < bounds.count; i++) {
        if (!line.length)
            text_printf(&line, FAINT "  %s %" PRId64 ":" PLAIN, graph->complete ? "bound" : "seen",
                        bounds.at[i].weight);
        text_printf(&line, " %s", place_shown(net, bounds.at[i].id));
        if (i + 1 < bounds.count && bounds.at[i + 1].weight == bounds.at[i].weight)
            continue;
        call_say(call, "%s", line.chars);
        text_cut(&line, 0);
    }
    free(bounds.at);
    text_free(&line);
}

static void say_dead(Call *call, const Graph *graph)
{

    IdList dead = {0};
    Text names = {0};

    for (TransitionId t = 0; t < graph->net->transitions.count; t++)
        if (!graph->fires[t])
            PUSH(dead, t);
    members_write(graph->net, (IdSpan){dead.at, MIN(dead.count, (size_t)MOST_NAMES_LISTED)},
                  &names);
    if (dead.count > MOST_NAMES_LISTED)
        text_printf(&names, " and %zu more", dead.count - MOST_NAMES_LISTED);

    call_say(call, FAINT "  %s: " PLAIN "%s",
             graph->complete ? "dead transitions" : "not fired so far",
             dead.count ? names.chars : "none");

    if (graph->complete)
        data_json_names(call->json, "dead_transitions", graph->net, IDS(dead));
    free(dead.at);
    text_free(&names);
}

static void say_ends(Call *call, const Graph *graph, EndCounts counts, bool complete)
{
    bool timed =
        graph->space->options.kind != SPACE_MARKINGS && (graph->net->features & FEATURE_TIME);
    const char *so_far = complete ? "" : " so far", *hint = " (`check` gives the runs)";
    call_say(call, FAINT "  deadlocks%s: " PLAIN "%zu%s", so_far, counts.deadlocks,
             counts.deadlocks ? hint : "");
    if (timed && graph->frame.rules.strong)
        call_say(call, FAINT "  markings with a time-lock%s: " PLAIN "%zu%s", so_far,
                 counts.time_locks, counts.time_locks ? hint : "");
    else if (timed)
        call_say(call, FAINT "  zones where everything has expired%s: " PLAIN "%zu", so_far,
                 counts.expired);
    json_number(call->json, "deadlocks", (int64_t)counts.deadlocks);
    json_number(call->json, "time_locks", (int64_t)counts.time_locks);
    json_number(call->json, "expired", (int64_t)counts.expired);
}

static void say_limits(Call *call, const Graph *graph, const Watch *watch)
{
    const Net *net = graph->net;
    if (watch->stopped)
        call_say(call, "  Stopped by %s.", stop_cause_text(watch->stopped));
    if (graph->pumps.count) {
        call_say(call, "  %s is unbounded, so the graph has no end; `check` gives the run.",
                 place_shown(net, graph->pumps.at[0].place));
        json_string(call->json, "unbounded", net->places.at[graph->pumps.at[0].place].is.name);
    }
    json_bool(call->json, "held_back", graph->held_back.count > 0);
    if (!graph->held_back.count)
        return;
    const Arc *arc = graph->held_back.at[0].arc;
    text_printf(&call->reply->warnings,
                "the safe rule held firings back, such as %s, which would put a second token in "
                "%s; `set safe off` gives the counts and bounds without it\n",
                transition_shown(net, arc->transition), place_shown(net, arc->place));
}

static const char *states_name(const Graph *graph)
{
    static const char *const NAMES[] = {"markings", "state classes", "zones", "polyhedra"};
    return NAMES[graph->space->options.kind];
}

static Graph *explore(Workbench *bench, const Sim *initial, bool untimed, Watch *watch)
{
    SpaceKind kind = untimed                                           ? SPACE_MARKINGS
                     : space_has_classes(initial->net, initial->rules) ? SPACE_CLASSES
                                                                       : SPACE_ZONES;
    graph_free(bench->graph);
    bench->graph = NULL;
    bench->graph = graph_explore(
        initial, (GraphOptions){.space = {.kind = kind, .exact = initial->rules.strong}}, watch);
    bench->graph_revision = bench->document.revision;
    return bench->graph;
}

static bool run_explore(Call *call)
{
    const double grace_seconds = 0.5;
    Workbench *bench = call->bench;
    Time timeout;
    bool untimed = false;
    if (!call_timeout(call, &timeout, &untimed))
        return false;
    Sim *initial = sim_new(workbench_net(bench), bench->sim->rules);
    Watch watch = workbench_watch(bench, timeout);
    const Graph *graph = explore(bench, initial, untimed, &watch);
    Watch grace = {.started = watch_clock(), .seconds = grace_seconds};
    EndCounts ends = ends_count(graph, initial, watch.stopped ? &grace : &watch);
    call_finish_watch(&watch);
    bench->subject = SUBJECT_GRAPH;

    size_t markings = store_count(&graph->markings.store);
    bool complete = graph->complete && !watch.stopped;
    json_bool(call->json, "complete", complete);
    if (!untimed)
        json_number(call->json, "classes", (int64_t)graph->parents.count);
    json_number(call->json, "edges", (int64_t)graph->edges.count);
    json_number(call->json, "markings", (int64_t)markings);
    Text counts = {0};
    text_printf(&counts, "%s: " STRONG "%zu %s" PLAIN ", %zu edges",
                complete ? GOOD "complete" : WARN "incomplete", graph->parents.count,
                states_name(graph), graph->edges.count);
    if (!untimed)
        text_printf(&counts, ", %zu markings", markings);
    call_say(call, "%s" FAINT "  (%s; %.1f s)", counts.chars, listing_rules(initial->rules),
             watch_elapsed(&watch));
    text_free(&counts);
    say_limits(call, graph, &watch);
    say_ends(call, graph, ends, complete);
    say_dead(call, graph);
    say_bounds(call, graph);
    data_json_rules(call->json, initial->rules);
    sim_free(initial);
    return true;
}

const Command COMMAND_EXPLORE = {"explore",
                                 "[untimed] [timeout S]",
                                 "build the state class graph, or the marking graph",
                                 "Under strong semantics these are Berthomieu and Diaz's classes, "
                                 "as in Tina. Under weak ones, and with priorities, they are "
                                 "zones of clock values, and with stopwatches polyhedra. `classes` "
                                 "lists them, and `export` writes the graph as .aut or .dot.",
                                 "explore untimed",
                                 run_explore,
                                 0};

static void say_domain(Call *call, const Space *space, bool listed)
{
    Text domain = {0}, all = {0};
    space_describe(space, &domain);
    json_lines(call->json, "domain", text_string(&domain));
    text_join_lines(&all, text_string(&domain), ", ");
    if (listed && all.length)
        call_say(call, FAINT "    %s " PLAIN "%s",
                 space->options.kind == SPACE_CLASSES ? "fires in" : "clocks  ", all.chars);
    text_free(&domain);
    text_free(&all);
}

static void say_class(Call *call, const Graph *graph, Id state, bool listed, Watch *watch)
{
    const Space *space = graph_enter(graph, state, watch);
    EdgeSpan edges = graph_edges(graph, state);
    IdList members = {0};
    Text line = {0};
    json_number(call->json, "class", state);
    data_json_marking(call->json, "marking", graph->net, space->marking);
    for (PlaceId p = 0; p < graph->net->places.count; p++) {
        if (space->marking[p])
            text_printf(&line, " %s", place_shown(graph->net, p));
        if (space->marking[p] > 1)
            text_printf(&line, "*%" PRId64, space->marking[p]);
    }
    if (listed)
        call_say(call, STRONG "class %u" PLAIN ":%s", state,
                 line.length ? line.chars : " no token");
    say_domain(call, space, listed);
    text_set(&line, edges.count                      ? ""
                    : state < graph->edge_ends.count ? BAD "nothing can fire"
                                                     : WARN "not explored");
    json_open(call->json, "successors", '[');
    EACH (const Edge, edge, edges) {
        step_members(&graph->joint_steps, graph->net, edge->step, &members);
        json_open(call->json, NULL, '{');
        data_json_names(call->json, "fire", graph->net, IDS(members));
        json_number(call->json, "class", edge->state);
        json_close(call->json, '}');
        text_add(&line, line.length ? ", " : "");
        members_write(graph->net, IDS(members), &line);
        text_printf(&line, FAINT " → " PLAIN "%u", edge->state);
    }
    json_close(call->json, ']');
    if (listed)
        call_say(call, FAINT "    next     " PLAIN "%s", line.chars);
    free(members.at);
    text_free(&line);
}

static void list_classes(Call *call, const Graph *graph, size_t first, Watch *watch)
{
    size_t count = graph->parents.count, state = first;
    call_say(call, "%s" STRONG "%zu %s" FAINT "  (%s)",
             graph->complete ? "" : WARN "incomplete: ", count, states_name(graph),
             listing_rules(graph->frame.rules));
    json_open(call->json, "classes", '[');
    for (; state < MIN(count, first + MOST_CLASSES_IN_JSON) &&
           !watch_stops_holding(watch, call->json->room);
         state++) {
        json_open(call->json, NULL, '{');
        say_class(call, graph, (Id)state, state < first + MOST_CLASSES_LISTED, watch);
        json_close(call->json, '}');
    }
    json_close(call->json, ']');
    state = MIN(state, first + MOST_CLASSES_LISTED);
    if (state < count)
        call_say(call, FAINT "… and %zu more; `classes from %zu` goes on.", count - state, state);
}

const Graph *require_graph(Call *call)
{
    Workbench *bench = call->bench;
    if (bench->graph && bench->graph_revision == bench->document.revision)
        return bench->graph;
    Sim *initial = sim_new(workbench_net(bench), bench->sim->rules);
    Watch watch = workbench_watch(bench, bench->timeout);
    explore(bench, initial, false, &watch);
    call_finish_watch(&watch);
    sim_free(initial);
    return bench->graph;
}

bool require_class(Call *call, const Graph *graph, int64_t number)
{
    return (size_t)number < graph->parents.count ||
           FAIL(call->error,
                "there is no class %" PRId64
                ": the graph has %zu, counted from 0; `classes` lists them",
                number, graph->parents.count);
}

static bool run_classes(Call *call)
{
    bool from = scan_keyword(&call->in, "from"), one = !from && scan_peek(&call->in);
    int64_t number = 0;
    if (((from || one) && !scan_count(&call->in, "a class's number", &number)) ||
        !call_ends(call) || !call_needs_net(call))
        return false;
    const Graph *graph = require_graph(call);
    if (!require_class(call, graph, number))
        return false;
    Watch watch = workbench_watch(call->bench, call->bench->timeout);
    call->bench->subject = SUBJECT_GRAPH;
    json_bool(call->json, "complete", graph->complete);
    json_number(call->json, "count", (int64_t)graph->parents.count);
    if (one) {
        say_class(call, graph, (Id)number, true, &watch);
        call_say(call, FAINT "`follow class %" PRId64 "` goes there.", number);
    } else {
        list_classes(call, graph, (size_t)number, &watch);
    }
    say_limits(call, graph, &watch);
    call_finish_watch(&watch);
    data_json_rules(call->json, graph->frame.rules);
    return true;
}

const Command COMMAND_CLASSES = {"classes",
                                 "[[from] N]",
                                 "list the state classes, or show one",
                                 "Each has its marking, its successors, and its firing domain: the "
                                 "delays after which its transitions may fire. "
                                 "A zone has its clocks' values instead. It reads the graph of the "
                                 "last `explore`, or builds one. `follow class N` goes to a class.",
                                 "classes 3",
                                 run_classes,
                                 0};
