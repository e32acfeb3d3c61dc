/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "view/keys.h"

enum { WHEEL_ROWS = 3, BOX_COLUMNS = 3 };

static const double DOUBLE_CLICK_SECONDS = 0.4;

static void click_list(Screen *screen, NodeKind kind, int row, int column)
{
    const NodeList *list = &screen->lists[kind];
    if (list->first + (size_t)row >= list->order.count)
        return;
    list_select(screen, (Node){kind, list->order.at[list->first + (size_t)row]});
    if (kind == NODE_TRANSITION && column < BOX_COLUMNS)
        keys_press(screen, (Press){.key = ' '});
}

static bool is_second_click(Screen *screen, Press press)
{
    bool second = press.row == screen->last_click.row &&
                  press.column == screen->last_click.column &&
                  watch_clock() < screen->last_click_time + DOUBLE_CLICK_SECONDS;
    screen->last_click = press;
    screen->last_click_time = second ? 0 : watch_clock();
    return second;
}

void mouse_press(Screen *screen, Press press)
{
    for (Pane pane = 0; pane < PANES; pane++) {
        Area area = screen->areas[pane];
        if (!area.height || !(area_holds(area, press.row, press.column) ||
                              area_holds(area, press.row + 1, press.column)))
            continue;
        int row = press.row - area.top, column = press.column - area.left;
        if (press.key != PRESS_CLICK) {
            pane_scroll(screen, pane, press.key == PRESS_WHEEL_UP ? -WHEEL_ROWS : WHEEL_ROWS);
            return;
        }
        pane_focus(screen, pane);
        if (row < 0)
            return;
        if (pane == PANE_TIMELINE)
            timeline_click(screen, row, column);
        else if (pane == PANE_MOVES)
            moves_go(screen, (long)screen->first_move + row);
        else if (pane != PANE_DRAWING)
            click_list(screen, (NodeKind)pane, row, column);
        else if (drawing_click(screen, row, column) && is_second_click(screen, press))
            keys_press(screen, (Press){.key = PRESS_ENTER});
        return;
    }
}
