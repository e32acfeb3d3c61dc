/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A growing UTF-8 string. A zeroed Text is empty. Errors travel upward in one, as a sentence that
 * names the place, the cause and the remedy. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* The arguments for "%zu thing%s". */
#define PLURAL(count) (count), (count) == 1 ? "" : "s"

typedef struct {
    char *chars;
    size_t length, room;
} Text;

void text_add(Text *text, const char *string);
void text_add_bytes(Text *text, const char *bytes, size_t length);
void text_add_char(Text *text, char byte);
void text_repeat(Text *text, const char *string, int times);
void text_printf(Text *text, const char *format, ...) PRINTF(2, 3);
void text_vprintf(Text *text, const char *format, va_list arguments) PRINTF(2, 0);

/* Adds what goes before item `index` of `count` in a list such as "a, b and c". */
void text_separate(Text *text, size_t index, size_t count, const char *conjunction);

/* Puts other bytes in place of so many. */
void text_splice(Text *text, size_t at, size_t replaced, const char *bytes, size_t length);
void text_cut(Text *text, size_t length);
void text_set(Text *text, const char *string);
void text_free(Text *text);

/* Valid until the text changes. */
static inline const char *text_string(const Text *text)
{
    return text->chars ? text->chars : "";
}

/* Appends a message to an error, and is false. */
#define FAIL(error, ...) (text_printf(error, __VA_ARGS__), failed())

static inline bool failed(void)
{
    return false;
}

/* How many of the first `most` bytes are the same. */
size_t common_prefix(const char *a, const char *b, size_t most);

bool string_is(const char *a, const char *b);
bool string_starts(const char *string, const char *prefix);

/* True of NULL too. */
bool string_is_blank(const char *string);
/* Ignores case, as file extensions do. */
bool string_ends(const char *string, const char *suffix);

size_t line_count(const char *text);

/* The start of a line, counted from 0; the end of the text if there is no such line. */
const char *line_at(const char *text, size_t index);
/* The kind of line end that the text uses. */
const char *text_line_end(const char *text);

/* The bytes of the LF, CRLF or CR that stands here; 0 at the end of the text. */
size_t line_end_length(const char *end);
/* Adds the lines as one, with this between them. */
void text_join_lines(Text *text, const char *lines, const char *between);

/* Whether the byte is within a character of UTF-8, and not its first. */
static inline bool byte_continues(char byte)
{
    return (byte & 0xc0) == 0x80;
}
