/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/zones.h"

#include "base/limits.h"
#include "sim/timing.h"
#include "solve/search/estimate.h"

enum { SHORTEST_TURN = 32, MOST_LAYERS = 100000 };

typedef struct {
    Limit *cells;
    Cost estimate;
    Id marking, parent, step, depth;
    Id sibling;  /* the next state with this marking that none simulates */
    bool closed; /* expanded, or simulated by another */
} State;

typedef struct {
    Quest *quest;
    const Net *net;
    bool eager;
    Bounds *bounds;
    ClockLimits limits;
    Estimator estimator;
    StepFinder finder;
    Markings markings;
    Store joint_steps;
    Arena cells;
    VECTOR(State) states;
    IdList first_state; /* for each marking */
    Heap open;
    VECTOR(Heap) layers; /* the open states again, by their distance from the goal */
    Tokens *marking;
    Zone zone, guarded, next;
    Id current;
    size_t made, budget;
    bool cut_short; /* a successor was lost, so the open states no longer bound anything */
} Search;

static void offer_path(Search *search, IdSpan last)
{
    IdList backward = {0}, members = {0};
    Schedule steps = {0};
    for (Id id = search->current; id != 0; id = search->states.at[id].parent)
        PUSH(backward, search->states.at[id].step);
    while (backward.count) {
        step_members(&search->joint_steps, search->net, POP(backward), &members);
        schedule_add(&steps, TIME_ZERO, IDS(members));
    }
    schedule_add(&steps, TIME_ZERO, last);
    Schedule ordered = search->eager ? timing_eager_order(&search->quest->problem->frame, &steps)
                                     : schedule_copy(&steps);
    /* A run whose dates are too fine to count must not pass for no run. */
    if (quest_offer(search->quest, &ordered) > zone_cost(&search->next))
        search->quest->watch->stopped = STOP_LIMIT;
    schedule_free(&ordered);
    schedule_free(&steps);
    free(backward.at);
    free(members.at);
}

static bool covers(const Search *search, const State *large, const State *small)
{
    if (search->quest->steps && large->depth > small->depth)
        return false;
    if (problem_uses(search->quest->problem, SHORTCUT_DOMINANCE))
        return zone_simulated(&search->next, &search->limits, small->cells, large->cells);
    return memcmp(small->cells, large->cells, search->next.cells.count * sizeof *small->cells) == 0;
}

static bool is_covered(const Search *search, const State *state)
{
    for (Id id = search->first_state.at[state->marking]; id != NO_ID;
         id = search->states.at[id].sibling)
        if (covers(search, &search->states.at[id], state))
            return true;
    return false;
}

static void close_covered(Search *search, const State *state)
{
    for (Id *link = &search->first_state.at[state->marking]; *link != NO_ID;) {
        State *other = &search->states.at[*link];
        if (covers(search, state, other)) {
            other->closed = true;
            *link = other->sibling;
        } else {
            link = &other->sibling;
        }
    }
}

static size_t search_bytes(const Search *search)
{
    return search->cells.total + store_bytes(&search->markings.store) + BYTES(search->states) +
           3 * BYTES(search->open) + BYTES(search->first_state);
}

/* The state's marking and zone are the search's `marking` and `next`. */
static void add_state(Search *search, State state)
{
    Quest *quest = search->quest;
    zone_wait(&search->next, &search->limits, quest->problem->frame.rules.strong);
    state.cells = search->next.cells.at;
    state.marking = markings_add(&search->markings, search->marking, search->net->places.count);
    if (state.marking == search->first_state.count)
        PUSH(search->first_state, NO_ID);
    if (is_covered(search, &state))
        return;
    Estimate estimate = estimate_state(&search->estimator, search->marking, &search->next);
    state.estimate = MAX(state.estimate, estimate.cost);
    if (state.estimate >= quest_cutoff(quest) ||
        (quest->steps && state.depth + estimate.steps > quest->steps))
        return;
    close_covered(search, &state);
    size_t bytes = search->next.cells.count * sizeof *state.cells;
    Id id = (Id)search->states.count;
    state.cells = memcpy(arena_take(&search->cells, bytes), state.cells, bytes);
    state.sibling = search->first_state.at[state.marking];
    search->first_state.at[state.marking] = id;
    PUSH(search->states, state);
    size_t layer = (size_t)MIN(estimate.distance, (int64_t)MOST_LAYERS);
    while (layer >= search->layers.count)
        PUSH(search->layers, (Heap){0});
    heap_push(&search->open, (HeapItem){state.estimate, estimate.distance, id});
    /* The depth keeps a sweep from going down for ever where firings take no time. */
    heap_push(&search->layers.at[layer],
              (HeapItem){state.estimate, estimate.lateness + state.depth, id});
}

static bool admits(void *context, IdSpan members)
{
    Search *search = context;
    if (search->budget && search->made >= search->budget) {
        search->cut_short = true;
        return false;
    }
    search->made++;
    zone_copy(&search->guarded, &search->zone);
    return zone_require_step(&search->guarded, &search->limits, members) &&
           zone_cost(&search->guarded) < quest_cutoff(search->quest);
}

