/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Changing the net and its goal. */
#include "shell/commands.h"

#include "base/json.h"
#include "base/limits.h"
#include "format/tina_write.h"
#include "net/goal_read.h"
#include "net/name.h"
#include "shell/recovery/file.h"
#include "shell/revise.h"
#include "shell/settings.h"

#include <inttypes.h>

static Patch start_patch(const Call *call)
{
    return (Patch){.source = &call->bench->document.source};
}

/* Ends every command that changes the net itself. */
static bool edited(Call *call, bool done)
{
    call->bench->document.net_edited |= done;
    return done;
}

static void list_new_nodes(const Net *net, const Net *declared, Text *out)
{
    size_t count = 0;
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
        for (Id id = 0; id < net_count(declared, kind); id++) {
            const Naming *naming = net_naming(declared, (Node){kind, id});
            if (net_find(net, kind, naming->name) == NO_ID)
                text_printf(out, "%s%s", count++ ? " " : "  (new: ", naming->shown);
        }
    text_add(out, count ? ")" : "");
}

static bool run_declaration(Call *call)
{
    const Net *net = workbench_net(call->bench);
    Source declared;
    if (!source_read(&declared, NULL, call->in.text, &call->reply->warnings, call->error))
        return false;
    bool done = declared.declarations.count == 1 ||
                FAIL(call->error, "a keyword begins a second declaration; put a name such as {net} "
                                  "in braces, and `;` between commands");
    for (TransitionId t = 0;
         done && declared.net->priorities.count && t < declared.net->transitions.count; t++)
        done = net_require(net, NODE_TRANSITION, declared.net->transitions.at[t].is.name,
                           call->error) != NO_ID;
    if (done) {
        Patch patch = start_patch(call);
        Range whole = declared.declarations.at[0].whole;
        Text additions = {0};
        list_new_nodes(net, declared.net, &additions);
        patch_declare(&patch, &declared);
        if (declared.net->features & FEATURE_UNSAFE)
            settings_drop_safe_note(&patch);
        done = call_edit(call, &patch, "%.*s%s", (int)(whole.to - whole.from),
                         call->in.text + whole.from, additions.chars);
        text_free(&additions);
    }
    source_free(&declared);
    return edited(call, done);
}

const Command COMMAND_TR = {
    "tr",
    "T [: LABEL] [INTERVAL] [INPUTS -> OUTPUTS]",
    "add a transition, or restate one",
    "As in a .net file, except that each part given replaces what was there. Places that it names "
    "are added. After a place, *2 is a weight, ?1 reads, ?-1 inhibits and ** resets.",
    "tr polish [1,2] a_done -> a_polished",
    run_declaration,
    OFFER_NODES};

const Command COMMAND_PL = {
    "pl",
    "P [: LABEL] [(N)] [FILLERS -> TAKERS]",
    "add a place, or restate one",
    "As in a .net file, except that each part given replaces what was there.",
    "pl spare (1)",
    run_declaration,
    OFFER_NODES};

const Command COMMAND_PR = {
    "pr",
    "T... > T...",
    "give transitions priority over others",
    "One on the right cannot fire while one on the left can. `remove A B` takes a priority away.",
    "pr a_saw > b_saw",
    run_declaration,
    OFFER_TRANSITIONS};

static bool run_note(Call *call)
{
    int64_t shown = 0;
    Text name = {0};
    Patch patch = start_patch(call);
    bool done = scan_name(&call->in, "the note's name");
    text_add(&name, text_string(&call->in.name));
    done = done && call_number(call, "0 or 1", 0, 1, &shown) && scan_note_text(&call->in) &&
           call_ends(call);
    if (done) {
        patch_restate_note(&patch, &(Note){name.chars, text_string(&call->in.name), shown});
        done = call_edit(call, &patch, "note %s", name.chars);
    }
    text_free(&name);
    return done;
}

const Command COMMAND_NT = {"nt",
                            "NAME 0|1 TEXT",
                            "add a note, or restate one",
                            "As in a .net file, so that its lines can be pasted.",
                            "nt version 1 {second try}",
                            run_note,
                            0};

