/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/name.h"

#include <string.h>
#include <unictype.h>

bool name_allows(Rune rune)
{
    if (rune < 0x80)
        return ((rune | 0x20) >= 'a' && (rune | 0x20) <= 'z') || (rune >= '0' && rune <= '9') ||
               rune == '_' || rune == '\'';
    const Rune typographic_apostrophe = 0x2019;
    return rune == typographic_apostrophe ||
           uc_is_general_category_withtable(rune, UC_CATEGORY_MASK_L | UC_CATEGORY_MASK_M |
                                                      UC_CATEGORY_MASK_N | UC_CATEGORY_MASK_So);
}

bool name_is_keyword(const char *name)
{
    static const char KEYWORDS[][4] = {"tr", "pl", "pr", "nt", "an", "lb", "net"};
    if (strnlen(name, 4) > 3)
        return false;
    for (size_t i = 0; i < sizeof KEYWORDS / sizeof *KEYWORDS; i++)
        if (strcmp(name, KEYWORDS[i]) == 0)
            return true;
    return false;
}

static bool is_bare(const char *name, Rune highest)
{
    if (!*name || name_is_keyword(name))
        return false;
    while (*name) {
        Rune rune = rune_next(&name);
        if (rune > highest || !name_allows(rune))
            return false;
    }
    return true;
}

static void add_braced(Text *out, const char *name, bool visible)
{
    const Rune control_pictures = 0x2400;
    text_add_char(out, '{');
    while (*name) {
        Rune rune = rune_next(&name);
        if (rune == '{' || rune == '}' || rune == '\\')
            text_add_char(out, '\\');
        if (visible && rune_is_control(rune))
            rune = rune < 0x20 ? control_pictures + rune : RUNE_REPLACEMENT;
        rune_add(out, rune);
    }
    text_add_char(out, '}');
}

void name_write_braced(Text *out, const char *name)
{
    add_braced(out, name, false);
}

void name_write(Text *out, const char *name)
{
    if (is_bare(name, 0x7f))
        text_add(out, name);
    else
        add_braced(out, name, false);
}

bool name_shows_bare(const char *name)
{
    return is_bare(name, UINT32_MAX);
}

void name_show(Text *out, const char *name)
{
    if (name_shows_bare(name))
        text_add(out, name);
    else
        add_braced(out, name, true);
}
