/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From the top: the drawing, the lists, the reason and the timeline. A pane with nothing to show
 * takes no room, and the one in focus gets a larger share. */
#include <string.h>

#include "view/screen.h"

#include "shell/answers.h"

enum {
    NARROWEST_FOR_TWO_LISTS = 56,
    NARROWEST_FOR_THREE = 100,
    NARROWEST_PLACES = 20,
    SHORTEST_FOR_ALL_PANES = 16,
    FIXED_ROWS = 3, /* the title, the message and the keys */
    REASON_ROWS = 2,
    FEWEST_ROWS = 3,
};

bool pane_has_content(const Screen *screen, Pane pane)
{
    return pane == PANE_MOVES ? screen->bench->sim->run.steps.count > 0
                              : pane != PANE_TIMELINE || timeline_rows_wanted(screen) > 0;
}

static void lay_out_lists(Screen *screen, Area area, bool with_moves)
{
    int places = CLAMP(screen->lists[NODE_PLACE].name_width + 11,
                       MAX(NARROWEST_PLACES, area.width / 5), area.width * 3 / 10),
        moves = with_moves ? area.width / 4 : -1;
    if (area.width < NARROWEST_FOR_TWO_LISTS) {
        screen->areas[screen->centre] = area;
        return;
    }
    screen->areas[PANE_PLACES] = (Area){area.top, 0, area.height, places};
    screen->areas[PANE_TRANSITIONS] =
        (Area){area.top, places + 1, area.height, area.width - places - moves - 2};
    if (with_moves)
        screen->areas[PANE_MOVES] = (Area){area.top, area.width - moves, area.height, moves};
}

static void grow(int *rows, int wanted, int *room)
{
    int more = CLAMP(wanted - *rows, 0, *room);
    *rows += more;
    *room -= more;
}

/* On a narrow screen the moves take the timeline's place, when they have the focus or it is empty.
 */
static void lay_out_all(Screen *screen, Area whole)
{
    bool moves = pane_has_content(screen, PANE_MOVES),
         beside = moves && whole.width >= NARROWEST_FOR_THREE;
    Pane last = moves && !beside &&
                        (screen->focus == PANE_MOVES || !pane_has_content(screen, PANE_TIMELINE))
                    ? PANE_MOVES
                    : PANE_TIMELINE;
    size_t move_rows = moves ? screen->bench->sim->run.steps.count + 1 : 0,
           most = (size_t)whole.height;
    size_t node_rows =
        MAX(net_count(screen->net, NODE_PLACE), net_count(screen->net, NODE_TRANSITION));
    int for_last = (int)MIN(last == PANE_MOVES ? move_rows : timeline_rows_wanted(screen), most),
        for_lists = (int)MIN(MAX(node_rows, beside ? move_rows : 0), most),
        for_drawing = screen->bench->picture.height;
    int all = whole.height - FIXED_ROWS - REASON_ROWS - 2 - (for_last > 0), room = all, drawing = 0,
        lists = 0, bottom = 0;
    grow(&lists, MAX(FEWEST_ROWS, MIN(for_lists, all / 4)), &room);
    grow(&drawing, FEWEST_ROWS, &room);
    bool wanted = screen->focus == last || answers_compared(screen->bench);
    grow(&bottom,
         MIN(for_last, wanted                  ? all * 3 / 5
                       : for_drawing > 2 * all ? all * 2 / 5
                                               : MAX(FEWEST_ROWS + 1, all / 6)),
         &room);
    grow(&drawing, for_drawing, &room);
    grow(&bottom, for_last, &room);
    grow(&lists, MIN(for_lists, all / 2), &room);
    drawing += room;

    screen->areas[PANE_DRAWING] = (Area){2, 0, drawing, whole.width};
    lay_out_lists(screen, (Area){3 + drawing, 0, lists, whole.width}, beside);
    screen->reason_area = (Area){3 + drawing + lists, 1, REASON_ROWS, whole.width - 1};
    screen->areas[last] = (Area){4 + drawing + lists + REASON_ROWS, 0, bottom, whole.width};
}

void panes_lay_out(Screen *screen, Area whole)
{
    memset(screen->areas, 0, sizeof screen->areas);
    if (!pane_has_content(screen, screen->focus))
        screen->focus = (Pane)screen->centre;
    if (whole.height >= SHORTEST_FOR_ALL_PANES && !screen->full) {
        lay_out_all(screen, whole);
        return;
    }
    int reason = whole.height >= 10 ? REASON_ROWS : whole.height >= 6;
    Area area = {2, 0, MAX(whole.height - 3 - reason - screen->full, whole.height > 2),
                 whole.width};
    screen->reason_area = (Area){area.top + area.height, 1, reason, whole.width - 1};
    if (screen->focus <= PANE_TRANSITIONS && !screen->full)
        lay_out_lists(screen, area, false);
    else
        screen->areas[screen->focus] = area;
}
