/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The panes of places and of transitions. */
#include "view/screen.h"

#include "render/listing.h"
#include "render/style.h"

#include <inttypes.h>
#include <math.h>

enum { SHORTEST_BAR = 6, LONGEST_BAR = 40, STATUS_WIDTH = 13, MOST_EXAMINED = 200 };

static Id same_node(const Net *from, const Net *to, Node node)
{
    if (!from || node.id == NO_ID)
        return NO_ID;
    Id id = net_find(to, node.kind, net_naming(from, node)->name);
    return id == NO_ID && node.id < net_count(to, node.kind) ? node.id : id;
}

void lists_follow_net(Screen *screen)
{
    Net *net = workbench_net(screen->bench), *old = screen->net;
    if (net == old)
        return;
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++) {
        NodeList *list = &screen->lists[kind];
        list->selected = same_node(old, net, (Node){kind, list->selected});
        list->name_width = 0;
        for (Id id = 0; id < net_count(net, kind); id++)
            list->name_width =
                MAX(list->name_width, string_width(net_naming(net, (Node){kind, id})->shown));
    }
    drawing_follow_net(screen);
    screen->picked.count = 0;
    screen->net = net_hold(net);
    net_release(old);
}

static bool is_live(const Sim *sim, Node node)
{
    return node.kind == NODE_PLACE ? sim->marking[node.id] > 0
                                   : sim->clocks[node.id].state != CLOCK_OFF;
}

/* Live nodes come first, then the places that the last move emptied, then the rest. */
static void order_list(Screen *screen, NodeKind kind)
{
    const Sim *sim = screen->bench->sim;
    NodeList *list = &screen->lists[kind];
    size_t count = net_count(sim->net, kind);
    uint8_t *rank = NEW(uint8_t, count), hidden = 3;
    for (Id id = 0; id < count; id++)
        rank[id] = is_live(sim, (Node){kind, id}) ? 0 : 2;
    IdSpan fired = kind == NODE_PLACE && sim->cursor ? schedule_members(&sim->run, sim->cursor - 1)
                                                     : (IdSpan){0};
    EACH (const Id, transition, fired) {
        ArcSpan inputs = net_inputs(sim->net, *transition);
        EACH (const Arc, arc, inputs)
            rank[arc->place] = MIN(rank[arc->place], 1);
    }
    for (Id id = 0; screen->filter.length && id < count; id++)
        if (!strcasestr(net_naming(sim->net, (Node){kind, id})->name, screen->filter.chars))
            rank[id] = hidden;
    list->order.count = 0;
    list->index = SIZE_MAX;
    for (uint8_t wanted = 0; wanted < hidden; wanted++)
        for (Id id = 0; id < count; id++) {
            if (rank[id] != wanted)
                continue;
            if (id == list->selected)
                list->index = list->order.count;
            PUSH(list->order, id);
        }
    free(rank);
}

void lists_refresh(Screen *screen)
{
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++) {
        NodeList *list = &screen->lists[kind];
        order_list(screen, kind);
        /* The drawing may walk to a node that the filter hides. */
        if (list->index != SIZE_MAX ||
            (screen->focus > PANE_TRANSITIONS && list->selected != NO_ID))
            continue;
        list->index = 0;
        list->selected = list->order.count ? list->order.at[0] : NO_ID;
    }
}

void list_select(Screen *screen, Node node)
{
    screen->lists[node.kind].selected = node.id;
    screen->centre = node.kind;
}

void list_move(Screen *screen, NodeKind kind, long rows)
{
    const NodeList *list = &screen->lists[kind];
    long index = list->index == SIZE_MAX ? 0 : (long)list->index + rows;
    if (!list->order.count)
        return;
    list_select(screen, (Node){kind, list->order.at[CLAMP(index, 0, (long)list->order.count - 1)]});
    if (screen->focus <= PANE_TRANSITIONS)
        screen->focus = (Pane)kind;
}

/* The next move of the run if there is one; otherwise whatever can fire first. */
void list_select_ready(Screen *screen)
{
    Sim *sim = screen->bench->sim;
    IdSpan next =
        sim->cursor < sim->run.steps.count ? schedule_members(&sim->run, sim->cursor) : (IdSpan){0};
    TransitionId best = next.count ? next.at[0] : NO_ID;
    Time soonest = TIME_ZERO;
    size_t examined = 0;
    for (TransitionId t = sim_next_enabled(sim, 0);
         !next.count && t != NO_ID && examined++ < MOST_EXAMINED;
         t = sim_next_enabled(sim, t + 1)) {
        Standing standing = explain_outlook(sim, t).standing;
        Time date = sim_first_chance(sim, (IdSpan){&t, 1});
        if ((standing != STANDING_READY && standing != STANDING_WAITING) ||
            (best != NO_ID && time_compare(date, soonest) >= 0))
            continue;
        best = t;
        soonest = date;
    }
    if (best != NO_ID)
        list_select(screen, (Node){NODE_TRANSITION, best});
}

