/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/weighted.h"

#include <inttypes.h>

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
