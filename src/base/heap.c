/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/heap.h"

static bool precedes(HeapItem a, HeapItem b)
{
    if (a.key != b.key)
        return a.key < b.key;
    return a.tie != b.tie ? a.tie < b.tie : a.id > b.id;
}

void heap_push(Heap *heap, HeapItem item)
{
    size_t hole = heap->count;
    PUSH(*heap, item);
    for (; hole > 0 && precedes(item, heap->at[(hole - 1) / 2]); hole = (hole - 1) / 2)
        heap->at[hole] = heap->at[(hole - 1) / 2];
    heap->at[hole] = item;
}

HeapItem heap_pop(Heap *heap)
{
    HeapItem first = heap->at[0], moved = POP(*heap);
    size_t hole = 0;
    for (size_t child = 1; child < heap->count; hole = child, child = 2 * hole + 1) {
        if (child + 1 < heap->count && precedes(heap->at[child + 1], heap->at[child]))
            child++;
        if (!precedes(heap->at[child], moved))
            break;
        heap->at[hole] = heap->at[child];
    }
    heap->at[hole] = moved;
    return first;
}
