/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Whole files: read with a limit on their size, and replaced in one piece or not at all. */
#pragma once

#include "base/text.h"

bool file_read(const char *path, Text *bytes, Text *error);

/* Writes beside the file and renames. A symbolic link stays a link, and an existing file keeps its
 * owner, mode, attributes and other names: where a new file could not, the old one is overwritten,
 * with a copy of the new bytes beside it meanwhile. One that is read-only is refused. */
bool file_replace(const char *path, const Text *bytes, Text *error);

/* Writes everything, through short writes and signals. Sets errno on failure. */
bool file_write_all(int descriptor, const void *bytes, size_t length);

/* Whether the path names a descriptor of this process, as /dev/stdout does, or a device or a pipe.
 */
bool file_is_stream(const char *path);
bool file_exists(const char *path);
bool file_same(const char *a, const char *b);
const char *file_base_name(const char *path);

/* Appends a pattern for glob() that matches just this path. */
void file_write_as_pattern(const char *path, Text *pattern);
