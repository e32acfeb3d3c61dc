/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The pane that lists the run. Its selection is the run's cursor. */
#include "render/style.h"
#include "sim/timing.h"
#include "view/screen.h"

void moves_go(Screen *screen, long move)
{
    if (screen_command(screen, ANSWER_QUIET, "goto %ld",
                       CLAMP(move, 0, (long)screen->bench->sim->run.steps.count)))
        list_select_ready(screen);
}

static void write_move(const Sim *sim, size_t move, int number_width, int date_width, Text *out)
{

    text_printf(out, "%s%*zu ",
                move == sim->cursor  ? STRONG "▸"
                : move > sim->cursor ? FAINT " "
                                     : " ",
                number_width, move);
    if (date_width)
        text_printf(out, "%*s ", date_width, TIME(sim_date_at(sim, move)));
    if (move)
        schedule_write_move(sim->net, &sim->run, move - 1, "(wait)", out);
    else
        text_add(out, "(start)");
}

void moves_draw(Screen *screen)
{
    const Sim *sim = screen->bench->sim;
    Area area = screen->areas[PANE_MOVES];
    size_t count = sim->run.steps.count + 1, rows = MIN((size_t)area.height, count),
           ahead = MIN(rows / 3, count - 1 - sim->cursor);
    if (!rows)
        return;
    size_t *first = &screen->first_move;
    *first =
        MIN(CLAMP(*first, MAX(sim->cursor + ahead + 1, rows) - rows, sim->cursor), count - rows);
    bool dated = (sim->net->features & FEATURE_TIME) || schedule_end(&sim->run).num;
    int number_width = string_width(TIME(time_whole((int64_t)count - 1))), date_width = 0;
    for (size_t row = 0; dated && row < rows; row++)
        date_width = MAX(date_width, 1 + string_width(TIME(sim_date_at(sim, *first + row))));
    draw_heading(screen, PANE_MOVES, "Moves", dated ? " with dates ─" : "");
    Text line = {0}, fitted = {0};
    for (size_t row = 0; row < rows; row++) {
        text_set(&line, "");
        text_set(&fitted, "");
        write_move(sim, *first + row, number_width, date_width, &line);
        styled_fit(&fitted, line.chars, area.width);
        terminal_draw(area_row(area, (int)row), fitted.chars,
                      screen->focus == PANE_MOVES && *first + row == sim->cursor);
    }
    text_free(&line);
    text_free(&fitted);
}
