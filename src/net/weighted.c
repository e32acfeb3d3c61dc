/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/weighted.h"

#include <inttypes.h>

void weighted_merge(WeightedList *terms, size_t first)
{
    size_t kept = first;
    if (terms->count > first)
        qsort(terms->at + first, terms->count - first, sizeof *terms->at, id_compare);
    for (size_t i = first; i < terms->count; i++) {
        if (kept > first && terms->at[kept - 1].id == terms->at[i].id)
            terms->at[kept - 1].weight += terms->at[i].weight;
        else
            terms->at[kept++] = terms->at[i];
        kept -= terms->at[kept - 1].weight == 0;
    }
    terms->count = kept;
}

const Weighted *weighted_find(const WeightedList *terms, Id id)
{
    return terms->count ? bsearch(&id, terms->at, terms->count, sizeof *terms->at, id_compare)
                        : NULL;
}

Time weighted_tokens(const WeightedList *terms, const Tokens *marking)
{
    Time sum = TIME_ZERO;
    EACH (const Weighted, term, *terms)
        sum = time_add(sum, time_mul(time_whole(term->weight), time_whole(marking[term->id])));
    return sum;
}

void weighted_write(const WeightedList *terms, const Net *net, NodeKind kind, size_t most,
                    Text *out)
{
    size_t written = 0;
    for (int64_t sign = 1; sign >= -1; sign -= 2)
        EACH (const Weighted, term, *terms) {
            if (term->weight * sign <= 0 || written == most)
                continue;
            text_add(out, sign < 0 ? (written ? " - " : "-") : written ? " + " : "");
            if (term->weight * sign > 1)
                text_printf(out, "%" PRId64 "*", term->weight * sign);
            text_add(out, net_naming(net, (Node){kind, term->id})->shown);
            written++;
        }
    if (written < terms->count)
        text_printf(out, " + … (%zu more)", terms->count - written);
}
