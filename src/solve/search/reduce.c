/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/search/reduce.h"

#include "sim/earliest.h"
#include "solve/search/relevance.h"

/* Nothing but its tokens can hold a transition back, and no clock is shared between tokens. */
static bool eager_is_sound(const Scoreboard *scores)
{
    const Structure *structure = scores->structure;
    const Frame *frame = &structure->frame;
    if (frame->rules.strong || scores->steps || (frame->rules.safe && !structure->stays_safe) ||
        goal_counts_firings(structure->goal) ||
        (frame->net->features & (FEATURE_SPECIAL_ARCS | FEATURE_PRIORITY)))
        return false;
    for (TransitionId t = 0; t < frame->net->transitions.count; t++)
        if (frame->clocks[t] > frame->bounds[t].high - frame->bounds[t].high_open ||
            frame_clocks(frame, t).count > 1 || !structure_has_own_tokens(structure, t))
            return false;
    return true;
}

Reduction reduction_new(const Scoreboard *scores)
{
    const Structure *structure = scores->structure;
    Reduction reduction = {.eager =
                               structure_uses(structure, SHORTCUT_EAGER) && eager_is_sound(scores)};
    reduction.usable = relevance_find(structure, reduction.eager);
    if (!structure_uses(structure, SHORTCUT_RELEVANCE))
        return reduction;
    Earliest earliest = earliest_new(&structure->frame);
    earliest_from_start(&earliest);
    for (TransitionId t = 0; t < structure->frame.net->transitions.count; t++)
        reduction.usable[t] &= earliest.firing[t] != TICKS_NEVER;
    earliest_free(&earliest);
    return reduction;
}

void reduction_free(Reduction *reduction)
{
    free(reduction->usable);
}
