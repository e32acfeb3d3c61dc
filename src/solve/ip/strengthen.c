/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a solver would otherwise have to find by branching. */
#include <stdlib.h>

#include "base/limits.h"
#include "sim/earliest.h"
#include "solve/ip/program.h"

static void forbid(Program *program, size_t k, TransitionId transition)
{
    program->linear.columns.at[program_firing(program, k, transition)].most = 0;
}

/* The token of an invariant that has one must go from where a firing puts it to where the goal
 * wants it. Raises each transition's tail to the steps that this takes. */
static void find_tails(const Structure *structure, const Invariant *invariant, size_t *tails,
                       size_t *distances)
{
    const Net *net = structure->frame.net;
    IdList queue = {0};
    EACH (const Weighted, term, invariant->terms) {
        distances[term->id] = SIZE_MAX;
        if (structure->ranges[term->id].least > 0 && !queue.count)
            PUSH(queue, term->id);
    }
    for (size_t i = 0; i < queue.count; i++) {
        size_t *distance = &distances[queue.at[i]];
        ArcSpan producers = net_producers(net, queue.at[i]);
        *distance = i ? *distance : 1;
        EACH (const Arc, producer, producers) {
            ArcSpan inputs = net_inputs(net, producer->transition);
            tails[producer->transition] = MAX(tails[producer->transition], *distance - 1);
            EACH (const Arc, input, inputs)
                if (distances[input->place] == SIZE_MAX) {
                    distances[input->place] = *distance + 1;
                    PUSH(queue, input->place);
                }
        }
    }
    EACH (const Weighted, term, invariant->terms)
        distances[term->id] = 0;
    free(queue.at);
}

/* A transition fires no sooner than the steps that lead to it allow, and leaves enough for those
 * that must follow. */
static void add_windows(Program *program)
{
    const Structure *structure = program->structure;
    const Net *net = structure->frame.net;
    Earliest heads = earliest_new(&structure->frame);
    size_t *tails = NEW(size_t, net->transitions.count),
           *distances = NEW(size_t, net->places.count);
    heads.count_steps = true;
    earliest_from_start(&heads);
    EACH (const Invariant, invariant, structure->invariants.all)
        if (invariant->tokens == 1 && !linear_stops(&program->linear, 0))
            find_tails(structure, invariant, tails, distances);
    for (TransitionId t = 0; t < net->transitions.count; t++)
        for (size_t k = 1; k <= program->steps; k++)
            if ((Ticks)k < heads.firing[t] || k + tails[t] > program->steps)
                forbid(program, k, t);
    earliest_free(&heads);
    free(tails);
    free(distances);
}

/* The tokens of an invariant cannot run more clocks at once than there are tokens. */
static void add_workloads(Program *program)
{
    const Structure *structure = program->structure;
    EACH (const Invariant, invariant, structure->invariants.all) {
        bool useful =
            invariant->tokens > 1 &&
            time_fits(time_mul(time_whole(invariant->tokens), time_whole(program->big))) &&
            invariant->tokens * program->big <= LIMIT_BOUND && !linear_stops(&program->linear, 0);
        for (size_t i = 0; useful && i < invariant->terms.count; i++) {
            Weighted term = invariant->terms.at[i];
            ArcSpan takers = net_consumers(structure->frame.net, term.id);
            bool counts = takers.count == 1 &&
                          structure->frame.clocks[takers.at->transition] <= 0 &&
                          takers.at->weight <= invariant->tokens / term.weight;
            for (size_t k = 1; counts && k <= program->steps; k++)
                linear_term(&program->linear,
                            term.weight * takers.at->weight *
                                program_low(program, takers.at->transition),
                            program_firing(program, k, takers.at->transition));
        }
        if (!useful)
            continue;
        linear_term(&program->linear, -invariant->tokens, program->duration);
        linear_row(&program->linear, ROW_AT_MOST, 0, "work%zu", program->linear.rows.count);
    }
}

/* Firing it a step sooner, at that step's date, can harm nothing that the program states. */
static bool may_come_sooner(const Program *program, TransitionId transition)
{
    ArcSpan outputs = net_outputs(program->structure->frame.net, transition);
    bool may = !program_low(program, transition) && !program->stated[transition];
    EACH (const Arc, output, outputs)
        EACH (const Id, taker, program->takers[output->place])
            may &= !program->stated[*taker];
    return may && program->inputs[transition].count;
}

/* Of orders that are equivalent, keeps those in which a transition without a wait fires in the step
 * after its last token came. */
static void add_left_shift(Program *program)
{
    const Structure *structure = program->structure;
    const Net *net = structure->frame.net;
    if (!structure->frame.rules.safe || !structure->stays_safe ||
        (net->features & FEATURE_SPECIAL_ARCS) || goal_counts_firings(structure->goal))
        return;
    for (TransitionId t = 0; t < net->transitions.count && !linear_stops(&program->linear, 0); t++)
        for (size_t k = may_come_sooner(program, t) ? 2 : SIZE_MAX; k <= program->steps; k++) {
            linear_term(&program->linear, 1, program_firing(program, k, t));
            EACH (const Id, place, program->inputs[t])
                program_add_firings(program, -1, k - 1, &program->fillers[*place]);
            linear_row(&program->linear, ROW_AT_MOST, 0, "prompt%zu.%s", k,
                       program->transition_names[t]);
        }
}

/* Unless an upper bound puts it off, a step comes later than the last only to let a member ripen.
 */
static void add_no_idling(Program *program)
{
    size_t transitions = program->structure->frame.net->transitions.count;
    for (TransitionId t = 0; t < transitions; t++)
        if (program->stated[t])
            return;
    for (size_t k = 1; k <= program->steps && !linear_stops(&program->linear, 0); k++) {
        linear_term(&program->linear, 1, program_delay(program, k));
        for (TransitionId t = 0; t < transitions; t++)
            linear_term(&program->linear, -program_low(program, t), program_firing(program, k, t));
        linear_row(&program->linear, ROW_AT_MOST, 0, "no_idling%zu", k);
    }
}

void program_strengthen(Program *program)
{
    add_windows(program);
    add_workloads(program);
    add_left_shift(program);
    add_no_idling(program);
}
