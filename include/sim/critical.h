/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The chain of firings that sets a run's duration: each waits for the one before it. */
#pragma once

#include "sim/sim.h"

typedef struct {
    size_t step, firing; /* indexes into the run's steps and its `fired` */
    Time enabled;
    Time share; /* of the duration, since the link before it */
    bool tight; /* it fired as soon as its lower bound allowed */
} ChainLink;

typedef VECTOR(ChainLink) Chain;

/* For the simulator's past moves, first link first. The caller frees it. */
Chain critical_chain(const Sim *sim);