/* The top of a list is what matters most, so it comes back into sight whenever it can. */
static IdSpan rows_in_sight(Screen *screen, NodeKind kind)
{
    NodeList *list = &screen->lists[kind];
    size_t rows = (size_t)MAX(screen->areas[kind].height, 1), count = list->order.count;
    if (list->index < rows || screen->centre != kind)
        list->first = 0;
    else if (list->index != SIZE_MAX)
        list->first =
            CLAMP(list->first, list->index + 1 > rows ? list->index + 1 - rows : 0, list->index);
    list->first = MIN(list->first, count > rows ? count - rows : 0);
    return (IdSpan){count ? list->order.at + list->first : NULL, MIN(rows, count - list->first)};
}

static void write_title(const Screen *screen, NodeKind kind, size_t shown, Text *out)
{
    const NodeList *list = &screen->lists[kind];
    text_add(out, kind == NODE_PLACE ? "Places" : "Transitions");
    if (shown < list->order.count && list->index != SIZE_MAX)
        text_printf(out, " %zu/%zu", list->index + 1, list->order.count);
}

static void draw_row(const Screen *screen, Node node, int row, const Text *line)
{
    bool selected =
        screen->lists[node.kind].selected == node.id && screen->focus == (Pane)node.kind;
    terminal_draw(area_row(screen->areas[node.kind], row), line->chars, selected);
}

static const char *pointer(const Screen *screen, Node node)
{
    return screen->centre == node.kind && screen->lists[node.kind].selected == node.id ? STRONG "▸"
                                                                                       : " ";
}

static void write_place(const Screen *screen, PlaceId place, int width, Text *line)
{
    const Sim *sim = screen->bench->sim;
    const Condition *wanted = goal_condition(&screen->bench->goal, place);
    Tokens tokens = sim->marking[place], before = tokens;
    bool changed = sim_just_changed(sim, (Node){NODE_PLACE, place}, &before);
    Text age = {0}, head = {0};
    listing_ages(sim, place, &age);
    text_printf(&head, "%s%s", pointer(screen, (Node){NODE_PLACE, place}),
                changed  ? CHANGED
                : tokens ? STRONG
                         : FAINT);
    if (tokens > 1)
        text_printf(&head, "%" PRId64, tokens);
    else
        text_add(&head, tokens ? "●" : "○");
    text_add(&head, !changed ? " " : tokens > before ? "+" : tokens < before ? "-" : "~");
    text_add(&head, changed || !tokens ? "" : PLAIN);
    int age_width = MIN(string_width(text_string(&age)), width / 3),
        room = width - styled_width(head.chars) - age_width - 1;
    int name_width = MIN(string_width(place_shown(sim->net, place)), room - (wanted ? 2 : 0));
    text_add(line, head.chars);
    styled_fit_name(line, place_shown(sim->net, place), name_width);
    styled_fit(line, !wanted ? "" : wanted->most ? ACCENT " ◎" : ACCENT " !◎", room - name_width);
    text_add(line, PLAIN " ");
    styled_fit(line, text_string(&age), age_width);
    text_free(&age);
    text_free(&head);
}

static void draw_places(Screen *screen)
{
    Area area = screen->areas[PANE_PLACES];
    IdSpan rows = rows_in_sight(screen, NODE_PLACE);
    Text line = {0};
    write_title(screen, NODE_PLACE, rows.count, &line);
    draw_heading(screen, PANE_PLACES, line.chars, " age ");
    for (size_t row = 0; row < rows.count; row++) {
        text_cut(&line, 0);
        write_place(screen, rows.at[row], area.width - 1, &line);
        draw_row(screen, (Node){NODE_PLACE, rows.at[row]}, (int)row, &line);
    }
    text_free(&line);
}

typedef struct {
    int name, interval, clock, bar, status;
    double span; /* of time, that a whole bar stands for */
} Columns;

