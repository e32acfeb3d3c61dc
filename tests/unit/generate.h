/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Random nets for the property tests. */
#pragma once

#include "base/random.h"
#include "base/text.h"
#include "reference.h"

typedef enum {
    WITH_STRONG = 1 << 0,
    WITH_UNSAFE = 1 << 1, /* the safe rule off, weights and many tokens */
    WITH_TESTS = 1 << 2,  /* read, inhibitor and reset arcs */
    WITH_OPEN = 1 << 3,
    WITH_ALL = (1 << 4) - 1,
} Allowance;

/* Each may use what is allowed, and sets a goal that is often reachable. */
typedef void Generator(RefNet *net, Random *random, unsigned allowed);

/* Arcs anywhere. */
Generator generate_tangle;

/* State machines that synchronise, and so stay safe. */
Generator generate_machines;

/* Tokens that flow one way, past places that anyone may take from or fill. */
Generator generate_flow;

/* Jobs on machines, in the many styles in which people model them. */
Generator generate_shop;
/* Two or three copies of one process, around places that they share. */
Generator generate_twins;
/* Lots on routes that fork and merge, through machines of one or two units. */
Generator generate_cell;
/* Stages with like units, each of which has its own places. */
Generator generate_units;
/* Jobs that need a machine in some state, with moves among the states, and perhaps rework. */
Generator generate_setups;
/* A shop under strong semantics, in which tokens spoil if they wait. */
Generator generate_lags;
/* A shop with watchdogs that run from the start, and that the goal may forbid to fire. */
Generator generate_alarms;

/* Processes that can go back as well as on, and that touch a few shared places on the way. */
Generator generate_loops;
/* The same, where the first process gets its tokens from a source. */
Generator generate_sources;
/* Every bound is multiplied by times/per. */
void generated_text(const RefNet *net, long times, long per, Text *out);
void generated_goal(const RefNet *net, Text *out);
bool generated_is_open(const RefNet *net);

/* How many cases to run: `usual`, times the environment's FIRESTEP_EFFORT. */
unsigned generated_cases(unsigned usual);
