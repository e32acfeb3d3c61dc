/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The files of other tools that firestep cannot read, so that a refusal can name the tool. */
#pragma once

#include "net/scan.h"

/* Each is false, with a message, if it knows the file. */
bool strangers_pass_text(Scanner *in);
bool strangers_pass_xml(Scanner *in, const char *root, size_t at);
