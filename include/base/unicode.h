/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Characters of UTF-8 text, judged alike in every locale. */
#pragma once

#include "base/text.h"

#include <stdint.h>

typedef uint32_t Rune;

enum { RUNE_REPLACEMENT = 0xfffd };

Rune rune_next_wide(const char **string);

/* Reads one character of a NUL-terminated string and steps past it. A bad byte reads as
 * RUNE_REPLACEMENT. */
static inline Rune rune_next(const char **string)
{
    Rune rune = (unsigned char)**string;
    if (rune >= 0x80)
        return rune_next_wide(string);
    *string += rune != 0;
    return rune;
}

void rune_add(Text *text, Rune rune);

/* True for what a terminal would obey instead of showing. */
bool rune_is_control(Rune rune);

/* True for spaces of every kind and for line ends. */
bool rune_is_blank(Rune rune);

/* Columns on a terminal; 1 for a control character, which is shown as a placeholder. */
int rune_width(Rune rune);
int string_width(const char *string);

/* Composes accents, so that a name is the same however it was typed. */
void text_compose(Text *text);
