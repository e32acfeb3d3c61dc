/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Like parts of a net that can change places: identical processes, parts or units of a machine.
 *
 * A swap is an automorphism of order two that keeps the marking and the goal. A search swaps each
 * new state until no swap makes it smaller, and so meets few of the states that are alike. It
 * keeps the swaps that it made, to translate a path back. */
#pragma once

#include "solve/scoreboard.h"

typedef struct {
    Id one, other;
} Pair;

/* The pairs come in an order, and are turned a way, that all swaps among the same parts share. */
typedef struct {
    VECTOR(Pair) pairs[NODE_KINDS];
} Swap;

typedef struct {
    VECTOR(Swap) swaps;
    Store words; /* sequences of swaps */
    IdList word;
} Symmetry;

typedef struct {
    /* Positive if the swap would make the state smaller. */
    int (*compare)(void *state, const Swap *swap);
    void (*apply)(void *state, const Swap *swap);
    void *state;
} Swappable;

Symmetry symmetry_find(const Structure *structure, const bool *usable, Watch *watch);
void symmetry_free(Symmetry *symmetry);
/* Swaps the state, and returns a number for the swaps that it made. */
Id symmetry_reduce(Symmetry *symmetry, Swappable state);
/* Turns a path through swapped states into a real one. There is a word for the state before each
 * step, the last one first. */
void symmetry_translate(const Symmetry *symmetry, const Net *net, IdSpan words, Schedule *steps);

int swap_compare_marking(const Swap *swap, const Tokens *marking);
/* Of an array with an entry for each node of that kind. */
void swap_entries(const Swap *swap, NodeKind kind, void *array, size_t entry_bytes);
