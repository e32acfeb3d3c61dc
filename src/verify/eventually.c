/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/eventually.h"

#include "space/dating.h"
#include "verify/ends.h"
#include "verify/monitor.h"

/* A counter-example is often near the start, so the graph is built again and again, ever larger. */
enum { FIRST_STATES = 500, GROWTH = 10 };

static bool seek_end(const Graph *graph, Sim *sim, Eventuality *found, Watch *watch)
{
    Ends *ends = ends_new(graph, watch);
    Id state = 0;
    for (; state < graph->edge_ends.count && !found->ending && (state % 64 || !watch_stops(watch));
         state++)
        found->ending = graph_flag(graph, state) ? ends_examine(ends, state) : ENDING_NONE;
    bool shown = found->ending && ends_run(ends, state - 1, found->ending, sim, &found->run);
    ends_free(ends);
    return shown;
}

static bool seek_loop(const Graph *graph, Sim *sim, Eventuality *found, Watch *watch)
{
    Refusal refusal;
    Extreme last;
    found->loop = monitor_find_loop(graph, NULL, &found->run, watch);
    return found->loop != SIZE_MAX &&
           dating_earliest(&graph->frame, &found->run, &(TimingOptions){.watch = watch}, &last) &&
           sim_play(sim, &found->run, &refusal) == found->run.steps.count;
}

Eventuality eventually_decide(const Sim *from, const Goal *goal, const Goal *after, Watch *watch)
{
    Monitor monitor = monitor_new(from, after, goal, watch);
    Eventuality found = {.loop = SIZE_MAX, .held_back = NO_ID};
    Sim *sim = sim_copy(from);
    for (size_t most = FIRST_STATES; !found.truth && !watch_stops(watch); most *= GROWTH) {
        Graph *graph =
            monitor_explore(&monitor, from, ends_space(from, monitor.stays_safe), most, watch);
        found.states = MAX(found.states, graph->parents.count);
        found.held_back =
            graph->held_back.count ? graph->held_back.at[0].arc->transition : found.held_back;
        if (seek_end(graph, sim, &found, watch) ||
            (!found.ending && seek_loop(graph, sim, &found, watch)))
            found.truth = TRUTH_FAILS;
        else if (!watch->stopped && (found.ending || found.loop != SIZE_MAX))
            watch->stopped = STOP_LIMIT;
        else if (!watch->stopped && graph->complete)
            found.truth = TRUTH_HOLDS;
        graph_free(graph);
    }
    if (found.truth != TRUTH_FAILS)
        schedule_free(&found.run);
    sim_free(sim);
    monitor_free(&monitor);
    return found;
}
