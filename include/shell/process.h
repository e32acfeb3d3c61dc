/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Other programs: the user's editor and Graphviz. No name or path is ever part of a shell command.
 */
#pragma once

#include "base/watch.h"

/* Creates a private file with these bytes, whose name ends in the suffix. */
bool temporary_file(const char *suffix, const Text *bytes, Text *path, Text *error);

/* Runs $VISUAL, $EDITOR or else the system's editor on the file, and waits for it. */
bool process_edit(const char *path, Text *error);

typedef enum { PAINT_DOT, PAINT_SVG } Paint;

/* Has Graphviz or librsvg turn the source into a picture of that type, such as "png". */
bool process_draw(Paint paint, const Text *source, const char *type, Watch *watch, Text *picture,
                  Text *error);
