/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/tasks/sequence.h"

#include "base/heap.h"

/* One event fires in an earlier step than another, if the flag holds. */
typedef struct {
    EventId first, second;
    Flag flag;
} Link;

typedef struct {
    Model *model;
    VECTOR(Link) links;
    IdList *leaving;   /* for each event, its links */
    uint32_t *waiting; /* for each event, the links into it whose first event is not placed */
} Sequencer;

static bool happens(const Sequencer *sequencer, EventId event)
{
    return event != NO_ID &&
           flag_holds(solver_lows(sequencer->model->solver), sequencer->model->happens[event]);
}

static void link_all(Sequencer *sequencer, const IdList *firsts, EventId second, Flag flag)
{
    EACH (const Id, first, *firsts) {
        if (!happens(sequencer, *first) || !happens(sequencer, second))
            continue;
        PUSH(sequencer->leaving[*first], (Id)sequencer->links.count);
        PUSH(sequencer->links, (Link){*first, second, flag});
        sequencer->waiting[second]++;
    }
}

static void find_links(Sequencer *sequencer)
{
    const Model *model = sequencer->model;
    const Unfolding *unfolding = model->unfolding;
    RESERVE(sequencer->links, unfolding->events.count + 1);
    for (EventId e = 0; e < unfolding->events.count; e++) {
        EACH (const Id, slot, unfolding->events.at[e].takes)
            link_all(sequencer, &unfolding->slots.at[*slot].producers, e, FLAG_TRUE);
        EACH (const Id, slot, unfolding->events.at[e].reads)
            link_all(sequencer, &unfolding->slots.at[*slot].producers, e, FLAG_TRUE);
    }
    EACH (const Handover, handover, model->handovers) {
        /* An event may pass a pool from one of its own holds to the next. */
        bool to_itself = ids_hold(IDS(handover->first->releases), handover->second->acquire);
        if (!to_itself && flag_holds(solver_lows(model->solver), handover->flag))
            link_all(sequencer, &handover->first->releases, handover->second->acquire,
                     handover->flag);
    }
}

static void forbid_cycle(Sequencer *sequencer)
{
    Model *model = sequencer->model;
    size_t events = model->unfolding->events.count;
    Link *into = NEW(Link, events);
    EventId start = 0;
    EACH (const Link, link, sequencer->links)
        if (sequencer->waiting[link->first])
            into[start = link->second] = *link;
    for (size_t i = 0; i < events; i++)
        start = into[start].first;
    FactList clause = {0};
    for (EventId e = start; !clause.count || e != start; e = into[e].first) {
        PUSH(clause, flag_fact(mirror(into[e].flag)));
        PUSH(clause, flag_fact(mirror(model->happens[e])));
    }
    solver_clause(model->solver, clause.at, clause.count);
    free(clause.at);
    free(into);
}

/* The model does not order all events of one date, so one that cannot fire yet lets another pass.
 */
static void make_steps(const Unfolding *unfolding, IdList *order, const int64_t *dates,
                       Schedule *steps)
{
    const Frame *frame = &unfolding->structure->frame;
    IdList moves = {0};
    Stepper stepper = stepper_new(frame->net, frame->rules);
    Tokens *marking = COPY(Tokens, frame->marking, frame->net->places.count);
    for (size_t done = 0; done < order->count;) {
        size_t next = done;
        Refusal refusal;
        moves.count = 0;
        setups_prepare(&unfolding->setups, frame->net, marking, order->at[done], &moves);
        EACH (const Id, move, moves)
            if (stepper_fire(&stepper, marking, (IdSpan){move, 1}, &refusal))
                schedule_add(steps, TIME_ZERO, (IdSpan){move, 1});
        while (next < order->count && dates[next] == dates[done] &&
               !stepper_fire(&stepper, marking, (IdSpan){&order->at[next], 1}, &refusal))
            next++;
        IdSpan members = {&order->at[done], 1};
        if (next < order->count && dates[next] == dates[done]) {
            TransitionId fired = order->at[next];
            memmove(&order->at[done + 1], &order->at[done], (next - done) * sizeof *order->at);
            order->at[done] = fired;
        } else if (frame->rules.safe) {
            members.count = next - done;
            stepper_fire(&stepper, marking, members, &refusal);
        }
        schedule_add(steps, TIME_ZERO, members);
        done += members.count;
    }
    stepper_free(&stepper);
    free(moves.at);
    free(marking);
}

static void enqueue(const Sequencer *sequencer, Heap *ready, EventId event)
{
    heap_push(ready, (HeapItem){term_low(solver_lows(sequencer->model->solver),
                                         sequencer->model->dates[event]),
                                event, event});
}

bool sequence_solution(Model *model, Schedule *steps)
{
    const Unfolding *unfolding = model->unfolding;
    size_t events = unfolding->events.count, present = 0;
    Sequencer sequencer = {
        .model = model, .leaving = NEW(IdList, events), .waiting = NEW(uint32_t, events)};
    Heap ready = {0};
    IdList order = {0};
    int64_t *dates = NEW(int64_t, events);
    find_links(&sequencer);
    for (EventId e = 0; e < events; e++) {
        present += happens(&sequencer, e);
        if (happens(&sequencer, e) && !sequencer.waiting[e])
            enqueue(&sequencer, &ready, e);
    }
    while (ready.count) {
        HeapItem next = heap_pop(&ready);
        dates[order.count] = next.key;
        PUSH(order, unfolding->events.at[next.id].transition);
        EACH (const Id, link, sequencer.leaving[next.id])
            if (--sequencer.waiting[sequencer.links.at[*link].second] == 0)
                enqueue(&sequencer, &ready, sequencer.links.at[*link].second);
    }
    bool acyclic = order.count == present;
    if (acyclic)
        make_steps(unfolding, &order, dates, steps);
    else
        forbid_cycle(&sequencer);
    for (EventId e = 0; e < events; e++)
        free(sequencer.leaving[e].at);
    free(sequencer.leaving);
    free(sequencer.waiting);
    free(sequencer.links.at);
    free(ready.at);
    free(order.at);
    free(dates);
    return acyclic;
}
