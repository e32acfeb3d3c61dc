/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Looking at the net, the state and the run. */
#include "shell/commands.h"

#include "base/json.h"
#include "format/tina_write.h"
#include "net/name.h"
#include "render/data.h"
#include "render/gantt.h"
#include "render/listing.h"
#include "render/style.h"
#include "shell/answers.h"
#include "shell/say.h"

static void say_features(Call *call, const Net *net)
{
    static const struct {
        Feature feature;
        const char *name;
    } NAMES[] = {
        {FEATURE_WEIGHT, "weights"},      {FEATURE_TOKENS, "many tokens"},
        {FEATURE_OPEN, "open bounds"},    {FEATURE_FRACTION, "fractional bounds"},
        {FEATURE_READ, "read arcs"},      {FEATURE_INHIBITOR, "inhibitor arcs"},
        {FEATURE_RESET, "reset arcs"},    {FEATURE_STOPWATCH, "stopwatches"},
        {FEATURE_PRIORITY, "priorities"},
    };
    Text list = {0};
    json_open(call->json, "features", '[');
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (net->features & NAMES[i].feature) {
            text_printf(&list, "%s%s", list.length ? ", " : "", NAMES[i].name);
            json_string(call->json, NULL, NAMES[i].name);
        }
    json_close(call->json, ']');
    if (list.length)
        call_say(call, FAINT "  has       " PLAIN "%s", list.chars);
    text_free(&list);
}

static void say_engines(Call *call)
{
    const Sim *sim = call->bench->sim;
    Text list = {0}, ignored = {0};
    for (Engine engine = ENGINE_IP; engine < ENGINES; engine++)
        if (engine_accepts(engine, sim->net, sim->rules, &ignored))
            text_printf(&list, "%s%s", list.length ? ", " : "", engine_name(engine));
    call_say(call, FAINT "  engines   " PLAIN "%s", list.length ? list.chars : "none");
    text_free(&list);
    text_free(&ignored);
}

static bool run_info(Call *call)
{
    if (!call_ends(call))
        return false;
    const Workbench *bench = call->bench;
    const Document *document = &bench->document;
    const Net *net = workbench_net(bench);
    Text goal = {0};
    goal_write(&bench->goal, net, &goal);
    json_number(call->json, "places", (int64_t)net->places.count);
    json_number(call->json, "transitions", (int64_t)net->transitions.count);
    json_number(call->json, "arcs", (int64_t)net->arcs.count);
    json_string(call->json, "name", net->name);
    json_string(call->json, "file", text_string(&document->path));
    json_bool(call->json, "modified", document_is_modified(document));
    json_string(call->json, "goal", text_string(&goal));
    data_json_rules(call->json, bench->sim->rules);
    call_say(call, STRONG "%s" PLAIN ": %zu place%s, %zu transition%s, %zu arc%s",
             *net->name ? net->name : document_title(document), PLURAL(net->places.count),
             PLURAL(net->transitions.count), PLURAL(net->arcs.count));
    if (document->path.length)
        call_say(call, FAINT "  file      " PLAIN "%s (%s)", document->path.chars,
                 format_name(document->origin.format));
    if (document_is_modified(document))
        call_say(call, FAINT "  edits     " WARN "not saved");
    call_say(call, FAINT "  rules     " PLAIN "%s", listing_rules(bench->sim->rules));
    call_say(call, FAINT "  goal      " PLAIN "%s", goal.length ? goal.chars : "none");
    say_features(call, net);
    say_engines(call);
    text_free(&goal);
    return true;
}

const Command COMMAND_INFO = {"info",
                              "",
                              "the net's size, settings, goal and features",
                              "It also lists the engines of `reach` that take this net.",
                              "info",
                              run_info,
                              0};

static void show_node(Call *call, Node node)
{
    Sim *sim = call->bench->sim;
    Text line = {0};
    tina_write_node(sim->net, node, name_show, &line);
    if (node.kind == NODE_PLACE)
        tina_write_arcs(sim->net, node, name_show, &line);
    call_say(call, STRONG "%s", line.chars);
    json_string(call->json, "name", net_naming(sim->net, node)->name);
    json_string(call->json, "kind", node_kind_name(node.kind));
    json_string(call->json, "text", line.chars);
    text_cut(&line, 0);
    if (node.kind == NODE_TRANSITION) {
        json_string(call->json, "interval", INTERVAL(sim->net->transitions.at[node.id].interval));
        explain_transition(sim, node.id, &line);
    } else {
        json_number(call->json, "initial", sim->net->places.at[node.id].initial);
        text_printf(&line, "now it holds %s token%s%s", TIME(time_whole(sim->marking[node.id])),
                    sim->marking[node.id] == 1 ? "" : "s",
                    sim->marking[node.id] ? ", of age " : "");
        listing_ages(sim, node.id, &line);
    }
    call_say(call, "%s", line.chars);
    text_free(&line);
}

