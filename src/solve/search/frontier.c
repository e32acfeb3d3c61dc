/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/frontier.h"

#include <stdlib.h>

enum { SHORTEST_TURN = 32, MOST_LAYERS = 100000 };

void frontier_add(Frontier *frontier, Estimate estimate)
{
    Id id = (Id)frontier->estimates.count;
    size_t layer = (size_t)MIN(estimate.distance, (int64_t)MOST_LAYERS);
    PUSH(frontier->estimates, estimate.cost);
    while (layer >= frontier->layers.count)
        PUSH(frontier->layers, (Heap){0});
    heap_push(&frontier->open, (HeapItem){estimate.cost, estimate.distance, id});
    heap_push(&frontier->layers.at[layer], (HeapItem){estimate.cost, estimate.lateness, id});
    if (!id)
        frontier->layer = frontier->layers.count;
}

/* Leaves an open state that is worth expanding on top, if there is one. */
static bool has_open(const Frontier *frontier, Heap *heap)
{
    while (heap->count && frontier->is_closed(frontier->context, heap->at[0].id))
        heap_pop(heap);
    return heap->count && heap->at[0].key < scoreboard_cutoff(frontier->scores);
}

static void expand(const Frontier *frontier, Heap *heap)
{
    frontier->expand(frontier->context, heap_pop(heap).id);
}

static void sweep(Frontier *frontier)
{
    if (has_open(frontier, &frontier->layers.at[--frontier->layer])) {
        expand(frontier, &frontier->layers.at[frontier->layer]);
        frontier->swept++;
    }
    frontier->plunges = frontier->swept / 2;
    frontier->lowest_first = MAX(frontier->swept, SHORTEST_TURN + frontier->layers.count / 64);
}

/* Until there is a run, some effort goes to whatever seems nearest the goal. */
static void plunge(Frontier *frontier)
{
    size_t layer = 0;
    while (layer < frontier->layers.count && !has_open(frontier, &frontier->layers.at[layer]))
        layer++;
    if (layer < frontier->layers.count)
        expand(frontier, &frontier->layers.at[layer]);
    frontier->plunges--;
}

static void take_lowest(Frontier *frontier)
{
    bool open = has_open(frontier, &frontier->open);
    scoreboard_raise(frontier->scores, open ? frontier->open.at[0].key : COST_NONE,
                     frontier->proof);
    if (open && !scoreboard_is_settled(frontier->scores))
        expand(frontier, &frontier->open);
    if (frontier->lowest_first && --frontier->lowest_first)
        return;
    frontier->layer = frontier->layers.count;
    frontier->swept = 0;
}

void frontier_advance(Frontier *frontier)
{
    if (frontier->layer)
        sweep(frontier);
    else if (frontier->plunges && frontier->scores->now.best == COST_NONE)
        plunge(frontier);
    else
        take_lowest(frontier);
}

size_t frontier_bytes(const Frontier *frontier)
{
    return BYTES(frontier->estimates) + 3 * BYTES(frontier->open);
}

void frontier_free(Frontier *frontier)
{
    EACH (Heap, layer, frontier->layers)
        free(layer->at);
    free(frontier->layers.at);
    free(frontier->open.at);
    free(frontier->estimates.at);
}
