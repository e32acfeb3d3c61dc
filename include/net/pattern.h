/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Names with wildcards: * stands for any letters, and ? for one. */
#pragma once

#include "net/net.h"

bool pattern_matches(const char *pattern, const char *name);
/* Appends the nodes of one kind whose names match. */
void pattern_find(const Net *net, NodeKind kind, const char *pattern, IdList *found);
