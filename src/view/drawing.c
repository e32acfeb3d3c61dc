/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The pane that shows the net. */
#include <limits.h>
#include <stdlib.h>

#include "render/diagram.h"
#include "render/style.h"
#include "sim/explain.h"
#include "view/screen.h"

enum { MOST_SHOWN_WHOLE = 1000, NARROWEST = 30 };

static bool is_whole(const Screen *screen)
{
    return net_node_count(screen->net) <= MAX(screen->drawing.part, (size_t)MOST_SHOWN_WHOLE);
}

static bool key_comes(void *deadline)
{
    return *(double *)deadline > 0 ? watch_clock() > *(double *)deadline : terminal_has_input(0);
}

static Id selected_box(const Screen *screen)
{
    return picture_find(&screen->bench->picture, screen_selection(screen), screen->drawing.here);
}

/* A part is drawn anew around the selection once that reaches its edge. */
static bool has_left_part(const Screen *screen)
{
    const Drawing *drawing = &screen->drawing;
    Node selection = screen_selection(screen);
    if (is_whole(screen) || selection.id == NO_ID || node_is(selection, drawing->centre))
        return false;
    Id box = drawing->current ? selected_box(screen) : NO_ID;
    return box == NO_ID || screen->bench->picture.boxes.at[box].partial;
}

static bool update(Screen *screen, Patience patience)
{
    Workbench *bench = screen->bench;
    Drawing *drawing = &screen->drawing;
    Area window = terminal_area();
    if (has_left_part(screen))
        drawing->centre = screen_selection(screen);
    if (drawing->centre.id >= net_count(screen->net, drawing->centre.kind))
        drawing->centre = (Node){screen->net->places.count ? NODE_PLACE : NODE_TRANSITION, 0};
    PictureRequest request = {bench->sim,
                              &bench->document.origin.artwork,
                              drawing->detail,
                              MAX(window.width - 2, NARROWEST),
                              MAX(window.height * 3 / 5, 1),
                              is_whole(screen) ? MAX(drawing->part, (size_t)MOST_SHOWN_WHOLE)
                                               : drawing->part,
                              drawing->centre,
                              NULL};
    drawing->current = workbench_draw(bench, request, &patience);
    if (drawing->current)
        drawing->followed.id = NO_ID;
    return drawing->current;
}

bool drawing_refresh(Screen *screen, double seconds)
{
    double deadline = seconds > 0 ? watch_clock() + seconds : 0;
    return (screen->drawing.current && !has_left_part(screen)) ||
           update(screen, (Patience){key_comes, &deadline, false});
}

/* For a key that means something only in the picture. */
static const Picture *finished_picture(Screen *screen)
{
    if (!screen->drawing.current)
        update(screen, (Patience){0});
    return &screen->bench->picture;
}

void drawing_follow_net(Screen *screen)
{
    screen->drawing.current = false;
    screen->drawing.arc_from.id = NO_ID;
}

/* Where the window begins on one axis. A picture that fits is centred. */
static int frame(int corner, int window, int whole, int from, int to, bool follows)
{
    int margin = MIN(window / 4, (window - (to - from)) / 2);
    if (whole <= window)
        return (whole - window) / 2;
    if (follows && (from < corner + margin / 2 || to > corner + window - margin / 2))
        corner = CLAMP(corner, to + margin - window, from - margin);
    return CLAMP(corner, 0, whole - window);
}

static void bring_into_sight(Screen *screen, Point size)
{
    Drawing *drawing = &screen->drawing;
    const Picture *picture = &screen->bench->picture;
    Id id = selected_box(screen);
    Box box = id == NO_ID ? (Box){0} : picture->boxes.at[id];
    bool follows = id != NO_ID && !node_is(drawing->followed, box.node);
    drawing->corner.x =
        frame(drawing->corner.x, size.x, picture->width, box.at.x, box.at.x + box.width, follows);
    drawing->corner.y =
        frame(drawing->corner.y, size.y, picture->height, box.at.y, box.at.y + 1, follows);
    drawing->followed = screen_selection(screen);
    drawing->here = id == NO_ID ? drawing->here : box_centre(&box);
}

