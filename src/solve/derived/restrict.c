/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The first choice of a restriction is the net's slice, which gives bounds as well. Otherwise it
 * also leaves out firings that only lead back. Sources then fire as often as the state equation
 * needs, and cycles without choice are unrolled that often. Its runs are tried on the real net,
 * with whatever is forced there woven in. */
#include <inttypes.h>
#include <stdlib.h>

#include "solve/derived/derived.h"
#include "solve/derived/needs.h"
#include "solve/search/detours.h"
#include "solve/search/tokens.h"
#include "solve/tasks/scheduler.h"

enum { LARGEST_NET = 6000, MOST_WOVEN = 100000 };

typedef struct {
    Scoreboard *scores;
    const Net *net;
    Tokens *counts; /* of firings: of a source, or of a cycle that is unrolled */
    bool *kept, *unrolled;
    IdList origins; /* for each transition of the restriction */
    Derived *derived;
    Sim *sim; /* in the query's state */
    Cost offered;
    bool eager, is_slice;
} Restriction;

/* The one arc of a kept transition among these, if there is just one and its weight is 1. */
static const Arc *only_arc(const Restriction *it, ArcSpan arcs)
{
    const Arc *only = NULL;
    size_t count = 0;
    EACH (const Arc, arc, arcs)
        if (it->kept[arc->transition] && !count++)
            only = arc;
    return count == 1 && only->weight == 1 ? only : NULL;
}

/* The place hands tokens from one unrolled transition to another, and to nothing else. */
static bool is_channel(const Restriction *it, PlaceId place)
{
    const Arc *in = only_arc(it, net_producers(it->net, place)),
              *out = only_arc(it, place_arcs(it->net, place, ARC_INPUT, ARC_STOPWATCH_INHIBITOR));
    return in && out && out->kind == ARC_INPUT && it->unrolled[in->transition] &&
           it->unrolled[out->transition];
}

static bool has_channel(const Restriction *it, ArcSpan arcs)
{
    EACH (const Arc, arc, arcs)
        if (is_channel(it, arc->place))
            return true;
    return false;
}

static void find_cycles(Restriction *it)
{
    for (TransitionId t = 0; t < it->net->transitions.count; t++)
        it->unrolled[t] = it->kept[t] && it->counts[t];
    for (bool peeled = true; peeled;) {
        peeled = false;
        for (TransitionId t = 0; t < it->net->transitions.count; t++)
            if (it->unrolled[t] && !(has_channel(it, net_inputs(it->net, t)) &&
                                     has_channel(it, net_outputs(it->net, t)))) {
                it->unrolled[t] = false;
                peeled = true;
            }
    }
}

static bool needs_fuel(const Restriction *it, TransitionId transition)
{
    return it->counts[transition] != TOKENS_ANY && it->kept[transition] &&
           !net_inputs(it->net, transition).count;
}

/* A channel becomes a place for each token that passes through it. */
static void write_copy(Restriction *it, TransitionId t, Tokens copy, Text *out)
{
    const Frame *frame = &it->scores->structure->frame;
    size_t id = it->origins.count;
    Bounds bounds = frame->bounds[t];
    bounds.high = it->eager ? TICKS_NEVER : bounds.high;
    PUSH(it->origins, t);
    text_printf(out, "tr t%zu", id);
    derived_write_interval(bounds, out);
    if (needs_fuel(it, t))
        text_printf(out, " fuel%u", t);
    for (int outputs = 0; outputs < 2; outputs++) {
        ArcSpan arcs = outputs ? net_outputs(it->net, t) : net_guards(it->net, t);
        text_add(out, outputs ? " ->" : "");
        EACH (const Arc, arc, arcs)
            if (is_channel(it, arc->place))
                text_printf(out, " p%u_%" PRId64, arc->place,
                            copy + (outputs ? frame->marking[arc->place] : 0));
            else
                text_printf(out, " p%u%s%" PRId64, arc->place,
                            outputs || arc->kind == ARC_INPUT ? "*"
                                                              : ARC_SPELLINGS[arc->kind].suffix,
                            arc->weight);
    }
    text_add_char(out, '\n');
}

