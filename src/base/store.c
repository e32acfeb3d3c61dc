/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/store.h"

#include "base/random.h"

struct StoreEntry {
    uint32_t length;
    char bytes[];
};

struct StoreSlot {
    uint32_t hash;
    Id number; /* the id plus one; 0 in a free slot */
};

static uint32_t hash_bytes(const char *bytes, size_t length)
{
    uint64_t hash = length, word = 0;
    for (; length >= 8; bytes += 8, length -= 8) {
        memcpy(&word, bytes, 8);
        hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | (unsigned char)*bytes++;
    return (uint32_t)random_mix(hash ^ word);
}

static struct StoreSlot *locate(const Store *store, const void *bytes, size_t length, uint32_t hash)
{
    for (size_t i = hash;; i++) {
        struct StoreSlot *slot = &store->slots[i & (store->slot_count - 1)];
        if (!slot->number)
            return slot;
        if (slot->hash != hash)
            continue;
        const struct StoreEntry *entry = store->entries.at[slot->number - 1];
        if (entry->length == length && memcmp(entry->bytes, bytes, length) == 0)
            return slot;
    }
}

static void grow(Store *store)
{
    size_t count = MAX(2 * store->slot_count, (size_t)16);
    struct StoreSlot *slots = NEW(struct StoreSlot, count);
    for (size_t old = 0; old < store->slot_count; old++) {
        if (!store->slots[old].number)
            continue;
        size_t i = store->slots[old].hash;
        while (slots[i & (count - 1)].number)
            i++;
        slots[i & (count - 1)] = store->slots[old];
    }
    free(store->slots);
    store->slots = slots;
    store->slot_count = count;
}

Id store_add(Store *store, const void *bytes, size_t length)
{
    if (3 * store->entries.count >= 2 * store->slot_count)
        grow(store);
    uint32_t hash = hash_bytes(bytes, length);
    struct StoreSlot *slot = locate(store, bytes, length, hash);
    if (!slot->number) {
        struct StoreEntry *entry = arena_take(&store->arena, sizeof *entry + length + 1);
        entry->length = (uint32_t)length;
        memcpy(entry->bytes, bytes, length);
        entry->bytes[length] = '\0';
        PUSH(store->entries, entry);
        *slot = (struct StoreSlot){hash, (Id)store->entries.count};
    }
    return slot->number - 1;
}

Id store_find(const Store *store, const void *bytes, size_t length)
{
    if (!store->slots)
        return NO_ID;
    return locate(store, bytes, length, hash_bytes(bytes, length))->number - 1;
}

const char *store_get(const Store *store, Id id)
{
    return store->entries.at[id]->bytes;
}

size_t store_length(const Store *store, Id id)
{
    return store->entries.at[id]->length;
}

size_t store_bytes(const Store *store)
{
    /* Growing briefly holds the old table and one twice its size. */
    return store->arena.total + BYTES(store->entries) +
           3 * store->slot_count * sizeof *store->slots;
}

void store_free(Store *store)
{
    arena_free(&store->arena);
    free(store->entries.at);
    free(store->slots);
    *store = (Store){0};
}
