/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which events happen: each needs its tokens, no token is taken twice, and the goal is met. */
#include "solve/tasks/model.h"

#include "net/cases.h"

enum { FEW_ALTERNATIVES = 16 };

typedef VECTOR(WeightedFlag) FlagSum;

/* A flag that holds if one of the events happens. At most one may. */
static Flag one_of(Model *model, const IdList *events)
{
    if (events->count <= 1)
        return events->count ? model->happens[events->at[0]] : FLAG_FALSE;
    Flag any = solver_flag(model->solver);
    FactList clause = {0};
    FlagSum sum = {0};
    PUSH(clause, flag_fact(mirror(any)));
    for (size_t i = 0; i < events->count; i++) {
        Flag happens = model->happens[events->at[i]];
        solver_imply(model->solver, happens, any);
        PUSH(clause, flag_fact(happens));
        PUSH(sum, (WeightedFlag){happens, -1});
        for (size_t j = 0; j < i && events->count <= FEW_ALTERNATIVES; j++)
            solver_imply(model->solver, happens, mirror(model->happens[events->at[j]]));
    }
    solver_clause(model->solver, clause.at, clause.count);
    if (events->count > FEW_ALTERNATIVES)
        constrain_sum(model->solver, sum.at, sum.count, -1);
    free(clause.at);
    free(sum.at);
    return any;
}

static void add_flow(Model *model)
{
    const Unfolding *unfolding = model->unfolding;
    for (EventId e = 0; e < unfolding->events.count; e++)
        model->happens[e] = solver_flag(model->solver);
    for (SlotId s = 0; s < unfolding->slots.count; s++) {
        const Slot *slot = &unfolding->slots.at[s];
        model->comes[s] = slot->producers.count ? one_of(model, &slot->producers) : FLAG_TRUE;
        model->leaves[s] = one_of(model, &slot->consumers);
        solver_imply(model->solver, model->leaves[s], model->comes[s]);
        if (slot->previous != NO_ID)
            solver_imply(model->solver, model->leaves[s], model->leaves[slot->previous]);
    }
    for (EventId e = 0; e < unfolding->events.count; e++)
        EACH (const Id, slot, unfolding->events.at[e].reads)
            solver_imply(model->solver, model->happens[e], model->comes[*slot]);
}

/* Adds a multiple of the place's final marking to the sum, and takes what is constant in it from
 * `least`. */
static void add_tokens(const Model *model, Weighted term, FlagSum *sum, Time *least)
{
    const Unfolding *unfolding = model->unfolding;
    const Frame *frame = &unfolding->structure->frame;
    ArcSpan arcs = unfolding->shared[term.id]
                       ? place_arcs(frame->net, term.id, ARC_INPUT, ARC_OUTPUT)
                       : (ArcSpan){0};
    if (unfolding->shared[term.id])
        *least = time_sub(*least,
                          time_mul(time_whole(term.weight), time_whole(frame->marking[term.id])));
    EACH (const Arc, arc, arcs) {
        Time weight = time_mul(time_whole(term.weight),
                               time_whole(arc->kind == ARC_INPUT ? -arc->weight : arc->weight));
        least->den *= weight.den;
        if (arc->kind == ARC_INPUT || arc->kind == ARC_OUTPUT)
            EACH (const Id, event, unfolding->events_of[arc->transition])
                PUSH(*sum, (WeightedFlag){model->happens[*event], weight.num});
    }
    EACH (const Id, slot, unfolding->slots_of[term.id]) {
        PUSH(*sum, (WeightedFlag){model->comes[*slot], term.weight});
        PUSH(*sum, (WeightedFlag){model->leaves[*slot], -term.weight});
    }
}

