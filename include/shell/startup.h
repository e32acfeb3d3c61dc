/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The user's own defaults, for interactive use only: a script's meaning never depends on them. */
#pragma once

#include "shell/workbench.h"

/* Runs the `set` commands of the start-up file, if there is one. Only faults are shown. */
void startup_run(Workbench *bench);
