/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Allocation that succeeds or ends the process.
 *
 * When memory runs out these call exit() with errno set to ENOMEM, so that the program's exit
 * handler can restore the terminal and rescue unsaved work. Jobs that grow without bound stay
 * inside their Watch's allowance and do not get that far. */
#pragma once

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)memory_zeroed((count), sizeof(type)))
#define COPY(type, from, count) ((type *)memory_copy((from), (count), sizeof(type)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MAX(low, MIN(value, high))
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

_Noreturn void memory_exhausted(void);
void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_copy(const void *from, size_t count, size_t size) __attribute__((returns_nonnull));
char *memory_string(const char *string) __attribute__((returns_nonnull));

/* Many small blocks that are freed together. A zeroed Arena is empty. */
typedef struct {
    struct ArenaChunk *chunk;
    size_t used, room, total;
} Arena;

/* The block is aligned for 64-bit integers and is not cleared. */
void *arena_take(Arena *arena, size_t size);
char *arena_string(Arena *arena, const char *chars, size_t length);
void arena_free(Arena *arena);
