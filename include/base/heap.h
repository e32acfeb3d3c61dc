/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A priority queue of ids: the smallest key comes first, then the smallest tie, then the highest
 * id. A zeroed Heap is empty; free(heap.at) releases it. */
#pragma once

#include "base/vector.h"

typedef struct {
    int64_t key, tie;
    Id id;
} HeapItem;

typedef VECTOR(HeapItem) Heap;

void heap_push(Heap *heap, HeapItem item);
HeapItem heap_pop(Heap *heap);
