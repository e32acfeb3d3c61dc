/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lets a script build a large net in time proportional to its size.
 *
 * An edit rereads the whole text. So in a script, an edit that adds a node, or changes one that was
 * just added, is made by its usual handler on an excerpt: the lines of the nodes that it names.
 * The change goes into the text and the history at once, and the net catches up when some other
 * command needs it. The answers, the text and the history are the same as without all this. */
#pragma once

#include "shell/command.h"

/* Around a script. Between the two, nothing but batch_run() may look at the workbench. */
void batch_open(Workbench *bench);
void batch_close(Workbench *bench);
/* Runs the call's command. */
bool batch_run(Call *call);
