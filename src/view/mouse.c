/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "view/keys.h"

enum { WHEEL_ROWS = 3, BOX_COLUMNS = 3 };

static void click_list(Screen *screen, NodeKind kind, int row, int column)
{
    const NodeList *list = &screen->lists[kind];
    if (list->first + (size_t)row >= list->order.count)
        return;
    list_select(screen, (Node){kind, list->order.at[list->first + (size_t)row]});
    if (kind == NODE_TRANSITION && column < BOX_COLUMNS)
        keys_press(screen, (Press){.key = ' '});
}

static void click_around(Screen *screen, int row, int column)
{
    Around *around = &screen->around;
    around->branch = around->first + (size_t)row;
    if (column < around->node_from || column >= around->node_to)
        pane_walk(screen, column < around->node_from ? SIDE_BEFORE : SIDE_AFTER);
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
            pane_move(screen, pane,
                      (press.key == PRESS_WHEEL_UP ? -1L : 1L) *
                          (pane == PANE_AROUND ? 1 : WHEEL_ROWS));
            return;
        }
        pane_focus(screen, pane);
        if (row < 0)
            return;
        if (pane == PANE_TIMELINE)
            timeline_click(screen, column);
        else if (pane == PANE_AROUND)
            click_around(screen, row, column);
        else
            click_list(screen, (NodeKind)pane, row, column);
        return;
    }
}
