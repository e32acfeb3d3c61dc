/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The example nets that come with the program, whether it is installed, moved or still in its
 * build folder. */
#pragma once

#include "base/text.h"

#include <glob.h>

/* Their paths, sorted. Release them with globfree(). */
glob_t examples_list(void);

/* Finds one by its name, such as "workshop". */
bool example_find(const char *name, Text *path);

/* The name, from a path. */
void example_name(const char *path, Text *out);
