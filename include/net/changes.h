/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How one net differs from another, by the names of its nodes. */
#pragma once

#include "net/net.h"

/* Adds a line for each difference, such as "the interval of t changed". With `values` it also says
 * from what to what. */
void net_list_changes(const Net *old, const Net *new, bool values, Text *lines);
