/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "render/gantt.h"

#include "render/style.h"

#include <math.h>

enum { LOAD_WIDTH = 5, SHORTEST_NAME = 4 };

typedef struct {
    const char *glyph;
    const Bar *bar;
} Cell;

int gantt_name_width(const Chart *chart, int width)
{
    int widest = SHORTEST_NAME;
    EACH (const Lane, lane, chart->lanes)
        widest = MAX(widest, string_width(lane->name));
    return MIN(widest, MAX(SHORTEST_NAME, width / 4));
}

GanttView gantt_whole(const Chart *chart, int width)
{
    double from = time_real(chart->start), to = time_real(chart->end);
    return (GanttView){width,
                       gantt_name_width(chart, width),
                       from,
                       to > from ? to : from + fmax(10, from / 1e6),
                       -1,
                       -1,
                       chart->by_resource,
                       NULL};
}

size_t gantt_row_count(const Chart *chart)
{
    size_t rows = 0;
    EACH (const Lane, lane, chart->lanes)
        rows += lane->rows;
    return rows;
}

/* The last cell belongs to the right edge's date. */
static int cell_count(const GanttView *view)
{
    return MAX(2, view->width - view->name_width - 1 - (view->loads ? LOAD_WIDTH : 0));
}

static int cell_at(const GanttView *view, double date)
{
    double cell = (date - view->from) / (view->to - view->from) * (cell_count(view) - 1);
    return (int)lround(fmax(-1, fmin(cell, cell_count(view))));
}

double gantt_date_at(const GanttView *view, int column)
{
    return view->from +
           (column - view->name_width - 1 + 0.5) * (view->to - view->from) / (cell_count(view) - 1);
}

double gantt_round_step(double shortest)
{
    double power = pow(10, floor(log10(shortest)));
    return power * (shortest <= power       ? 1
                    : shortest <= 2 * power ? 2
                    : shortest <= 5 * power ? 5
                                            : 10);
}

void gantt_write_mark(double date, double step, Text *out)
{
    text_printf(out, "%.*f", step >= 1 ? 0 : (int)ceil(-log10(step) - 1e-9), date);
}

static void add_marks(const GanttView *view, char *line, int cells)
{
    Text mark = {0};
    double cell = (view->to - view->from) / (cells - 1), step = gantt_round_step(4 * cell);
    gantt_write_mark(view->to, step, &mark);
    step = gantt_round_step((double)MAX(mark.length + 3, (size_t)6) * cell);
    if (step < 1 && view->to - view->from >= 3)
        step = 1;
    double first = ceil(view->from / step - 1e-9);
    for (int i = 0; i < cells && (first + i) * step <= view->to + cell / 2; i++) {
        int at = cell_at(view, (first + i) * step);
        text_cut(&mark, 0);
        gantt_write_mark(fabs(first + i) * step, step, &mark);
        if (at >= 0 && at + (int)mark.length <= cells + (view->loads ? LOAD_WIDTH : 0))
            memcpy(line + at, mark.chars, mark.length);
    }
    text_free(&mark);
}

void gantt_axis(const GanttView *view, const char *caption, Text *out)
{
    int cells = cell_count(view), length = cells + LOAD_WIDTH;
    char *line = memset(NEW(char, (size_t)length), ' ', (size_t)length);
    add_marks(view, line, cells);
    int parting = view->parting < 0 ? -1 : cell_at(view, view->parting),
        cursor = view->cursor < 0 ? -1 : cell_at(view, view->cursor);
    /* Half a number would mislead, so a sign erases the whole of the one that it falls on. */
    for (int sign = 0; sign < 2; sign++) {
        int at = sign ? parting : cursor, from = at, to = at;
        if (at < 0 || at >= cells || line[at] == ' ')
            continue;
        while (from > 0 && line[from - 1] != ' ')
            from--;
        while (to < length && line[to] != ' ')
            to++;
        memset(line + from, ' ', (size_t)(to - from));
    }
    text_add(out, FAINT);
    styled_fit(out, caption, view->name_width + 1);
    for (int i = 0; i < length - (view->loads ? 0 : LOAD_WIDTH); i++) {
        if (i < cells && (i == parting || i == cursor))
            text_add(out, i == parting ? BAD "≠" FAINT : STRONG "▼" FAINT);
        else
            text_add_char(out, line[i]);
    }
    text_add_char(out, '\n');
    free(line);
}

static void paint_bar(const Chart *chart, const GanttView *view, const Bar *bar, bool of_resource,
                      Cell *cells)
{
    int first = cell_at(view, time_real(bar->from)), end = cell_at(view, time_real(bar->to)),
        ready = cell_at(view, time_real(bar->ready));
    bool instant = !time_compare(bar->from, bar->to);
    const char *fill = bar->critical || !chart->marks_critical ? "█" : "▒";
    if (end < 0 || first >= cell_count(view))
        return;
    for (int i = MAX(first, 0); i < MIN(MAX(end, first + !instant), cell_count(view)); i++)
        cells[i] = (Cell){i >= ready && time_compare(bar->ready, bar->to) < 0 ? "░" : fill, bar};
    if (of_resource && first > 0 && end - first > 1 && cells[first - 1].bar)
        cells[first].glyph = "▐";
    if (!of_resource && end < cell_count(view))
        cells[end] = (Cell){bar->critical ? "┃" : "│", bar};
}

