/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/schedule.h"

void schedule_add(Schedule *schedule, Time date, IdSpan members)
{
    PUSH(schedule->steps, (Step){date, schedule->fired.count});
    EACH (const Id, member, members)
        PUSH(schedule->fired, *member);
}

void schedule_append(Schedule *schedule, const Schedule *more, size_t count)
{
    for (size_t i = 0; i < count; i++)
        schedule_add(schedule, more->steps.at[i].date, schedule_members(more, i));
}

Schedule schedule_from(const Schedule *schedule, size_t first)
{
    Schedule copy = {0};
    for (size_t i = first; i < schedule->steps.count; i++)
        schedule_add(&copy, schedule->steps.at[i].date, schedule_members(schedule, i));
    return copy;
}

Schedule schedule_copy(const Schedule *schedule)
{
    return schedule_from(schedule, 0);
}

void schedule_cut(Schedule *schedule, size_t count)
{
    if (count >= schedule->steps.count)
        return;
    schedule->fired.count = schedule->steps.at[count].first;
    schedule->steps.count = count;
}

void schedule_free(Schedule *schedule)
{
    free(schedule->steps.at);
    free(schedule->fired.at);
    *schedule = (Schedule){0};
}

IdSpan schedule_members(const Schedule *schedule, size_t step)
{
    size_t first = schedule->steps.at[step].first;
    size_t end = step + 1 < schedule->steps.count ? schedule->steps.at[step + 1].first
                                                  : schedule->fired.count;
    return (IdSpan){end > first ? schedule->fired.at + first : NULL, end - first};
}

Time schedule_end(const Schedule *schedule)
{
    return schedule->steps.count ? LAST(schedule->steps).date : TIME_ZERO;
}

static bool strike_out(IdList *due, IdSpan members)
{
    EACH (const Id, member, members) {
        size_t i = 0;
        while (i < due->count && due->at[i] != *member)
            i++;
        if (i == due->count)
            return false;
        TransitionId last = POP(*due);
        due->at[i] = last;
    }
    return true;
}

size_t schedule_agreement(const Schedule *run, const Schedule *model)
{
    IdList due = {0};
    size_t step = 0, next = 0;
    for (; step < run->steps.count; step++) {
        Time date = run->steps.at[step].date;
        if (due.count && time_compare(model->steps.at[next - 1].date, date) < 0)
            break;
        bool skipped = false;
        for (; next < model->steps.count && time_compare(model->steps.at[next].date, date) <= 0;
             next++) {
            IdSpan members = schedule_members(model, next);
            skipped |= members.count && time_compare(model->steps.at[next].date, date) < 0;
            EACH (const Id, member, members)
                PUSH(due, *member);
        }
        if (skipped || !strike_out(&due, schedule_members(run, step)))
            break;
    }
    free(due.at);
    return step;
}

void members_write(const Net *net, IdSpan members, Text *out)
{
    for (size_t i = 0; i < members.count; i++)
        text_printf(out, "%s%s", i ? " " : "", transition_shown(net, members.at[i]));
}
