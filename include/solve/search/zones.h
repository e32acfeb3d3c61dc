/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The general search: best first over markings with dated zones. It takes every net, and
 * ends on every bounded one without stopwatches.
 *
 * Two orders take turns over one set of states. The lowest estimate first raises the bound. Sweeps
 * that take the best state at each distance from the goal in turn reach the goal early, and act as
 * a beam that widens. */
#pragma once

#include "solve/method.h"

extern const Method METHOD_ZONES;