static bool run_arc(Call *call)
{
    const Net *net = workbench_net(call->bench);
    Node from, to;
    ArcKind kind = ARC_INPUT;
    Tokens weight = 1;
    if (!call_node(call, &from))
        return false;
    scan_arrow(&call->in);
    if (!call_node(call, &to))
        return false;
    if (scan_sees_digit(&call->in) ? !call_number(call, "a weight", 1, LIMIT_TOKENS, &weight)
                                   : !scan_arc_suffix(&call->in, &kind, &weight))
        return false;
    if (!call_ends(call))
        return false;
    if (!weight)
        return FAIL(call->error,
                    "an arc's weight is at least 1; `remove FROM TO` takes an arc away");
    if (from.kind == to.kind)
        return FAIL(call->error, "both ends are %ss; an arc joins a place and a transition",
                    node_kind_name(from.kind));
    bool output = from.kind == NODE_TRANSITION;
    if (output && kind != ARC_INPUT)
        return FAIL(call->error, "%s arcs go from a place to a transition; name the place first",
                    ARC_SPELLINGS[kind].name);
    kind = output ? ARC_OUTPUT : kind;
    Patch patch = start_patch(call);
    patch_arc(&patch, net_naming(net, output ? to : from)->name,
              net_naming(net, output ? from : to)->name, kind, weight);
    if (weight > 1)
        settings_drop_safe_note(&patch);
    return edited(call, call_edit(call, &patch, "%s arc from %s to %s, of weight %" PRId64,
                                  ARC_SPELLINGS[kind].name, net_naming(net, from)->shown,
                                  net_naming(net, to)->shown, weight));
}

const Command COMMAND_ARC = {"arc",
                             "FROM TO [WEIGHT]",
                             "add an arc, or change its weight",
                             "The weight is a number, or from a place ?1 to read, ?-1 to inhibit, "
                             "!1 or !-1 for a stopwatch, or ** to reset.",
                             "arc drill a_saw ?1",
                             run_arc,
                             OFFER_NODES};

/* The saved goal with a place renamed or, without a name, left out. */
static void rename_in_goal(const Call *call, Patch *patch, Node node, const char *name)
{
    const Net *net = workbench_net(call->bench);
    Text text = {0};
    if (!goal_is_set(&call->bench->goal))
        return;
    goal_rename(net_note(net, GOAL_NOTE), net, node, name, &text);
    patch_note(patch, GOAL_NOTE, text.chars);
    text_free(&text);
}

/* A formula that names a place cannot be mended so; the workbench then says that it is no goal. */
static void remove_from_goal(const Call *call, Patch *patch)
{
    const Net *net = workbench_net(call->bench);
    const Goal *goal = &call->bench->goal;
    Goal kept = goal_copy(goal);
    Text text = {0};
    PlaceId gone = NO_ID;
    kept.conditions.count = 0;
    EACH (const Condition, condition, goal->conditions)
        if (patch->removed[NODE_PLACE][condition->place])
            gone = condition->place;
        else
            PUSH(kept.conditions, *condition);
    goal_write(&kept, net, &text);
    if (gone != NO_ID) {
        size_t others = goal->conditions.count - kept.conditions.count - 1;
        patch_note(patch, GOAL_NOTE, text.length ? text.chars : NULL);
        text_printf(&call->reply->warnings, "%s%s left the goal too\n", place_shown(net, gone),
                    others ? " and others have" : " has");
    }
    goal_free(&kept);
    text_free(&text);
}

static bool has_link(const Net *net, Node from, Node to)
{
    if (from.kind == NODE_TRANSITION && to.kind == NODE_TRANSITION) {
        PrioritySpan above = net_superiors(net, to.id);
        EACH (const Priority, priority, above)
            if (priority->high == from.id)
                return true;
    }
    ArcSpan arcs = from.kind == NODE_PLACE ? place_arcs(net, from.id, ARC_INPUT, ARC_RESET)
                                           : net_outputs(net, from.id);
    EACH (const Arc, arc, arcs)
        if (from.kind != to.kind && (to.kind == NODE_PLACE ? arc->place : arc->transition) == to.id)
            return true;
    return false;
}

