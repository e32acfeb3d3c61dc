/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Again and again, a part of the best schedule is let loose and solved anew, in a model of its own
 * in which the rest keeps its order. Each kind of part grows while it is easy, and shrinks while it
 * is not. */
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "solve/tasks/model.h"
#include "solve/tasks/scheduler.h"
#include "solve/tasks/sequence.h"

enum { CONFLICTS = 150, EFFORT_OF_AN_EVENT = 600, MOST_SOLUTIONS = 6 };

typedef enum { PART_WINDOW, PART_POOLS, PART_JOBS, PARTS } Part;

typedef struct {
    Scoreboard *scores;
    Unfolding unfolding;
    Pools pools;
    Random random;
    Id *jobs;     /* for each event: the first of those that its tokens lead back to */
    Ticks *dates; /* of the run that it works on */
    Cost cost;    /* of that run */
    bool *loose;
    double sizes[PARTS]; /* from 0 to 1 */
    size_t tries;
    Effort spent, allowed;
} Improver;

static double chance(Improver *improver)
{
    const uint64_t fine = 1U << 20;
    return (double)random_below(&improver->random, fine) / (double)fine;
}

static void loosen_window(Improver *improver, double size, const IdList *events)
{
    double end = (double)cost_ticks(improver->cost),
           from = (chance(improver) * (1 + size / 2) - size * 3 / 4) * end;
    for (size_t i = 0; i < (events ? events->count : improver->unfolding.events.count); i++) {
        EventId e = events ? events->at[i] : (EventId)i;
        improver->loose[e] |=
            (double)improver->dates[e] >= from && (double)improver->dates[e] <= from + size * end;
    }
}

static void loosen(Improver *improver, Part part)
{
    double size = improver->sizes[part];
    size_t events = improver->unfolding.events.count;
    uint64_t salt = random_below(&improver->random, UINT64_MAX);
    IdList some = {0};
    memset(improver->loose, 0, events);
    EACH (const Pool, pool, improver->pools)
        if (part == PART_POOLS && chance(improver) < MAX(size, 2.0 / (double)improver->pools.count))
            EACH (const Hold, hold, pool->holds)
                if (hold->acquire != NO_ID)
                    PUSH(some, hold->acquire);
    if (part != PART_JOBS)
        loosen_window(improver, part == PART_POOLS ? MIN(1.0, 2 * size) : size,
                      part == PART_POOLS ? &some : NULL);
    for (EventId e = 0; part == PART_JOBS && e < events; e++)
        improver->loose[e] = (double)(random_mix(salt + improver->jobs[e]) >> 11) < size * 0x1p53;
    free(some.at);
}

/* Takes the model's solution for its own if it is a run and no worse. */
static void take_solution(Improver *improver, Model *model)
{
    Schedule steps = {0};
    Cost cost = sequence_solution(model, &steps) ? scoreboard_offer_order(improver->scores, &steps)
                                                 : COST_NONE;
    const int64_t *lows = solver_lows(model->solver);
    improver->spent += 2 * (Effort)EFFORT_OF_AN_EVENT * steps.fired.count;
    if (cost <= improver->cost && cost_ticks(cost) == lows[model->makespan] / model->parts) {
        improver->cost = cost;
        for (EventId e = 0; e < improver->unfolding.events.count; e++)
            improver->dates[e] = flag_holds(lows, model->happens[e])
                                     ? term_low(lows, model->dates[e]) / model->parts
                                     : -1;
    }
    schedule_free(&steps);
}

