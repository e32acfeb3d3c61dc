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

/* Sorts the terms from `first` on by id, adds up those of one id, and drops those that come to 0.
 */
void weighted_merge(WeightedList *terms, size_t first);
/* Among sorted terms; NULL if there is none. */
const Weighted *weighted_find(const WeightedList *terms, Id id);
/* A time that does not fit on overflow. */
Time weighted_tokens(const WeightedList *terms, const Tokens *marking);
/* Writes a sum such as "a + 2*b - c", or the beginning of a long one. */
void weighted_write(const WeightedList *terms, const Net *net, NodeKind kind, size_t most,
                    Text *out);
