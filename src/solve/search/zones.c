/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/zones.h"

#include "base/limits.h"
#include "sim/timing.h"
#include "solve/search/estimate.h"
#include "space/cover.h"

enum { SHORTEST_TURN = 32, MOST_LAYERS = 100000, MOST_STEPS_OF_A_STATE = 1 << 22 };
enum { EFFORT_OF_AN_ARC = 8, EFFORT_OF_A_STEP = 100, EFFORT_OF_A_POLYHEDRON = 50000 };

typedef struct {
    Quest *quest;
    bool eager;
    Space *space;
    Cover cover;
    Estimator estimator;
    VECTOR(Cost) estimates; /* for each state */
    Heap open;
    VECTOR(Heap) layers; /* the open states again, by their distance from the goal */
    Id current;
    Effort spent, allowed;
    /* Where the last turn ended: a sweep goes down the layers, and then the other two orders get
     * so many states each. */
    size_t layer, swept, plunges, lowest_first;
} Search;

static void offer_path(Search *search, IdSpan last)
{
    Schedule steps = {0};
    cover_path(&search->cover, search->current, &steps);
    schedule_add(&steps, TIME_ZERO, last);
    Schedule ordered = search->eager ? timing_eager_order(&search->quest->problem->frame, &steps)
                                     : schedule_copy(&steps);
    Cost promised = extreme_cost(space_timer(search->space, search->space->firing, false));
    /* A run whose dates are too fine to count must not pass for no run. */
    if (promised < quest_cutoff(search->quest) && quest_offer(search->quest, &ordered) > promised)
        search->quest->watch->stopped = STOP_LIMIT;
    search->space->horizon = quest_cutoff(search->quest);
    schedule_free(&ordered);
    schedule_free(&steps);
}

static size_t search_bytes(const Search *search)
{
    return cover_bytes(&search->cover) + BYTES(search->estimates) + 3 * BYTES(search->open);
}

/* The state is the space's `marking` and `next`. */
static void add_state(Search *search, IdSpan members)
{
    Quest *quest = search->quest;
    const Net *net = quest->problem->frame.net;
    CoverState state;
    if (!cover_is_new(&search->cover, search->current, members, &state))
        return;
    Estimate estimate = estimate_state(&search->estimator, search->space);
    Cost cost = MAX(estimate.cost, state.parent == NO_ID ? 0 : search->estimates.at[state.parent]);
    search->spent += EFFORT_OF_AN_ARC * net->arcs.count;
    if (cost >= quest_cutoff(quest) ||
        (quest->steps && state.depth + estimate.steps > quest->steps))
        return;
    Id id = cover_add(&search->cover, state);
    PUSH(search->estimates, cost);
    size_t layer = (size_t)MIN(estimate.distance, (int64_t)MOST_LAYERS);
    while (layer >= search->layers.count)
        PUSH(search->layers, (Heap){0});
    heap_push(&search->open, (HeapItem){cost, estimate.distance, id});
    /* The depth keeps a sweep from going down for ever where firings take no time. */
    heap_push(&search->layers.at[layer], (HeapItem){cost, estimate.lateness + state.depth, id});
}

static void visit(void *context, IdSpan members)
{
    Search *search = context;
    Space *space = search->space;
    if (watch_stops_holding(space->watch, search_bytes(search)))
        return;
    search->spent +=
        space->frame->net->places.count +
        (space->firing->polyhedron ? EFFORT_OF_A_POLYHEDRON : space->firing->cells.count);
    if (rule_goal_holds(space->frame->net, search->quest->problem->goal, space->marking, members))
        offer_path(search, members);
    else if (space_step(space, members, TIMER_EARLIEST, true))
        add_state(search, members);
}

static void hold(void *context, const Arc *arc)
{
    ((Search *)context)->quest->now.held_back = arc->transition + 1;
}

static bool must_stop(const Search *search)
{
    return search->spent >= search->allowed || search->quest->watch->stopped ||
           quest_is_settled(search->quest);
}

/* Leaves an open state that is worth expanding on top, if there is one. */
static bool has_open(const Search *search, Heap *heap)
{
    while (heap->count && search->cover.states.at[heap->at[0].id].closed)
        heap_pop(heap);
    return heap->count && heap->at[0].key < quest_cutoff(search->quest);
}