static void show_nodes(Call *call, const Nodes *nodes)
{
    const Net *net = workbench_net(call->bench);
    Text line = {0};
    json_open(call->json, "nodes", '[');
    EACH (const Node, node, *nodes) {
        text_set(&line, "");
        tina_write_node(net, *node, name_show, &line);
        call_say(call, "%s", line.chars);
        json_open(call->json, NULL, '{');
        json_string(call->json, "name", net_naming(net, *node)->name);
        json_string(call->json, "kind", node_kind_name(node->kind));
        json_string(call->json, "text", line.chars);
        json_close(call->json, '}');
    }
    json_close(call->json, ']');
    text_free(&line);
}

static bool run_show(Call *call)
{
    if (scan_peek(&call->in)) {
        Nodes nodes;
        bool many = call_sees_pattern(call),
             done = call_nodes(call, NODE_KINDS, &nodes) && call_ends(call);
        if (done && many)
            show_nodes(call, &nodes);
        else if (done)
            show_node(call, nodes.at[0]);
        free(nodes.at);
        return done;
    }
    const char *text = call->bench->document.source.text.chars;
    json_string(call->json, "text", text);
    while (*text) {
        size_t length = strcspn(text, "\r\n");
        text_printf(call->out, "%s%.*s\n", *text == '#' ? FAINT : "", (int)length, text);
        text += length + line_end_length(text + length);
    }
    return true;
}

const Command COMMAND_SHOW = {
    "show",
    "[NAME]",
    "the net's text, or one node",
    "For a node it also says how it stands now. A pattern, such as a_*, lists those that match.",
    "show a_saw",
    run_show,
    OFFER_NODES};

static bool list_kind(Call *call, NodeKind kind)
{
    Nodes nodes = {0};
    bool all = !scan_peek(&call->in),
         done = call_needs_net(call) && (all || call_nodes(call, kind, &nodes)) && call_ends(call);
    for (Id id = 0; all && id < net_count(workbench_net(call->bench), kind); id++)
        PUSH(nodes, (Node){kind, id});
    if (done)
        show_nodes(call, &nodes);
    free(nodes.at);
    return done;
}

static bool run_places(Call *call)
{
    return list_kind(call, NODE_PLACE);
}

const Command COMMAND_PLACES = {"places",
                                "[PATTERN]",
                                "list the places, with their initial tokens",
                                "`state` has the present ones.",
                                "places *_done",
                                run_places,
                                OFFER_PLACES};

static bool run_transitions(Call *call)
{
    return list_kind(call, NODE_TRANSITION);
}

const Command COMMAND_TRANSITIONS = {"transitions",
                                     "[PATTERN]",
                                     "list the transitions, with their intervals and arcs",
                                     "In a pattern, * stands for any letters and ? for one.",
                                     "transitions a_*",
                                     run_transitions,
                                     OFFER_TRANSITIONS};

static void json_all_clocks(const Sim *sim, Text *json)
{
    json_open(json, "all_clocks", '{');
    for (TransitionId t = sim_next_enabled(sim, 0); t != NO_ID; t = sim_next_enabled(sim, t + 1)) {
        json_open(json, sim->net->transitions.at[t].is.name, '[');
        for (size_t i = 0; i < sim_group_count(sim, t); i++) {
            json_open(json, NULL, '{');
            json_time(json, "clock", sim_group(sim, t, i).reading);
            json_number(json, "count", sim_group(sim, t, i).count);
            json_close(json, '}');
        }
        json_close(json, ']');
    }
    json_close(json, '}');
}

