/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/json.h"

#include "base/unicode.h"

#include <inttypes.h>
#include <string.h>

static void add_quoted(Text *json, const char *string)
{
    text_add_char(json, '"');
    while (*string) {
        Rune rune = rune_next(&string);
        if (rune == '"' || rune == '\\')
            text_printf(json, "\\%c", (char)rune);
        else if (rune == '\n')
            text_add(json, "\\n");
        else if (rune_is_control(rune) || rune == RUNE_REPLACEMENT)
            text_printf(json, "\\u%04x", (unsigned)rune);
        else
            rune_add(json, rune);
    }
    text_add_char(json, '"');
}

void json_raw(Text *json, const char *key, const char *value)
{
    if (json->length && !strchr("{[", json->chars[json->length - 1]))
        text_add_char(json, ',');
    if (key) {
        add_quoted(json, key);
        text_add_char(json, ':');
    }
    text_add(json, value);
}

void json_open(Text *json, const char *key, char bracket)
{
    json_raw(json, key, "");
    text_add_char(json, bracket);
}

void json_close(Text *json, char bracket)
{
    text_add_char(json, bracket);
}

void json_string(Text *json, const char *key, const char *value)
{
    json_raw(json, key, "");
    add_quoted(json, value);
}

void json_number(Text *json, const char *key, int64_t value)
{
    json_raw(json, key, "");
    text_printf(json, "%" PRId64, value);
}

void json_bool(Text *json, const char *key, bool value)
{
    json_raw(json, key, value ? "true" : "false");
}

void json_time(Text *json, const char *key, Time value)
{
    json_string(json, key, TIME(value));
}

void json_lines(Text *json, const char *key, const char *lines)
{
    Text line = {0};
    json_open(json, key, '[');
    for (; *lines; lines = line_at(lines, 1)) {
        text_cut(&line, 0);
        text_add_bytes(&line, lines, strcspn(lines, "\n"));
        json_string(json, NULL, line.chars);
    }
    json_close(json, ']');
    text_free(&line);
}
