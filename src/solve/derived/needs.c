/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/derived/needs.h"

#include <math.h>
#include <stdlib.h>

#include "sim/earliest.h"
#include "solve/ip/glpk.h"
#include "solve/tasks/setups.h"

bool needs_count(Needs *it, const bool *usable)
{
    const Structure *structure = it->structure;
    Linear linear = {0};
    for (TransitionId t = 0; t < it->net->transitions.count; t++)
        linear_column(&linear, (LinearColumn){.most = usable[t] ? LINEAR_FREE : 0, .cost = 1},
                      "count");
    for (PlaceId p = 0; p < it->net->places.count; p++)
        for (RowSense sense = structure->ranges[p].most == TOKENS_ANY; sense <= ROW_AT_LEAST;
             sense++) {
            ArcSpan arcs = place_arcs(it->net, p, ARC_INPUT, ARC_OUTPUT);
            EACH (const Arc, arc, arcs)
                linear_term(&linear,
                            arc->kind == ARC_INPUT    ? -arc->weight
                            : arc->kind == ARC_OUTPUT ? arc->weight
                                                      : 0,
                            arc->transition);
            linear_row(
                &linear, sense,
                (sense == ROW_AT_MOST ? structure->ranges[p].most : structure->ranges[p].least) -
                    structure->frame.marking[p],
                "tokens");
        }
    double *values = NEW(double, it->net->transitions.count), total = 0;
    bool solved = glpk_relax(&linear, values) == LINEAR_OPTIMAL;
    for (TransitionId t = 0; solved && t < it->net->transitions.count; t++) {
        solved = (total += values[t]) <= MOST_COPIES;
        it->counts[t] = solved ? (Tokens)ceil(values[t] - 1e-6) : 0;
    }
    free(values);
    linear_free(&linear);
    return solved;
}

static void keep(Needs *it, IdList *pending, TransitionId transition, const bool *allowed)
{
    if (!it->kept[transition] && allowed[transition])
        PUSH(*pending, transition);
    it->kept[transition] |= allowed[transition];
}

/* No firing of it is needed for its own sake, but it passes a state that a needed one must find. */
static bool is_changeover(const Needs *it, const Invariant *cycle)
{
    bool serves = false;
    EACH (const Weighted, term, cycle->terms) {
        ArcSpan outputs = net_outputs(it->net, term->id);
        if (it->counts[term->id])
            return false;
        EACH (const Arc, output, outputs) {
            ArcSpan users = place_arcs(it->net, output->place, ARC_INPUT, ARC_READ);
            EACH (const Arc, user, users)
                serves |=
                    it->counts[user->transition] && !it->structure->frame.marking[output->place];
        }
    }
    return serves;
}

/* The goal needs it, or it is the first to fill one of its outputs that is of any use. */
static bool leads_on(const Needs *it, const Earliest *depths, TransitionId transition)
{
    ArcSpan outputs = net_outputs(it->net, transition);
    EACH (const Arc, arc, outputs)
        if (!it->structure->frame.marking[arc->place] &&
            depths->gain[arc->place] >= depths->firing[transition] &&
            (it->structure->ranges[arc->place].least ||
             place_arcs(it->net, arc->place, ARC_INPUT, ARC_INHIBITOR).count))
            return true;
    return it->counts[transition] > 0;
}

static bool *find_forward(const Needs *it, const bool *usable, Breadth breadth, Watch *watch)
{
    const Frame *frame = &it->structure->frame;
    bool *forward = COPY(bool, usable, it->net->transitions.count);
    Invariants cycles = invariants_find(it->net, NODE_TRANSITION, INVARIANTS_QUICK, watch);
    Setups setups = setups_new(it->structure, usable);
    Earliest depths = earliest_new(frame);
    depths.count_steps = true;
    earliest_from_start(&depths);
    EACH (const Invariant, cycle, cycles.all)
        if (!is_changeover(it, cycle))
            EACH (const Weighted, term, cycle->terms)
                forward[term->id] &= leads_on(it, &depths, term->id);
    for (TransitionId t = 0; t < it->net->transitions.count; t++) {
        if (breadth & BREADTH_NO_CYCLE)
            forward[t] &= frame_forces(frame, t) || leads_on(it, &depths, t);
        forward[t] |= setups.moves[t] && !(breadth & BREADTH_NO_MOVES);
    }
    earliest_free(&depths);
    setups_free(&setups);
    invariants_free(&cycles);
    return forward;
}

void needs_choose(Needs *it, const bool *usable, Breadth breadth, Watch *watch)
{
    const Frame *frame = &it->structure->frame;
    bool *forward = find_forward(it, usable, breadth, watch);
    IdList pending = {0};
    memset(it->kept, 0, it->net->transitions.count * sizeof *it->kept);
    for (TransitionId t = 0; t < it->net->transitions.count; t++)
        if (it->counts[t] || !it->structure->cases.exact || it->structure->cases.all.count > 1 ||
            it->structure->common.sums.count || it->structure->common.deadlock)
            keep(it, &pending, t, forward);
    for (PlaceId p = 0; p < it->net->places.count; p++) {
        ArcSpan producers =
            it->structure->ranges[p].least ? net_producers(it->net, p) : (ArcSpan){0};
        EACH (const Arc, arc, producers)
            keep(it, &pending, arc->transition, forward);
        producers = frame->rules.strong && !it->structure->ranges[p].most
                        ? net_producers(it->net, p)
                        : (ArcSpan){0};
        EACH (const Arc, arc, producers)
            if (frame->bounds[arc->transition].high != TICKS_NEVER)
                keep(it, &pending, arc->transition, forward);
    }
    while (pending.count) {
        ArcSpan guards = net_guards(it->net, POP(pending));
        EACH (const Arc, guard, guards) {
            ArcSpan arcs = place_arcs(it->net, guard->place, ARC_INPUT, ARC_OUTPUT);
            EACH (const Arc, arc, arcs) {
                bool is_due = frame_forces(frame, arc->transition);
                if (arc->kind == ARC_OUTPUT
                        ? guard->kind != ARC_INHIBITOR
                        : arc->kind == ARC_INPUT && (guard->kind == ARC_INHIBITOR || is_due))
                    keep(it, &pending, arc->transition, forward);
            }
        }
    }
    free(pending.at);
    free(forward);
}
