/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads a changed text without reading all of it, where the change is to one interval, one marking
 * or one note. That keeps the commonest edits instant on a large net. */
#pragma once

#include "format/tina_read.h"

/* Gives what source_read() would. False, with nothing to free, if that must be called instead. */
bool source_revise(Source *source, const Source *old, const char *text);
