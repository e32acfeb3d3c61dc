/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Growable arrays and read-only views of them. A zeroed vector is empty; free(v.at) releases it.
 * The macros evaluate their vector more than once, and growing it moves its items. */
#pragma once

#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>

#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t count, room;                                                                        \
    }
#define SPAN(type)                                                                                 \
    struct {                                                                                       \
        const type *at;                                                                            \
        size_t count;                                                                              \
    }

/* Makes room for more than `wanted` items. */
#define RESERVE(vector, wanted)                                                                    \
    ((wanted) >= (vector).room                                                                     \
         ? (void)((vector).room = MAX((size_t)(wanted) + 1, 2 * (vector).room + 4),                \
                  (vector).at = memory_resize((vector).at, (vector).room, sizeof *(vector).at))    \
         : (void)0)
#define PUSH(vector, ...)                                                                          \
    (RESERVE(vector, (vector).count), (vector).at[(vector).count] = (__VA_ARGS__),                 \
     (void)(vector).count++)
#define POP(vector) ((vector).at[--(vector).count])
#define LAST(vector) ((vector).at[(vector).count - 1])
#define BYTES(vector) ((vector).room * sizeof *(vector).at)
#define SORT(vector, compare)                                                                      \
    ((vector).count > 1 ? qsort((vector).at, (vector).count, sizeof *(vector).at, compare)         \
                        : (void)0)
#define REVERSE(type, vector)                                                                      \
    for (size_t low_ = 0, high_ = (vector).count; low_ + 1 < high_--; low_++) {                    \
        type kept_ = (vector).at[low_];                                                            \
        (vector).at[low_] = (vector).at[high_];                                                    \
        (vector).at[high_] = kept_;                                                                \
    }
#define EACH(type, item, vector)                                                                   \
    for (type *item = (vector).at; (vector).count && item < (vector).at + (vector).count; item++)

/* An index into some array. */
typedef uint32_t Id;
#define NO_ID UINT32_MAX

typedef VECTOR(Id) IdList;
typedef SPAN(Id) IdSpan;
#define IDS(list) ((IdSpan){(list).at, (list).count})

static inline bool ids_hold(IdSpan ids, Id wanted)
{
    EACH (const Id, id, ids)
        if (*id == wanted)
            return true;
    return false;
}

static inline int id_compare(const void *a, const void *b)
{
    return ORDER(*(const Id *)a, *(const Id *)b);
}

static inline void ids_sort_unique(IdList *ids)
{
    size_t kept = 0;
    SORT(*ids, id_compare);
    for (size_t i = 0; i < ids->count; i++)
        if (!kept || ids->at[kept - 1] != ids->at[i])
            ids->at[kept++] = ids->at[i];
    ids->count = kept;
}
