/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/divergence.h"

#include "net/seal.h"

/* A loop takes time if one of its firings must wait for a lower bound above 0. */
static bool takes_time(const void *context, Id from, Edge edge)
{
    (void)from;
    const Graph *graph = context;
    IdList members = {0};
    bool waits = false;
    step_members(&graph->joint_steps, graph->net, edge.step, &members);
    EACH (const Id, member, members)
        waits |= graph->frame.bounds[*member].low > 0;
    free(members.at);
    return waits;
}

/* The same state of a net with one more transition, which has no arc and must wait. Where no firing
 * of a loop must wait, time can still pass for ever exactly if this one can keep firing. */
static Sim *with_metronome(const Sim *from)
{
    const Net *old = from->net;
    Net *net = net_new();
    Interval beat = INTERVAL_ANY;
    Text name = {0}, ignored = {0};
    beat.low = time_max(old->largest_bound, (Time){1, old->denominator});
    EACH (const Place, place, old->places) {
        PlaceId id = net_mention(net, NODE_PLACE, place->is.name);
        net->places.at[id].initial = place->initial;
    }
    EACH (const Transition, transition, old->transitions) {
        TransitionId id = net_mention(net, NODE_TRANSITION, transition->is.name);
        net->transitions.at[id].interval = transition->interval;
        if (transition->interval.high.num)
            beat.low = time_min(beat.low, transition->interval.high);
    }
    EACH (const Arc, arc, old->arcs)
        PUSH(net->arcs, *arc);
    EACH (const Priority, priority, old->priorities)
        PUSH(net->priorities, *priority);
    do
        text_add(&name, "'");
    while (net_find(net, NODE_TRANSITION, name.chars) != NO_ID);
    TransitionId metronome = net_mention(net, NODE_TRANSITION, name.chars);
    if (metronome != NO_ID)
        net->transitions.at[metronome].interval = beat;
    Sim *sim = metronome != NO_ID && net_seal(net, &(SealReport){0}, &ignored)
                   ? sim_new(net, from->rules)
                   : NULL;
    if (sim) {
        schedule_append(&sim->run, &from->run, from->cursor);
        sim_goto(sim, from->cursor);
    }
    net_release(net);
    text_free(&name);
    text_free(&ignored);
    return sim;
}

static void copy_own_firings(const Net *net, const Schedule *beaten, Schedule *steps, size_t *loop)
{
    size_t first = *loop;
    for (size_t step = 0; step < beaten->steps.count; step++) {
        IdSpan members = schedule_members(beaten, step);
        members.count -= LAST(members) >= net->transitions.count;
        if (step == first)
            *loop = steps->steps.count;
        if (members.count)
            schedule_add(steps, TIME_ZERO, members);
    }
}

static Truth seek(const Monitor *monitor, const Sim *from, size_t most_states, Schedule *steps,
                  size_t *loop, Watch *watch)
{
    Graph *graph =
        monitor_explore(monitor, from, (SpaceOptions){.kind = SPACE_ZONES}, most_states, watch);
    Schedule found = {0};
    *loop = monitor_find_loop(graph, takes_time, &found, watch);
    Truth truth = *loop != SIZE_MAX                    ? TRUTH_HOLDS
                  : graph->complete && !watch->stopped ? TRUTH_FAILS
                                                       : TRUTH_UNKNOWN;
    copy_own_firings(monitor->from->net, &found, steps, loop);
    if (truth != TRUTH_HOLDS && from == monitor->from &&
        monitor_find_loop(graph, NULL, &found, watch) != SIZE_MAX) {
        Sim *beaten = with_metronome(from);
        truth = beaten ? seek(monitor, beaten, most_states, steps, loop, watch) : TRUTH_UNKNOWN;
        sim_free(beaten);
    }
    schedule_free(&found);
    graph_free(graph);
    return watch->stopped && truth == TRUTH_FAILS ? TRUTH_UNKNOWN : truth;
}

Truth divergence_decide(const Monitor *monitor, size_t most_states, Schedule *steps, size_t *loop,
                        Watch *watch)
{
    return seek(monitor, monitor->from, most_states, steps, loop, watch);
}
