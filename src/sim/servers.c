/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/servers.h"

ClockBatch servers_batch(const Servers *servers, size_t index)
{
    ClockBatch batch = servers->batches.at[servers->live.first + index];
    batch.count -= index ? 0 : servers->live.gone;
    return batch;
}

void servers_keep_youngest(Servers *servers, Tokens count)
{
    ClockRange *live = &servers->live;
    live->gone += live->count - count;
    live->count = count;
    for (; live->first < live->end && live->gone >= servers->batches.at[live->first].count;
         live->first++)
        live->gone -= servers->batches.at[live->first].count;
}

void servers_start(Servers *servers, ClockBatch batch)
{
    if (!batch.count)
        return;
    PUSH(servers->batches, batch);
    servers->live.end++;
    servers->live.count += batch.count;
}

void servers_use(Servers *servers, size_t index)
{
    if (!index) {
        servers_keep_youngest(servers, servers->live.count - 1);
        return;
    }
    ClockRange old = servers->live;
    servers->live = (ClockRange){.first = old.end, .end = old.end};
    for (Id i = old.first; i < old.end; i++) {
        ClockBatch batch = servers->batches.at[i];
        batch.count -= (i == old.first ? old.gone : 0) + (i == old.first + index);
        servers_start(servers, batch);
    }
}

void servers_restore(Servers *servers, ClockRange range)
{
    servers->live = range;
    servers->batches.count = range.end;
}
