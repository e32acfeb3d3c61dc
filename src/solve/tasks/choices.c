/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which events happen: each needs its tokens, no token is taken twice, and the goal is met. */
#include "solve/tasks/model.h"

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

static void add_final_marking(Model *model, Condition wanted)
{
    const Unfolding *unfolding = model->unfolding;
    const Frame *frame = &unfolding->problem->frame;
    FlagSum sum = {0};
    Tokens base = unfolding->shared[wanted.place] ? frame->marking[wanted.place] : 0;
    ArcSpan arcs = place_arcs(frame->net, wanted.place, ARC_INPUT, ARC_OUTPUT);
    EACH (const Arc, arc, arcs)
        if (unfolding->shared[wanted.place] && (arc->kind == ARC_INPUT || arc->kind == ARC_OUTPUT))
            EACH (const Id, event, unfolding->events_of[arc->transition])
                PUSH(sum, (WeightedFlag){model->happens[*event],
                                         arc->kind == ARC_INPUT ? -arc->weight : arc->weight});
    EACH (const Id, slot, unfolding->slots_of[wanted.place]) {
        PUSH(sum, (WeightedFlag){model->comes[*slot], 1});
        PUSH(sum, (WeightedFlag){model->leaves[*slot], -1});
    }
    if (wanted.least > 0)
        constrain_sum(model->solver, sum.at, sum.count, wanted.least - base);
    EACH (WeightedFlag, term, sum)
        term->weight = -term->weight;
    if (wanted.most != TOKENS_ANY)
        constrain_sum(model->solver, sum.at, sum.count, base - wanted.most);
    free(sum.at);
}

/* A deadlock leaves no token that a transition could take with nothing else. */
static void add_deadlock(Model *model)
{
    const Unfolding *unfolding = model->unfolding;
    for (EventId e = 0; e < unfolding->events.count; e++) {
        const Event *event = &unfolding->events.at[e];
        if (event->takes.count == 1 &&
            net_guards(unfolding->problem->frame.net, event->transition).count == 1)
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

void model_add_choices(Model *model)
{
    const Unfolding *unfolding = model->unfolding;
    const Problem *problem = unfolding->problem;
    add_flow(model);
    for (PlaceId p = 0; p < problem->frame.net->places.count; p++)
        if (problem->ranges[p].least > 0 || problem->ranges[p].most != TOKENS_ANY)
            add_final_marking(model, problem->ranges[p]);
    if (problem->goal->deadlock)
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
