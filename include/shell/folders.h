/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where the user's own files are kept. */
#pragma once

#include "base/text.h"

/* Appends the folder for history and recovery files, and a slash. False if there is no home. */
bool state_folder(Text *out);
/* The same for the start-up file. */
bool config_folder(Text *out);

/* Creates the folders above a file, for the user alone. Safe in a signal handler. */
void state_make_folders(char *file);
