/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "reference.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_STATES = 40000, SLOTS = 1 << 17, MOST_TOKENS = 9, MOST_STEPS = 1 << 12 };

static bool is_enabled(const RefNet *net, int t, const signed char *marking)
{
    const RefTransition *it = &net->all[t];
    for (int p = 0; p < net->places; p++)
        if (marking[p] < it->takes[p] || marking[p] < it->reads[p] ||
            (it->inhibited[p] && marking[p] >= it->inhibited[p]))
            return false;
    return true;
}

RefState ref_start(const RefNet *net)
{
    RefState state;
    memset(&state, 0, sizeof state);
    for (int p = 0; p < net->places; p++)
        state.marking[p] = (signed char)net->initial[p];
    for (int t = 0; t < net->transitions; t++)
        state.clocks[t] = is_enabled(net, t, state.marking) ? 0 : -1;
    return state;
}

static bool is_late(const RefTransition *it, int clock, int grid)
{
    return it->high != REF_ENDLESS && clock > it->high * grid - it->high_open;
}

bool ref_wait(const RefNet *net, RefState *state, int delay, int grid)
{
    for (int t = 0; t < net->transitions; t++)
        if (net->strong && state->clocks[t] >= 0 &&
            is_late(&net->all[t], state->clocks[t] + delay, grid))
            return false;
    for (int t = 0; t < net->transitions; t++)
        if (state->clocks[t] >= 0)
            state->clocks[t] = (short)(state->clocks[t] + delay);
    return true;
}

static bool is_in_window(const RefNet *net, const RefState *state, int t, int grid)
{
    const RefTransition *it = &net->all[t];
    return state->clocks[t] >= it->low * grid + it->low_open &&
           !is_late(it, state->clocks[t], grid);
}

static bool disturbs(const RefNet *net, const RefTransition *one, const RefTransition *other)
{
    for (int p = 0; p < net->places; p++)
        if ((other->reads[p] && (one->takes[p] || one->resets[p])) ||
            (other->inhibited[p] && one->gives[p]))
            return true;
    return false;
}

static bool must_precede(const RefNet *net, const RefTransition *one, const RefTransition *other)
{
    for (int p = 0; p < net->places; p++)
        if ((one->takes[p] && other->resets[p]) || (one->resets[p] && other->gives[p]))
            return true;
    return false;
}

static bool has_order(const RefNet *net, unsigned step)
{
    for (int t = 0; t < net->transitions; t++) {
        bool first = step >> t & 1;
        for (int u = 0; first && u < net->transitions; u++)
            first = u == t || !(step >> u & 1) || !must_precede(net, &net->all[u], &net->all[t]);
        if (first)
            return has_order(net, step & ~(1U << t));
    }
    return !step;
}

bool ref_fire(const RefNet *net, RefState *state, unsigned step, int grid)
{
    int members[REF_TRANSITIONS], count = 0;
    for (int t = 0; t < net->transitions; t++)
        if (step >> t & 1)
            members[count++] = t;
    if (!count || (count > 1 && (!net->safe || !has_order(net, step))))
        return false;
    for (int i = 0; i < count; i++) {
        if (!is_in_window(net, state, members[i], grid))
            return false;
        for (int j = 0; j < count; j++)
            if (i != j && disturbs(net, &net->all[members[i]], &net->all[members[j]]))
                return false;
    }
    signed char middle[REF_PLACES] = {0}, after[REF_PLACES] = {0};
    for (int p = 0; p < net->places; p++) {
        int left = (unsigned char)state->marking[p], given = 0;
        bool reset = false;
        for (int i = 0; i < count; i++) {
            left -= net->all[members[i]].takes[p];
            given += net->all[members[i]].gives[p];
            reset |= net->all[members[i]].resets[p];
        }
        middle[p] = (signed char)(reset ? 0 : left);
        after[p] = (signed char)(middle[p] + given);
        if (left < 0 || (net->safe && after[p] > 1))
            return false;
    }
    for (int t = 0; t < net->transitions; t++) {
        bool kept = state->clocks[t] >= 0 && !(step >> t & 1) && is_enabled(net, t, middle);
        state->clocks[t] = (short)(!is_enabled(net, t, after) ? -1 : kept ? state->clocks[t] : 0);
    }
    memcpy(state->marking, after, sizeof after);
    return true;
}

static bool enables_nothing(const RefNet *net, const RefState *state)
{
    for (int t = 0; t < net->transitions; t++)
        if (state->clocks[t] >= 0)
            return false;
    return true;
}

