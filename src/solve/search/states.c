/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/states.h"

#include <stdlib.h>

#include "space/algebra.h"
#include "space/matrix.h"

enum { MOST_STEPS_OF_A_STATE = 1 << 22, EFFORT_OF_A_STEP = 100, EFFORT_OF_A_POLYHEDRON = 50000 };

States states_new(Scoreboard *scores, const Reduction *reduction, SpaceOptions options, Timer timer)
{
    const Frame *frame = &scores->structure->frame;
    Bounds *bounds = COPY(Bounds, frame->bounds, frame->net->transitions.count);
    for (TransitionId t = 0; t < frame->net->transitions.count; t++) {
        if (!reduction->usable[t])
            bounds[t] = (Bounds){0};
        if (!reduction->usable[t] || reduction->eager)
            bounds[t].high = TICKS_NEVER;
    }
    options.bounds = bounds;
    options.equal_only = !structure_uses(scores->structure, SHORTCUT_DOMINANCE);
    Space *space = space_new(frame, options, scores->watch);
    space->most_tried = MOST_STEPS_OF_A_STATE;
    free(bounds);
    return (States){.cover = {.space = space, .timer = timer, .by_depth = timer && scores->steps},
                    .symmetry = symmetry_find(scores->structure, reduction->usable, scores->watch),
                    .current = NO_ID};
}

void states_free(States *states)
{
    cover_free(&states->cover);
    symmetry_free(&states->symmetry);
    free(states->words.at);
    zone_free(&states->spare);
}

static int compare(void *context, const Swap *swap)
{
    States *states = context;
    const Space *space = states->cover.space;
    const Zone *zone = &space->next;
    int order = swap_compare_marking(swap, space->marking);
    for (size_t i = 0; !order && !zone->polyhedron && zone->clocks.count > 1 &&
                       i < swap->pairs[NODE_TRANSITION].count;
         i++) {
        Pair pair = swap->pairs[NODE_TRANSITION].at[i];
        size_t one = space->limits.timed[pair.one] ? zone_variable(zone, pair.one) : 0,
               other = one ? zone_variable(zone, pair.other) : 0;
        order = other ? ORDER(*zone_cell(zone, one, other), *zone_cell(zone, other, one)) : 0;
    }
    states->spent += swap->pairs[NODE_PLACE].count;
    return order;
}

/* The zone takes a step in which every clock is kept, under another name. */
static void apply(void *context, const Swap *swap)
{
    States *states = context;
    Space *space = states->cover.space;
    Zone *zone = &space->next;
    swap_entries(swap, NODE_PLACE, space->marking, sizeof *space->marking);
    space_copy(space, &states->spare, zone);
    zone->clocks.count = zone->kept.count = 0;
    for (Id i = 0; i < states->spare.clocks.count; i++) {
        TransitionId t = states->spare.clocks.at[i], image = t;
        EACH (const Pair, pair, swap->pairs[NODE_TRANSITION])
            image = pair->one == t ? pair->other : pair->other == t ? pair->one : image;
        zone_insert_clock(zone, image, i);
    }
    zone->timer_kept = true;
    space->algebra->step(space, zone, &states->spare, (IdSpan){0});
    states->spent += zone->size * (zone->size + swap->pairs[NODE_TRANSITION].count);
}

bool states_is_new(States *states, IdSpan members, CoverState *state)
{
    const Space *space = states->cover.space;
    states->spent += space->frame->net->places.count +
                     (space->next.polyhedron ? EFFORT_OF_A_POLYHEDRON : space->next.cells.count);
    states->word = symmetry_reduce(&states->symmetry, (Swappable){compare, apply, states});
    return cover_is_new(&states->cover, states->current, members, state);
}

void states_restore(const States *states)
{
    const IdList *word = &states->symmetry.word;
    Space *space = states->cover.space;
    for (size_t i = word->count; i-- > 0;)
        swap_entries(&states->symmetry.swaps.at[word->at[i]], NODE_PLACE, space->marking,
                     sizeof *space->marking);
}

void states_add(States *states, CoverState state)
{
    cover_add(&states->cover, state);
    PUSH(states->words, states->word);
}

void states_expand(States *states, Visitor visitor)
{
    Space *space = states->cover.space;
    space->tried = states->cover.comparisons = 0;
    space_successors(space, visitor);
    states->spent += space->frame->net->transitions.count + EFFORT_OF_A_STEP * space->tried +
                     states->cover.comparisons * (10 + space->zone.size);
    /* A successor was lost, so the open states no longer bound anything. */
    if (space->tried >= space->most_tried)
        space->watch->stopped = STOP_LIMIT;
}

void states_enter(States *states, Id id)
{
    cover_enter(&states->cover, states->current = id);
}

Schedule states_path(const States *states, IdSpan last)
{
    Schedule steps = {0};
    IdList words = {0};
    cover_path(&states->cover, states->current, &steps);
    schedule_add(&steps, TIME_ZERO, last);
    for (Id id = states->current; id != NO_ID; id = states->cover.states.at[id].parent)
        PUSH(words, states->words.at[id]);
    symmetry_translate(&states->symmetry, states->cover.space->frame->net, IDS(words), &steps);
    free(words.at);
    return steps;
}

size_t states_bytes(const States *states)
{
    return cover_bytes(&states->cover) + BYTES(states->words) +
           store_bytes(&states->symmetry.words);
}
