/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/schedule.h"

#include <inttypes.h>

void schedule_add(Schedule *schedule, Time date, IdSpan members)
{
    PUSH(schedule->steps, (Step){date, schedule->fired.count});
    EACH (const Id, member, members)
        PUSH(schedule->fired, *member);
}

void schedule_intervene(Schedule *schedule, Time date, PlaceId place, Tokens tokens)
{
    PUSH(schedule->interventions, (Intervention){schedule->steps.count, place, tokens});
    schedule_add(schedule, date, (IdSpan){0});
}

static int compare_interventions(const void *left, const void *right)
{
    return ORDER(((const Intervention *)left)->step, ((const Intervention *)right)->step);
}

Intervention *schedule_intervention(const Schedule *schedule, size_t step)
{
    return schedule->interventions.count
               ? bsearch(&(Intervention){.step = step}, schedule->interventions.at,
                         schedule->interventions.count, sizeof(Intervention), compare_interventions)
               : NULL;
}

static void copy_step(Schedule *schedule, const Schedule *from, size_t step)
{
    const Intervention *by_hand = schedule_intervention(from, step);
    if (by_hand)
        schedule_intervene(schedule, from->steps.at[step].date, by_hand->place, by_hand->tokens);
    else
        schedule_add(schedule, from->steps.at[step].date, schedule_members(from, step));
}

void schedule_append(Schedule *schedule, const Schedule *more, size_t count)
{
    for (size_t i = 0; i < count; i++)
        copy_step(schedule, more, i);
}

Schedule schedule_from(const Schedule *schedule, size_t first)
{
    Schedule copy = {0};
    for (size_t i = first; i < schedule->steps.count; i++)
        copy_step(&copy, schedule, i);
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
    while (schedule->interventions.count && LAST(schedule->interventions).step >= count)
        schedule->interventions.count--;
}

void schedule_free(Schedule *schedule)
{
    free(schedule->steps.at);
    free(schedule->fired.at);
    free(schedule->interventions.at);
    *schedule = (Schedule){0};
}

IdSpan schedule_members(const Schedule *schedule, size_t step)
{
    size_t first = schedule->steps.at[step].first;
    size_t end = step + 1 < schedule->steps.count ? schedule->steps.at[step + 1].first
                                                  : schedule->fired.count;
    return end > first ? (IdSpan){schedule->fired.at + first, end - first} : (IdSpan){0};
}

IdSpan schedule_firings_from(const Schedule *schedule, size_t step)
{
    size_t first = schedule->steps.at[step].first;
    return (IdSpan){schedule->fired.at + first, schedule->fired.count - first};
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

static bool has_intervention(const Schedule *model, Time date, const Intervention *wanted)
{
    EACH (const Intervention, it, model->interventions)
        if (it->place == wanted->place && it->tokens == wanted->tokens &&
            !time_compare(model->steps.at[it->step].date, date))
            return true;
    return false;
}

size_t schedule_agreement(const Schedule *run, const Schedule *model)
{
    IdList due = {0};
    Time due_date = TIME_ZERO;
    size_t step = 0, next = 0;
    for (; step < run->steps.count; step++) {
        Time date = run->steps.at[step].date;
        if (due.count && time_compare(due_date, date) < 0)
            break;
        const Intervention *by_hand = schedule_intervention(run, step);
        bool skipped = by_hand && !has_intervention(model, date, by_hand);
        for (; next < model->steps.count && time_compare(model->steps.at[next].date, date) <= 0;
             next++) {
            IdSpan members = schedule_members(model, next);
            due_date = model->steps.at[next].date;
            skipped |= members.count && time_compare(due_date, date) < 0;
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

void schedule_write_loop(const Net *net, const Schedule *schedule, size_t first, Text *out)
{
    const size_t longest = 10;
    IdSpan loop = schedule_firings_from(schedule, first);
    members_write(net, (IdSpan){loop.at, MIN(loop.count, longest)}, out);
    text_add(out, loop.count > longest ? " …" : "");
}

void schedule_write_move(const Net *net, const Schedule *schedule, size_t step, const char *wait,
                         Text *out)
{
    const Intervention *by_hand = schedule_intervention(schedule, step);
    IdSpan members = schedule_members(schedule, step);
    if (by_hand)
        text_printf(out, "(mark %s %" PRId64 ")", place_shown(net, by_hand->place),
                    by_hand->tokens);
    else
        text_add(out, members.count ? "" : wait);
    members_write(net, members, out);
}

/* A node that has lost its name and kept its position has been renamed. */
static Id counterpart(Node node, const Net *from, const Net *to)
{
    const char *name = net_naming(from, node)->name;
    if (node.id < net_count(to, node.kind) && name == net_naming(to, node)->name)
        return node.id;
    Id same = net_find(to, node.kind, name);
    bool renamed = same == NO_ID && net_count(from, node.kind) == net_count(to, node.kind) &&
                   net_find(from, node.kind, net_naming(to, node)->name) == NO_ID;
    return renamed ? node.id : same;
}

Schedule schedule_translate(const Schedule *moves, const Net *from, const Net *to)
{
    Schedule translated = schedule_copy(moves);
    EACH (Intervention, by_hand, translated.interventions)
        if ((by_hand->place = counterpart((Node){NODE_PLACE, by_hand->place}, from, to)) == NO_ID)
            schedule_cut(&translated, by_hand->step);
    EACH (Id, member, translated.fired)
        *member = counterpart((Node){NODE_TRANSITION, *member}, from, to);
    for (size_t step = 0; step < translated.steps.count; step++) {
        IdSpan members = schedule_members(&translated, step);
        EACH (const Id, member, members)
            if (*member == NO_ID) {
                schedule_cut(&translated, step);
                return translated;
            }
    }
    return translated;
}