static bool remove_link(Call *call, Node from)
{
    const Net *net = workbench_net(call->bench);
    Node to;
    scan_arrow(&call->in);
    if (!call_node(call, &to) || !call_ends(call))
        return false;
    const char *from_name = net_naming(net, from)->shown, *to_name = net_naming(net, to)->shown;
    if (!has_link(net, from, to))
        return FAIL(call->error, "nothing leads from %s to %s; `show %s` lists its arcs", from_name,
                    to_name, from_name);
    Patch patch = start_patch(call);
    if (from.kind == to.kind)
        patch_remove_priority(&patch, from.id, to.id);
    else if (from.kind == NODE_PLACE)
        patch_remove_arcs(&patch, from.id, to.id, ARC_INPUT, ARC_RESET);
    else
        patch_remove_arcs(&patch, to.id, from.id, ARC_OUTPUT, ARC_OUTPUT);
    return call_edit(call, &patch, "removed the %s from %s to %s",
                     from.kind == to.kind ? "priority" : "arc", from_name, to_name);
}

static bool remove_nodes(Call *call, NodeSpan nodes)
{
    const Net *net = workbench_net(call->bench);
    Patch patch = start_patch(call);
    Node node = nodes.at[0];
    patch_remove_nodes(&patch, nodes);
    remove_from_goal(call, &patch);
    json_number(call->json, "nodes", (int64_t)nodes.count);
    if (nodes.count > 1)
        return call_edit(call, &patch, "removed %zu nodes, from %s to %s, and their arcs",
                         nodes.count, net_naming(net, node)->shown,
                         net_naming(net, LAST(nodes))->shown);
    return call_edit(call, &patch, "removed the %s %s and its %zu arc%s", node_kind_name(node.kind),
                     net_naming(net, node)->shown,
                     PLURAL(net_arcs(net, node, ARC_INPUT, ARC_OUTPUT).count));
}

static bool run_remove(Call *call)
{
    Nodes nodes;
    bool many = call_sees_pattern(call),
         done = call_nodes(call, NODE_KINDS, &nodes) && (!many || call_ends(call)) &&
                (scan_peek(&call->in) ? remove_link(call, nodes.at[0])
                                      : remove_nodes(call, (NodeSpan){nodes.at, nodes.count}));
    free(nodes.at);
    return edited(call, done);
}

const Command COMMAND_REMOVE = {
    "remove",
    "NAME | FROM TO",
    "remove a node, or the arcs from one to another",
    "Between two transitions it removes a priority. NAME may be a pattern, such as redo_*.",
    "remove saw a_saw",
    run_remove,
    OFFER_NODES};

static void rename_in_positions(Patch *patch, Node node, const char *name)
{
    const Net *net = patch->source->net;
    Spot *spots = positions_noted(net);
    Text text = {0};
    positions_write(net, spots, node, name, &text);
    if (spots[spot_index(net, node)].known)
        patch_note(patch, POSITIONS_NOTE, text.chars);
    text_free(&text);
    free(spots);
}

static bool run_rename(Call *call)
{
    const Net *net = workbench_net(call->bench);
    Node node;
    if (!call_node(call, &node) || !scan_name(&call->in, "the new name") || !call_ends(call))
        return false;
    const char *name = call->in.name.chars;
    Id holder = net_find(net, node.kind, name);
    if (holder != NO_ID && holder != node.id)
        return FAIL(call->error, "there is already a %s %s; choose another name",
                    node_kind_name(node.kind), net_naming(net, (Node){node.kind, holder})->shown);
    Patch patch = start_patch(call);
    Text shown = {0};
    name_show(&shown, name);
    patch_rename(&patch, node, name);
    rename_in_goal(call, &patch, node, name);
    rename_in_positions(&patch, node, name);
    artwork_rename(&call->bench->document.origin.artwork, net, node, name);
    bool done =
        call_edit(call, &patch, "renamed %s to %s", net_naming(net, node)->shown, shown.chars);
    if (call->bench->document.origin.artwork.figures.count)
        recovery_prepare(&call->bench->document);
    text_free(&shown);
    return edited(call, done);
}

