/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The last step of reading a net: merge repeated arcs, check the whole, and build its indexes. */
#pragma once

#include "net/net.h"

typedef struct {
    Arc repeated;            /* the first normal arc whose weights were added; weight 0 if none */
    uint32_t source;         /* of the arc or priority at fault */
    TransitionId transition; /* whose interval is at fault, or NO_ID */
} SealReport;

/* Fails on a cycle of priorities, and on weights or bounds past the limits. The reader may
 * add arcs and seal again. */
bool net_seal(Net *net, SealReport *report, Text *error);

/* The part of sealing that depends on intervals and markings. */
bool net_measure(Net *net, SealReport *report, Text *error);
