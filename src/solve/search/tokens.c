/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/tokens.h"

#include <stdlib.h>
#include <string.h>

#include "solve/search/dated.h"
#include "solve/search/frontier.h"
#include "space/markings.h"

enum { LARGEST_NET = 3000, EFFORT_OF_A_STATE = 150, UNITS_OF_EFFORT = 3 /* its own are smaller */ };

typedef struct {
    const Cost *dates;
    Id marking, parent, step, word;

    bool closed;
} State;

enum { SUMS = 6, MOST_WINNERS = 16 };

/* A state that none covers. Sums of its dates settle most comparisons without a look at the dates.
 */
typedef struct {
    float sums[SUMS];
    Id state;
} Leader;
typedef VECTOR(Leader) Leaders;

typedef struct {
    Scoreboard *scores;
    DatedMarking dated;
    Symmetry symmetry;
    Frontier frontier;
    Markings markings;
    VECTOR(State) states;
    VECTOR(Leaders) leaders; /* for each marking */
    Arena kept;
    Dates packed;
    Tokens *marking; /* of the state being expanded */
    Effort allowed;
    const Cost *start;
} Search;

static bool is_no_later(const Cost *one, const Cost *other, size_t count, Effort *spent)
{
    size_t i = 0;
    while (i < count && one[i] <= other[i])
        i++;
    *spent += 6 + i;
    return i == count;
}

static const Cost *keep_packed(Search *search)
{
    size_t bytes = search->packed.count * sizeof(Cost);
    return memcpy(arena_take(&search->kept, bytes), search->packed.at, bytes);
}

/* The rival of a decided rivalry to which no other need be tried, or NO_ID. */
static TransitionId find_winner(Search *search)
{
    const IdList *rivals = search->symmetry.swaps.count ? dated_rivalry(&search->dated) : NULL;
    TransitionId winner = NO_ID;
    for (size_t i = 0; rivals && i < rivals->count; i++) {
        if (dated_has_better_twin(&search->dated, &search->symmetry, rivals, rivals->at[i]))
            continue;
        if (winner != NO_ID)
            return NO_ID;
        winner = rivals->at[i];
    }
    return winner;
}

/* As dated_fire(), and winners follow in the same step, so that they take no state of their own. */
static bool advance(Search *search, TransitionId transition, bool ahead, Schedule *log)
{
    bool fits = dated_fire(&search->dated, transition, ahead, log);
    for (int won = 0; fits && won < MOST_WINNERS && (transition = find_winner(search)) != NO_ID;
         won++) {
        fits = dated_fire(&search->dated, transition, true, log);
        if (log)
            log->steps.count--;
    }
    return fits;
}

/* Makes the moves of the path again, to learn the forced firings. */
static void offer_path(Search *search, Id parent, TransitionId last)
{
    DatedMarking *dated = &search->dated;
    const Frame *frame = &search->scores->structure->frame;
    Cost promised = dated->latest;
    IdList path = {0}, words = {0};
    Schedule steps = {0}, singly = {0};
    for (Id id = parent; id != NO_ID; id = search->states.at[id].parent) {
        PUSH(path, id);
        PUSH(words, search->states.at[id].word);
    }
    PUSH(words, 0);
    memcpy(dated->marking, frame->marking, frame->net->places.count * sizeof *dated->marking);
    dated_unpack(dated, search->start);
    advance(search, NO_ID, false, &steps);
    for (size_t i = path.count; i-- > 0;) {
        const State *state = &search->states.at[path.at[i]];
        markings_get(&search->markings, state->marking, dated->marking, frame->net->places.count);
        dated_unpack(dated, state->dates);
        advance(search, i ? search->states.at[path.at[i - 1]].step : last, dated_rivalry(dated),
                &steps);
    }
    symmetry_translate(&search->symmetry, frame->net, IDS(words), &steps);
    EACH (const Id, t, steps.fired)
        schedule_add(&singly, TIME_ZERO, (IdSpan){t, 1});
    /* A run whose dates are too fine to count must not pass for no run. */
    if (scoreboard_offer_order(search->scores, &singly) > promised)
        search->scores->watch->stopped = STOP_LIMIT;
    schedule_free(&steps);
    schedule_free(&singly);
    free(path.at);
    free(words.at);
}

/* Rounding keeps the order of sums, so it can hide a difference but never invent one. */
static Leader sum_up(const Search *search)
{
    Leader leader = {.state = (Id)search->states.count};
    for (size_t first = 0; first < SUMS; first++) {
        double sum = 0;
        for (size_t i = first; i < search->packed.count; i += SUMS)
            sum += (double)search->packed.at[i];
        leader.sums[first] = (float)sum;
    }
    return leader;
}

/* Unless one of them covers the packed state, adds it, and closes those that it covers. */
static bool takes_lead(Search *search, Leaders *leaders)
{
    Leader own = sum_up(search);
    const Dates *packed = &search->packed;
    Effort *spent = &search->dated.spent;
    for (size_t i = leaders->count; i-- > 0;) {
        const Leader *other = &leaders->at[i];
        bool earlier = true, later = true;
        for (size_t k = 0; k < SUMS; k++) {
            earlier &= other->sums[k] <= own.sums[k];
            later &= other->sums[k] >= own.sums[k];
        }
        *spent += 2;
        if (earlier &&
            is_no_later(search->states.at[other->state].dates, packed->at, packed->count, spent))
            return false;
        if (later &&
            is_no_later(packed->at, search->states.at[other->state].dates, packed->count, spent)) {
            search->states.at[other->state].closed = true;
            leaders->at[i] = LAST(*leaders);
            leaders->count--;
        }
    }
    PUSH(*leaders, own);
    return true;
}

