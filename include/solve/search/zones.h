/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The general search: best first over markings with dated zones. It takes every net, and
 * ends on every bounded one without stopwatches. */
#pragma once

#include "solve/method.h"

extern const Method METHOD_ZONES;
