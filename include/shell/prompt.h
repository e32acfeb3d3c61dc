/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The prompt, on readline. */
#pragma once

#include "shell/console.h"

/* Reads and runs commands until the user quits or the terminal goes away. */
void prompt_run(Workbench *bench, Console *console);