static void add_state(Search *search, State state)
{
    DatedMarking *dated = &search->dated;
    Estimate estimate = dated_estimate(dated, scoreboard_cutoff(search->scores));
    estimate.cost =
        MAX(estimate.cost, state.parent == NO_ID ? 0 : search->frontier.estimates.at[state.parent]);
    if (estimate.cost >= scoreboard_cutoff(search->scores))
        return;
    state.word = symmetry_reduce(&search->symmetry, dated_swappable(dated));
    state.marking = markings_add(&search->markings, dated->marking, dated->net->places.count);
    dated->spent += EFFORT_OF_A_STATE;
    if (state.marking >= search->leaders.count)
        PUSH(search->leaders, (Leaders){0});
    dated_pack(dated, &search->packed);
    if (!takes_lead(search, &search->leaders.at[state.marking]))
        return;
    state.dates = keep_packed(search);
    PUSH(search->states, state);
    frontier_add(&search->frontier, estimate);
}

static void follow(Search *search, Id parent, TransitionId transition, bool ahead)
{
    DatedMarking *dated = &search->dated;
    if (!advance(search, transition, ahead, NULL))
        search->scores->watch->stopped = STOP_LIMIT;
    else if (!rule_goal_holds(dated->net, search->scores->structure->goal, dated->marking,
                              (IdSpan){0}))
        add_state(search, (State){.parent = parent, .step = transition});
    else if (dated->latest < scoreboard_cutoff(search->scores))
        offer_path(search, parent, transition);
}

static void expand(void *context, Id id)
{
    Search *search = context;
    DatedMarking *dated = &search->dated;
    size_t places = dated->net->places.count;
    search->states.at[id].closed = true;
    markings_get(&search->markings, search->states.at[id].marking, search->marking, places);
    dated->spent += EFFORT_OF_A_STATE + 2 * dated->chosen.count;
    memcpy(dated->marking, search->marking, places * sizeof *dated->marking);
    dated_unpack(dated, search->states.at[id].dates);
    const IdList *rivals = dated_rivalry(dated);
    EACH (const Id, t, *(rivals ? rivals : &dated->chosen)) {
        if (!rule_enabled(dated->net, *t, search->marking))
            continue;
        memcpy(dated->marking, search->marking, places * sizeof *dated->marking);
        dated_unpack(dated, search->states.at[id].dates);
        if (!rivals || !dated_has_better_twin(dated, &search->symmetry, rivals, *t))
            follow(search, id, *t, rivals);
    }
    watch_stops_holding(search->scores->watch, search->kept.total + 2 * BYTES(search->states) +
                                                   BYTES(search->leaders) +
                                                   store_bytes(&search->markings.store) +
                                                   frontier_bytes(&search->frontier));
}

static bool is_closed(const void *context, Id state)
{
    return ((const Search *)context)->states.at[state].closed;
}

static bool work(void *state, Effort effort)
{
    Search *search = state;
    for (search->allowed += UNITS_OF_EFFORT * effort; search->dated.spent < search->allowed &&
                                                      !search->scores->watch->stopped &&
                                                      !scoreboard_is_settled(search->scores);)
        frontier_advance(&search->frontier);
    watch_status(search->scores->watch, "%zu states", search->states.count);
    return true;
}

static void end(void *state)
{
    Search *search = state;
    dated_free(&search->dated);
    symmetry_free(&search->symmetry);
    frontier_free(&search->frontier);
    markings_free(&search->markings);
    arena_free(&search->kept);
    free(search->states.at);
    EACH (Leaders, leaders, search->leaders)
        free(leaders->at);
    free(search->leaders.at);
    free(search->packed.at);
    free(search->marking);
    free(search);
}

static void *begin(Scoreboard *scores, const Reduction *reduction)
{
    const Structure *structure = scores->structure;
    const Net *net = structure->frame.net;
    if (!reduction->eager || !structure_uses(structure, SHORTCUT_TOKENS) ||
        !(net->features & FEATURE_TIME) || net_node_count(net) > LARGEST_NET)
        return NULL;
    Search *search = NEW(Search, 1);
    *search = (Search){.scores = scores,
                       .frontier = {scores, PROOF_TOKENS, is_closed, expand, .context = search},
                       .marking = NEW(Tokens, net->places.count)};
    if (!dated_new(&search->dated, structure, reduction->usable, scores->watch)) {
        end(search);
        return NULL;
    }
    search->symmetry = symmetry_find(structure, reduction->usable, scores->watch);
    dated_pack(&search->dated, &search->packed);
    search->start = keep_packed(search);
    follow(search, NO_ID, NO_ID, false);
    return search;
}

/* While its bound is the best, it may well be the one to finish. */
static unsigned share(const void *state)
{
    const Search *search = state;
    bool holds_bound =
        search->frontier.open.count && search->frontier.open.at[0].key >= search->scores->now.bound;
    return search->scores->now.obstacle ||
                   (holds_bound && search->scores->now.proof == PROOF_TOKENS)
               ? FULL_SHARE
               : 1;
}

const Method METHOD_TOKENS = {
    .begin = begin, .work = work, .end = end, .share = share, .wait = 40000000};
