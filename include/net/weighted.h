/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sums of nodes, or of other things that have ids, with a whole weight for each. */
#pragma once

#include "base/text.h"
#include "base/vector.h"
#include "net/net.h"

typedef struct {
    Id id;
    int64_t weight;
} Weighted;

typedef VECTOR(Weighted) WeightedList;

/* Writes a sum such as "a + 2*b - c", or the beginning of a long one. */
void weighted_write(const WeightedList *terms, const Net *net, NodeKind kind, size_t most,
                    Text *out);
