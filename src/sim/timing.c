/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/timing.h"

#include "base/limits.h"
#include "sim/moment.h"

/* date[to] >= date[from] + gap; date 0 is the frame's, and date k is that of step k. */
typedef struct {
    Id from, to;
    Moment gap;
    TransitionId transition;
} Constraint;

/* Clocks of one transition that started together, in a list from the oldest. */
typedef struct {
    Id step, next;
    Ticks head_start;
    Tokens count;
} Start;

typedef struct {
    Id oldest, youngest;
    Tokens count;
} Queue;

typedef struct {
    const Frame *frame;
    const TimingOptions *options;
    size_t firings;
    Queue *queues; /* for each transition */
    VECTOR(Start) starts;
    VECTOR(Constraint) forward, backward;
    bool had_choice; /* some firing could have let its oldest clock expire, and used another */
} System;

static const Start *oldest(const System *system, TransitionId transition)
{
    return &system->starts.at[system->queues[transition].oldest];
}

static void require_low(System *system, TransitionId transition, Bounds bounds, Id step)
{
    const Start *start = oldest(system, transition);
    PUSH(system->forward,
         (Constraint){
             start->step, step, {bounds.low - start->head_start, bounds.low_open}, transition});
}

static void require_high(System *system, TransitionId transition, Bounds bounds, Id step)
{
    const Start *start = oldest(system, transition);
    if (bounds.high != TICKS_NEVER)
        PUSH(system->backward, (Constraint){step,
                                            start->step,
                                            {start->head_start - bounds.high, bounds.high_open},
                                            transition});
}

static void start_clocks(System *system, TransitionId transition, Start start)
{
    Queue *queue = &system->queues[transition];
    if (!start.count)
        return;
    PUSH(system->starts, start);
    *(queue->count ? &system->starts.at[queue->youngest].next : &queue->oldest) =
        (Id)system->starts.count - 1;
    queue->youngest = (Id)system->starts.count - 1;
    queue->count += start.count;
}

static void keep_youngest(System *system, TransitionId transition, Tokens kept, Id step)
{
    for (Queue *queue = &system->queues[transition]; queue->count > kept;) {
        Start *start = &system->starts.at[queue->oldest];
        Tokens stopped = MIN(start->count, queue->count - kept);
        if (system->frame->rules.strong)
            require_high(system, transition, system->frame->bounds[transition], step);
        queue->count -= stopped;
        start->count -= stopped;
        queue->oldest = start->count ? queue->oldest : start->next;
    }
}

/* Parts the oldest clock from its batch, and sets it back. */
static void stretch_oldest(System *system, TransitionId transition)
{
    Queue *queue = &system->queues[transition];
    Start own = *oldest(system, transition);
    if (own.count > 1) {
        system->starts.at[queue->oldest].count--;
        own.next = queue->oldest;
        own.count = 1;
        queue->oldest = (Id)system->starts.count;
        PUSH(system->starts, own);
    }
    system->starts.at[queue->oldest].head_start -= system->options->stretch;
}

static bool add_step(System *system, Stepper *stepper, Tokens *marking, IdSpan members, Id step)
{
    const Frame *frame = system->frame;
    Refusal refusal;
    PUSH(system->forward, (Constraint){step - 1, step, {0, 0}, NO_ID});
    if (!stepper_fire(stepper, marking, members, &refusal))
        return false;
    EACH (const Id, member, members) {
        if (++system->firings == system->options->stretched)
            stretch_oldest(system, *member);
        require_low(system, *member, frame->bounds[*member], step);
        if (!frame->rules.strong)
            require_high(system, *member, frame->bounds[*member], step);
        system->had_choice |= !frame->rules.strong && frame->bounds[*member].high != TICKS_NEVER &&
                              system->queues[*member].oldest != system->queues[*member].youngest;
    }
    EACH (const TransitionChange, change, stepper->transitions) {
        TransitionId t = change->transition;
        Tokens kept = rule_survivors(change, system->queues[t].count);
        keep_youngest(system, t, kept, step);
        start_clocks(system, t, (Start){.step = step, .count = change->clocks - kept});
    }
    return true;
}