const Command COMMAND_RENAME = {
    "rename",
    "OLD NEW",
    "rename a node",
    "The goal and the run follow it. A name with spaces or signs goes in braces.",
    "rename saw {band saw}",
    run_rename,
    OFFER_NODES};

static bool run_scale(Call *call)
{
    Time factor = time_whole(workbench_net(call->bench)->denominator);
    if ((scan_peek(&call->in) && !scan_time(&call->in, "a factor", &factor)) || !call_ends(call))
        return false;
    if (!factor.num)
        return FAIL(call->error, "a factor of 0 would erase all time; give a larger one");
    Patch patch = start_patch(call);
    if (patch_scale(&patch, factor)) {
        json_time(call->json, "factor", factor);
        return edited(call, call_edit(call, &patch, "multiplied every bound by %s", TIME(factor)));
    }
    Text unused = {0};
    patch_apply(&patch, &unused);
    text_free(&unused);
    return FAIL(call->error, "that takes a bound past the limit of 10^15; use a smaller factor");
}

const Command COMMAND_SCALE = {
    "scale",
    "[FACTOR]",
    "multiply every bound",
    "Without a factor it takes the smallest that makes all bounds whole, as Tina needs them.",
    "scale 10",
    run_scale,
    0};

static bool run_undo(Call *call)
{
    return call_ends(call) && workbench_travel(call->bench, true, call->reply);
}

const Command COMMAND_UNDO = {"undo",
                              "",
                              "take back the last edit",
                              "There is no limit. A run that the edit had cut short comes back "
                              "whole. For moves of the run, see `back`.",
                              "undo",
                              run_undo,
                              0};

static bool run_redo(Call *call)
{
    return call_ends(call) && workbench_travel(call->bench, false, call->reply);
}

const Command COMMAND_REDO = {
    "redo",   "", "make an undone edit again", "A new edit forgets what was undone.", "redo",
    run_redo, 0};

static bool run_goal(Call *call)
{
    const Net *net = workbench_net(call->bench);
    Goal goal = {0};
    Text text = {0};
    bool asks = !scan_peek(&call->in), clears = !asks &&
                                                net_find(net, NODE_PLACE, "none") == NO_ID &&
                                                scan_keyword(&call->in, "none");
    if (clears ? !call_ends(call) : !goal_scan(&goal, &call->in, net, NULL))
        return false;
    goal_write(asks ? &call->bench->goal : &goal, net, &text);
    json_string(call->json, "goal", text_string(&text));
    bool done = true;
    if (asks) {
        call_say(call, "%s%s",
                 text.length ? "goal " : "No goal is saved; `goal PLACE...` saves one.",
                 text_string(&text));
    } else {
        Patch patch = start_patch(call);
        patch_note(&patch, GOAL_NOTE, clears ? NULL : text_string(&text));
        done = call_edit(call, &patch, "goal %s", clears ? "none" : text_string(&text));
    }
    goal_free(&goal);
    text_free(&text);
    return done;
}

const Command COMMAND_GOAL = {
    "goal",
    "[GOAL | none]",
    "show, save or clear the goal",
    "A goal is made of p (a token or more), !p (none), sums compared as in p+2*q>=3, "
    "all(j*_done), any(miss_*), sum(cs_*)<=1, `enabled t`, `fires t` and `deadlock`, a marking "
    "that "
    "enables nothing. Join them with spaces or `and`, `or`, `not`, => and parentheses. "
    "`exactly p q=2` also wants every other place empty.",
    "goal a_done (b_done or !saw)",
    run_goal,
    OFFER_GOAL};