bool ref_goal_holds(const RefNet *net, const RefState *state)
{
    for (int p = 0; p < net->places; p++)
        if (state->marking[p] < net->least[p] ||
            (net->most[p] != REF_ENDLESS && state->marking[p] > net->most[p]))
            return false;
    return !net->deadlock || enables_nothing(net, state);
}

/* States in the order in which they were found. */
typedef struct {
    RefState states[MOST_STATES];
    int slots[SLOTS], count;
    bool overflowed;
} Seen;

static void remember(const RefNet *net, Seen *seen, RefState state, int grid)
{
    unsigned hash = 0;
    for (int t = 0; t < net->transitions; t++) {
        int beyond =
            (net->all[t].high == REF_ENDLESS ? net->all[t].low : net->all[t].high) * grid + 1;
        if (state.clocks[t] > beyond)
            state.clocks[t] = (short)beyond;
        hash = hash * 31 + (unsigned)state.clocks[t];
    }
    for (int p = 0; p < net->places; p++) {
        seen->overflowed |= state.marking[p] > MOST_TOKENS;
        hash = hash * 11 + (unsigned char)state.marking[p];
    }
    seen->overflowed |= seen->count == MOST_STATES;
    for (hash = (hash + (unsigned)state.steps) * 2654435761U >> 8; !seen->overflowed; hash++) {
        int *slot = &seen->slots[hash % SLOTS];
        if (*slot && memcmp(&seen->states[*slot - 1], &state, sizeof state) != 0)
            continue;
        if (!*slot)
            seen->states[(*slot = ++seen->count) - 1] = state;
        return;
    }
}

/* Remembers every state that one step leads to. Returns a bit for each transition that fired. */
static unsigned fire_all(const RefNet *net, Seen *seen, RefState state, bool counting, int grid)
{
    unsigned ready = 0, fired = 0, tried = 0;
    for (int t = 0; t < net->transitions; t++)
        ready |= (unsigned)is_in_window(net, &state, t, grid) << t;
    for (unsigned step = ready, rest = ready; step;
         step = net->safe ? (step - 1) & ready : (rest &= rest - 1)) {
        RefState next = state;
        unsigned members = net->safe ? step : step & -step;
        seen->overflowed |= ++tried > MOST_STEPS;
        if (seen->overflowed)
            break;
        if (!ref_fire(net, &next, members, grid))
            continue;
        next.steps = (short)(next.steps + counting);
        fired |= members;
        remember(net, seen, next, grid);
    }
    return fired;
}

int ref_fastest(const RefNet *net, RefState from, int steps, int grid)
{
    Seen *seen = calloc(1, sizeof *seen);
    int found = REF_NEVER;
    remember(net, seen, from, grid);
    for (int date = 0, first = 0; first < seen->count && found == REF_NEVER && !seen->overflowed;
         date++) {
        int end = first;
        for (; end < seen->count && found == REF_NEVER; end++) {
            if (ref_goal_holds(net, &seen->states[end]))
                found = date;
            else if (!steps || seen->states[end].steps < steps)
                fire_all(net, seen, seen->states[end], steps > 0, grid);
        }
        for (; first < end && found == REF_NEVER; first++) {
            RefState later = seen->states[first];
            if (ref_wait(net, &later, 1, grid))
                remember(net, seen, later, grid);
        }
    }
    found = seen->overflowed ? REF_UNKNOWN : found;
    free(seen);
    return found;
}

RefSurvey ref_survey(const RefNet *net, int grid)
{
    Seen *seen = calloc(1, sizeof *seen), *markings = calloc(1, sizeof *markings);
    RefSurvey survey = {0};
    remember(net, seen, ref_start(net), grid);
    for (int i = 0; i < seen->count && !seen->overflowed; i++) {
        RefState state = seen->states[i], later = state;
        unsigned fired = fire_all(net, seen, state, false, grid);
        bool waits = ref_wait(net, &later, 1, grid);
        if (waits)
            remember(net, seen, later, grid);
        for (int t = 0; t < net->transitions; t++)
            survey.fires[t] |= fired >> t & 1;
        survey.time_lock |= !waits && !fired;
        survey.dead_marking |= enables_nothing(net, &state) && !ref_goal_holds(net, &state);
        memset(state.clocks, 0, sizeof state.clocks);
        remember(net, markings, state, grid);
    }
    survey.complete = !seen->overflowed;
    survey.markings = (size_t)markings->count;
    free(seen);
    free(markings);
    return survey;
}
