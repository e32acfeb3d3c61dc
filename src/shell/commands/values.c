/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Changing intervals and tokens, of one node or of all that match a pattern. */
#include "shell/commands.h"

#include "base/json.h"
#include "base/limits.h"
#include "render/style.h"
#include "shell/say.h"
#include "shell/settings.h"
#include "sim/explain.h"

#include <inttypes.h>

/* A new value, or with a sign what to do to the old one. */
typedef struct {
    char sign;
    Time amount;
} Change;

static char scan_sign(Scanner *in)
{
    char sign = scan_peek(in);
    if (!sign || !strchr("*+-", sign))
        return '\0';
    in->at++;
    return sign;
}

static Time changed(Time value, Change change)
{
    return change.sign == '*'   ? time_mul(value, change.amount)
           : change.sign == '+' ? time_add(value, change.amount)
           : change.sign == '-' ? time_sub(value, change.amount)
                                : change.amount;
}

static Interval changed_interval(Interval interval, Change change)
{
    interval.low = changed(interval.low, change);
    if (!interval.endless)
        interval.high = changed(interval.high, change);
    return interval;
}

static bool can_change_interval(Call *call, const Transition *transition, Change change)
{
    Interval interval = changed_interval(transition->interval, change);
    const char *fault = !time_fits(interval.low) || !time_fits(interval.high)
                            ? "too large or too fine to count"
                        : interval.low.num < 0        ? "negative"
                        : interval_is_empty(interval) ? "empty"
                                                      : NULL;
    return !fault ||
           FAIL(call->error, "that would make the interval %s of %s %s; nothing was changed",
                INTERVAL(transition->interval), transition->is.shown, fault);
}

/* The description shows the first node, and counts the rest. */
static bool finish_edit(Call *call, Patch *patch, const Nodes *nodes, const char *first)
{
    json_number(call->json, "nodes", (int64_t)nodes->count);
    bool done = nodes->count > 1
                    ? call_edit(call, patch, "%s, and likewise %zu more", first, nodes->count - 1)
                    : call_edit(call, patch, "%s", first);
    call->bench->document.net_edited |= done;
    return done;
}

static bool set_intervals(Call *call, const Nodes *nodes)
{
    const Net *net = workbench_net(call->bench);
    Change change = {scan_sign(&call->in), TIME_ZERO};
    Interval interval = INTERVAL_ANY;
    if (!(change.sign ? scan_time(&call->in, "a number", &change.amount)
                      : scan_interval(&call->in, &interval)) ||
        !call_ends(call))
        return false;
    EACH (const Node, node, *nodes)
        if (change.sign && !can_change_interval(call, &net->transitions.at[node->id], change))
            return false;
    Patch patch = {.source = &call->bench->document.source};
    Text first = {0};
    EACH (const Node, node, *nodes) {
        Interval old = net->transitions.at[node->id].interval,
                 new = change.sign ? changed_interval(old, change) : interval;
        patch_interval(&patch, node->id, new);
        if (!first.length)
            text_printf(&first, "interval of %s: %s (was %s)", transition_shown(net, node->id),
                        INTERVAL(new), INTERVAL(old));
    }
    bool done = finish_edit(call, &patch, nodes, text_string(&first));
    text_free(&first);
    return done;
}

static bool run_interval(Call *call)
{
    Nodes nodes;
    bool done = call_nodes(call, NODE_TRANSITION, &nodes) && set_intervals(call, &nodes);
    free(nodes.at);
    return done;
}

const Command COMMAND_INTERVAL = {
    "interval",
    "T INTERVAL | T *X | T +X | T -X",
    "change when a transition may fire",
    "A bracket turned outwards is an open end, and w is infinity: [2,5], ]0,3], [4,w[. Bounds may "
    "be 1.5 or 7/3. With a sign it multiplies or shifts both bounds. T may be a pattern, as in "
    "`interval end_*_m4 *0.9`.",
    "interval a_saw_end [2,5]",
    run_interval,
    OFFER_TRANSITIONS};

static bool can_change_tokens(Call *call, PlaceId place, Tokens old, Change change)
{
    Time tokens = changed(time_whole(old), change);
    return (time_fits(tokens) && tokens.num >= 0 && tokens.num <= LIMIT_TOKENS) ||
           FAIL(call->error, "%s holds %" PRId64 ", so that would leave it %s; nothing was changed",
                place_shown(workbench_net(call->bench), place), old,
                time_fits(tokens) && tokens.num < 0 ? "fewer than none"
                                                    : "more than the limit of 10^18");
}

/* Each place is a move. */
static bool mark_now(Call *call, const Nodes *nodes, Change change)
{
    Workbench *bench = call->bench;
    Sim *sim = bench->sim;
    Refusal refusal;
    EACH (const Node, node, *nodes)
        if (sim->rules.safe && changed(time_whole(sim->marking[node->id]), change).num > 1)
            return FAIL(call->error,
                        "the safe rule allows one token in %s; `set safe off` allows more",
                        place_shown(sim->net, node->id));
    EACH (const Node, node, *nodes)
        if (!sim_intervene(sim, sim->now, node->id,
                           changed(time_whole(sim->marking[node->id]), change).num, &refusal)) {
            explain_refusal(sim, &refusal, call->error);
            return false;
        }
    bench->following = false;
    bench->subject = SUBJECT_RUN;
    say_position(call);
    call_say(call, FAINT "`reach from here` plans from this state, and `back` takes it back.");
    return true;
}

static bool set_tokens(Call *call, const Nodes *nodes)
{
    const Net *net = workbench_net(call->bench);
    Change change = {scan_sign(&call->in), TIME_ZERO};
    if (!scan_count(&call->in, "a whole number of tokens", &change.amount.num))
        return false;
    bool now = scan_keyword(&call->in, "now"), crowded = false;
    if (!call_ends(call))
        return false;
    EACH (const Node, node, *nodes)
        if (!can_change_tokens(call, node->id,
                               now ? call->bench->sim->marking[node->id]
                                   : net->places.at[node->id].initial,
                               change))
            return false;
    if (now)
        return mark_now(call, nodes, change);
    Patch patch = {.source = &call->bench->document.source};
    Text first = {0};
    EACH (const Node, node, *nodes) {
        Tokens old = net->places.at[node->id].initial,
               tokens = changed(time_whole(old), change).num;
        patch_marking(&patch, node->id, tokens);
        crowded |= tokens > 1;
        if (!first.length)
            text_printf(&first, "initial marking of %s: %" PRId64 " (was %" PRId64 ")",
                        place_shown(net, node->id), tokens, old);
    }
    if (crowded)
        settings_drop_safe_note(&patch);
    bool done = finish_edit(call, &patch, nodes, text_string(&first));
    text_free(&first);
    return done;
}

static bool run_mark(Call *call)
{
    Nodes nodes;
    bool done = call_nodes(call, NODE_PLACE, &nodes) && set_tokens(call, &nodes);
    free(nodes.at);
    return done;
}

const Command COMMAND_MARK = {
    "mark",
    "P [+|-|*]N [now]",
    "change a place's initial tokens, or its present ones",
    "More than one token at the start turns the safe rule off. With `now` the net stays as it is, "
    "and the change is a move of the run: a machine fails, and `reach from here` plans anew. P may "
    "be a pattern.",
    "mark saw 2",
    run_mark,
    OFFER_PLACES};
