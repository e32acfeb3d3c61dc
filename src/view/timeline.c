/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The pane that shows the run and the schedule on one axis. */
#include "view/screen.h"

#include "render/style.h"
#include "shell/answers.h"

#include <math.h>

/* A long run is charted only around the cursor, so that its length costs nothing. */
enum { CHART_STRIDE = 250, CHART_MOVES = 3 * CHART_STRIDE };

static const double MOST_ZOOM = 1e6;

static bool shows_schedule(const Screen *screen)
{
    return plan_has_schedule(screen->bench) && schedule_end(&screen->bench->plan.sim->run).num;
}

/* An answer that is being compared takes the run's place. */
static bool shows_run(const Screen *screen)
{
    const Workbench *bench = screen->bench;
    size_t moves = bench->sim->run.steps.count;
    return answers_compared(bench) ||
           (schedule_end(&bench->sim->run).num &&
            (!shows_schedule(screen) || screen->timeline.agreed < moves || plan_is_stale(bench)));
}

void timeline_refresh(Screen *screen)
{
    Workbench *bench = screen->bench;
    Timeline *timeline = &screen->timeline;
    Sim *sim = bench->sim;
    uint64_t serial = shows_schedule(screen) ? bench->plan.serial : 0;
    const Plan *compared = answers_compared(bench);
    if (serial != timeline->schedule_serial || timeline->schedule.marks_moved ||
        bench->lanes != timeline->schedule_lanes) {
        chart_free(&timeline->schedule);
        if (serial)
            timeline->schedule = plan_chart(bench, &bench->plan);
        chart_filter(&timeline->schedule, text_string(&timeline->filter));
        timeline->schedule_serial = serial;
        timeline->schedule_lanes = bench->lanes;
    }
    timeline->agreed =
        serial && !plan_is_stale(bench) ? schedule_agreement(&sim->run, &bench->plan.sim->run) : 0;
    timeline->scrolled = false;
    chart_free(&timeline->run);
    if (compared) {
        timeline->run = plan_chart(bench, compared);
        chart_filter(&timeline->run, text_string(&timeline->filter));
        chart_mark_moved(&timeline->run, &timeline->schedule);
        chart_mark_moved(&timeline->schedule, &timeline->run);
    }
    if (compared || !shows_run(screen))
        return;
    size_t first = sim->run.steps.count <= CHART_MOVES || sim->cursor < CHART_STRIDE
                       ? 0
                       : (sim->cursor / CHART_STRIDE - 1) * CHART_STRIDE;
    timeline->run =
        chart_build(sim, &(ChartRequest){first, MIN(first + CHART_MOVES, sim->run.steps.count),
                                         workbench_resources(bench), bench->lanes, false, NULL});
    chart_filter(&timeline->run, text_string(&timeline->filter));
}

size_t timeline_rows_wanted(const Screen *screen)
{
    size_t run = shows_run(screen) ? gantt_row_count(&screen->timeline.run) : 0,
           schedule = shows_schedule(screen) ? gantt_row_count(&screen->timeline.schedule) : 0;
    return shows_run(screen) || shows_schedule(screen)
               ? 1 + run + schedule + (shows_run(screen) && schedule)
               : 0;
}

/* The date from which the run is no longer the schedule. */
static double parting_date(const Screen *screen)
{
    const Sim *sim = screen->bench->sim;
    const Schedule *schedule = &screen->bench->plan.sim->run;
    size_t agreed = screen->timeline.agreed, fired = sim->run.steps.at[agreed].first, step = 0;
    while (step + 1 < schedule->steps.count && schedule->steps.at[step + 1].first <= fired)
        step++;
    Time own = sim->run.steps.at[agreed].date;
    return time_real(fired < schedule->fired.count ? time_min(own, schedule->steps.at[step].date)
                                                   : own);
}

static GanttView frame_view(Screen *screen, int width)
{
    Timeline *timeline = &screen->timeline;
    bool run = shows_run(screen), schedule = shows_schedule(screen);
    GanttView view = gantt_whole(run ? &timeline->run : &timeline->schedule, width),
              other = gantt_whole(&timeline->schedule, width);
    if (run && schedule) {
        view.name_width = MAX(view.name_width, other.name_width);
        view.to = timeline->run.end.num ? fmax(view.to, other.to) : other.to;
        view.loads |= other.loads;
    }
    view.cursor = time_real(screen->bench->sim->now);
    view.parting =
        run && schedule && !plan_is_stale(screen->bench) && !answers_compared(screen->bench)
            ? parting_date(screen)
            : -1;
    double span = fmax((view.to - view.from) / fmax(timeline->zoom, 1), view.to * 1e-12);
    view.selected = screen->focus == PANE_TIMELINE ? bars_selected(screen) : NULL;
    double wanted = view.selected ? time_real(view.selected->from) : view.cursor;
    if (!timeline->scrolled && (wanted < timeline->left || wanted > timeline->left + span))
        timeline->left = wanted - span / 2;
    view.from = timeline->left = fmax(view.from, fmin(timeline->left, view.to - span));
    view.to = view.from + span;
    return view;
}

