/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The clocks of one transition that has several. They run and stop together, so each is kept as
 * its lag behind one common clock. Batches are only ever appended, so that a range undoes a move.
 */
#pragma once

#include "net/net.h"

/* Clocks that started together. */
typedef struct {
    Time lag;
    Tokens count;
    Id since; /* how many moves had been made then */
} ClockBatch;

typedef struct {
    Id first, end;
    Tokens gone;  /* from the first batch */
    Tokens count; /* in all */
} ClockRange;

typedef struct {
    VECTOR(ClockBatch) batches;
    ClockRange live;
} Servers;

static inline size_t servers_batch_count(const Servers *servers)
{
    return servers->live.end - servers->live.first;
}

/* The oldest is number 0. */
ClockBatch servers_batch(const Servers *servers, size_t index);
/* Takes one clock from a batch. */
void servers_use(Servers *servers, size_t index);
void servers_keep_youngest(Servers *servers, Tokens count);
void servers_start(Servers *servers, ClockBatch batch);
void servers_restore(Servers *servers, ClockRange range);
