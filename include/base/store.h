/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A set of byte strings, numbered from 0 in order of arrival. It holds names as well as packed
 * states. Strings never move, and each is followed by a NUL. A zeroed Store is empty. */
#pragma once

#include "base/vector.h"

typedef struct {
    Arena arena;
    VECTOR(struct StoreEntry *) entries;
    struct StoreSlot *slots;
    size_t slot_count;
} Store;

/* The string's id, which equals the previous store_count() if it is new. */
Id store_add(Store *store, const void *bytes, size_t length);

/* NO_ID if the string is absent. */
Id store_find(const Store *store, const void *bytes, size_t length);

const char *store_get(const Store *store, Id id);
size_t store_length(const Store *store, Id id);
size_t store_bytes(const Store *store);
void store_free(Store *store);

static inline size_t store_count(const Store *store)
{
    return store->entries.count;
}

/* Variable-length numbers for packing states. Each takes at most PACKED_NUMBER_MAX bytes. */
enum { PACKED_NUMBER_MAX = 10 };

static inline char *pack_number(char *out, uint64_t number)
{
    for (; number >= 128; number >>= 7)
        *out++ = (char)(number | 128);
    *out++ = (char)number;
    return out;
}

static inline uint64_t unpack_number(const char **in)
{
    uint64_t number = 0;
    for (int shift = 0;; shift += 7) {
        unsigned char byte = (unsigned char)*(*in)++;
        number |= (uint64_t)(byte & 127) << shift;
        if (byte < 128)
            return number;
    }
}
