/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/tasks/setups.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_STATES = 64 };

static bool has_move(const Setups *setups, ArcSpan arcs)
{
    EACH (const Arc, arc, arcs)
        if (setups->moves[arc->transition])
            return true;
    return false;
}

static PlaceId source_of(const Net *net, TransitionId move)
{
    return net_inputs(net, move).at->place;
}

static PlaceId target_of(const Net *net, TransitionId move)
{
    return net_outputs(net, move).at->place;
}

Setups setups_new(const Structure *structure, const bool *usable)
{
    const Net *net = structure->frame.net;
    Setups setups = {.setup_of = NEW(Id, net->places.count),
                     .state_of = NEW(Id, net->places.count),
                     .moves = NEW(bool, net->transitions.count)};
    IdList doubtful = {0};
    memset(setups.setup_of, 0xff, net->places.count * sizeof(Id));
    for (TransitionId t = 0;
         t < net->transitions.count && structure_uses(structure, SHORTCUT_SETUPS); t++) {
        ArcSpan arcs = transition_arcs(net, t, ARC_INPUT, ARC_OUTPUT);
        setups.moves[t] = usable[t] && arcs.count == 2 && arcs.at[0].kind == ARC_INPUT &&
                          arcs.at[1].kind == ARC_OUTPUT && arcs.at[0].weight == 1 &&
                          arcs.at[1].weight == 1;
        PUSH(doubtful, t);
    }
    while (doubtful.count) {
        TransitionId t = POP(doubtful);
        if (!setups.moves[t] || (has_move(&setups, net_producers(net, source_of(net, t))) &&
                                 has_move(&setups, net_consumers(net, target_of(net, t)))))
            continue;
        setups.moves[t] = false;
        for (int after = 0; after < 2; after++) {
            ArcSpan next = after ? net_consumers(net, target_of(net, t))
                                 : net_producers(net, source_of(net, t));
            for (size_t i = 0; i < MIN(next.count, (size_t)MOST_STATES); i++)
                PUSH(doubtful, next.at[i].transition);
        }
    }
    free(doubtful.at);
    return setups;
}

void setups_close(Ticks *distances, TransitionId *firsts, size_t count)
{
    for (size_t via = 0; via < count; via++)
        for (size_t from = 0; from < count; from++)
            for (size_t to = 0; to < count; to++) {
                Ticks through = distances[from * count + via] + distances[via * count + to];
                if (through >= distances[from * count + to])
                    continue;
                distances[from * count + to] = through;
                if (firsts)
                    firsts[from * count + to] = firsts[from * count + via];
            }
}

static void add_setup(Setups *setups, const Frame *frame, IdList places)
{
    size_t count = places.count;
    Setup setup = {places, NEW(Ticks, count * count), NEW(TransitionId, count * count)};
    for (Id state = 0; state < count; state++) {
        setups->setup_of[places.at[state]] = (Id)setups->all.count;
        setups->state_of[places.at[state]] = state;
    }
    for (size_t from = 0; from < count; from++) {
        ArcSpan takers = net_consumers(frame->net, places.at[from]);
        for (size_t to = 0; to < count; to++)
            setup.distances[from * count + to] = from == to ? 0 : TICKS_NEVER;
        EACH (const Arc, arc, takers) {
            PlaceId target =
                setups->moves[arc->transition] ? target_of(frame->net, arc->transition) : NO_ID;
            size_t way = target != NO_ID && setups->setup_of[target] == setups->all.count
                             ? from * count + setups->state_of[target]
                             : from * count + from;
            if (frame->bounds[arc->transition].low >= setup.distances[way])
                continue;
            setup.distances[way] = frame->bounds[arc->transition].low;
            setup.first_moves[way] = arc->transition;
        }
    }
    setups_close(setup.distances, setup.first_moves, count);
    PUSH(setups->all, setup);
}

/* The model does not know where moves leave the token in the end. */
static bool *find_asked(const Structure *structure)
{
    bool *asked = NEW(bool, structure->frame.net->places.count);
    Formula goal = goal_formula(structure->goal, structure->frame.net);
    formula_mark_places(&goal, structure->frame.net, asked);
    formula_free(&goal);
    return asked;
}

TransitionId setups_group(Setups *setups, const Structure *structure, const bool *shared)
{
    const Net *net = structure->frame.net;
    bool *asked = find_asked(structure), may_group = structure_uses(structure, SHORTCUT_SETUPS) &&
                                                     !goal_counts_firings(structure->goal);
    EACH (const Invariant, invariant, structure->invariants.all) {
        IdList places = {0};
        bool fits = may_group && invariant->tokens == 1;
        EACH (const Weighted, term, invariant->terms)
            if (fits && shared[term->id]) {
                fits = term->weight == 1 && !asked[term->id] &&
                       !structure->ranges[term->id].least &&
                       structure->ranges[term->id].most == TOKENS_ANY &&
                       setups->setup_of[term->id] == NO_ID;
                PUSH(places, term->id);
            }
        if (fits && places.count > 1 && places.count <= MOST_STATES)
            add_setup(setups, &structure->frame, places);
        else
            free(places.at);
    }
    free(asked);
    for (TransitionId t = 0; t < net->transitions.count; t++)
        if (setups->moves[t] &&
            (setups->setup_of[source_of(net, t)] == NO_ID ||
             setups->setup_of[source_of(net, t)] != setups->setup_of[target_of(net, t)]))
            return t;
    return NO_ID;
}

void setups_free(Setups *setups)
{
    EACH (Setup, setup, setups->all) {
        free(setup->places.at);
        free(setup->distances);
        free(setup->first_moves);
    }
    free(setups->all.at);
    free(setups->setup_of);
    free(setups->state_of);
    free(setups->moves);
}

Id setups_state(const Setups *setups, const Setup *setup, ArcSpan arcs)
{
    EACH (const Arc, arc, arcs)
        if (setups->setup_of[arc->place] == (Id)(setup - setups->all.at))
            return setups->state_of[arc->place];
    return NO_ID;
}

void setups_prepare(const Setups *setups, const Net *net, const Tokens *marking,
                    TransitionId transition, IdList *moves)
{
    ArcSpan inputs = net_inputs(net, transition);
    EACH (const Arc, arc, inputs) {
        if (setups->setup_of[arc->place] == NO_ID)
            continue;
        const Setup *setup = &setups->all.at[setups->setup_of[arc->place]];
        size_t count = setup->places.count, from = 0, to = setups->state_of[arc->place];
        while (from < count && marking[setup->places.at[from]] <= 0)
            from++;
        for (size_t made = 0; from < count && from != to && made < count &&
                              setup->distances[from * count + to] != TICKS_NEVER;
             made++) {
            PUSH(*moves, setup->first_moves[from * count + to]);
            from = setups->state_of[target_of(net, LAST(*moves))];
        }
    }
}
