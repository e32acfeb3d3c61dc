/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "space/markings.h"

/* Each marked place is its distance from the last one and a bit, then its count unless that is 1.
 */
Id markings_add(Markings *markings, const Tokens *marking, size_t places)
{
    RESERVE(markings->scratch, places * 2 * PACKED_NUMBER_MAX + 1);
    char *end = markings->scratch.at;
    for (size_t p = 0, last = 0; p < places; p++) {
        if (!marking[p])
            continue;
        end = pack_number(end, 2 * (p - last) + (marking[p] > 1));
        if (marking[p] > 1)
            end = pack_number(end, (uint64_t)marking[p]);
        last = p;
    }
    return store_add(&markings->store, markings->scratch.at, (size_t)(end - markings->scratch.at));
}

void markings_get(const Markings *markings, Id id, Tokens *marking, size_t places)
{
    const char *in = store_get(&markings->store, id),
               *end = in + store_length(&markings->store, id);
    memset(marking, 0, places * sizeof *marking);
    for (size_t p = 0; in < end;) {
        uint64_t head = unpack_number(&in);
        p += head / 2;
        marking[p] = head % 2 ? (Tokens)unpack_number(&in) : 1;
    }
}

void markings_free(Markings *markings)
{
    store_free(&markings->store);
    free(markings->scratch.at);
}

Id step_number(Store *joint, const Net *net, IdSpan members)
{
    if (members.count == 1)
        return members.at[0];
    return (Id)net->transitions.count +
           store_add(joint, members.at, members.count * sizeof *members.at);
}

void step_members(const Store *joint, const Net *net, Id number, IdList *members)
{
    members->count = 0;
    if (number < net->transitions.count) {
        PUSH(*members, number);
        return;
    }
    number -= (Id)net->transitions.count;
    members->count = store_length(joint, number) / sizeof *members->at;
    RESERVE(*members, members->count + 1);
    memcpy(members->at, store_get(joint, number), store_length(joint, number));
}

void step_append(const Store *joint, const Net *net, Id number, Schedule *steps)
{
    IdList members = {0};
    step_members(joint, net, number, &members);
    schedule_add(steps, TIME_ZERO, IDS(members));
    free(members.at);
}
