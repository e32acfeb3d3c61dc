/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The selection in the timeline. */
#include <math.h>

#include "view/screen.h"

#include "render/style.h"
#include "shell/answers.h"

static size_t lane_count(const Timeline *timeline)
{
    return timeline->run.lanes.count + timeline->schedule.lanes.count;
}

static const Lane *lane_at(const Timeline *timeline, size_t index)
{
    size_t own = timeline->run.lanes.count;
    return index < own                    ? &timeline->run.lanes.at[index]
           : index < lane_count(timeline) ? &timeline->schedule.lanes.at[index - own]
                                          : NULL;
}

const Bar *bars_selected(const Screen *screen)
{
    const Lane *lane = lane_at(&screen->timeline, screen->timeline.lane);
    return lane && screen->timeline.bar < lane->bars.count ? &lane->bars.at[screen->timeline.bar]
                                                           : NULL;
}

size_t bars_row(const Screen *screen)
{
    size_t row = bars_selected(screen) ? bars_selected(screen)->row : 0;
    for (size_t i = 0; i < MIN(screen->timeline.lane, lane_count(&screen->timeline)); i++)
        row += lane_at(&screen->timeline, i)->rows;
    return row;
}

/* The bar nearest to the date, in one row unless that is NO_ID. */
static void select_in_lane(Timeline *timeline, size_t index, Id row, double date)
{
    const Lane *lane = lane_at(timeline, index);
    double least = INFINITY;
    timeline->lane = lane ? (Id)index : NO_ID;
    timeline->bar = NO_ID;
    for (Id i = 0; lane && lane->bars.at && i < lane->bars.count; i++) {
        const Bar *bar = &lane->bars.at[i];
        double away = fmax(0, fmax(time_real(bar->from) - date, date - time_real(bar->to)));
        if ((row == NO_ID || bar->row == row) && away <= least) {
            least = away;
            timeline->bar = i;
        }
    }
}

void bars_select(Screen *screen, size_t row, double date)
{
    size_t index = 0;
    for (; index < lane_count(&screen->timeline) && row >= lane_at(&screen->timeline, index)->rows;
         index++)
        row -= lane_at(&screen->timeline, index)->rows;
    select_in_lane(&screen->timeline, index, (Id)row, date);
}

void bars_move(Screen *screen, long lanes, long bars)
{
    Timeline *timeline = &screen->timeline;
    const Bar *bar = bars_selected(screen);
    long last = (long)lane_count(timeline) - 1;
    timeline->scrolled = false;
    if (bar && bars)
        timeline->bar = (Id)CLAMP((long)timeline->bar + bars, 0,
                                  (long)lane_at(timeline, timeline->lane)->bars.count - 1);
    else if (last >= 0)
        select_in_lane(
            timeline,
            timeline->lane > last ? 0 : (size_t)CLAMP((long)timeline->lane + lanes, 0, last), NO_ID,
            bar ? (time_real(bar->from) + time_real(bar->to)) / 2
                : time_real(screen->bench->sim->now));
}

static bool is_in_schedule(const Screen *screen)
{
    return screen->timeline.lane >= screen->timeline.run.lanes.count;
}

static const Naming *task_of(const Screen *screen, const Bar *bar)
{
    const Plan *plan =
        is_in_schedule(screen) ? &screen->bench->plan : answers_compared(screen->bench);
    return net_naming(plan ? plan->sim->net : screen->net, bar->task);
}

void bars_describe(const Screen *screen, Text *out)
{
    const Timeline *timeline = &screen->timeline;
    const Bar *bar = bars_selected(screen);
    if (!bar) {
        gantt_legend(timeline->run.lanes.count ? &timeline->run : &timeline->schedule, out);
        text_add(out, "\n" FAINT "↓ or a click selects a bar.");
        return;
    }
    const Lane *lane = lane_at(timeline, timeline->lane);
    const Chart *chart = is_in_schedule(screen) ? &timeline->schedule : &timeline->run;
    if (lane->by_hand) {
        text_printf(out, STRONG "%s" PLAIN " was set by hand at date %s.", lane->name,
                    TIME(bar->from));
        return;
    }
    text_printf(out, STRONG "%s" PLAIN, task_of(screen, bar)->shown);
    if (lane_has_holders(lane))
        text_printf(out, " holds %s", chart->by_job ? bar->label : lane->name);
    text_printf(out, "%s from %s to %s, for %s", lane_has_holders(lane) ? "" : " is enabled",
                TIME(bar->from), TIME(bar->to), TIME(time_sub(bar->to, bar->from)));
    if (time_fits(bar->slack))
        text_printf(out, ", with a slack of %s", TIME(bar->slack));
    text_printf(out, "%s." FAINT " Enter goes there; ←→ selects the next.",
                !bar->critical       ? ""
                : chart->marks_moved ? "; it has moved"
                                     : ", on the critical chain");
}

void bars_go_to_date(Screen *screen, double date)
{
    const Sim *sim = screen->bench->sim;
    size_t low = 0, high = sim->run.steps.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (time_real(sim->run.steps.at[middle].date) <= date)
            low = middle + 1;
        else
            high = middle;
    }
    screen_command(screen, ANSWER_QUIET, "goto %zu", low);
}

void bars_visit(Screen *screen)
{
    const Workbench *bench = screen->bench;
    const Bar *bar = bars_selected(screen);
    if (!bar) {
        bars_move(screen, 0, 0);
        return;
    }
    double date = time_real(bar->from);
    Node task = {bar->task.kind, net_find(screen->net, bar->task.kind, task_of(screen, bar)->name)};
    bool elsewhere = is_in_schedule(screen) && !bench->following;
    if (elsewhere && bench->sim->run.steps.count) {
        text_add(&screen->message,
                 WARN "That bar is the schedule's; f makes it the run, in place of yours.\n");
        return;
    }
    if (elsewhere && !screen_run(screen, "follow", ANSWER_QUIET))
        return;
    bars_go_to_date(screen, date);
    if (task.id != NO_ID)
        list_select(screen, task);
}
