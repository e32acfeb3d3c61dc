/* SPDX-License-Identifier: GPL-3.0-or-later */
/* When events happen: each follows its tokens by its lower bound. */
#include "solve/tasks/model.h"

#include "sim/earliest.h"

typedef struct {
    Model *model;
    const Unfolding *unfolding;
    const Frame *frame;
    bool *rigid;    /* for each transition: it fires as soon as its token allows */
    bool *dated;    /* for each event */
    Term *arrivals; /* for each slot that has producers */
    bool *arrived;
    bool hurried; /* some token must be taken before a rival is due */
} Dater;

static bool is_hurried(const Model *model)
{
    const Unfolding *unfolding = model->unfolding;
    for (EventId e = 0; e < unfolding->events.count; e++)
        if (model_has_deadline(model, e) &&
            unfolding->slots.at[unfolding->events.at[e].takes.at[0]].consumers.count > 1)
            return true;
    return false;
}

static bool is_punctual(const Model *model, EventId event)
{
    Bounds bounds =
        model->unfolding->structure->frame.bounds[model->unfolding->events.at[event].transition];
    return model_has_deadline(model, event) && bounds.low == bounds.high;
}

/* An event that only waits for one token and acquires nothing loses nothing by being early, so its
 * date needs no variable. If its transition fires several times, a unary pool must keep the tokens
 * from queueing for its one clock. */
static bool *find_rigid(const Model *model, bool hurried)
{
    const Unfolding *unfolding = model->unfolding;
    size_t events = unfolding->events.count,
           transitions = unfolding->structure->frame.net->transitions.count;
    bool *acquires = NEW(bool, events), *rigid = NEW(bool, transitions);
    size_t *guarded_ways = NEW(size_t, events);
    EACH (const Pool, pool, *model->pools)
        EACH (const Hold, hold, pool->holds) {
            if (hold->acquire == NO_ID)
                continue;
            acquires[hold->acquire] = true;
            EACH (const Id, release, hold->releases)
                guarded_ways[*release] += pool->unary;
        }
    for (TransitionId t = 0; t < transitions; t++)
        rigid[t] = true;
    for (EventId e = 0; e < events; e++) {
        const Event *event = &unfolding->events.at[e];
        const Slot *slot = &unfolding->slots.at[event->takes.at[0]];
        bool unqueued = unfolding->events_of[event->transition].count == 1 || guarded_ways[e] > 0 ||
                        unfolding->structure->frame.rules.many;
        rigid[event->transition] &= event->takes.count == 1 && !event->reads.count &&
                                    slot->consumers.count == 1 && slot->producers.count &&
                                    !acquires[e] && unqueued && (!hurried || is_punctual(model, e));
    }
    free(acquires);
    free(guarded_ways);
    return rigid;
}

static Term arrival(Dater *dater, SlotId id)
{
    Model *model = dater->model;
    const Slot *slot = &dater->unfolding->slots.at[id];
    if (dater->arrived[id])
        return dater->arrivals[id];
    Term first = model->dates[slot->producers.at[0]], soonest = first;
    bool alike = true, one_base = true;
    EACH (const Id, producer, slot->producers) {
        alike &= term_is(model->dates[*producer], first);
        one_base &= model->dates[*producer].var == first.var;
        soonest.offset = MIN(soonest.offset, model->dates[*producer].offset);
    }
    Term date = alike ? first : (Term){solver_variable(model->solver, 0, model->horizon), 0};
    EACH (const Id, producer, slot->producers)
        solver_edge(model->solver, model->happens[*producer], model->dates[*producer], date);
    if (one_base)
        solver_edge(model->solver, model->comes[id], soonest, date);
    dater->arrived[id] = true;
    return dater->arrivals[id] = date;
}

/* Rivals for a token exclude each other, so they can share one variable. */
static void give_date(Dater *dater, EventId id)
{
    Model *model = dater->model;
    const Event *event = &dater->unfolding->events.at[id];
    if (dater->rigid[event->transition]) {
        model->dates[id] = term_plus(arrival(dater, event->takes.at[0]), model_delay(model, id));
        return;
    }
    Term date = {solver_variable(model->solver, 0, model->horizon), 0};
    const IdList *rivals = &dater->unfolding->slots.at[event->takes.at[0]].consumers;
    EACH (const Id, slot, event->takes)
        if (dater->unfolding->slots.at[*slot].consumers.count > rivals->count)
            rivals = &dater->unfolding->slots.at[*slot].consumers;
    EACH (const Id, rival, *rivals)
        if (!dater->dated[*rival] && *rival >= id) {
            model->dates[*rival] = date;
            dater->dated[*rival] = true;
        }
}

static Term fixed_date(int64_t date)
{
    return (Term){VAR_ZERO, date};
}

