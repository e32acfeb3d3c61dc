/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "space/cover.h"

#include "space/algebra.h"

static Id *first_of_kind(const Cover *cover, const CoverState *state)
{
    return &cover->firsts.at[2 * state->marking + state->timed];
}

static bool covers(Cover *cover, const CoverState *kept, const CoverState *new, bool reversed)
{
    Space *space = cover->space;
    cover->comparisons++;
    return (!cover->by_depth ||
            (reversed ? new->depth <= kept->depth : kept->depth <= new->depth)) &&
           space->algebra->covers(space, kept->zone, &space->next, reversed);
}

bool cover_is_new(Cover *cover, Id parent, IdSpan members, CoverState *state)
{
    const Space *space = cover->space;
    const Net *net = space->frame->net;
    *state =
        (CoverState){.marking = markings_add(&cover->markings, space->marking, net->places.count),
                     .parent = parent,
                     .depth = parent == NO_ID ? 0 : cover->states.at[parent].depth + 1,
                     .timed = space->next.timer != TIMER_NONE};
    while (cover->firsts.count < 2 * ((size_t)state->marking + 1))
        PUSH(cover->firsts, NO_ID);
    for (Id id = *first_of_kind(cover, state); id != NO_ID; id = cover->states.at[id].sibling)
        if (covers(cover, &cover->states.at[id], state, false))
            return false;
    state->step = parent == NO_ID ? NO_ID : step_number(&cover->joint_steps, net, members);
    return true;
}

Id cover_add(Cover *cover, CoverState state)
{
    for (Id *link = first_of_kind(cover, &state); *link != NO_ID;) {
        CoverState *other = &cover->states.at[*link];
        if (covers(cover, other, &state, true)) {
            other->closed = true;
            *link = other->sibling;
        } else {
            link = &other->sibling;
        }
    }
    state.zone = cover->space->algebra->keep(cover->space, &cover->space->next);
    state.sibling = *first_of_kind(cover, &state);
    PUSH(cover->states, state);
    return *first_of_kind(cover, &state) = (Id)cover->states.count - 1;
}

void cover_enter(Cover *cover, Id id)
{
    Space *space = cover->space;
    CoverState *state = &cover->states.at[id];
    state->closed = true;
    markings_get(&cover->markings, state->marking, space->marking, space->frame->net->places.count);
    space->algebra->restore(space_enter(space, state->timed ? cover->timer : TIMER_NONE),
                            state->zone);
}

void cover_path(const Cover *cover, Id id, Schedule *steps)
{
    IdList backward = {0};
    for (; cover->states.at[id].parent != NO_ID; id = cover->states.at[id].parent)
        PUSH(backward, cover->states.at[id].step);
    while (backward.count)
        step_append(&cover->joint_steps, cover->space->frame->net, POP(backward), steps);
    free(backward.at);
}

size_t cover_bytes(const Cover *cover)
{
    return space_bytes(cover->space) + store_bytes(&cover->markings.store) + BYTES(cover->states) +
           BYTES(cover->firsts);
}

void cover_free(Cover *cover)
{
    space_free(cover->space);
    markings_free(&cover->markings);
    store_free(&cover->joint_steps);
    free(cover->states.at);
    free(cover->firsts.at);
}