static void expand(Search *search, Heap *heap)
{
    Space *space = search->space;
    search->current = heap_pop(heap).id;
    cover_enter(&search->cover, search->current);
    space->horizon = quest_cutoff(search->quest);
    space->tried = search->cover.comparisons = 0;
    space_successors(space, (Visitor){visit, hold, search});
    search->spent +=
        EFFORT_OF_A_STEP * space->tried + search->cover.comparisons * (10 + space->zone.size);
    /* A successor was lost, so the open states no longer bound anything. */
    if (space->tried >= space->most_tried)
        space->watch->stopped = STOP_LIMIT;
}

static void sweep(Search *search)
{
    if (has_open(search, &search->layers.at[--search->layer])) {
        expand(search, &search->layers.at[search->layer]);
        search->swept++;
    }
    search->plunges = search->swept / 2;
    search->lowest_first = MAX(search->swept, SHORTEST_TURN + search->layers.count / 64);
}

/* Until there is a run, some effort goes to whatever seems nearest the goal. */
static void plunge(Search *search)
{
    size_t layer = 0;
    while (layer < search->layers.count && !has_open(search, &search->layers.at[layer]))
        layer++;
    if (layer < search->layers.count)
        expand(search, &search->layers.at[layer]);
    search->plunges--;
}

static void take_lowest(Search *search)
{
    bool open = has_open(search, &search->open);
    quest_raise(search->quest, open ? search->open.at[0].key : COST_NONE, PROOF_ZONES);
    if (open && !quest_is_settled(search->quest))
        expand(search, &search->open);
    if (--search->lowest_first)
        return;
    search->layer = search->layers.count;
    search->swept = 0;
    search->lowest_first = SHORTEST_TURN;
}

static bool work(void *state, Effort effort)
{
    Search *search = state;
    for (search->allowed += effort; !must_stop(search);) {
        if (search->layer)
            sweep(search);
        else if (search->plunges && search->quest->now.best == COST_NONE)
            plunge(search);
        else
            take_lowest(search);
    }
    watch_status(search->quest->watch, "%zu states", search->estimates.count);
    return true;
}

static void *begin(Quest *quest, const Reduction *reduction)
{
    const Problem *problem = quest->problem;
    const Frame *frame = &problem->frame;
    Bounds *bounds = COPY(Bounds, frame->bounds, frame->net->transitions.count);
    for (TransitionId t = 0; t < frame->net->transitions.count; t++) {
        if (!reduction->usable[t])
            bounds[t] = (Bounds){0};
        if (!reduction->usable[t] || reduction->eager)
            bounds[t].high = TICKS_NEVER;
    }
    Space *space =
        space_new(frame,
                  (SpaceOptions){.kind = SPACE_ZONES,
                                 .bounds = bounds,
                                 .usable = reduction->usable,
                                 .every = quest->steps || goal_counts_firings(problem->goal),
                                 .equal_only = !problem_uses(problem, SHORTCUT_DOMINANCE)},
                  quest->watch);
    Search *search = NEW(Search, 1);
    *search =
        (Search){.quest = quest,
                 .eager = reduction->eager,
                 .space = space,
                 .cover = {.space = space, .timer = TIMER_EARLIEST, .by_depth = quest->steps > 0},
                 .estimator = estimator_new(problem, reduction->usable, quest->watch),
                 .current = NO_ID,
                 .lowest_first = SHORTEST_TURN};
    space->most_tried = MOST_STEPS_OF_A_STATE;
    if (space_start(space, TIMER_EARLIEST))
        add_state(search, (IdSpan){0});
    search->layer = search->layers.count;
    free(bounds);
    return search;
}

static void end(void *state)
{
    Search *search = state;
    EACH (Heap, layer, search->layers)
        free(layer->at);
    free(search->layers.at);
    free(search->open.at);
    free(search->estimates.at);
    cover_free(&search->cover);
    estimator_free(&search->estimator);
    free(search);
}

const Method METHOD_ZONES = {begin, work, end, NULL};