static void add_waits(Dater *dater, EventId id, Ticks earliest)
{
    Model *model = dater->model;
    const Event *event = &dater->unfolding->events.at[id];
    Bounds bounds = dater->frame->bounds[event->transition];
    Ticks clock = dater->frame->clocks[event->transition];
    Flag happens = model->happens[id];
    Term date = model->dates[id], enabled = term_plus(date, -model_delay(model, id));
    bool untouched =
        frame_clocks(dater->frame, event->transition).count == 1 && event->previous == NO_ID;
    ArcSpan guards = net_guards(dater->frame->net, event->transition);
    EACH (const Arc, arc, guards)
        untouched &= arc->kind == ARC_INPUT && dater->unfolding->slots_of[arc->place].count > 0;
    for (int reading = 0; reading < 2; reading++)
        EACH (const Id, slot, reading ? event->reads : event->takes) {
            const Slot *token = &dater->unfolding->slots.at[*slot];
            untouched &= !token->producers.count &&
                         (dater->unfolding->slots_of[token->place].count == 1 ||
                          (token->consumers.count == 1 &&
                           dater->unfolding->events_of[event->transition].count == 1));
            if (token->producers.count)
                solver_edge(model->solver, happens, arrival(dater, *slot), enabled);
        }
    if (event->previous != NO_ID)
        solver_edge(model->solver, happens, model->dates[event->previous],
                    dater->frame->rules.many ? date : enabled);
    solver_edge(model->solver, happens, fixed_date(-MAX(clock, 0) * model->parts), enabled);
    solver_edge(model->solver, happens,
                fixed_date(MIN(earliest, model->horizon / model->parts + 1) * model->parts), date);
    /* A clock that runs from the start and that nothing can restart is a due date. */
    if (untouched && bounds.high - clock < model->horizon / model->parts)
        solver_edge(model->solver, happens, date,
                    fixed_date((bounds.high - clock + 1) * model->parts - 1));
}

/* The variable that all consumers of the slot share, if they do. */
static bool departure(const Dater *dater, const Slot *slot, Term *date, int64_t *shortest)
{
    *shortest = INT64_MAX;
    EACH (const Id, consumer, slot->consumers) {
        *date = dater->model->dates[slot->consumers.at[0]];
        *shortest = MIN(*shortest, model_delay(dater->model, *consumer));
        if (!term_is(*date, dater->model->dates[*consumer]))
            return false;
    }
    return slot->consumers.count > 1;
}

/* What holds whichever consumer takes the token, and that like tokens leave in order. */
static void add_departures(Dater *dater)
{
    for (SlotId id = 0; id < dater->unfolding->slots.count; id++) {
        const Slot *slot = &dater->unfolding->slots.at[id];
        Term date = {0}, before = {0};
        int64_t shortest = 0;
        if (!departure(dater, slot, &date, &shortest))
            continue;
        if (slot->producers.count)
            solver_edge(dater->model->solver, dater->model->leaves[id],
                        term_plus(arrival(dater, id), shortest), date);
        if (slot->previous != NO_ID &&
            departure(dater, &dater->unfolding->slots.at[slot->previous], &before, &shortest))
            solver_edge(dater->model->solver, dater->model->leaves[id], before, date);
    }
}

/* Only events that nothing is sure to follow need to bound the makespan. */
static void add_makespan(Dater *dater)
{
    Model *model = dater->model;
    bool *followed = NEW(bool, dater->unfolding->events.count);
    for (SlotId id = 0; id < dater->unfolding->slots.count; id++) {
        const Slot *slot = &dater->unfolding->slots.at[id];
        bool leaves = flag_holds(solver_lows(model->solver), model->leaves[id]);
        Term date = {0};
        int64_t shortest = 0;
        if (!leaves && slot->producers.count > 1)
            solver_edge(model->solver, model->comes[id], arrival(dater, id),
                        (Term){model->makespan, 0});
        if (departure(dater, slot, &date, &shortest))
            solver_edge(model->solver, model->leaves[id], date, (Term){model->makespan, 0});
        EACH (const Id, producer, slot->producers)
            followed[*producer] |= leaves || slot->producers.count > 1;
    }
    for (EventId id = 0; id < dater->unfolding->events.count; id++)
        if (!followed[id])
            solver_edge(model->solver, model->happens[id], model->dates[id],
                        (Term){model->makespan, 0});
    free(followed);
}

/* The firings of one transition take turns on its clock. */
static void add_turns(Dater *dater, TransitionId transition)
{
    const IdList *events = &dater->unfolding->events_of[transition];
    if (events->count < 2 || dater->frame->rules.many || dater->rigid[transition] ||
        dater->unfolding->events.at[LAST(*events)].previous != NO_ID ||
        !model_delay(dater->model, LAST(*events)))
        return;
    Pool clock = {.capacity = 1, .unary = true, .enables = true};
    EACH (Id, event, *events)
        PUSH(clock.holds, (Hold){*event, {event, 1, 0}, 1});
    size_t handovers = dater->model->handovers.count;
    model_add_pools(dater->model, &clock, 1);
    dater->model->handovers.count = handovers;
    free(clock.holds.at);
}

