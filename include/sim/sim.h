/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The simulator: a state with exact clocks, and the run that led to it.
 *
 * A move is a wait, or a wait and then a step. Without the safe rule, the members of a move fire
 * one after another. A move costs time in proportion to the arcs it touches, and is undone from a
 * journal. Moves that were taken back remain the run's future until a different one is made. */
#pragma once

#include "base/watch.h"
#include "sim/rule.h"
#include "sim/schedule.h"
#include "sim/servers.h"

typedef enum { CLOCK_OFF, CLOCK_RUNNING, CLOCK_FROZEN } ClockState;

typedef struct {
    Time mark; /* running: the date at which it read 0; frozen: what it reads */
    ClockState state;
    Id since; /* how many moves had been made when the transition became enabled */
} Clock;

/* Tokens that came into a place together. The oldest leave first. */
typedef struct {
    Time date;
    Tokens count;
} Arrival;

typedef VECTOR(Arrival) Arrivals;

typedef struct {
    Net *net;
    Rules rules;
    Time now;
    Tokens *marking;
    Clock *clocks;        /* with many servers, the common clock of each transition */
    Servers *servers;     /* NULL with one */
    Schedule run;         /* past and future */
    size_t cursor;        /* the number of moves that are past */
    IdList enabled_since; /* for each past firing in run.fired, its clock's `since` */

    Arrivals *arrivals;
    TransitionId *urgent; /* a tournament tree over the deadlines */
    uint64_t *enabled;    /* a bit for each transition */
    int64_t denominator;  /* common to the bounds and to all dates so far */
    VECTOR(struct Undo) journal;
    VECTOR(struct Checkpoint) checkpoints;
    Stepper stepper;
    Superiors superiors;
} Sim;

/* Starts at the initial state, and holds the net. */
Sim *sim_new(Net *net, Rules rules);
/* Another simulator that has made the same past moves. */
Sim *sim_copy(const Sim *sim);

void sim_free(Sim *sim);

/* Whether the date, beside the net's bounds and the run's dates, is within the limits. */
bool sim_can_count(const Sim *sim, Time date);

/* Waits until the date and fires the members, if there are any. A refused move changes nothing. */
bool sim_move(Sim *sim, Time date, IdSpan members, Refusal *refusal);

/* Waits until the date, and sets the place's tokens. The oldest leave, or new ones come. */
bool sim_intervene(Sim *sim, Time date, PlaceId place, Tokens tokens, Refusal *refusal);

/* Makes one of these moves, of whichever kind it is. */
bool sim_play_step(Sim *sim, const Schedule *moves, size_t step, Refusal *refusal);

/* Whether sim_move() would succeed. The state is the same afterwards. */
bool sim_allows(Sim *sim, Time date, IdSpan members, Refusal *refusal);

/* Moves the cursor along the run. */
void sim_goto(Sim *sim, size_t cursor);

/* The same, but only as far as the watch allows. False if it stops short. */
bool sim_travel(Sim *sim, size_t cursor, Watch *watch);
/* Makes the moves in turn, up to the first that is refused. Returns how many were made. */
size_t sim_play(Sim *sim, const Schedule *moves, Refusal *refusal);
/* The same, or up to where the watch stops it. */
size_t sim_play_watched(Sim *sim, const Schedule *moves, Refusal *refusal, Watch *watch);

/* The first date at which the members' windows are all open, past those of superiors that expire.
 * Behind an open bound there is no first date, and this is one shortly after the bound. */
Time sim_first_chance(Sim *sim, IdSpan members);

/* Whether the present state is in the goal. No state is in one that is not set. */
bool sim_meets(const Sim *sim, const Goal *goal);
/* The clock of an enabled transition. Of several, it is the oldest that has not expired, which a
 * firing would use, or else the youngest. */
Time sim_clock(const Sim *sim, TransitionId transition);
/* The dates at which that clock, if it keeps running, lies in its interval. */
Interval sim_window(const Sim *sim, TransitionId transition);

/* Clocks of one transition that read the same. */
typedef struct {
    Time reading;
    Interval window;
    Tokens count;
} ClockGroup;

/* A transition that is not enabled has none. The oldest is number 0. */
size_t sim_group_count(const Sim *sim, TransitionId transition);
ClockGroup sim_group(const Sim *sim, TransitionId transition, size_t index);

/* Under strong semantics, the transition whose deadline comes first; otherwise NO_ID. */
TransitionId sim_most_urgent(const Sim *sim);

/* The first enabled transition from this id on, or NO_ID. */
TransitionId sim_next_enabled(const Sim *sim, TransitionId from);

/* The tokens in a place, youngest first. Start with `*batch` at 0 and `*left` at the marking; false
 * when none are left. */
bool sim_next_tokens(const Sim *sim, PlaceId place, size_t *batch, Tokens *left, Arrival *tokens);

/* Whether the last move touched the node; if so, what a place held before it. */
bool sim_just_changed(const Sim *sim, Node node, Tokens *before);

/* The date after this many moves. */
Time sim_date_at(const Sim *sim, size_t cursor);

size_t sim_bytes(const Sim *sim);
