/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A search for nets in which firing early is sound. A state needs no zone there: each token has the
 * date from which it is ready, and a state is dropped if another has the same tokens no later. It
 * suits cells with lots and machines of several units, where tokens are many and alike. */
#pragma once

#include "solve/method.h"

extern const Method METHOD_TOKENS;