static void visit(void *context, IdSpan members)
{
    Search *search = context;
    Watch *watch = search->quest->watch;
    if (cost_ticks(zone_cost(&search->guarded)) > LIMIT_DATE)
        watch->stopped = STOP_LIMIT;
    if (watch_stops_holding(watch, search_bytes(search)) ||
        !zone_fits_step(&search->zone, &search->finder.stepper, &search->limits, watch))
        return;
    zone_step(&search->next, &search->guarded, &search->finder.stepper, &search->limits);
    const State *from = &search->states.at[search->current];
    if (rule_goal_holds(search->net, search->quest->problem->goal, search->marking, members))
        offer_path(search, members);
    else
        add_state(search, (State){.estimate = from->estimate,
                                  .parent = search->current,
                                  .step = step_number(&search->joint_steps, search->net, members),
                                  .depth = from->depth + 1});
}

static bool must_stop(const Search *search)
{
    return search->cut_short || search->quest->watch->stopped || quest_is_settled(search->quest);
}

/* Leaves an open state that is worth expanding on top, if there is one. */
static bool has_open(const Search *search, Heap *heap)
{
    while (heap->count && search->states.at[heap->at[0].id].closed)
        heap_pop(heap);
    return heap->count && heap->at[0].key < quest_cutoff(search->quest);
}

static void expand(Search *search, Id id)
{
    State *state = &search->states.at[id];
    state->closed = true;
    search->current = id;
    markings_get(&search->markings, state->marking, search->marking, search->net->places.count);
    clocks_list(search->net, search->limits.timed, search->marking, &search->zone.clocks);
    zone_shape(&search->zone);
    memcpy(search->zone.cells.at, state->cells, search->zone.cells.count * sizeof *state->cells);
    steps_visit(&search->finder, search->marking);
}

static size_t sweep(Search *search)
{
    size_t expanded = 0;
    for (size_t layer = search->layers.count; layer-- > 0 && !must_stop(search);)
        if (has_open(search, &search->layers.at[layer])) {
            expand(search, heap_pop(&search->layers.at[layer]).id);
            expanded++;
        }
    return expanded;
}

/* Until there is a run, some effort goes to whatever seems nearest the goal. */
static void plunge(Search *search, size_t turn)
{
    for (; turn > 0 && search->quest->now.best == COST_NONE && !must_stop(search); turn--) {
        size_t layer = 0;
        while (layer < search->layers.count && !has_open(search, &search->layers.at[layer]))
            layer++;
        if (layer < search->layers.count)
            expand(search, heap_pop(&search->layers.at[layer]).id);
    }
}

static void run(Search *search)
{
    while (!must_stop(search)) {
        size_t swept = sweep(search);
        plunge(search, swept / 2);
        for (size_t turn = MAX(swept, SHORTEST_TURN + search->layers.count / 64);
             turn > 0 && !must_stop(search); turn--) {
            bool open = has_open(search, &search->open);
            quest_raise(search->quest, open ? search->open.at[0].key : COST_NONE, PROOF_ZONES);
            if (open && !must_stop(search))
                expand(search, heap_pop(&search->open).id);
        }
        watch_status(search->quest->watch, "%zu states", search->states.count);
    }
}

static void free_search(Search *search)
{
    EACH (Heap, layer, search->layers)
        free(layer->at);
    free(search->layers.at);
    free(search->open.at);
    free(search->states.at);
    free(search->first_state.at);
    free(search->marking);
    free(search->bounds);
    arena_free(&search->cells);
    store_free(&search->joint_steps);
    markings_free(&search->markings);
    steps_free(&search->finder);
    estimator_free(&search->estimator);
    clock_limits_free(&search->limits);
    zone_free(&search->zone);
    zone_free(&search->guarded);
    zone_free(&search->next);
}

void zones_search(Quest *quest, const Reduction *reduction, size_t budget)
{
    const Frame *frame = &quest->problem->frame;
    const Net *net = frame->net;
    Search search = {
        .quest = quest,
        .net = net,
        .eager = reduction->eager,
        .bounds = COPY(Bounds, frame->bounds, net->transitions.count),
        .estimator = estimator_new(quest->problem, reduction->usable, quest->watch),
        .finder = {.stepper = stepper_new(net, frame->rules.safe),
                   .usable = reduction->usable,
                   .every = quest->steps > 0,
                   .admits = admits,
                   .visit = visit,
                   .context = &search,
                   .watch = quest->watch},
        .marking = COPY(Tokens, frame->marking, net->places.count),
        .zone.dated = true,
        .budget = budget,
    };
    for (TransitionId t = 0; t < net->transitions.count; t++) {
        if (!reduction->usable[t])
            search.bounds[t] = (Bounds){0};
        if (!reduction->usable[t] || reduction->eager)
            search.bounds[t].high = TICKS_NEVER;
    }
    search.limits = clock_limits_new(search.bounds, net->transitions.count, false);
    if (zone_fits_start(frame, &search.limits, quest->watch)) {
        zone_start(&search.next, frame, &search.limits, true);
        add_state(&search, (State){0});
        run(&search);
    }
    free_search(&search);
}
