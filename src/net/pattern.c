/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/pattern.h"

#include "base/unicode.h"

/* On a mismatch only the last star takes more, which is enough, and never exponential. */
bool pattern_matches(const char *pattern, const char *name)
{
    const char *star = NULL, *resume = NULL;
    while (*name) {
        if (*pattern == '*') {
            star = ++pattern;
            resume = name;
            continue;
        }
        Rune wanted = rune_next(&pattern), found = rune_next(&name);
        if (wanted == found || wanted == '?')
            continue;
        if (!star)
            return false;
        rune_next(&resume);
        pattern = star;
        name = resume;
    }
    return !pattern[strspn(pattern, "*")];
}

void pattern_find(const Net *net, NodeKind kind, const char *pattern, IdList *found)
{
    for (Id id = 0; id < net_count(net, kind); id++)
        if (pattern_matches(pattern, net_naming(net, (Node){kind, id})->name))
            PUSH(*found, id);
}
