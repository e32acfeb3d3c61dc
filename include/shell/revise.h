/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Changes the workbench's net, and carries its run and its history along. */
#pragma once

#include "shell/document.h"
#include "shell/reply.h"
#include "shell/workbench.h"

/* Makes an edit that can be undone. With a path, errors point into that file. */
bool workbench_edit(Workbench *bench, const char *text, const char *path, const char *description,
                    Reply *reply);

/* Makes a text the net's, whose edits are already in the history. */
void workbench_catch_up(Workbench *bench, const char *text, Revision revision);
/* Undoes or redoes one edit. */
bool workbench_travel(Workbench *bench, bool backward, Reply *reply);