static Columns measure(const Screen *screen, IdSpan rows, int width)
{
    const Sim *sim = screen->bench->sim;
    Columns columns = {.interval = string_width("[0,w["), .clock = string_width("clock")};
    EACH (const Id, t, rows) {
        columns.interval =
            MAX(columns.interval,
                MIN(string_width(INTERVAL(sim->net->transitions.at[*t].interval)), width / 4));
        if (sim->clocks[*t].state == CLOCK_OFF)
            continue;
        Interval window = sim_group(sim, *t, sim_group_count(sim, *t) - 1).window;
        Text clocks = {0};
        listing_clocks(sim, *t, &clocks);
        columns.clock = MAX(columns.clock, MIN(string_width(clocks.chars), width / 4));
        text_free(&clocks);
        columns.span = fmax(
            columns.span, time_real(time_sub(window.endless ? window.low : window.high, sim->now)));
    }
    columns.span = gantt_round_step(columns.span > 0 ? columns.span : 1);
    int room = width - 3 - (columns.interval + 1) - (columns.clock + 1) - 1;
    columns.name = CLAMP(screen->lists[NODE_TRANSITION].name_width, 4,
                         MAX(room - STATUS_WIDTH - SHORTEST_BAR - 2, MIN(room, 8)));
    room -= columns.name;
    columns.bar = room >= STATUS_WIDTH + SHORTEST_BAR + 1
                      ? CLAMP((room - STATUS_WIDTH) / 2 + 4, SHORTEST_BAR,
                              MIN(LONGEST_BAR, room - STATUS_WIDTH - 1))
                      : 0;
    columns.status = room - (columns.bar ? columns.bar + 1 : 0);
    return columns;
}

static bool covers_cell(const Sim *sim, Interval window, const Columns *columns, long cell)
{
    double scale = (columns->bar - 1) / columns->span;
    long first = (long)ceil(fmax(0, time_real(time_sub(window.low, sim->now)) * scale) - 1e-9);
    long last =
        window.endless
            ? columns->bar
            : MAX(first, lround(fmax(0, time_real(time_sub(window.high, sim->now)) * scale)));
    return !interval_too_late(window, sim->now) && cell >= first && cell <= last;
}

static void write_bar(const Sim *sim, TransitionId transition, const Columns *columns,
                      const char *style, Text *line)
{
    if (sim->clocks[transition].state == CLOCK_OFF) {
        text_repeat(line, " ", columns->bar + 1);
        return;
    }
    Interval window = sim_window(sim, transition);
    for (long cell = 0; cell < columns->bar; cell++) {
        bool open = false;
        for (size_t i = 0;
             !open && i < MIN(sim_group_count(sim, transition), (size_t)MOST_EXAMINED); i++)
            open = covers_cell(sim, sim_group(sim, transition, i).window, columns, cell);
        text_printf(line, "%s%s", open ? style : FAINT,
                    !open                                        ? "·"
                    : window.endless && cell + 1 == columns->bar ? "→"
                                                                 : "█");
    }
    text_add_char(line, ' ');
}

/* What keeps a transition from joining the picked ones, if they can fire without it. */
static bool conflicts(Screen *screen, TransitionId transition, Refusal *refusal)
{
    Sim *sim = screen->bench->sim;
    IdList *picked = &screen->picked;
    bool member = ids_hold(IDS(*picked), transition);
    if (picked->count <= member || (!member && sim->clocks[transition].state == CLOCK_OFF))
        return false;
    if (!member && !sim_allows(sim, sim_first_chance(sim, IDS(*picked)), IDS(*picked), refusal))
        return false;
    if (!member)
        PUSH(*picked, transition);
    bool refused = !sim_allows(sim, sim_first_chance(sim, IDS(*picked)), IDS(*picked), refusal);
    picked->count -= !member;
    return refused &&
           (!member || refusal->transition == transition || refusal->other == transition);
}

static void write_transition(Screen *screen, TransitionId t, const Columns *columns, Text *line)
{
    Sim *sim = screen->bench->sim;
    Outlook outlook = explain_outlook(sim, t);
    Refusal refusal;
    Tokens unused = 0;
    bool enabled = outlook.standing != STANDING_DISABLED, picked = ids_hold(IDS(screen->picked), t),
         clashes = conflicts(screen, t, &refusal);
    Text status = {0};
    text_printf(line, "%s%s ", pointer(screen, (Node){NODE_TRANSITION, t}),
                picked    ? (clashes ? BAD "☑" : GOOD "☑")
                : clashes ? BAD "✗"
                : enabled ? PLAIN "☐"
                          : " ");
    text_add(line, !enabled                                                     ? FAINT
                   : sim_just_changed(sim, (Node){NODE_TRANSITION, t}, &unused) ? CHANGED
                                                                                : PLAIN);
    styled_fit_name(line, transition_shown(sim->net, t), columns->name);
    text_add(line, enabled ? PLAIN " " : " ");
    styled_fit(line, INTERVAL(sim->net->transitions.at[t].interval), columns->interval);
    listing_clocks(sim, t, &status);
    text_repeat(line, " ", 1 + MAX(0, columns->clock - string_width(status.chars)));
    styled_fit(line, status.chars, MIN(columns->clock, string_width(status.chars)));
    text_add_char(line, ' ');
    if (columns->bar)
        write_bar(sim, t, columns, standing_style(outlook.standing), line);
    text_set(&status, clashes ? BAD : standing_style(outlook.standing));
    if (clashes && refusal.arc)
        text_printf(&status, "conflict: %s", place_shown(sim->net, refusal.arc->place));
    else if (clashes)
        text_add(&status, "not together");
    else
        explain_briefly(sim, &outlook, &status);
    styled_fit(line, status.chars, columns->status);
    text_free(&status);
}

