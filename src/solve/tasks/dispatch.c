/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/tasks/dispatch.h"

#include "base/heap.h"
#include "base/limits.h"

enum { MOST_HELD_BACK = 200 };

typedef struct {
    const Unfolding *unfolding;
    Ticks *ready;   /* for each transition; -1 while it is not enabled */
    int64_t *ranks; /* for each transition; the lowest goes first */
    Heap queue;
} Dispatcher;

/* Of rivals for one token, the quickest goes first. */
static int64_t *rank_transitions(const Unfolding *unfolding)
{
    const Frame *frame = &unfolding->structure->frame;
    Ticks *after = NEW(Ticks, unfolding->events.count), *ahead = NEW(Ticks, unfolding->slots.count);
    int64_t *ranks = NEW(int64_t, frame->net->transitions.count);
    for (EventId id = (EventId)unfolding->events.count; id-- > 0;) {
        const Event *event = &unfolding->events.at[id];
        after[id] = MIN(after[id] + frame->bounds[event->transition].low, TICKS_NEVER / 4);
        EACH (const Id, slot, event->takes) {
            const Slot *token = &unfolding->slots.at[*slot];
            ahead[*slot] = id == LAST(token->consumers) ? after[id] : MIN(ahead[*slot], after[id]);
            if (id == token->consumers.at[0])
                EACH (const Id, producer, token->producers)
                    after[*producer] = MAX(after[*producer], ahead[*slot]);
        }
    }
    for (EventId id = 0; id < unfolding->events.count; id++)
        ranks[unfolding->events.at[id].transition] =
            after[id] - 2 * ahead[unfolding->events.at[id].takes.at[0]];
    free(after);
    free(ahead);
    return ranks;
}

static void enable(Dispatcher *dispatcher, TransitionId transition, Ticks ready)
{
    dispatcher->ready[transition] = ready;
    if (dispatcher->unfolding->events_of[transition].count)
        heap_push(&dispatcher->queue, (HeapItem){ready, dispatcher->ranks[transition], transition});
}

/* What needs only a token that nothing else wants competes with nobody, so it goes first of all. */
static void favour_releases(Dispatcher *dispatcher)
{
    const Net *net = dispatcher->unfolding->structure->frame.net;
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        ArcSpan guards = net_guards(net, t);
        if (guards.count == 1 && net_consumers(net, guards.at[0].place).count == 1)
            dispatcher->ranks[t] = INT64_MIN;
    }
}

bool dispatch(const Unfolding *unfolding, Schedule *steps)
{
    const Frame *frame = &unfolding->structure->frame;
    const Net *net = frame->net;
    Dispatcher dispatcher = {
        unfolding, NEW(Ticks, net->transitions.count), rank_transitions(unfolding), {0}};
    Stepper stepper = stepper_new(net, frame->rules);
    Tokens *marking = COPY(Tokens, frame->marking, net->places.count);
    IdList held = {0};
    favour_releases(&dispatcher);
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        dispatcher.ready[t] = -1;
        if (frame->clocks[t] >= 0)
            enable(&dispatcher, t, MAX(0, frame->bounds[t].low - frame->clocks[t]));
    }
    bool reached = false;
    while (!reached && dispatcher.queue.count && held.count < MOST_HELD_BACK) {
        HeapItem next = heap_pop(&dispatcher.queue);
        Refusal refusal;
        if (dispatcher.ready[next.id] != next.key)
            continue;
        if (!stepper_fire(&stepper, marking, (IdSpan){&next.id, 1}, &refusal)) {
            PUSH(held, next.id);
            continue;
        }
        if (next.key > LIMIT_DATE)
            break;
        schedule_add(steps, time_whole(next.key), (IdSpan){&next.id, 1});
        EACH (const TransitionChange, change, stepper.transitions) {
            if (!change->clocks)
                dispatcher.ready[change->transition] = -1;
            else if (change->fired || !change->lasting || dispatcher.ready[change->transition] < 0)
                enable(&dispatcher, change->transition,
                       next.key + frame->bounds[change->transition].low);
        }
        for (; held.count; held.count--)
            if (dispatcher.ready[LAST(held)] >= 0)
                enable(&dispatcher, LAST(held), MAX(dispatcher.ready[LAST(held)], next.key));
        reached = rule_goal_holds(net, unfolding->structure->goal, marking, (IdSpan){&next.id, 1});
    }
    stepper_free(&stepper);
    free(marking);
    free(held.at);
    free(dispatcher.ready);
    free(dispatcher.ranks);
    free(dispatcher.queue.at);
    return reached;
}