static void write_schedule_title(const Screen *screen, Text *out)
{
    const char *title = screen->bench->plan.title.chars;
    if (plan_is_stale(screen->bench))
        text_printf(out, WARN "stale: %s" FAINT "; r solves again", title + strlen(WARN));
    else
        text_add(out, title);
}

static void draw_title(const Screen *screen, size_t hidden_rows)
{
    const Timeline *timeline = &screen->timeline;
    Text trailer = {0};
    text_add(&trailer, " ");
    const Plan *compared = answers_compared(screen->bench);
    if (compared)
        text_printf(&trailer, PLAIN "answer %zu: %s" FAINT " · █ moved", compared->number,
                    compared->outcome.chars);
    else if (timeline->shown.parting >= 0)
        text_printf(&trailer, PLAIN "your run" BAD " ≠ leaves the schedule at move %zu",
                    timeline->agreed + 1);
    else if (shows_run(screen))
        text_add(&trailer, PLAIN "your run");
    else
        write_schedule_title(screen, &trailer);
    if (timeline->filter.length)
        text_printf(&trailer, FAINT " · /%s", timeline->filter.chars);
    if (timeline->zoom > 1)
        text_printf(&trailer, FAINT " · zoom %.0f", timeline->zoom);
    if (hidden_rows)
        text_printf(&trailer, FAINT " · %zu more lane%s ↓", PLURAL(hidden_rows));
    text_add(&trailer, FAINT " ─");
    draw_heading(screen, PANE_TIMELINE, "Timeline", trailer.chars);
    text_free(&trailer);
}

void timeline_draw(Screen *screen)
{
    Timeline *timeline = &screen->timeline;
    Area area = screen->areas[PANE_TIMELINE];
    bool run = shows_run(screen), schedule = shows_schedule(screen);
    if (!area.height)
        return;

    timeline->shown = frame_view(screen, area.width - 1);
    size_t room = (size_t)area.height - 1, run_rows = run ? gantt_row_count(&timeline->run) : 0,
           schedule_rows = schedule ? gantt_row_count(&timeline->schedule) : 0;
    bool stacked = run && schedule && room >= 3;
    size_t upper = !run ? 0
                   : !stacked
                       ? room
                       : MIN(run_rows, MAX(room / 2, room - 1 - MIN(schedule_rows, room - 1))),
           lower = room - upper - stacked;
    size_t beyond =
        MAX(run_rows - MIN(run_rows, upper), lower ? schedule_rows - MIN(schedule_rows, lower) : 0);
    if (timeline->shown.selected) {
        size_t row = bars_row(screen), height = MAX(row < run_rows ? upper : lower, 1U);
        row -= row < run_rows ? 0 : run_rows;
        timeline->first_row = CLAMP(timeline->first_row, MAX(row + 1, height) - height, row);
    }
    timeline->first_row = MIN(timeline->first_row, beyond);
    timeline->run_rows = upper + stacked;
    timeline->run_first = MIN(timeline->first_row, run_rows - MIN(run_rows, upper));
    timeline->schedule_first = MIN(timeline->first_row, schedule_rows - MIN(schedule_rows, lower));
    Text rows = {0};
    gantt_axis(&timeline->shown, "", &rows);
    gantt_rows(&timeline->run, &timeline->shown, timeline->run_first, upper, &rows);
    if (stacked) {
        text_add(&rows, FAINT "the schedule, ");
        write_schedule_title(screen, &rows);
        text_add_char(&rows, '\n');
    }
    gantt_rows(&timeline->schedule, &timeline->shown, timeline->schedule_first, lower, &rows);
    draw_title(screen, beyond - timeline->first_row);
    terminal_draw((Area){area.top, area.left + 1, area.height, area.width - 1}, rows.chars, false);
    text_free(&rows);
}

void timeline_zoom(Screen *screen, double factor)
{
    Timeline *timeline = &screen->timeline;
    double before = fmax(timeline->zoom, 1), span = timeline->shown.to - timeline->shown.from;
    timeline->zoom = fmax(1, fmin(before * factor, MOST_ZOOM));
    timeline->left = (timeline->scrolled ? timeline->left + span / 2 : timeline->shown.cursor) -
                     span * before / timeline->zoom / 2;
}

void timeline_scroll(Screen *screen, double screens)
{
    Timeline *timeline = &screen->timeline;
    timeline->left += screens * (timeline->shown.to - timeline->shown.from);
    timeline->scrolled = true;
}

void timeline_click(Screen *screen, int row, int column)
{
    const Timeline *timeline = &screen->timeline;
    double date = gantt_date_at(&timeline->shown, column - 1);
    size_t lane_row = (size_t)row - 1;
    if (row > 0)
        bars_select(screen,
                    lane_row < timeline->run_rows
                        ? timeline->run_first + lane_row
                        : gantt_row_count(&timeline->run) + timeline->schedule_first + lane_row -
                              timeline->run_rows,
                    date);
    bars_go_to_date(screen, date);
}

void timeline_free(Timeline *timeline)
{
    chart_free(&timeline->run);
    chart_free(&timeline->schedule);
    text_free(&timeline->filter);
}