static void write_picture(Screen *screen, Point size)
{
    Workbench *bench = screen->bench;
    Node selection = screen_selection(screen);
    Nodes lit = {0};
    NodeSpan spotlight = workbench_spotlight(bench);
    EACH (const Node, node, spotlight)
        PUSH(lit, *node);
    if (screen->drawing.arc_from.id != NO_ID)
        PUSH(lit, screen->drawing.arc_from);
    else if (!lit.count && selection.kind == NODE_TRANSITION && selection.id != NO_ID)
        explain_culprits(bench->sim, selection.id, &lit);
    bring_into_sight(screen, size);
    text_set(&screen->drawing.shown, "");
    diagram_write(
        &bench->picture,
        &(DiagramMarks){
            bench->sim, &bench->goal, selection, IDS(screen->picked), {lit.at, lit.count}},
        screen->drawing.corner, size, &screen->drawing.shown);
    free(lit.at);
}

/* Priorities have no lines in the picture. Those of the selection come first. */
static void write_priorities(const Screen *screen, Text *out)
{
    const size_t most = 2;
    const Net *net = screen->net;
    Node selection = screen_selection(screen);
    size_t named = 0;
    for (int own = 1; own >= 0; own--)
        EACH (const Priority, it, net->priorities)
            if (named < most && own == (selection.kind == NODE_TRANSITION &&
                                        (it->high == selection.id || it->low == selection.id)))
                text_printf(out, "%s %s > %s",
                            named++ ? "," : " priorities:", transition_shown(net, it->high),
                            transition_shown(net, it->low));
    text_add(out, !named ? "" : named < net->priorities.count ? ", … ─" : " ─");
}

static void write_trailer(const Screen *screen, Point size, Text *out)
{
    const Drawing *drawing = &screen->drawing;
    const Picture *picture = &screen->bench->picture;
    Point near = drawing->corner, far = {near.x + size.x, near.y + size.y};
    bool beyond[WAYS] = {[WAY_LEFT] = near.x > 0,
                         [WAY_RIGHT] = picture->width > far.x,
                         [WAY_UP] = near.y > 0,
                         [WAY_DOWN] = picture->height > far.y};
    if (!drawing->current)
        text_add(out, " laying out… ─");
    else if (!is_whole(screen))
        text_printf(out, " around %s; m shows more ─",
                    net_naming(screen->net, drawing->centre)->shown);
    if (drawing->current && (beyond[0] || beyond[1] || beyond[2] || beyond[3]))
        text_printf(out, " more %s%s%s%s ─", beyond[WAY_LEFT] ? "←" : "", beyond[WAY_UP] ? "↑" : "",
                    beyond[WAY_DOWN] ? "↓" : "", beyond[WAY_RIGHT] ? "→" : "");
    write_priorities(screen, out);
}

void drawing_draw(Screen *screen)
{
    Area area = screen->areas[PANE_DRAWING];
    Point size = {area.width - 2, area.height};
    Text trailer = {0};
    if (!area.height || size.x <= 0)
        return;
    if (screen->drawing.current)
        write_picture(screen, size);
    write_trailer(screen, size, &trailer);
    draw_heading(screen, PANE_DRAWING, "Net", text_string(&trailer));
    terminal_draw(
        (Area){area.top, 1, size.y, size.x},
        screen->net->places.count || screen->net->transitions.count
            ? text_string(&screen->drawing.shown)
            : "\n" FAINT
              "The net is empty. p adds a place, t a transition, and a an arc between them.",
        false);
    text_free(&trailer);
}

static void select_box(Screen *screen, Id id)
{
    const Box *box = &screen->bench->picture.boxes.at[id];
    screen->drawing.here = box_centre(box);
    screen->drawing.followed.id = NO_ID;
    list_select(screen, box->node);
}

void drawing_go(Screen *screen, Way way)
{
    const Picture *picture = finished_picture(screen);
    Id box = selected_box(screen), next = box != NO_ID           ? picture_next(picture, box, way)
                                          : picture->boxes.count ? 0
                                                                 : NO_ID;
    if (next != NO_ID)
        select_box(screen, next);
}

void drawing_pan(Screen *screen, Point by)
{
    Point *corner = &screen->drawing.corner;
    *corner =
        (Point){CLAMP(corner->x + by.x, 0, INT_MAX / 4), CLAMP(corner->y + by.y, 0, INT_MAX / 4)};
}

bool drawing_click(Screen *screen, int row, int column)
{
    Point corner = screen->drawing.corner;
    Id box = screen->drawing.current
                 ? picture_box_at(&screen->bench->picture,
                                  (Point){corner.x + column - 1, corner.y + row})
                 : NO_ID;
    if (box == NO_ID)
        return false;
    /* It stays under the mouse, for a second click. */
    select_box(screen, box);
    screen->drawing.followed = screen_selection(screen);
    return true;
}