static void json_state(Call *call)
{
    Sim *sim = call->bench->sim;
    json_time(call->json, "date", sim->now);
    data_json_marking(call->json, "marking", sim->net, sim->marking);
    json_open(call->json, "clocks", '{');
    for (TransitionId t = sim_next_enabled(sim, 0); t != NO_ID; t = sim_next_enabled(sim, t + 1))
        json_time(call->json, sim->net->transitions.at[t].is.name, sim_clock(sim, t));
    json_close(call->json, '}');
    if (sim->rules.many)
        json_all_clocks(sim, call->json);
    json_open(call->json, "standing", '{');
    for (TransitionId t = sim_next_enabled(sim, 0); t != NO_ID; t = sim_next_enabled(sim, t + 1))
        json_string(call->json, sim->net->transitions.at[t].is.name,
                    standing_name(explain_outlook(sim, t).standing));
    json_close(call->json, '}');
    data_json_rules(call->json, sim->rules);
}

static bool run_state(Call *call)
{
    if (!call_ends(call))
        return false;
    Sim *sim = call->bench->sim;
    bool reached = sim_meets(sim, &call->bench->goal);
    json_state(call);
    call_say(call, STRONG "date %s" PLAIN ", after move %zu of %zu%s" FAINT "  (%s)",
             TIME(sim->now), sim->cursor, sim->run.steps.count,
             reached ? GOOD "; the goal holds" : "", listing_rules(sim->rules));
    listing_state(sim, call_width(call), call->out);
    Text line = {0};
    Ending ending = write_ending(call->bench, &line);
    if (ending)
        json_string(call->json, "dead_end", ending_name(ending));
    if (ending && !reached)
        call_say(call, "  %s", line.chars);
    text_free(&line);
    return true;
}

const Command COMMAND_STATE = {"state",
                               "",
                               "tokens with their ages, and clocks with their windows",
                               "A window is the dates at which an enabled transition may fire.",
                               "state",
                               run_state,
                               0};

static bool run_trace(Call *call)
{
    if (!call_ends(call))
        return false;
    const Sim *sim = call->bench->sim;
    call_json_position(call);
    data_json_moves(call->json, "trace", sim->net, &sim->run);
    if (sim->run.steps.count)
        listing_moves(sim->net, &sim->run, 0, sim->cursor, SIZE_MAX, call_width(call), call->out);
    else
        call_say(call, "The run has no move yet; `fire` or `run` makes one.");
    return true;
}

const Command COMMAND_TRACE = {
    "trace",
    "",
    "the moves of the run",
    "The present move is marked. Those after it are the future, which `forward` walks into.",
    "trace",
    run_trace,
    0};

static bool run_timeline(Call *call)
{
    Workbench *bench = call->bench;
    Sim *sim = bench->sim;
    bool wants_run = scan_keyword(&call->in, "run"),
         wants_schedule = !wants_run && scan_keyword(&call->in, "schedule");
    if (!call_ends(call))
        return false;
    if (wants_schedule || (!wants_run && prefers_schedule(bench))) {
        if (!plan_has_schedule(bench))
            return FAIL(call->error, "there is no schedule yet; `reach` finds one");
        json_bool(call->json, "stale", plan_is_stale(bench));
        Schedule found = schedule_from(&bench->plan.sim->run, bench->plan.start);
        data_json_moves(call->json, "schedule", bench->plan.sim->net, &found);
        schedule_free(&found);
        if (plan_is_stale(bench))
            call_say(
                call, WARN
                "stale: the net has changed since this schedule was found; `reach` solves again");
        say_verdict(call);
        say_schedule(call, SIZE_MAX);
        return true;
    }
    if (!sim->run.steps.count)
        return FAIL(call->error, "there is nothing to draw yet; make moves with `fire` or `run`, "
                                 "or find a schedule with `reach`");
    data_json_moves(call->json, "trace", sim->net, &sim->run);
    call_say(call, "the run: %zu move%s, up to date %s" FAINT "  (%s)",
             PLURAL(sim->run.steps.count), TIME(schedule_end(&sim->run)),
             listing_rules(sim->rules));
    say_run(call, SIZE_MAX);
    return true;
}

const Command COMMAND_TIMELINE = {"timeline",
                                  "[run | schedule]",
                                  "the schedule or the run, as a table and a Gantt chart",
                                  "By itself it shows whichever came last. `set lanes transitions` "
                                  "gives each transition a lane, from its enabling to its firing.",
                                  "timeline",
                                  run_timeline,
                                  0};

static bool run_view(Call *call)
{
    if (!call_ends(call))
        return false;
    return call->bench->open_view ? call->bench->open_view(call->bench, call->error)
                                  : FAIL(call->error, "there is no view here");
}

const Command COMMAND_VIEW = {
    "view",
    "",
    "open the full-screen view",
    "It shares everything with the prompt; q comes back. `help keys` lists its keys.",
    "view",
    run_view,
    0};
