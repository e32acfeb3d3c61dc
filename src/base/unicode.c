/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/unicode.h"

#include "base/memory.h"

#include <unictype.h>
#include <uninorm.h>
#include <unistr.h>
#include <uniwidth.h>

Rune rune_next_wide(const char **string)
{
    Rune rune = 0;
    int length = u8_strmbtouc(&rune, (const uint8_t *)*string);
    *string += length > 0 ? length : 1;
    return length > 0 ? rune : RUNE_REPLACEMENT;
}

void rune_add(Text *text, Rune rune)
{
    uint8_t bytes[6];
    int length = u8_uctomb(bytes, rune, sizeof bytes);
    if (length > 0)
        text_add_bytes(text, (const char *)bytes, (size_t)length);
}

bool rune_is_control(Rune rune)
{
    bool reorders = (rune >= 0x2028 && rune <= 0x202e) || (rune >= 0x2066 && rune <= 0x2069);
    return rune < 0x20 || (rune >= 0x7f && rune < 0xa0) || reorders;
}

bool rune_is_blank(Rune rune)
{
    if (rune < 0x80)
        return rune == ' ' || (rune >= '\t' && rune <= '\r');
    bool invisible = rune == 0x200b || rune == 0x2060 || rune == 0xfeff;
    return invisible || uc_is_property_white_space(rune);
}

int rune_width(Rune rune)
{
    if (rune < 0x80 || rune_is_control(rune))
        return 1;
    int width = uc_width(rune, "UTF-8");
    return width < 0 ? 1 : width;
}

int string_width(const char *string)
{
    int width = 0;
    while (*string)
        width += rune_width(rune_next(&string));
    return width;
}

void text_compose(Text *text)
{
    size_t plain = 0, length = 0;
    while (plain < text->length && (unsigned char)text->chars[plain] < 0x80)
        plain++;
    if (plain == text->length)
        return;
    uint8_t *composed =
        u8_normalize(UNINORM_NFC, (const uint8_t *)text->chars, text->length, NULL, &length);
    if (!composed)
        memory_exhausted();
    text_cut(text, 0);
    text_add_bytes(text, (const char *)composed, length);
    free(composed);
}
