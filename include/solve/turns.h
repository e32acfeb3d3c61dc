/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Gives the methods of the search turns at a quest, so that none can keep the others waiting. */
#pragma once

#include "solve/method.h"

/* Ends when the quest is settled, the watch stops it, no method has more to give, or `most` effort
 * is spent, unless that is 0. A method that passes a limit on memory or size drops out; if the last
 * one does, the watch says so. */
void turns_take(Quest *quest, Effort most);
