/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Dated steps, in order. It holds a schedule that was found as well as the moves of a run, in which
 * a step with no member is a wait. A zeroed Schedule is empty. */
#pragma once

#include "net/net.h"

typedef struct {
    Time date;
    size_t first; /* index of its first member in `fired` */
} Step;

/* A move that fires nothing, and sets a place's tokens by hand. */
typedef struct {
    size_t step;
    PlaceId place;
    Tokens tokens;
} Intervention;

typedef struct {
    VECTOR(Step) steps;
    IdList fired;
    VECTOR(Intervention) interventions; /* in the order of their steps */
} Schedule;

void schedule_add(Schedule *schedule, Time date, IdSpan members);

void schedule_intervene(Schedule *schedule, Time date, PlaceId place, Tokens tokens);
/* NULL if the step is none. */
Intervention *schedule_intervention(const Schedule *schedule, size_t step);
/* Adds the first `count` steps of another. */
void schedule_append(Schedule *schedule, const Schedule *more, size_t count);

Schedule schedule_copy(const Schedule *schedule);
/* A copy of the steps from `first` on. */
Schedule schedule_from(const Schedule *schedule, size_t first);
void schedule_cut(Schedule *schedule, size_t count);
void schedule_free(Schedule *schedule);
IdSpan schedule_members(const Schedule *schedule, size_t step);

IdSpan schedule_firings_from(const Schedule *schedule, size_t step);
/* The date of the last step; 0 if there is none. */
Time schedule_end(const Schedule *schedule);

/* The number of leading steps of `run` whose firings all occur in `model` at the same dates, and
 * that leave none of the model's firings behind. */
size_t schedule_agreement(const Schedule *run, const Schedule *model);

/* Writes names as people type them, parted by spaces. */
void members_write(const Net *net, IdSpan members, Text *out);

/* The same for any move. One that only waits is written as `wait`. */
void schedule_write_move(const Net *net, const Schedule *schedule, size_t step, const char *wait,
                         Text *out);

/* The firings of the steps from `first` on, or the beginning of many. */
void schedule_write_loop(const Net *net, const Schedule *schedule, size_t first, Text *out);

/* The same firings in another net, as far as it has their transitions. The caller frees them. */
Schedule schedule_translate(const Schedule *moves, const Net *from, const Net *to);