static void write_net(Restriction *it, Text *out, Text *goal)
{
    const Structure *structure = it->scores->structure;
    for (TransitionId t = 0; t < it->net->transitions.count; t++) {
        for (Tokens copy = 0; copy < (it->unrolled[t] ? it->counts[t] : it->kept[t]); copy++)
            write_copy(it, t, copy, out);
        if (needs_fuel(it, t))
            text_printf(out, "pl fuel%u (%" PRId64 ")\n", t, it->counts[t]);
    }
    for (PlaceId p = 0; p < it->net->places.count; p++) {
        bool channel = is_channel(it, p);
        text_printf(out, "pl p%u (%" PRId64 ")\n", p, channel ? 0 : structure->frame.marking[p]);
        for (Tokens token = 0;
             channel && token < MIN(structure->frame.marking[p], (Tokens)MOST_COPIES); token++)
            text_printf(out, "pl p%u_%" PRId64 " (1)\n", p, token);
        if (channel && structure->ranges[p].least)
            text_printf(goal, " p%u_%" PRId64, p,
                        it->counts[only_arc(it, net_consumers(it->net, p))->transition]);
        if (!channel && structure->ranges[p].least)
            text_printf(goal, " p%u>=%" PRId64, p, structure->ranges[p].least);
        if (!channel && structure->ranges[p].most != TOKENS_ANY)
            text_printf(goal, " p%u<=%" PRId64, p, structure->ranges[p].most);
    }
    EACH (const Inequality, sum, structure->common.sums) {
        text_add(goal, " (0");
        EACH (const Weighted, term, sum->terms)
            text_printf(goal, "%+" PRId64 "*p%u", term->weight, term->id);
        text_printf(goal, "%+" PRId64 ">=0)", -sum->least);
    }
}

/* Makes the moves, and before each whatever is due. False if one is refused for another reason. */
static bool weave(Restriction *it, const Schedule *steps, Schedule *woven)
{
    const Frame *frame = &it->scores->structure->frame;
    Sim *sim = it->sim;
    size_t start = it->scores->structure->query->from->cursor;
    Refusal refusal;
    sim_goto(sim, start);
    for (size_t step = 0; step < steps->steps.count && sim->cursor < start + MOST_WOVEN;) {
        Time date = time_add(frame->date, time_mul(steps->steps.at[step].date, frame->tick));
        if (time_fits(date) &&
            sim_move(sim, time_max(date, sim->now), schedule_members(steps, step), &refusal)) {
            step++;
            continue;
        }
        TransitionId due =
            time_fits(date) && refusal.cause == REFUSED_DEADLINE ? refusal.other : NO_ID;
        if (due == NO_ID ||
            !(sim_move(sim, refusal.date, (IdSpan){&due, 1}, &refusal) ||
              sim_move(sim, sim_first_chance(sim, (IdSpan){&due, 1}), (IdSpan){&due, 1}, &refusal)))
            return false;
    }
    for (size_t step = start; step < sim->cursor; step++)
        schedule_add(woven, TIME_ZERO, schedule_members(&sim->run, step));
    return true;
}

static bool work(void *state, Effort effort)
{
    Restriction *it = state;
    bool goes_on = derived_work(it->derived, scoreboard_cutoff(it->scores), effort);
    const Scoreboard *inner = derived_scoreboard(it->derived);
    if (it->is_slice)
        scoreboard_raise(it->scores, MIN(inner->now.bound, inner->ceiling), inner->now.proof);
    if (inner->now.best >= it->offered)
        return goes_on;
    Schedule steps = schedule_copy(&inner->run), woven = {0};
    it->offered = inner->now.best;
    EACH (Id, t, steps.fired)
        *t = it->origins.at[*t];
    if (scoreboard_offer_order(it->scores, &steps) > it->offered && weave(it, &steps, &woven))
        scoreboard_offer(it->scores, &woven);
    schedule_free(&steps);
    schedule_free(&woven);
    return goes_on;
}

