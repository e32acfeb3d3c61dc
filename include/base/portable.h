/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What only some C libraries have, under names of our own, with a fallback for the others. */
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

/* A pipe that no other program inherits. */
bool portable_pipe(int ends[2]);
/* Waits for input or for a signal, with this mask meanwhile. True for input, or for its end. */
bool portable_wait(int descriptor, const sigset_t *mask);
void *portable_resize(void *block, size_t count, size_t size);
/* Orders m2 before m10. */
int portable_compare_numbered(const char *a, const char *b);
/* Gives an open file the extended attributes of another, and no others. On Linux those include the
 * access control list. False if that cannot be done, or cannot be known. */
bool portable_copy_attributes(const char *from, int to);