void gantt_fit_label(const Chart *chart, const Bar *bar, int room, Text *out)
{
    int brief = string_width(bar->brief);
    if (string_width(bar->label) <= room)
        text_add(out, bar->label);
    else if (bar->stem && bar->stem < room)
        text_printf(out, "%.*s…", bar->stem, bar->label);
    else if (brief < room)
        text_printf(out, "…%s", bar->brief);
    else if (room >= chart->shortest_cut && brief > room)
        styled_fit_name(out, bar->brief, room);
}

/* On a solid bar a label is part of it. Returns the cells that it took. */
static int write_label(const Chart *chart, const GanttView *view, const Bar *bar, int room,
                       Text *out)
{
    Text label = {0};
    gantt_fit_label(chart, bar, room, &label);
    if (bar->critical || !chart->marks_critical)
        style_job(out, bar->job, true);
    else
        text_add(out, PLAIN);
    text_printf(out, "%s%s", bar == view->selected ? INVERSE : "", text_string(&label));
    int width = string_width(text_string(&label));
    text_free(&label);
    return width;
}

static void write_cells(const Chart *chart, const GanttView *view, const Cell *cells, Text *out)
{
    int count = cell_count(view), cursor = view->cursor < 0 ? -1 : cell_at(view, view->cursor);
    const Bar *labelled = NULL;
    for (int i = 0; i < count;) {
        const Bar *bar = cells[i].bar;
        int room = 0;
        /* A label leaves the first cell of its bar, which shows where that begins, and never lies
         * under the cursor. */
        if (bar && bar != labelled && i > 0 && (cells[i - 1].bar == bar || i - 1 == cursor))
            while (i + room < count && cells[i + room].bar == bar && i + room != cursor)
                room++;
        /* Where the cursor would cut it, it waits for the longer part of the bar beyond. */
        int beyond = i + 2 * room + 2;
        if (room && i + room == cursor && room < string_width(bar->label) && beyond < count &&
            cells[beyond].bar == bar)
            room = 0;
        int taken = room ? write_label(chart, view, bar, room, out) : 0;
        if (taken) {
            labelled = bar;
            i += taken;
            continue;
        }
        if (bar && i != cursor && bar != view->selected)
            style_job(out, bar->job, false);
        else
            text_add(out, i == cursor || bar ? STRONG : FAINT);
        text_add(out, i == cursor                    ? "┃"
                      : bar && bar == view->selected ? "▓"
                      : cells[i].glyph               ? cells[i].glyph
                                                     : "·");
        i++;
    }
}

/* It is drawn as far as the row is free. */
static void paint_slack(const GanttView *view, const Bar *bar, Cell *cells)
{
    int end = MIN(cell_at(view, time_real(bar->to) + time_real(bar->slack)), cell_count(view));
    for (int i = MAX(0, cell_at(view, time_real(bar->to)));
         i < end && (!cells[i].bar || cells[i].bar == bar); i++)
        if (!cells[i].bar)
            cells[i].glyph = i + 1 == end || cells[i + 1].bar ? "→" : "─";
}

static void write_row(const Chart *chart, const GanttView *view, const Lane *lane, Id row,
                      Text *out)
{
    int count = cell_count(view);
    Cell *cells = NEW(Cell, (size_t)count);
    EACH (const Bar, bar, lane->bars)
        if (bar->row == row)
            paint_bar(chart, view, bar, lane_has_holders(lane), cells);
    EACH (const Bar, bar, lane->bars)
        if (bar->row == row && bar->slack.num)
            paint_slack(view, bar, cells);
    EACH (const Bar, pause, lane->pauses)
        for (int i = MAX(0, cell_at(view, time_real(pause->from)));
             !row && i < MIN(count, cell_at(view, time_real(pause->to))); i++)
            cells[i].glyph = "╌";
    styled_fit_name(out, row ? "" : lane->name, view->name_width);
    text_add_char(out, ' ');
    write_cells(chart, view, cells, out);
    if (view->loads && lane_has_holders(lane) && !row)
        text_printf(out, PLAIN " %3.0f%%", 100 * lane->load);
    text_add_char(out, '\n');
    free(cells);
}

void gantt_rows(const Chart *chart, const GanttView *view, size_t first, size_t count, Text *out)
{
    size_t index = 0;
    EACH (const Lane, lane, chart->lanes)
        for (Id row = 0; row < lane->rows; row++, index++)
            if (index >= first && index - first < count)
                write_row(chart, view, lane, row, out);
}

void gantt_legend(const Chart *chart, Text *out)
{
    text_printf(out, FAINT "%s%s%s%s",
                chart->marks_moved      ? "█ moved  ▒ as before"
                : chart->marks_critical ? "█ critical chain  ▒ other work"
                                        : "█ work",
                chart->by_resource ? "  % share of time in use"
                : chart->by_job    ? ""
                                   : "  ░ waiting past the lower bound  │ firing",
                chart->has_pauses ? "  ╌ clock stopped" : "", chart->has_slack ? "  ─→ slack" : "");
}