static void prepare(void *state)
{
    derived_prepare(((Restriction *)state)->derived);
}

static void end(void *state)
{
    Restriction *it = state;
    if (it->derived)
        derived_free(it->derived);
    sim_free(it->sim);
    free(it->counts);
    free(it->kept);
    free(it->unrolled);
    free(it->origins.at);
    free(it);
}

/* Makes the net of the kept transitions. False if that does not unfold either. */
static bool derive(Restriction *it)
{
    static const Method *const METHODS[] = {&METHOD_SCHEDULER, &METHOD_IMPROVE, &METHOD_TOKENS,
                                            NULL};
    Text text = {0}, goal = {0};
    it->origins.count = 0;
    write_net(it, &text, &goal);
    it->derived = goal.length
                      ? derived_new(text.chars, goal.chars, it->scores->structure->frame.rules,
                                    METHODS, it->scores->watch)
                      : NULL;
    text_free(&text);
    text_free(&goal);
    if (it->derived && !derived_unfolds(it->derived, scoreboard_cutoff(it->scores))) {
        derived_free(it->derived);
        it->derived = NULL;
    }
    return it->derived;
}

static bool derive_slice(Restriction *it, const bool *usable)
{
    const Frame *frame = &it->scores->structure->frame;
    Relevance slice;
    bool holds = relevance_slice(&slice, it->scores->structure, it->eager, usable),
         differs = it->net->features & FEATURE_RESET;
    detours_limit_sources(&slice, it->counts);
    for (TransitionId t = 0; t < it->net->transitions.count; t++) {
        it->kept[t] = slice.relevant[t];
        differs |= it->kept[t] != usable[t] || needs_fuel(it, t);
        holds &= !it->kept[t] || frame->clocks[t] <= 0; /* a net's text has no running clocks */
    }
    relevance_free(&slice);
    return it->is_slice = holds && differs && derive(it);
}

static bool derive_by_needs(Restriction *it, const bool *usable)
{
    Needs needs = {it->scores->structure, it->net, it->counts, it->kept};
    if (net_node_count(it->net) > LARGEST_NET || !needs_count(&needs, usable))
        return false;
    for (Breadth breadth = 0; breadth < BREADTHS; breadth++) {
        needs_choose(&needs, usable, breadth, it->scores->watch);
        find_cycles(it);
        if (derive(it))
            return true;
    }
    return false;
}

static void *begin(Scoreboard *scores, const Reduction *reduction)
{
    const Structure *structure = scores->structure;
    const Net *net = structure->frame.net;
    size_t transitions = net->transitions.count;
    if (!structure_uses(structure, SHORTCUT_DERIVED) || scores->now.obstacle < OBSTACLE_RESET ||
        scores->now.obstacle > OBSTACLE_REPEATS || !(net->features & FEATURE_TIME) || !transitions)
        return NULL;
    Restriction *it = NEW(Restriction, 1);
    *it = (Restriction){scores,
                        net,
                        NEW(Tokens, transitions),
                        NEW(bool, transitions),
                        NEW(bool, transitions),
                        .sim = sim_copy(structure->query->from),
                        .offered = COST_NONE,
                        .eager = reduction->eager};
    scores->now.sliced = derive_slice(it, reduction->usable);
    if (scores->now.sliced || derive_by_needs(it, reduction->usable))
        return it;
    end(it);
    return NULL;
}

static unsigned share(const void *state)
{
    const Restriction *it = state;
    return it->is_slice || derived_scoreboard(it->derived)->now.best != COST_NONE ? FULL_SHARE
                                                                                  : FULL_SHARE / 4;
}

const Method METHOD_RESTRICTION = {
    .begin = begin, .work = work, .end = end, .prepare = prepare, .share = share, .wait = 1};
