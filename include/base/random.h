/* SPDX-License-Identifier: GPL-3.0-or-later */
/* SplitMix64: a seed gives the same numbers on every platform. */
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

/* A number from 0 to limit - 1. */
static inline uint64_t random_below(Random *random, uint64_t limit)
{
    random->state += UINT64_C(0x9e3779b97f4a7c15);
    return limit ? random_mix(random->state) % limit : 0;
}
