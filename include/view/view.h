/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The full-screen view. It has no actions of its own: whatever a key changes, it changes by a
 * command that could have been typed. */
#pragma once

#include "shell/console.h"

/* Makes `view` and `help keys` work. */
void view_install(Workbench *bench, Appearance appearance);

/* Frees what curses holds, at the end of the program. */
void view_release(void);
