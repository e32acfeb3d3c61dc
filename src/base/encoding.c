/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/encoding.h"

#include "base/memory.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <unistr.h>

static const char UTF8_MARK[] = "\xef\xbb\xbf";

static const struct {
    const char *name, *bytes;
    size_t length;
} MARKS[] = {
    {"", UTF8_MARK, 3},          {"UTF-32LE", "\xff\xfe\0\0", 4}, {"UTF-32BE", "\0\0\xfe\xff", 4},
    {"UTF-16LE", "\xff\xfe", 2}, {"UTF-16BE", "\xfe\xff", 2},
};

static bool convert(const char *from, const char *to, char *bytes, size_t length, Text *out)
{
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1)
        return false;
    bool valid = true;
    while (valid && length > 0) {
        char block[4096], *end = block;
        size_t room = sizeof block;
        valid = iconv(converter, &bytes, &length, &end, &room) != (size_t)-1 || errno == E2BIG;
        text_add_bytes(out, block, (size_t)(end - block));
    }
    iconv_close(converter);
    return valid;
}

static bool try_encoding(const char *name, const Text *bytes, size_t skip, Text *text,
                         Encoding *encoding)
{
    snprintf(encoding->name, sizeof encoding->name, "%s", name);
    text_set(text, "");
    if (*name)
        return convert(name, "UTF-8", bytes->chars + skip, bytes->length - skip, text);
    const uint8_t *start = (const uint8_t *)text_string(bytes) + skip;
    const uint8_t *bad = u8_check(start, bytes->length - skip);
    text_add_bytes(text, (const char *)start, bad ? (size_t)(bad - start) : bytes->length - skip);
    return !bad;
}

static bool try_declared(const Text *bytes, Text *text, Encoding *encoding)
{
    char declaration[128], name[sizeof encoding->name];
    snprintf(declaration, sizeof declaration, "%s", text_string(bytes));
    const char *attribute = strstr(declaration, "encoding");
    return string_starts(declaration, "<?xml") && attribute &&
           sscanf(attribute, "encoding = %*1[\"']%31[-A-Za-z0-9_]", name) == 1 &&
           !string_ends(name, "8859-1") && try_encoding(name, bytes, 0, text, encoding);
}

static bool decode(const Text *bytes, Text *text, Encoding *encoding)
{
    const char *start = text_string(bytes);
    for (size_t i = 0; i < COUNT_OF(MARKS); i++)
        if (bytes->length >= MARKS[i].length &&
            memcmp(start, MARKS[i].bytes, MARKS[i].length) == 0) {
            encoding->marked = true;
            return try_encoding(MARKS[i].name, bytes, MARKS[i].length, text, encoding);
        }
    if (bytes->length >= 2 && !start[0] != !start[1])
        return try_encoding(start[0] ? "UTF-16LE" : "UTF-16BE", bytes, 0, text, encoding);
    if (try_encoding("", bytes, 0, text, encoding) || try_declared(bytes, text, encoding))
        return true;
    encoding->guessed = true;
    return try_encoding("Windows-1252", bytes, 0, text, encoding) ||
           try_encoding("ISO-8859-1", bytes, 0, text, encoding);
}

bool encoding_decode(const char *path, const Text *bytes, Text *text, Encoding *encoding,
                     Text *error)
{
    *encoding = (Encoding){0};
    bool valid = decode(bytes, text, encoding);
    bool binary = strlen(text_string(text)) < text->length;
    if (valid && !binary)
        return true;
    size_t line = 1, column = 1;
    for (const char *c = text_string(text); *c; c++) {
        line += *c == '\n';
        column = *c == '\n' ? 1 : column + !byte_continues(*c);
    }
    text_printf(error, "%s:%zu:%zu: ", path, line, column);
    if (binary)
        return FAIL(error, "a zero byte: this is not a text file; unpack it, or export it as text");
    return FAIL(error, "the file begins as %s but these bytes are not; save it again as UTF-8",
                *encoding->name ? encoding->name : "UTF-8");
}

bool encoding_encode(const Encoding *encoding, const Text *text, Text *bytes)
{
    Text whole = {0};
    text_add(&whole, encoding->marked ? UTF8_MARK : "");
    text_add_bytes(&whole, text->chars, text->length);
    text_set(bytes, *encoding->name ? "" : whole.chars);
    bool fits =
        !*encoding->name || convert("UTF-8", encoding->name, whole.chars, whole.length, bytes);
    text_free(&whole);
    return fits;
}
