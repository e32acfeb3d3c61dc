/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which transitions can help to reach the goal. */
#pragma once

#include "solve/structure.h"

bool *relevance_find(const Structure *structure, bool eager);
