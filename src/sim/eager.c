/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/eager.h"

#include "base/heap.h"
#include "sim/moment.h"

typedef struct {
    const Frame *frame;
    Heap *batches; /* for each place: the tokens' dates, and an index into `sizes` */
    VECTOR(Tokens) sizes;
    Moment *previous; /* for each transition: its last firing, or where its clock started */
} EagerRun;

static void put_tokens(EagerRun *run, PlaceId place, Moment date, Tokens count)
{
    heap_push(&run->batches[place], (HeapItem){date.ticks, date.slivers, (Id)run->sizes.count});
    PUSH(run->sizes, count);
}

/* Takes the oldest tokens, and returns when the last of them came. */
static Moment take_tokens(EagerRun *run, const Arc *arc)
{
    Heap *batches = &run->batches[arc->place];
    Moment date = {-TICKS_NEVER, 0};
    for (Tokens wanted = arc->weight; wanted > 0 && batches->count && run->sizes.at;) {
        HeapItem oldest = batches->at[0];
        Tokens taken = MIN(wanted, run->sizes.at[oldest.id]);
        date = (Moment){oldest.key, oldest.tie};
        if (arc->kind == ARC_READ)
            break;
        wanted -= taken;
        if ((run->sizes.at[oldest.id] -= taken) == 0)
            heap_pop(batches);
    }
    return date;
}

static Moment fire_eagerly(EagerRun *run, TransitionId transition)
{
    const Net *net = run->frame->net;
    Bounds bounds = run->frame->bounds[transition];
    Moment date = run->previous[transition];
    ArcSpan needs = transition_arcs(net, transition, ARC_INPUT, ARC_READ),
            outputs = net_outputs(net, transition);
    EACH (const Arc, arc, needs) {
        Moment came = take_tokens(run, arc);
        if (moment_is_later(came, date))
            date = came;
    }
    date = (Moment){MIN(date.ticks + bounds.low, TICKS_NEVER), date.slivers + bounds.low_open};
    if (date.ticks < 0)
        date = (Moment){0, 0};
    EACH (const Arc, arc, outputs)
        put_tokens(run, arc->place, date, arc->weight);
    if (!run->frame->rules.many || !net_inputs(net, transition).count)
        run->previous[transition] = date;
    return date;
}

static Schedule sort_eagerly(const Frame *frame, const Schedule *schedule)
{
    const Net *net = frame->net;
    EagerRun run = {.frame = frame,
                    .batches = NEW(Heap, net->places.count),
                    .previous = NEW(Moment, net->transitions.count)};
    for (PlaceId p = 0; p < net->places.count; p++)
        if (frame->marking[p])
            put_tokens(&run, p, (Moment){-TICKS_NEVER, 0}, frame->marking[p]);
    for (TransitionId t = 0; t < net->transitions.count; t++)
        run.previous[t].ticks = -MAX(frame->clocks[t], 0);
    Heap order = {0};
    for (Id i = 0; i < schedule->fired.count; i++) {
        Moment date = fire_eagerly(&run, schedule->fired.at[i]);
        heap_push(&order, (HeapItem){date.ticks, date.slivers, NO_ID - i});
    }
    Schedule eager = {0};
    while (order.count)
        schedule_add(&eager, TIME_ZERO,
                     (IdSpan){&schedule->fired.at[NO_ID - heap_pop(&order).id], 1});
    for (PlaceId p = 0; p < net->places.count; p++)
        free(run.batches[p].at);
    free(run.batches);
    free(run.sizes.at);
    free(run.previous);
    free(order.at);
    return eager;
}

/* In the sorted order a place may hand out its tokens otherwise, and sooner still. */
Schedule eager_order(const Frame *frame, const Schedule *schedule)
{
    const int most_rounds = 100;
    Schedule eager = sort_eagerly(frame, schedule);
    bool settled = frame->rules.safe || !eager.fired.count;
    for (int round = 0; !settled && round < most_rounds; round++) {
        Schedule again = sort_eagerly(frame, &eager);
        settled = !again.fired.at || memcmp(again.fired.at, eager.fired.at,
                                            eager.fired.count * sizeof *eager.fired.at) == 0;
        schedule_free(&eager);
        eager = again;
    }
    return eager;
}
