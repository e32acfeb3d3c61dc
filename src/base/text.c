/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/text.h"

#include "base/memory.h"

#include <stdio.h>
#include <strings.h>

static void make_room(Text *text, size_t extra)
{
    if (text->chars && text->length + extra < text->room)
        return;
    text->room = MAX(text->length + extra + 1, 2 * text->room + 64);
    text->chars = memory_resize(text->chars, text->room, 1);
}

void text_add_bytes(Text *text, const char *bytes, size_t length)
{
    make_room(text, length);
    if (length)
        memcpy(text->chars + text->length, bytes, length);
    text->length += length;
    text->chars[text->length] = '\0';
}

void text_add(Text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

void text_add_char(Text *text, char byte)
{
    text_add_bytes(text, &byte, 1);
}

void text_repeat(Text *text, const char *string, int times)
{
    for (int i = 0; i < times; i++)
        text_add(text, string);
}

void text_vprintf(Text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    make_room(text, 0);
    int length =
        vsnprintf(text->chars + text->length, text->room - text->length, format, arguments);
    if (length < 0)
        memory_exhausted();
    if (text->length + (size_t)length >= text->room) {
        make_room(text, (size_t)length);
        vsnprintf(text->chars + text->length, text->room - text->length, format, again);
    }
    text->length += (size_t)length;
    va_end(again);
}

void text_printf(Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(text, format, arguments);
    va_end(arguments);
}

void text_separate(Text *text, size_t index, size_t count, const char *conjunction)
{
    if (index > 0 && index + 1 == count)
        text_printf(text, " %s ", conjunction);
    else if (index > 0)
        text_add(text, ", ");
}

void text_splice(Text *text, size_t at, size_t replaced, const char *bytes, size_t length)
{
    make_room(text, length);
    memmove(text->chars + at + length, text->chars + at + replaced, text->length - at - replaced);
    memcpy(text->chars + at, bytes, length);
    text->length += length - replaced;
    text->chars[text->length] = '\0';
}

void text_cut(Text *text, size_t length)
{
    if (length >= text->length)
        return;
    text->length = length;
    text->chars[length] = '\0';
}

void text_set(Text *text, const char *string)
{
    text_cut(text, 0);
    text_add(text, string);
}

void text_free(Text *text)
{
    free(text->chars);
    *text = (Text){0};
}

size_t common_prefix(const char *a, const char *b, size_t most)
{
    const size_t block = 256;
    size_t same = 0;
    while (same + block <= most && memcmp(a + same, b + same, block) == 0)
        same += block;
    while (same < most && a[same] == b[same])
        same++;
    return same;
}

bool string_is(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

bool string_starts(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool string_ends(const char *string, const char *suffix)
{
    size_t length = strlen(string), tail = strlen(suffix);
    return length >= tail && strcasecmp(string + length - tail, suffix) == 0;
}

size_t line_count(const char *text)
{
    size_t count = 0;
    for (; *text; text = line_at(text, 1))
        count++;
    return count;
}

const char *line_at(const char *text, size_t index)
{
    for (; index > 0 && *text; index--) {
        text += strcspn(text, "\n");
        text += *text != '\0';
    }
    return text;
}

const char *text_line_end(const char *text)
{
    const char *end = text + strcspn(text, "\r\n");
    return *end != '\r' ? "\n" : end[1] == '\n' ? "\r\n" : "\r";
}

bool string_is_blank(const char *string)
{
    return !string || !string[strspn(string, " \t\r\n")];
}

size_t line_end_length(const char *end)
{
    return string_starts(end, "\r\n") ? 2 : *end != '\0';
}

void text_join_lines(Text *text, const char *lines, const char *between)
{
    for (const char *line = lines; *line; line = line_at(line, 1))
        text_printf(text, "%s%.*s", line == lines ? "" : between, (int)strcspn(line, "\n"), line);
}