/* It first asks only for as good a schedule, which lets it drift, and then for better ones. */
static void try_part(Improver *improver, Part part)
{
    Model model;
    Ticks *dates = COPY(Ticks, improver->dates, improver->unfolding.events.count);
    int64_t most = cost_ticks(improver->cost);
    SolverOutcome outcome = SOLVER_UNDECIDED;
    loosen(improver, part);
    if (model_build(&model, &improver->unfolding, &improver->pools,
                    &(Neighbourhood){dates, improver->loose, most})) {
        bool drifts = improver->tries / PARTS % 2;
        most = most * model.parts + model.parts - 1 - !drifts * model.parts;
        if (!drifts)
            model_suggest(&model, dates, NULL);
        outcome = SOLVER_FOUND;
        for (int found = 0; outcome == SOLVER_FOUND && found < MOST_SOLUTIONS; found++) {
            outcome = solver_search(model.solver, term_at_most((Term){model.makespan, 0}, most),
                                    CONFLICTS, improver->scores->watch);
            if (outcome != SOLVER_FOUND)
                break;
            most = solver_lows(model.solver)[model.makespan] - 1;
            take_solution(improver, &model);
        }
    }
    improver->sizes[part] =
        CLAMP(improver->sizes[part] * (outcome == SOLVER_UNDECIDED ? 0.92 : 1.06), 0.005, 0.9);
    improver->spent += solver_spent(model.solver) + solver_bytes(model.solver) / 8 +
                       EFFORT_OF_AN_EVENT * improver->unfolding.events.count;
    model_free(&model);
    free(dates);
}

static bool work(void *state, Effort effort)
{
    Improver *improver = state;
    Scoreboard *scores = improver->scores;
    for (improver->allowed += effort; improver->spent < improver->allowed &&
                                      !scoreboard_is_settled(scores) && !watch_stops(scores->watch);
         improver->tries++) {
        if (scores->now.best < improver->cost) {
            unfolding_trace(&improver->unfolding, &scores->run, improver->dates);
            improver->cost = scores->now.best;
        }
        if (improver->cost == COST_NONE)
            improver->spent = improver->allowed;
        else
            try_part(improver, (Part)(improver->tries % PARTS));
    }
    /* By itself it could go on for ever. */
    return improver->sizes[PART_WINDOW] < 0.9 &&
           (improver->cost != COST_NONE || improver->tries < 1000);
}

static void end(void *state)
{
    Improver *improver = state;
    pools_free(&improver->pools);
    unfolding_free(&improver->unfolding);
    free(improver->jobs);
    free(improver->dates);
    free(improver->loose);
    free(improver);
}

/* Where an event has a token of its own from the start, a new job begins. */
static void find_jobs(Improver *improver)
{
    const Unfolding *unfolding = &improver->unfolding;
    for (EventId e = 0; e < unfolding->events.count; e++) {
        improver->jobs[e] = NO_ID;
        EACH (const Id, id, unfolding->events.at[e].takes) {
            const Slot *slot = &unfolding->slots.at[*id];
            if (!slot->producers.count || improver->jobs[e] == NO_ID)
                improver->jobs[e] =
                    slot->producers.count ? improver->jobs[slot->producers.at[0]] : *id;
        }
    }
}

static void *begin(Scoreboard *scores, const Reduction *reduction)
{
    const Structure *structure = scores->structure;
    if (!structure_uses(structure, SHORTCUT_IMPROVE) ||
        (scores->now.obstacle && scores->now.obstacle < OBSTACLE_SIZE))
        return NULL;
    Improver *improver = NEW(Improver, 1);
    *improver = (Improver){.scores = scores, .cost = COST_NONE};
    if (!unfolding_build(&improver->unfolding, structure, reduction->usable, scores->watch) ||
        !pools_find(&improver->unfolding, &improver->pools)) {
        end(improver);
        return NULL;
    }
    size_t events = improver->unfolding.events.count;
    improver->jobs = NEW(Id, events);
    improver->dates = NEW(Ticks, events);
    improver->loose = NEW(bool, events);
    for (Part part = 0; part < PARTS; part++)
        improver->sizes[part] = MIN(0.3, 100.0 / (double)(events + 1));
    find_jobs(improver);
    return improver;
}

static unsigned share(const void *state)
{
    const Improver *improver = state;
    return improver->cost == COST_NONE                   ? 1
           : improver->scores->now.proof == PROOF_TOKENS ? FULL_SHARE / 3
                                                         : FULL_SHARE - 2;
}

const Method METHOD_IMPROVE = {
    .begin = begin, .work = work, .end = end, .share = share, .wait = 30000000};