/* The token leaves by the event's deadline, whoever takes it. */
static void add_deadline(Dater *dater, EventId id)
{
    Model *model = dater->model;
    const Event *event = &dater->unfolding->events.at[id];
    SlotId token = event->takes.at[0];
    const Slot *slot = &dater->unfolding->slots.at[token];
    Bounds bounds = dater->frame->bounds[event->transition];
    Ticks left =
        bounds.high - (slot->producers.count ? 0 : dater->frame->clocks[event->transition]);
    if (dater->rigid[event->transition] || left >= model->horizon / model->parts)
        return;
    Term came = slot->producers.count ? arrival(dater, token) : fixed_date(0),
         due = term_plus(came, left * model->parts - bounds.high_open);
    EACH (const Id, producer, slot->producers)
        solver_edge(model->solver, model->happens[*producer], came, model->dates[*producer]);
    EACH (const Id, consumer, slot->consumers)
        solver_edge(model->solver, model->happens[*consumer], model->dates[*consumer], due);
}

/* Adds the ways in which the transition fires by the date. False if it may fire with no event. */
static bool add_ways_by(Dater *dater, TransitionId transition, Term due, FactList *ways)
{
    Model *model = dater->model;
    EACH (const Id, event, dater->unfolding->events_of[transition]) {
        Flag in_time = solver_flag(model->solver);
        solver_clause(model->solver,
                      (Fact[]){flag_fact(mirror(in_time)), flag_fact(model->happens[*event])}, 2);
        solver_edge(model->solver, in_time, model->dates[*event], due);
        PUSH(*ways, flag_fact(in_time));
    }
    return dater->unfolding->usable[transition];
}

/* A watchdog with several guards, whose clock runs from the start. By its deadline it fires, or
 * something touches a guard, or the run is over. */
static void add_watchdog(Dater *dater, TransitionId dog)
{
    const Frame *frame = dater->frame;
    Model *model = dater->model;
    ArcSpan guards = net_guards(frame->net, dog);
    Ticks left = frame->bounds[dog].high - frame->clocks[dog];
    if (!frame->rules.strong || frame->clocks[dog] < 0 || left >= model->horizon / model->parts ||
        (guards.count == 1 && guards.at->kind == ARC_INPUT))
        return;
    Term due = fixed_date(left * model->parts - frame->bounds[dog].high_open);
    Flag over = solver_flag(model->solver);
    FactList ways = {0};
    bool whole = add_ways_by(dater, dog, due, &ways);
    solver_edge(model->solver, over, (Term){model->makespan, 0}, due);
    PUSH(ways, flag_fact(over));
    EACH (const Arc, guard, guards) {
        ArcSpan arcs = place_arcs(frame->net, guard->place, ARC_INPUT, ARC_OUTPUT);
        EACH (const Arc, arc, arcs)
            if (arc->transition != dog &&
                (guard->kind == ARC_INHIBITOR ? arc->kind == ARC_OUTPUT
                                              : arc->kind == ARC_INPUT || arc->kind == ARC_RESET))
                whole &= add_ways_by(dater, arc->transition, due, &ways);
    }
    if (whole)
        solver_clause(model->solver, ways.at, ways.count);
    free(ways.at);
}

void model_add_dates(Model *model)
{
    const Unfolding *unfolding = model->unfolding;
    Dater dater = {model,
                   unfolding,
                   &unfolding->structure->frame,
                   find_rigid(model, is_hurried(model)),
                   NEW(bool, unfolding->events.count),
                   NEW(Term, unfolding->slots.count),
                   NEW(bool, unfolding->slots.count),
                   is_hurried(model)};
    Earliest earliest = earliest_new(dater.frame);
    earliest_from_start(&earliest);
    for (EventId id = 0; id < unfolding->events.count; id++) {
        TransitionId transition = unfolding->events.at[id].transition;
        if (!dater.dated[id])
            give_date(&dater, id);
        if (!dater.rigid[transition])
            add_waits(&dater, id, earliest.firing[transition]);
    }
    for (EventId id = 0; dater.hurried && id < unfolding->events.count; id++)
        if (model_has_deadline(model, id))
            add_deadline(&dater, id);
    add_departures(&dater);
    add_makespan(&dater);
    for (TransitionId t = 0; t < dater.frame->net->transitions.count; t++) {
        add_turns(&dater, t);
        add_watchdog(&dater, t);
    }
    earliest_free(&earliest);
    free(dater.rigid);
    free(dater.dated);
    free(dater.arrivals);
    free(dater.arrived);
}
