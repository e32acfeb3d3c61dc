/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Looks at every state without its date, which is the quicker way to show that a goal is never
 * reached. On a net without intervals it leaves out orders of firings that cannot matter. */
#pragma once

#include "solve/method.h"

/* It ends as soon as there is a run. */
extern const Method METHOD_ABSENCE;
