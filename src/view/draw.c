/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Shares the screen out among the panes, and draws what lies between them. */
#include "view/keys.h"

#include "render/listing.h"
#include "render/style.h"

enum {
    NARROWEST_FOR_TWO_LISTS = 56,
    SHORTEST_FOR_ALL_PANES = 16,
    NARROWEST_PLACES = 20,
    FIXED_ROWS = 3, /* the title, the message and the keys */
    REASON_ROWS = 2,

};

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

static void lay_out_lists(Screen *screen, Area area)
{
    bool both = area.width >= NARROWEST_FOR_TWO_LISTS;
    int wanted = screen->lists[NODE_PLACE].name_width + 11,
        places = CLAMP(wanted, MAX(NARROWEST_PLACES, area.width / 5), area.width * 3 / 10);
    if (!both) {
        screen->areas[screen->centre] = area;
        return;
    }
    screen->areas[PANE_PLACES] = (Area){area.top, 0, area.height, places};
    screen->areas[PANE_TRANSITIONS] =
        (Area){area.top, places + 1, area.height, area.width - places - 1};
}

/* Each pane gets the rows it needs, as far as its share goes; the focused one has a larger share.
 */
static void lay_out_all(Screen *screen, Area whole)
{
    int room = whole.height - FIXED_ROWS - REASON_ROWS - 3;
    int lists =
        (int)MIN(MAX(net_count(screen->net, NODE_PLACE), net_count(screen->net, NODE_TRANSITION)),
                 (size_t)room);
    int around = screen->focus == PANE_AROUND ? room / 3 : MAX(2, room / 5);
    int timeline = (int)MIN(MAX(timeline_rows_wanted(screen), (size_t)4), (size_t)room);
    lists = MAX(lists, 3);
    timeline = MIN(timeline, MAX(screen->focus == PANE_TIMELINE ? room - around - 3 : room / 2,
                                 room - around - lists));
    lists = MIN(lists, room - around - timeline);
    around = MIN(room - timeline - lists, MAX(around, room / 3));
    lay_out_lists(screen, (Area){2, 0, lists, whole.width});
    screen->reason_area = (Area){2 + lists, 1, REASON_ROWS, whole.width - 1};
    screen->areas[PANE_AROUND] = (Area){3 + lists + REASON_ROWS, 0, around, whole.width};
    screen->areas[PANE_TIMELINE] =
        (Area){4 + lists + REASON_ROWS + around, 0, room - lists - around, whole.width};
}

static void lay_out(Screen *screen, Area whole)
{
    memset(screen->areas, 0, sizeof screen->areas);
    if (whole.height >= SHORTEST_FOR_ALL_PANES) {
        lay_out_all(screen, whole);
        return;
    }
    int reason = whole.height >= 10 ? REASON_ROWS : whole.height >= 6;
    Area area = {2, 0, MAX(whole.height - 3 - reason, whole.height > 2), whole.width};
    screen->reason_area = (Area){area.top + area.height, 1, reason, whole.width - 1};
    if (screen->focus <= PANE_TRANSITIONS)
        lay_out_lists(screen, area);
    else
        screen->areas[screen->focus] = area;
}

static void draw_title(const Screen *screen, Area area)
{
    const Workbench *bench = screen->bench;
    const Sim *sim = bench->sim;
    Text line = {0}, facts = {0};
    text_printf(&facts, "%s  %s  " STRONG "date %s" PLAIN "  move %zu/%zu",
                document_is_modified(&bench->document) ? "*" : "", listing_rules(sim->rules),
                TIME(sim->now), sim->cursor, sim->run.steps.count);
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

static void draw_divider(const Screen *screen)
{
    Area places = screen->areas[PANE_PLACES];
    if (!places.height || !screen->areas[PANE_TRANSITIONS].height)
        return;
    for (int row = -1; row < places.height; row++)
        terminal_draw((Area){places.top + row, places.width, 1, 1}, row < 0 ? FAINT "┬" : FAINT "│",
                      false);
}

static void draw_around(Screen *screen)
{
    Area area = screen->areas[PANE_AROUND];
    Around *around = &screen->around;
    if (!area.height)
        return;
    Text drawing = {0}, trailer = {0};
    *around = (Around){.node = screen_selection(screen),
                       .branch = around->branch,
                       .choosing = screen->focus == PANE_AROUND,
                       .width = area.width,
                       .height = area.height};
    if (around->node.id != NO_ID) {
        around_draw(screen->bench->sim, around, &drawing);
        size_t rows = around_row_count(screen->net, around->node),
               below = rows - MIN(rows, around->first + (size_t)area.height);
        if (below)
            text_printf(&trailer, " %zu more ↓ ─", below);
    }
    draw_heading(screen, PANE_AROUND, "Around", text_string(&trailer));
    terminal_draw(area, text_string(&drawing), false);
    text_free(&drawing);
    text_free(&trailer);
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
    lay_out(screen, whole);
    lists_draw(screen);
    draw_divider(screen);
    lists_write_reason(screen, &reason);
    draw_wrapped(screen->reason_area, text_string(&reason));
    draw_around(screen);
    timeline_draw(screen);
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
    if (!screen->input.in_place || !pane.height || list->index == SIZE_MAX)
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
    lists_follow_net(screen);
    lists_refresh(screen);
    terminal_begin_frame(screen->repaint);
    screen->repaint = false;
    if (screen->pager.text.length) {
        pager_draw(&screen->pager, (Area){1, 0, whole.height - 2, whole.width}, footer);
    } else {
        /* A long message takes its rows from the panes, as long as they can spare them. */
        Area panes = whole;
        panes.height = MAX(MIN(whole.height, SHORTEST_FOR_ALL_PANES),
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
