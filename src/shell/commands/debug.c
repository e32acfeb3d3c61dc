/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finding out what is wrong with a net. */
#include "shell/commands.h"

#include "base/json.h"
#include "render/data.h"
#include "render/listing.h"
#include "render/style.h"

#include <inttypes.h>

enum { MOST_INVARIANTS_LISTED = 50, INVARIANT_EFFORT = 100 * INVARIANTS_QUICK };

static void say_finding(Call *call, size_t number, const Finding *finding)
{
    const Net *net = workbench_net(call->bench);
    Text line = {0};
    text_printf(&line, "%2zu. %s%s" PLAIN ": %s", number,
                finding->kind <= FINDING_LIVELOCK       ? BAD
                : finding->kind < FINDING_INSTANT_CYCLE ? WARN
                                                        : STRONG,
                finding_name(finding->kind), text_string(&finding->cause));
    if (finding->has_run) {
        text_add(&line, "\n" FAINT "    run: ");
        listing_run(net, &finding->run, &line);
    }
    call_say(call, "%s", line.chars);
    json_open(call->json, NULL, '{');
    json_string(call->json, "kind", finding_name(finding->kind));
    json_string(call->json, "cause", text_string(&finding->cause));
    if (finding->has_run)
        data_json_moves(call->json, "run", net, &finding->run);
    json_close(call->json, '}');
    text_free(&line);
}

static void say_lines(Call *call, const char *key, const char *heading, const Text *lines)
{
    Text all = {0};
    json_lines(call->json, key, text_string(lines));
    text_join_lines(&all, text_string(lines), "; ");
    if (all.length)
        call_say(call, "%s" PLAIN ": %s.", heading, all.chars);
    text_free(&all);
}

static bool run_check(Call *call)
{
    Workbench *bench = call->bench;
    Time timeout;
    if (!call_timeout(call, &timeout, NULL))
        return false;
    Watch watch = workbench_watch(bench, timeout);
    Checkup checkup = check_net(workbench_net(bench), bench->sim->rules, &bench->goal, &watch);
    call_finish_watch(&watch);
    checkup_free(&bench->checkup);
    bench->checkup = checkup;
    workbench_light_finding(bench, checkup.findings.count ? checkup.findings.at : &(Finding){0});
    bench->checkup_revision = bench->document.revision;
    bench->subject = SUBJECT_FINDINGS;
    call_say(call, "%s" STRONG "%zu finding%s%s" PLAIN " in %zu state%s" FAINT "  (%s)",
             checkup.unfinished.length ? WARN "not finished: " : "", PLURAL(checkup.findings.count),
             checkup.unfinished.length ? " so far" : "", PLURAL(checkup.states),
             listing_rules(bench->sim->rules));
    json_bool(call->json, "complete", !checkup.unfinished.length);
    json_open(call->json, "findings", '[');
    bool any_run = false;
    for (size_t i = 0; i < checkup.findings.count; i++) {
        const Finding *finding = &checkup.findings.at[i];
        bool last_of_kind = i + 1 == checkup.findings.count || finding[1].kind != finding->kind;
        any_run |= finding->has_run;
        say_finding(call, i + 1, finding);
        if (last_of_kind && checkup.omitted[finding->kind])
            call_say(call, FAINT "    … and %zu more of this kind", checkup.omitted[finding->kind]);
    }
    json_close(call->json, ']');
    say_lines(call, "proved", GOOD "Proved", &checkup.proved);
    say_lines(call, "unfinished", WARN "Not finished", &checkup.unfinished);
    data_json_rules(call->json, bench->sim->rules);
    if (any_run)
        call_say(call, FAINT "`follow N` walks the run to a finding.");
    return true;
}

const Command COMMAND_CHECK = {
    "check",
    "[timeout S]",
    "find what is wrong with the net, with the runs that show it",
    "It looks for deadlocks outside the goal, time-locks, livelocks, second tokens, unbounded "
    "places, "
    "transitions that never fire, cycles that take no time, isolated nodes and idle upper bounds.",
    "check",
    run_check,
    0};

static void say_invariants(Call *call, NodeKind kind, const Invariants *invariants)
{
    const Net *net = workbench_net(call->bench);
    size_t count = invariants->all.count;
    Text line = {0};
    call_say(call, STRONG "%zu %s-invariant%s" PLAIN "%s", count, kind == NODE_PLACE ? "P" : "T",
             count == 1 ? "" : "s",
             !count               ? ""
             : kind == NODE_PLACE ? ": sums of tokens that never change"
                                  : ": firings that leave the marking as it was");
    json_open(call->json, kind == NODE_PLACE ? "place_invariants" : "transition_invariants", '[');
    for (size_t i = 0; i < count; i++) {
        const Invariant *invariant = &invariants->all.at[i];
        json_open(call->json, NULL, '{');
        json_open(call->json, "weights", '{');
        EACH (const Weighted, term, invariant->terms)
            json_number(call->json, net_naming(net, (Node){kind, term->id})->name, term->weight);
        json_close(call->json, '}');
        if (kind == NODE_PLACE && invariant->tokens >= 0)
            json_number(call->json, "tokens", invariant->tokens);
        json_close(call->json, '}');
        if (i >= MOST_INVARIANTS_LISTED)
            continue;
        text_set(&line, "  ");
        weighted_write(&invariant->terms, net, kind, SIZE_MAX, &line);
        if (kind == NODE_PLACE)
            text_printf(&line, " = " STRONG "%s",
                        invariant->tokens < 0 ? "a constant" : TIME(time_whole(invariant->tokens)));
        call_say(call, "%s", line.chars);
    }
    json_close(call->json, ']');
    if (count > MOST_INVARIANTS_LISTED)
        call_say(call, FAINT "  … and %zu more, which --json lists",
                 count - MOST_INVARIANTS_LISTED);
    if (!invariants->complete)
        call_say(call, WARN "  Not finished: there are too many to list. Those shown hold, but may "
                            "not all be minimal.");
    text_free(&line);
}

static bool run_invariants(Call *call)
{
    Time timeout;
    if (!call_timeout(call, &timeout, NULL))
        return false;
    Watch watch = workbench_watch(call->bench, timeout);
    bool complete = true;
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++) {
        watch_status(&watch, "invariants of %ss", node_kind_name(kind));
        Invariants invariants =
            invariants_find(workbench_net(call->bench), kind, INVARIANT_EFFORT, &watch);
        say_invariants(call, kind, &invariants);
        complete &= invariants.complete;
        invariants_free(&invariants);
    }
    call_finish_watch(&watch);
    json_bool(call->json, "complete", complete);
    return true;
}

const Command COMMAND_INVARIANTS = {
    "invariants",
    "[timeout S]",
    "list the minimal P- and T-invariants",
    "Where there are very many it lists some, and says so. Nodes with reset arcs take no part.",
    "invariants",
    run_invariants,
    0};
