/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/memory.h"

#include <errno.h>
#include <stdint.h>

#include "base/portable.h"

struct ArenaChunk {
    struct ArenaChunk *previous;
    int64_t words[];
};

enum { SMALLEST_CHUNK = 4096, LARGEST_CHUNK = 4 << 20 };

void memory_exhausted(void)
{
    errno = ENOMEM;
    exit(EXIT_FAILURE);
}

void *memory_zeroed(size_t count, size_t size)
{
    void *block = calloc(count ? count : 1, size);
    if (!block)
        memory_exhausted();
    return block;
}

void *memory_resize(void *block, size_t count, size_t size)
{
    block = portable_resize(block, count ? count : 1, size);
    if (!block)
        memory_exhausted();
    return block;
}

void *memory_copy(const void *from, size_t count, size_t size)
{
    void *block = memory_resize(NULL, count, size);
    return count ? memcpy(block, from, count * size) : block;
}

char *memory_string(const char *string)
{
    return memory_copy(string, strlen(string) + 1, 1);
}

void *arena_take(Arena *arena, size_t size)
{
    size = (size + 7) & ~(size_t)7;
    if (!arena->chunk || arena->used + size > arena->room) {
        size_t room = MAX(size, CLAMP(arena->total, (size_t)SMALLEST_CHUNK, (size_t)LARGEST_CHUNK));
        struct ArenaChunk *chunk = memory_resize(NULL, 1, sizeof *chunk + room);
        chunk->previous = arena->chunk;
        *arena = (Arena){chunk, 0, room, arena->total + room};
    }
    void *block = (char *)arena->chunk->words + arena->used;
    arena->used += size;
    return block;
}

char *arena_string(Arena *arena, const char *chars, size_t length)
{
    char *copy = arena_take(arena, length + 1);
    memcpy(copy, chars, length);
    copy[length] = '\0';
    return copy;
}

void arena_free(Arena *arena)
{
    while (arena->chunk) {
        struct ArenaChunk *previous = arena->chunk->previous;
        free(arena->chunk);
        arena->chunk = previous;
    }
    *arena = (Arena){0};
}
