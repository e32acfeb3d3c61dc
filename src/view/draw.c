/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Draws the panes, and what lies between them. */
#include "render/listing.h"
#include "render/style.h"
#include "view/keys.h"
#include <string.h>

/* A long message takes no rows from a screen that is no taller. */
enum { SHORTEST_TO_SHRINK = 16 };

void draw_heading(const Screen *screen, Pane pane, const char *title, const char *trailer)
{
    Area area = screen->areas[pane];
    Text line = {0};
    /* Brackets mark the focus where there is no colour. */
    text_printf(&line, screen->focus == pane ? FOCUS "[%s]" FAINT : FAINT "─" STRONG "%s" FAINT " ",
                title);
    int gap = area.width - styled_width(line.chars);
    text_repeat(&line, "─", gap - styled_width(trailer));
    styled_fit(&line, trailer, MIN(gap, styled_width(trailer)));
    terminal_draw((Area){area.top - 1, area.left, 1, area.width}, line.chars, false);
    text_free(&line);
}

static void draw_title(const Screen *screen, Area area)
{
    const Workbench *bench = screen->bench;
    const Sim *sim = bench->sim;
    Text line = {0}, facts = {0};
    text_printf(&facts, "%s  %s  " STRONG "date %s" PLAIN "  move %zu/%zu",
                document_is_modified(&bench->document) ? "*" : "", listing_rules(sim->rules),
                TIME(sim->now), sim->cursor, sim->run.steps.count);
    if (bench->engine != ENGINE_AUTO)
        text_printf(&facts, "  using %s", engine_name(bench->engine));
    if (bench->steps)
        text_printf(&facts, "  K=%zu", bench->steps);
    if (screen->playing)
        text_add(&facts, "  ▶ playing");
    if (screen->filter.length)
        text_printf(&facts, "  /%s", screen->filter.chars);
    if (sim_meets(sim, &bench->goal)) {
        text_add(&facts, STRONG "  ✓ the goal holds");
    } else if (screen->ending) {
        text_printf(&facts, STRONG "  ✗ %s",
                    screen->ending == ENDING_EXPIRED ? "everything has expired"
                                                     : ending_name(screen->ending));
    } else if (goal_is_set(&bench->goal)) {
        text_add(&facts, "  goal ");
        goal_write(&bench->goal, sim->net, &facts);
    }
    const char *title = document_title(&bench->document);
    text_add(&line, STRONG " ");
    styled_fit_name(&line, title, MIN(string_width(title), area.width / 3));
    text_add(&line, PLAIN);
    styled_fit(&line, facts.chars, area.width - styled_width(line.chars));
    terminal_draw(area, line.chars, true);
    text_free(&line);
    text_free(&facts);
}

static void draw_dividers(const Screen *screen)
{
    for (Pane pane = PANE_TRANSITIONS; pane <= PANE_MOVES; pane++) {
        Area area = screen->areas[pane];
        for (int row = -1; area.left && row < area.height; row++)
            terminal_draw((Area){area.top + row, area.left - 1, 1, 1},
                          row < 0 ? FAINT "┬" : FAINT "│", false);
    }
}

/* Wraps the text to the area; if it is too long, the last row ends in an ellipsis. */
static void draw_wrapped(Area area, const char *text)
{
    Text wrapped = {0}, last = {0};
    styled_wrap(&wrapped, text, area.width - 1, 0);
    terminal_draw(area, text_string(&wrapped), false);
    if (area.height > 0 && line_count(text_string(&wrapped)) > (size_t)area.height) {
        const char *line = line_at(wrapped.chars, (size_t)area.height - 1);
        text_printf(&last, "%.*s…", (int)strcspn(line, "\n"), line);
        terminal_draw(area_row(area, area.height - 1), last.chars, false);
    }
    text_free(&wrapped);
    text_free(&last);
}

static void draw_panes(Screen *screen, Area whole)
{
    Text reason = {0};
    panes_lay_out(screen, whole);
    drawing_draw(screen);
    lists_draw(screen);
    moves_draw(screen);
    timeline_draw(screen);
    draw_dividers(screen);
    if (screen->drawing.arc_from.id != NO_ID)
        text_printf(&reason,
                    ACCENT "An arc from %s: select its other end. Enter adds it, e asks for its "
                           "weight or kind, D removes it, and Esc gives up.",
                    net_naming(screen->net, screen->drawing.arc_from)->shown);
    else if (screen->focus == PANE_TIMELINE)
        bars_describe(screen, &reason);
    else
        lists_write_reason(screen, &reason);
    draw_wrapped(screen->reason_area, text_string(&reason));
    text_free(&reason);
}

static int message_rows(const Screen *screen, Area whole)
{
    Text wrapped = {0};
    styled_wrap(&wrapped, text_string(&screen->message), whole.width - 2, 0);
    int rows = (int)MIN(line_count(text_string(&wrapped)), (size_t)LONGEST_MESSAGE);
    text_free(&wrapped);
    return MIN(rows, whole.height - 1);
}

static void draw_message(const Screen *screen, Area whole)
{
    int rows = message_rows(screen, whole), top = whole.height - 1 - rows;
    for (int row = 0; row < rows; row++)
        terminal_draw(area_row(whole, top + row), "", false);
    draw_wrapped((Area){top, 1, rows, whole.width - 1}, text_string(&screen->message));
}

/* A field is edited on the row that it belongs to, if that is in sight. */
static Area input_area(const Screen *screen, Area footer)
{
    const NodeList *list = &screen->lists[screen->centre];
    Area pane = screen->areas[screen->centre];
    if (!screen->input.in_place || !pane.height || screen->focus > PANE_TRANSITIONS ||
        list->index == SIZE_MAX)
        return footer;
    int left = screen->centre == NODE_PLACE ? 0 : pane.left;
    return (Area){pane.top + (int)(list->index - list->first), left, 1, footer.width - left};
}

void screen_draw(Screen *screen)
{
    static const char FIELD_KEYS[] = STRONG " Enter" FAINT " accept" STRONG " Esc" FAINT
                                            " cancel" STRONG " ←→" FAINT " change a part";
    Area whole = terminal_area(), footer = area_row(whole, whole.height - 1), typing = {.top = -1};
    Text hints = {0};

    terminal_begin_frame(screen->repaint);
    screen->repaint = false;
    if (screen->pager.text.length) {
        pager_draw(&screen->pager, (Area){1, 0, whole.height - 2, whole.width}, footer);
    } else {
        /* A long message takes its rows from the panes, as long as they can spare them. */
        Area panes = whole;
        panes.height = MAX(MIN(whole.height, SHORTEST_TO_SHRINK),
                           whole.height - MAX(0, message_rows(screen, whole) - 1));
        draw_panes(screen, panes);
        keys_write_hints(screen, whole.width, &hints);
        terminal_draw(footer,
                      screen->footer       ? screen->footer
                      : screen->input.kind ? FIELD_KEYS
                                           : hints.chars,
                      false);
    }
    draw_title(screen, area_row(whole, 0));
    draw_message(screen, whole);
    if (screen->input.kind && !screen->footer) {
        typing = input_area(screen, footer);
        typing.left += input_draw(&screen->input, typing);
    }
    terminal_end_frame(typing.top, typing.left);
    text_free(&hints);
}
