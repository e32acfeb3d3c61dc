/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How a name is spelt: bare where that is possible, and otherwise in braces. */
#pragma once

#include "base/unicode.h"

/* Letters of any script, digits, _ and '. */
bool name_allows(Rune rune);

/* The words that begin a declaration in a .net file. */
bool name_is_keyword(const char *name);

/* For a file that Tina must read: anything beyond ASCII goes in braces. */
void name_write(Text *out, const char *name);

void name_write_braced(Text *out, const char *name);

/* For a person, who can type it back; control characters become visible. */
void name_show(Text *out, const char *name);

bool name_shows_bare(const char *name);