static bool build(System *system, const Schedule *schedule, const TimingOptions *options)
{
    const Frame *frame = system->frame;
    Stepper stepper = stepper_new(frame->net, frame->rules);
    Tokens *marking = COPY(Tokens, frame->marking, frame->net->places.count);
    Id last = (Id)schedule->steps.count;
    bool legal = true;
    for (TransitionId t = 0; t < frame->net->transitions.count; t++) {
        FrameClockSpan groups = frame_clocks(frame, t);
        EACH (const FrameClocks, group, groups)
            start_clocks(system, t, (Start){.head_start = group->reading, .count = group->count});
    }
    for (Id step = 1; legal && step <= last; step++)
        legal = add_step(system, &stepper, marking, schedule_members(schedule, step - 1), step);
    for (TransitionId t = 0; frame->rules.strong && t < frame->net->transitions.count; t++)
        if (system->queues[t].count)
            require_high(system, t, frame->bounds[t], last);
    EACH (const ClockDemand, demand, options->demands) {
        legal &= system->queues[demand->transition].count > 0;
        if (!legal)
            break;
        require_low(system, demand->transition, demand->bounds, last);
        require_high(system, demand->transition, demand->bounds, last);
    }
    stepper_free(&stepper);
    free(marking);
    return legal;
}

static bool enforce(const Constraint *constraint, Moment *dates, Id *pushed_by)
{
    Moment from = dates[constraint->from];
    Moment wanted = {MIN(from.ticks + constraint->gap.ticks, TICKS_NEVER),
                     from.slivers + constraint->gap.slivers};
    if (!moment_is_later(wanted, dates[constraint->to]))
        return false;
    dates[constraint->to] = wanted;
    pushed_by[constraint->to] = constraint->from;
    return true;
}

/* A date that was pushed, in the end, by itself can never settle. */
static bool pushes_itself(const Id *pushed_by, Id step, size_t steps)
{
    for (size_t hops = 0; step != 0; hops++, step = pushed_by[step])
        if (hops > steps)
            return true;
    return false;
}

/* Bellman and Ford's method, in sweeps: a longest path turns back at most once for each step. */
static bool settle(const System *system, Moment *dates, size_t steps, const TimingOptions *options)
{
    Id *pushed_by = NEW(Id, steps + 1);
    bool settled = false;
    for (size_t sweep = 0; sweep <= steps + 1 && !settled; sweep++) {
        Id moved = NO_ID;
        EACH (const Constraint, constraint, system->forward)
            enforce(constraint, dates, pushed_by);
        for (size_t i = system->backward.count; i-- > 0;) {
            const Constraint *constraint = &system->backward.at[i];
            if (!enforce(constraint, dates, pushed_by))
                continue;
            moved = constraint->to;
            if (options->uncertain)
                *options->uncertain |= system->had_choice;
            if (options->overrun)
                options->overrun[constraint->transition] = true;
        }
        if (moment_is_later(dates[0], (Moment){0, 0}) || dates[steps].ticks > LIMIT_DATE)
            break;
        settled = moved == NO_ID;
        if (!settled && (pushes_itself(pushed_by, moved, steps) ||
                         (options->watch && watch_stops(options->watch))))
            break;
    }
    free(pushed_by);
    return settled;
}

static bool write_dates(const Frame *frame, const Moment *dates, Schedule *schedule)
{
    int64_t most = 0, parts = 100;
    for (size_t step = 1; step <= schedule->steps.count; step++)
        most = MAX(most, dates[step].slivers);
    while (parts <= 10 * most)
        parts *= 10;
    Time unit = time_min(frame->tick, time_whole(1));
    for (size_t step = 1; step <= schedule->steps.count; step++) {
        Time date = time_add(frame_date(frame, dates[step].ticks),
                             time_mul(unit, time_fraction(dates[step].slivers, parts)));
        if (!time_fits(date))
            return false;
        schedule->steps.at[step - 1].date = date;
    }
    return true;
}

Cost timing_solve(const Frame *frame, Schedule *schedule, const TimingOptions *options)
{
    size_t steps = schedule->steps.count;
    System system = {
        .frame = frame, .options = options, .queues = NEW(Queue, frame->net->transitions.count)};
    RESERVE(system.starts, steps + 1);
    Moment *dates = NEW(Moment, steps + 1);
    bool solved = build(&system, schedule, options) && settle(&system, dates, steps, options) &&
                  write_dates(frame, dates, schedule);
    Cost cost = solved ? cost_of(dates[steps].ticks, dates[steps].slivers > 0) : COST_NONE;
    free(dates);
    free(system.queues);
    free(system.starts.at);
    free(system.forward.at);
    free(system.backward.at);
    return cost;
}