static void write_column_titles(const Columns *columns, int title_width, Text *out)
{
    Text axis = {0};
    int lead =
        3 + columns->name + 1 + columns->interval + 1 + columns->clock - string_width("clock");
    if (lead - 1 < title_width)
        return;
    text_add(out, " clock ");
    gantt_write_mark(columns->span, columns->span, &axis);
    int gap = columns->bar - string_width("now") - (int)axis.length - 1;
    if (gap > 0)
        text_printf(out, "now%*s+%s ", gap, "", axis.chars);
    text_repeat(out, "─", columns->status + (gap > 0 || !columns->bar ? 0 : columns->bar + 1));
    text_free(&axis);
}

static void draw_transitions(Screen *screen)
{
    Area area = screen->areas[PANE_TRANSITIONS];
    IdSpan rows = rows_in_sight(screen, NODE_TRANSITION);
    Columns columns = measure(screen, rows, area.width);
    Text line = {0}, titles = {0};
    write_title(screen, NODE_TRANSITION, rows.count, &line);
    write_column_titles(&columns, string_width(line.chars) + 2, &titles);
    draw_heading(screen, PANE_TRANSITIONS, line.chars, text_string(&titles));
    for (size_t row = 0; row < rows.count; row++) {
        text_cut(&line, 0);
        write_transition(screen, rows.at[row], &columns, &line);
        draw_row(screen, (Node){NODE_TRANSITION, rows.at[row]}, (int)row, &line);
    }
    if (!rows.count)
        terminal_draw(area,
                      screen->filter.length ? FAINT " No name matches; Esc drops the filter."
                                            : FAINT " No transition yet. t adds one, or try\n" FAINT
                                                    "  :load workshop\n" FAINT
                                                    "  :tr work [2,5] todo -> done",
                      false);
    text_free(&line);
    text_free(&titles);
}

void lists_draw(Screen *screen)
{
    if (screen->areas[PANE_PLACES].height)
        draw_places(screen);
    if (screen->areas[PANE_TRANSITIONS].height)
        draw_transitions(screen);
}

static void write_place_reason(const Screen *screen, PlaceId place, Text *out)
{
    const Sim *sim = screen->bench->sim;
    const Condition *wanted = goal_condition(&screen->bench->goal, place);
    const Naming *naming = &sim->net->places.at[place].is;
    text_printf(out, "%s%s%s holds %" PRId64 " token%s%s", naming->shown,
                *naming->label ? " : " : "", naming->label, PLURAL(sim->marking[place]),
                sim->marking[place] ? ", of age " : "");
    listing_ages(sim, place, out);
    text_printf(out, ", and starts with %" PRId64 ".", sim->net->places.at[place].initial);
    if (!wanted)
        return;
    text_add(out, " The goal wants ");
    goal_write_condition(*wanted, naming->name, out);
    text_add_char(out, '.');
}

void lists_write_reason(Screen *screen, Text *out)
{
    Sim *sim = screen->bench->sim;
    Node node = screen_selection(screen);
    Refusal refusal;
    Time date = sim_first_chance(sim, IDS(screen->picked));
    bool clashes =
        node.kind == NODE_TRANSITION && node.id != NO_ID && conflicts(screen, node.id, &refusal);
    if (clashes ||
        (screen->picked.count && !sim_allows(sim, date, IDS(screen->picked), &refusal))) {
        text_add(out, BAD);
        explain_refusal(sim, &refusal, out);
    } else if (node.id != NO_ID && node.kind == NODE_PLACE) {
        write_place_reason(screen, node.id, out);
    } else if (screen->picked.count && ids_hold(IDS(screen->picked), node.id)) {
        text_add(out, "Enter fires the step ");
        members_write(sim->net, IDS(screen->picked), out);
        text_printf(out, " at date %s; Esc drops it", TIME(date));
    } else if (node.id != NO_ID) {
        explain_transition(sim, node.id, out);
        if (explain_outlook(sim, node.id).standing == STANDING_WAITING)
            text_add(out, FAINT "; Enter waits, and fires it");
    }
}