/* A sum whose numbers are too large is left out, which only relaxes the model. */
static void add_final_sum(Model *model, Flag condition, const Weighted *terms, size_t count,
                          Tokens wanted)
{
    FlagSum sum = {0};
    Time least = time_whole(wanted), lowest = TIME_ZERO, size = TIME_ZERO;
    for (size_t i = 0; i < count; i++)
        add_tokens(model, terms[i], &sum, &least);
    EACH (const WeightedFlag, term, sum) {
        lowest = time_add(lowest, time_whole(MIN(term->weight, 0)));
        size = time_add(size, time_whole(MAX(term->weight, -term->weight)));
    }
    Time excuse = time_sub(least, lowest);
    if (time_fits(excuse) && excuse.num > 0 &&
        time_fits(time_mul(time_add(size, excuse), time_whole(2)))) {
        if (condition != FLAG_TRUE)
            PUSH(sum, (WeightedFlag){mirror(condition), excuse.num});
        constrain_sum(model->solver, sum.at, sum.count, least.num);
    }
    free(sum.at);
}

static void add_condition(Model *model, Flag chosen, Condition wanted)
{
    if (wanted.least > 0)
        add_final_sum(model, chosen, &(Weighted){wanted.place, 1}, 1, wanted.least);
    if (wanted.most != TOKENS_ANY)
        add_final_sum(model, chosen, &(Weighted){wanted.place, -1}, 1, -wanted.most);
}

static void add_cases(Model *model)
{
    const Structure *structure = model->unfolding->structure;
    FactList any = {0}, clause = {0};
    EACH (const GoalCase, one, structure->cases.all) {
        Flag chosen = structure->cases.all.count == 1 ? FLAG_TRUE : solver_flag(model->solver);
        PUSH(any, flag_fact(chosen));
        EACH (const Condition, condition, one->conditions)
            if (chosen != FLAG_TRUE)
                add_condition(model, chosen, *condition);
        EACH (const Inequality, sum, one->sums)
            add_final_sum(model, chosen, sum->terms.at, sum->terms.count, sum->least);
        EACH (const Id, transition, one->fired) {
            clause.count = 0;
            PUSH(clause, flag_fact(mirror(chosen)));
            EACH (const Id, event, model->unfolding->events_of[*transition])
                PUSH(clause, flag_fact(model->happens[*event]));
            solver_clause(model->solver, clause.at, clause.count);
        }
    }
    solver_clause(model->solver, any.at, any.count);
    free(any.at);
    free(clause.at);
}

/* A deadlock leaves no token that a transition could take with nothing else. */
static void add_deadlock(Model *model)
{
    const Unfolding *unfolding = model->unfolding;
    for (EventId e = 0; e < unfolding->events.count; e++) {
        const Event *event = &unfolding->events.at[e];
        if (event->takes.count == 1 &&
            net_guards(unfolding->structure->frame.net, event->transition).count == 1)
            solver_imply(model->solver, model->comes[event->takes.at[0]],
                         model->leaves[event->takes.at[0]]);
    }
}

static void probe(Model *model, Flag flag)
{
    if (!flag_holds(solver_lows(model->solver), flag) &&
        solver_refutes(model->solver, (Fact[]){flag_fact(mirror(flag))}, 1))
        solver_require(model->solver, flag_fact(flag));
}

static void keep_choices(Model *model)
{
    EACH (const Pool, pool, *model->pools)
        EACH (const Hold, hold, pool->holds)
            if (model_keeps(model, hold))
                solver_require(model->solver, flag_fact(model->happens[hold->acquire]));
}

void model_add_choices(Model *model)
{
    const Unfolding *unfolding = model->unfolding;
    const Structure *structure = unfolding->structure;
    add_flow(model);
    for (PlaceId p = 0; p < structure->frame.net->places.count; p++) {
        add_condition(model, FLAG_TRUE, structure->ranges[p]);
        /* A stock that is used up is no more than it was, whatever the dates. */
        if (unfolding->shared[p] && !net_producers(structure->frame.net, p).count)
            add_final_sum(model, FLAG_TRUE, &(Weighted){p, 1}, 1, 0);
    }
    if (model->around)
        keep_choices(model);
    add_cases(model);
    if (structure->common.deadlock)
        add_deadlock(model);
    /* What every run must do is posted without conditions, which makes it propagate far better. */
    solver_settle(model->solver);
    for (SlotId s = (SlotId)unfolding->slots.count; s-- > 0;)
        if (unfolding->slots.at[s].consumers.count > 1 ||
            unfolding->slots.at[s].producers.count > 1) {
            probe(model, model->leaves[s]);
            probe(model, model->comes[s]);
        }
    solver_settle(model->solver);
}
