/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "render/svg.h"

#include "format/xml.h"
#include "render/gantt.h"
#include "render/style.h"

#include <math.h>

enum {
    PLOT_WIDTH = 720,
    ROW_HEIGHT = 22,
    BAR_HEIGHT = 16,
    TOP = 34,
    BOTTOM = 52,
    MARGIN = 14,
    LOAD_WIDTH = 56,
    WIDEST_NAME = 40
};

/* A generous estimate for a sans-serif face of size 11. */
static const double LETTER_WIDTH = 6.6;

/* Light tints of Okabe and Ito's palette, which colour-blind readers can tell apart. */
static const char *const FILLS[] = {"#eaae80", "#9fd2f2", "#80cfb9", "#e6bcd3",
                                    "#f3cf80", "#80b9d9", "#f5ee96", "#cccccc"};

typedef struct {
    const Chart *chart;
    GanttView view;
    double left, bottom;
    Text *out;
} Plot;

static double x_of(const Plot *plot, double date)
{
    return plot->left + (date - plot->view.from) / (plot->view.to - plot->view.from) * PLOT_WIDTH;
}

static void write_text(const Plot *plot, double x, double y, const char *anchor, const char *text,
                       int room)
{
    Text fitted = {0};
    styled_fit_name(&fitted, text, MIN(room, string_width(text)));
    text_printf(plot->out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
    xml_escape(plot->out, text_string(&fitted));
    text_add(plot->out, "</text>\n");
    text_free(&fitted);
}

static void write_line(const Plot *plot, double x, double y, double x_end, double y_end,
                       const char *stroke)
{
    text_printf(plot->out, "<line x1=\"%.1f\" y1=\"%.1f\" x2=\"%.1f\" y2=\"%.1f\" %s/>\n", x, y,
                x_end, y_end, stroke);
}

static void write_axis(const Plot *plot)
{
    const int marks = 12;
    double span = plot->view.to - plot->view.from, step = gantt_round_step(span / marks),
           first = ceil(plot->view.from / step - 1e-9);
    Text mark = {0};
    if (step < 1 && span >= 3)
        step = 1;
    for (int i = 0; i <= marks && (first + i) * step <= plot->view.to + span / 1e9; i++) {
        double x = x_of(plot, (first + i) * step);
        text_cut(&mark, 0);
        gantt_write_mark(fabs(first + i) * step, step, &mark);
        write_line(plot, x, TOP, x, plot->bottom + 4, "stroke=\"#d8d8d8\" stroke-width=\"0.6\"");
        write_text(plot, x, plot->bottom + 16, "middle", mark.chars, WIDEST_NAME);
    }
    write_line(plot, plot->left, plot->bottom, plot->left + PLOT_WIDTH, plot->bottom,
               "stroke=\"black\" stroke-width=\"0.8\"");
    write_text(plot, plot->left + PLOT_WIDTH / 2.0, plot->bottom + 30, "middle", "time",
               WIDEST_NAME);
    text_free(&mark);
}

/* Past the palette, hues go round by the golden angle, so that none repeats. */
static void write_fill(Id job, Text *out)
{
    const double golden_angle = 2.399963, third = 2.094395;
    if (job < COUNT_OF(FILLS)) {
        text_add(out, FILLS[job]);
        return;
    }
    text_add_char(out, '#');
    for (int channel = 0; channel < 3; channel++)
        text_printf(
            out, "%02x",
            (unsigned)(175 + 15 * (job % 3) + 50 * cos(job * golden_angle + channel * third)));
}

static void write_box(const Plot *plot, const Bar *bar, double y, Time from, Time to, bool waiting)
{
    double x = x_of(plot, time_real(from)), width = x_of(plot, time_real(to)) - x;
    if (width <= 0)
        return;
    Text fill = {0}, label = {0};
    write_fill(bar->job, &fill);
    text_printf(plot->out,
                "<rect x=\"%.2f\" y=\"%.1f\" width=\"%.2f\" height=\"%d\" fill=\"%s\" "
                "stroke=\"black\" stroke-width=\"%s\"%s><title>",
                x, y, width, BAR_HEIGHT, waiting ? "white" : fill.chars,
                bar->critical && !waiting ? "1.8" : "0.5",
                waiting ? " stroke-dasharray=\"2 2\"" : "");
    xml_escape(plot->out, bar->label);
    text_printf(plot->out, " %s to %s</title></rect>\n", TIME(from), TIME(to));
    int room = (int)((width - 4) / LETTER_WIDTH);
    gantt_fit_label(plot->chart, bar, room, &label);
    if (label.length)
        write_text(plot, x + width / 2, y + BAR_HEIGHT - 4, "middle", label.chars, room);
    text_free(&fill);
    text_free(&label);
}

static void write_lane(const Plot *plot, const Lane *lane, double top)
{
    double baseline = top + lane->rows * ROW_HEIGHT / 2.0 + 4;
    write_text(plot, plot->left - 8, baseline, "end", lane->name, WIDEST_NAME);
    EACH (const Bar, bar, lane->bars) {
        double y = top + bar->row * ROW_HEIGHT + (ROW_HEIGHT - BAR_HEIGHT) / 2.0,
               x = x_of(plot, time_real(bar->to));
        Time ready = time_min(time_max(bar->ready, bar->from), bar->to);
        write_box(plot, bar, y, bar->from, ready, false);
        write_box(plot, bar, y, ready, bar->to, true);
        if (bar->slack.num)
            write_line(plot, x, y + BAR_HEIGHT + 1.5,
                       x_of(plot, time_real(bar->to) + time_real(bar->slack)), y + BAR_HEIGHT + 1.5,
                       "stroke=\"#0072b2\" stroke-width=\"1.5\"");
        if (!lane_has_holders(lane))
            write_line(plot, x, y - 1, x, y + BAR_HEIGHT + 1,
                       "stroke=\"black\" stroke-width=\"2\"");
    }
    EACH (const Bar, pause, lane->pauses) {
        double x = x_of(plot, time_real(pause->from)), end = x_of(plot, time_real(pause->to)),
               middle = top + ROW_HEIGHT / 2.0;
        write_line(plot, x, middle, end, middle, "stroke=\"white\" stroke-width=\"19\"");
        write_line(plot, x, middle, end, middle, "stroke=\"black\" stroke-dasharray=\"1 3\"");
    }
    if (lane_has_holders(lane) && plot->chart->by_resource)
        text_printf(plot->out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"end\">%.0f%%</text>\n",
                    plot->left + PLOT_WIDTH + LOAD_WIDTH - MARGIN, baseline, 100 * lane->load);
}

void svg_write_chart(const Chart *chart, const char *title, Text *out)
{
    Plot plot = {.chart = chart,
                 .view = gantt_whole(chart, 4 * WIDEST_NAME),
                 .bottom = TOP + (double)gantt_row_count(chart) * ROW_HEIGHT,
                 .out = out};
    plot.left = MARGIN + 8 + plot.view.name_width * LETTER_WIDTH;
    double width = plot.left + PLOT_WIDTH + LOAD_WIDTH, height = plot.bottom + BOTTOM, top = TOP;
    text_printf(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" viewBox=\"0 0 "
        "%.0f %.0f\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"11\">\n"
        "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n<g font-size=\"13\" "
        "font-weight=\"bold\">\n",
        width, height, width, height);
    write_text(&plot, plot.left, TOP - MARGIN, "start", title,
               (int)(PLOT_WIDTH / (LETTER_WIDTH + 1)));
    text_add(out, "</g>\n");
    write_axis(&plot);
    if (chart->by_resource)
        write_text(&plot, width - MARGIN, TOP - 4, "end", "busy", WIDEST_NAME);
    EACH (const Lane, lane, chart->lanes) {
        write_lane(&plot, lane, top);
        top += lane->rows * ROW_HEIGHT;
    }
    Text legend = {0};
    text_add(&legend, chart->has_pauses ? "Dotted: the clock is stopped. " : "");
    text_add(&legend, chart->by_resource || chart->by_job
                          ? ""
                          : "Bars run from enabling to firing; dashed: past the lower bound. ");
    text_add(&legend, chart->has_slack ? "Blue line: slack. " : "");
    text_add(&legend, chart->marks_critical ? "Heavy outline: the critical chain." : "");
    text_add(out, "<g font-size=\"9\" fill=\"#444444\">\n");
    write_text(&plot, plot.left, height - 8, "start", legend.chars, PLOT_WIDTH);
    text_add(out, "</g>\n</svg>\n");
    text_free(&legend);
}
