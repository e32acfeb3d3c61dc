/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A query while it is being solved: the best run and bound that any engine has so far. */
#pragma once

#include "solve/query.h"
#include "solve/structure.h"

typedef enum {
    PROOF_NONE,
    PROOF_STRUCTURE,
    PROOF_EQUATION,
    PROOF_SCHEDULER,
    PROOF_ZONES,
    PROOF_PROGRAM,
    PROOF_TOKENS,
    PROOF_STATES,
    PROOF_LANDMARKS
} Proof;

/* What keeps a net from task scheduling, which is the fast path. */
typedef enum {
    OBSTACLE_NONE,
    OBSTACLE_STEPS,
    OBSTACLE_STOPWATCH,
    OBSTACLE_RESET,
    OBSTACLE_REPEATS,
    OBSTACLE_SIZE,
    OBSTACLE_UNREAL
} Obstacle;

/* Plain data, so that it can cross a pipe. */
typedef struct {
    Cost best;     /* of the best run; COST_NONE if there is none */
    Cost bound;    /* no run within the limits costs less; COST_NONE if there is no such run */
    bool absolute; /* there is no run even without the limits */
    Proof proof;   /* what gave the bound */
    Engine engine;
    size_t horizon;       /* while K is being raised: the K being tried */
    size_t columns, rows; /* of the last integer program */
    size_t within;        /* while K is being raised: no run of this many steps is faster */
    Id held_back; /* 0, or one more than a transition that the safe rule held back in the search */
    Cost best_if_unsafe; /* of a better run without that rule; COST_NONE if none is known */
    Obstacle obstacle;
    TransitionId repeating; /* with OBSTACLE_REPEATS */
    bool sliced; /* the obstacle is in no part that matters, and the rest is being scheduled */
    bool hinted; /* the search gave the integer program a run or a bound */
} Standings;

typedef struct Scoreboard {
    Structure *structure;
    size_t steps; /* 0 for any number */
    Cost ceiling; /* a run must cost less; COST_NONE without `by` */
    Standings now;
    Schedule run; /* the best */
    Text reason;  /* for the user: why there is no run, or no proof */
    Watch *watch;
    /* Optional: called when the standings change. */
    void (*publish)(struct Scoreboard *scores, bool new_run);
    void *context;
} Scoreboard;

Scoreboard scoreboard_new(Structure *structure, size_t steps, Cost ceiling, Watch *watch);
void scoreboard_free(Scoreboard *scores);

/* Tells whoever listens that the standings have changed. */
void scoreboard_publish(Scoreboard *scores, bool new_run);

/* Only runs that cost less than this are of interest. */
Cost scoreboard_cutoff(const Scoreboard *scores);

/* Whether the bound has met the cutoff, or there is a run where any will do. */
bool scoreboard_is_settled(const Scoreboard *scores);
/* Whether it is settled, or its watch stops it. */
bool scoreboard_is_over(Scoreboard *scores);

/* Gives the steps their earliest dates, tidies them, and keeps them if they are the best run within
 * the limits. Returns their cost, or COST_NONE if they are no run to the goal. */
Cost scoreboard_offer(Scoreboard *scores, const Schedule *steps);

/* The same, for those firings in their own order and in the one that firing each at once gives. */
Cost scoreboard_offer_order(Scoreboard *scores, const Schedule *steps);
/* Takes the run and the bound of a scoreboard for the same query, with the same limit on steps.
 * True if either is better. */
bool scoreboard_learn_from(Scoreboard *scores, const Scoreboard *other);
/* Tidies the best run once more, with the care that would be too slow for every run offered. */
void scoreboard_polish(Scoreboard *scores);

/* Records that no run within the limits costs less than the smaller of this and the cutoff. */
void scoreboard_raise(Scoreboard *scores, Cost bound, Proof proof);

/* Records that there is no run at all, with or without the limits. */
void scoreboard_refute(Scoreboard *scores, Proof proof);
