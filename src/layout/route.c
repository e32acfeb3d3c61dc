/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Routes each link by a cheapest path, and then each that bends or crosses once more.
 *
 * Links that share cells make a wire, which is either a fork or a join and never both: only so do
 * its lines tell which arcs there are. */
#include <stdlib.h>
#include <string.h>

#include "layout/stages.h"

enum {
    COST_ACROSS = 10,
    COST_DOWN = 20,
    COST_BEND = 45,
    COST_CROSSING = 170,
    COST_HUGGING = 5, /* a cell that touches a box, where it may be in the way of its links */
    COST_SHARED = 6,
    COST_OFF_CENTRE = 11,
    COST_BRUSHING = 40, /* passing the end of a box, as if joined to it */
    COST_NO_WAY = 100000,
    PASSES = 3,
    MOST_EXPANDED = 150000,
    EFFORT = 400000, /* expanded states, past which no link is routed again */
};

typedef enum { WIRE_SINGLE, WIRE_FORK, WIRE_JOIN } WireKind;

typedef struct {
    WireKind kind;
    Id members;
    Id related, joinable; /* to the search of this number */
} Wire;

typedef struct {
    uint16_t arms[WAYS];
    uint16_t tails, heads;
    bool boxed, hugs, beside;
    Id wires[2]; /* that go across and down; 0 for none */
} Cell;

/* A cell, and the way in which it was entered. */
typedef struct {
    Id search;
    int cost;
    Id parent; /* NO_ID at the start */
    Id trunk;  /* the link from which the path forks, or NO_ID */
} Visit;

typedef struct {
    int bound, cost;
    Id state;
} Offer;

typedef struct {
    Picture *picture;
    Cell *cells;
    Visit *visits;
    VECTOR(Wire) wires;
    Id *wire_of;
    VECTOR(Offer) heap;
    Id search;
    size_t expanded;
    Link *link;
    int best; /* the cheapest end so far */
    Id best_state;
    Visit best_visit;
    bool best_joins;
} Router;

static bool is_inside(const Router *router, Point point)
{
    return point.x >= 0 && point.y >= 0 && point.x < router->picture->width &&
           point.y < router->picture->height;
}

static Id index_of(const Router *router, Point point)
{
    return (Id)(point.y * router->picture->width + point.x);
}

static Cell *cell_at(const Router *router, Point point)
{
    return &router->cells[index_of(router, point)];
}

static Point point_of(const Router *router, Id state)
{
    int index = (int)(state / WAYS);
    return (Point){index % router->picture->width, index / router->picture->width};
}

static bool is_crossing(const Cell *cell)
{
    return cell->wires[0] && cell->wires[1] && cell->wires[0] != cell->wires[1];
}

static bool can_branch(const Cell *cell)
{
    return !cell->heads &&
           !!cell->arms[0] + !!cell->arms[1] + !!cell->arms[2] + !!cell->arms[3] == 2;
}

static void lay(Router *router, Id id, int change)
{
    const Link *link = &router->picture->links.at[id];
    Wire *wire = &router->wires.at[router->wire_of[id]];
    for (size_t i = 0; i < link->cells.count; i++) {
        const Point *point = &link->cells.at[i];
        Cell *cell = cell_at(router, *point);
        bool last = i + 1 == link->cells.count;
        Way ways[] = {i ? point_way(*point, point[-1])
                        : picture_way_into(&router->picture->boxes.at[link->from], *point),
                      last ? picture_way_into(&router->picture->boxes.at[link->to], *point)
                           : point_way(*point, point[1])};
        cell->tails = (uint16_t)(cell->tails + (i ? 0 : change));
        cell->heads = (uint16_t)(cell->heads + (last ? change : 0));
        for (size_t n = 0; n < COUNT_OF(ways); n++) {
            cell->arms[ways[n]] = (uint16_t)(cell->arms[ways[n]] + change);
            cell->wires[ways[n] / 2] =
                cell->arms[ways[n]] || cell->arms[ways[n] ^ 1] ? router->wire_of[id] : 0;
        }
    }
    wire->members += (Id)change;
    wire->kind = wire->members > 1 ? wire->kind : WIRE_SINGLE;
}

static void push(Router *router, Offer offer)
{
    PUSH(router->heap, offer);
    size_t at = router->heap.count - 1;
    for (; at && router->heap.at[(at - 1) / 2].bound > offer.bound; at = (at - 1) / 2)
        router->heap.at[at] = router->heap.at[(at - 1) / 2];
    router->heap.at[at] = offer;
}

static Offer pop(Router *router)
{
    Offer *heap = router->heap.at, first = heap[0], last = POP(router->heap);
    size_t at = 0;
    for (size_t child = 1; child < router->heap.count; at = child, child = 2 * at + 1) {
        child += child + 1 < router->heap.count && heap[child + 1].bound < heap[child].bound;
        if (heap[child].bound >= last.bound)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

/* A little too much, which makes the search head for its goal. */
static int estimate(const Box *box, Point point, Way way)
{
    int across = MAX(0, MAX(box->at.x - point.x, point.x - (box->at.x + box->width - 1))),
        down = abs(point.y - box->at.y);
    bool bends = way < WAY_UP ? down > 0 : across > 0;
    return (across * COST_ACROSS + down * COST_DOWN) * 17 / 16 + (bends ? COST_BEND : 0) -
           COST_DOWN;
}

static int port_cost(const Box *box, Point port)
{
    int off = abs(port.x - box_centre(box).x);
    return port.y == box->at.y
               ? 0
               : COST_OFF_CENTRE * off + (2 * off + 2 >= box->width ? COST_BEND / 2 : 0);
}

static void offer_end(Router *router, Id state, Visit visit, int cost, bool joins)
{
    if (cost >= router->best)
        return;
    router->best_visit = visit;
    router->best = cost;
    router->best_state = state;
    router->best_joins = joins;
}

static void enter(Router *router, Point point, Way way, Visit visit)
{
    if (!is_inside(router, point) || cell_at(router, point)->boxed)
        return;
    const Box *target = &router->picture->boxes.at[router->link->to];
    const Cell *cell = cell_at(router, point);
    Id state = index_of(router, point) * WAYS + way, other = cell->wires[way < WAY_UP],
       own = cell->wires[way / 2];
    Point ahead = point_step(point, way);
    bool is_port = visit.parent == NO_ID && visit.trunk == NO_ID;
    visit.cost += (way < WAY_UP ? COST_ACROSS : COST_DOWN) + (cell->hugs ? COST_HUGGING : 0) +
                  (cell->beside && way >= WAY_UP ? COST_BRUSHING : 0);

    if (own || other) {
        if (is_port || cell->arms[way ^ 1])
            return;
        if (visit.trunk == NO_ID &&
            router->wires.at[own ? own : other].joinable == router->search && can_branch(cell))
            offer_end(router, state, visit,
                      visit.cost + COST_BEND +
                          MAX(0, estimate(target, point, way)) * COST_SHARED / COST_ACROSS,
                      true);
        if (own || cell->heads || cell->tails || router->wires.at[other].related == router->search)
            return;
        visit.cost += COST_CROSSING;
    } else if (!is_port && ahead.y == target->at.y && ahead.x >= target->at.x &&
               ahead.x < target->at.x + target->width) {
        offer_end(router, state, visit, visit.cost + port_cost(target, point), false);
    }
    if (router->visits[state].search == router->search && router->visits[state].cost <= visit.cost)
        return;
    router->visits[state] = visit;
    push(router, (Offer){visit.cost + estimate(target, point, way), visit.cost, state});
}

static bool crosses_related(const Router *router, Point point, Id wire)
{
    const Cell *cell = cell_at(router, point);
    return is_crossing(cell) &&
           router->wires.at[cell->wires[cell->wires[0] == wire]].related == router->search;
}

static void start_from_trunk(Router *router, Id trunk)
{
    const Link *link = &router->picture->links.at[trunk];
    for (size_t i = 0; i < link->cells.count &&
                       !crosses_related(router, link->cells.at[i], router->wire_of[trunk]);
         i++) {
        const Cell *cell = cell_at(router, link->cells.at[i]);
        for (Way way = 0; way < WAYS && can_branch(cell); way++)
            if (!cell->arms[way])
                enter(
                    router, point_step(link->cells.at[i], way), way,
                    (Visit){router->search, COST_BEND + (int)(i + 1) * COST_SHARED, NO_ID, trunk});
    }
}

/* Links with a source or a target in common never cross, since that would look like a junction.
 * One with a weight shares no cell, and nor do two between the same boxes. */
static void survey_relatives(Router *router)
{
    const Link *link = router->link, *links = router->picture->links.at;
    const Box *source = &router->picture->boxes.at[link->from],
              *target = &router->picture->boxes.at[link->to];
    EACH (const Id, id, source->links)
        if (links[*id].from == link->from && links[*id].cells.count)
            router->wires.at[router->wire_of[*id]].related = router->search;
    EACH (const Id, id, target->links) {
        Wire *wire = &router->wires.at[router->wire_of[*id]];
        if (links[*id].to != link->to || !links[*id].cells.count || wire->related == router->search)
            continue;
        wire->related = router->search;
        if (wire->kind != WIRE_FORK && links[*id].kind == link->kind && link->weight == 1 &&
            links[*id].weight == 1)
            wire->joinable = router->search;
    }
    EACH (const Id, id, target->links)
        EACH (const Point, point, links[*id].cells)
            if (router->wires.at[router->wire_of[*id]].joinable == router->search &&
                crosses_related(router, *point, router->wire_of[*id]))
                router->wires.at[router->wire_of[*id]].joinable = 0;
}

static bool may_fork_from(const Router *router, Id trunk)
{
    const Link *link = router->link, *links = router->picture->links.at;
    bool may = links[trunk].from == link->from && link->weight == 1 && links[trunk].weight == 1 &&
               router->wires.at[router->wire_of[trunk]].kind != WIRE_JOIN;
    EACH (const Id, id, router->picture->boxes.at[link->to].links)
        may &= !links[*id].cells.count || router->wire_of[*id] != router->wire_of[trunk];
    return may;
}

static void search(Router *router)
{
    const Box *source = &router->picture->boxes.at[router->link->from];
    router->search++;
    router->heap.count = 0;
    router->best = COST_NO_WAY;
    survey_relatives(router);
    for (int x = -1; x <= source->width; x++)
        for (int y = -1; y <= 1; y++) {
            Point port = {source->at.x + x, source->at.y + y};
            if ((x < 0 || x == source->width) == !y)
                enter(router, port, picture_way_into(source, port) ^ 1,
                      (Visit){router->search, port_cost(source, port), NO_ID, NO_ID});
        }
    EACH (const Id, trunk, source->links)
        if (may_fork_from(router, *trunk))
            start_from_trunk(router, *trunk);
    for (size_t last = router->expanded + MOST_EXPANDED; router->heap.count &&
                                                         router->expanded < last &&
                                                         router->heap.at[0].bound < router->best;) {
        Offer offer = pop(router);
        Visit visit = router->visits[offer.state];
        if (visit.cost != offer.cost)
            continue;
        Point point = point_of(router, offer.state);
        Way came = offer.state % WAYS;
        router->expanded++;
        for (Way way = 0; way < WAYS; way++)
            if (way == came || (way != (came ^ 1) && !cell_at(router, point)->wires[came < WAY_UP]))
                enter(router, point_step(point, way), way,
                      (Visit){router->search,
                              visit.cost +
                                  (way == came ? 0
                                               : COST_BEND + (came < WAY_UP &&
                                                                      cell_at(router, point)->beside
                                                                  ? COST_BRUSHING
                                                                  : 0)),
                              offer.state, visit.trunk});
    }
}

static size_t position_in(const Link *link, Point point)
{
    size_t i = 0;
    while (i < link->cells.count && memcmp(&link->cells.at[i], &point, sizeof point) != 0)
        i++;
    return i;
}

/* Appends the way from a junction to the target, and returns its wire. */
static Id follow_join(Router *router)
{
    Link *link = router->link;
    EACH (const Id, id, router->picture->boxes.at[link->to].links) {
        const Link *trunk = &router->picture->links.at[*id];
        size_t i = trunk == link ? trunk->cells.count : position_in(trunk, LAST(link->cells));
        if (i == trunk->cells.count)
            continue;
        while (++i < trunk->cells.count)
            PUSH(link->cells, trunk->cells.at[i]);
        return router->wire_of[*id];
    }
    return 0;
}

/* Gives the link the cells that the search found, and returns its wire; 0 if the path runs into
 * itself. */
static Id trace(Router *router)
{
    Link *link = router->link;
    Id state = router->best_state, trunk = NO_ID;
    router->visits[state] = router->best_visit;
    for (Id at = state; at != NO_ID; at = router->visits[state = at].parent) {
        if (position_in(link, point_of(router, at)) < link->cells.count)
            return 0;
        PUSH(link->cells, point_of(router, at));
    }
    trunk = router->visits[state].trunk;
    if (trunk != NO_ID && router->best_joins)
        return 0;
    const Link *shared = trunk == NO_ID ? NULL : &router->picture->links.at[trunk];
    for (size_t i =
             shared ? position_in(shared, point_step(LAST(link->cells), state % WAYS ^ 1)) + 1 : 0;
         i-- > 0;)
        PUSH(link->cells, shared->cells.at[i]);
    REVERSE(Point, link->cells);
    if (!shared && !router->best_joins) {
        PUSH(router->wires, (Wire){0});
        return (Id)router->wires.count - 1;
    }
    Id wire = shared ? router->wire_of[trunk] : follow_join(router);
    router->wires.at[wire].kind = shared ? WIRE_FORK : WIRE_JOIN;
    return wire;
}

/* A link that finds no new way keeps its old one. */
static void route(Router *router, Id id)
{
    Link *link = router->link = &router->picture->links.at[id], old = *link;
    WireKind kind = router->wires.at[router->wire_of[id]].kind;
    if (old.cells.count)
        lay(router, id, -1);
    memset(&link->cells, 0, sizeof link->cells);
    search(router);
    Id wire = router->best < COST_NO_WAY ? trace(router) : 0;
    free(wire ? old.cells.at : link->cells.at);
    if (wire) {
        router->wire_of[id] = wire;
    } else {
        *link = old;
        router->wires.at[router->wire_of[id]].kind = kind;
    }
    if (link->cells.count)
        lay(router, id, 1);
}

static int link_cost(const Router *router, const Link *link, bool with_length)
{
    int cost = link->cells.count ? 0 : COST_NO_WAY;
    for (size_t i = 1; i + 1 < link->cells.count; i++) {
        const Point *point = &link->cells.at[i];
        cost += (point[-1].x != point[1].x && point[-1].y != point[1].y ? COST_BEND : 0) +
                (is_crossing(cell_at(router, *point)) ? COST_CROSSING / 2 : 0);
        cost += !with_length ? 0 : point[-1].y == point->y ? COST_ACROSS : COST_DOWN;
    }
    return cost;
}

static int compare_offers(const void *left, const void *right)
{
    const Offer *a = left, *b = right;
    return a->bound != b->bound ? ORDER(a->bound, b->bound) : ORDER(a->state, b->state);
}

static void mark_boxes(const Router *router)
{
    EACH (const Box, box, router->picture->boxes)
        for (int x = 0; x < box->width; x++) {
            Point point = {box->at.x + x, box->at.y};
            cell_at(router, point)->boxed = true;
            for (Way way = 0; way < WAYS; way++)
                if (is_inside(router, point_step(point, way))) {
                    cell_at(router, point_step(point, way))->hugs = true;
                    cell_at(router, point_step(point, way))->beside |= way < WAY_UP;
                }
        }
}

int64_t route_links(Picture *picture, Patience *patience)
{
    size_t area = (size_t)picture->width * (size_t)picture->height;
    Router router = {.picture = picture,
                     .cells = NEW(Cell, area),
                     .visits = NEW(Visit, area * WAYS),
                     .wire_of = NEW(Id, picture->links.count)};
    VECTOR(Offer) order = {0};
    int64_t cost = 0;
    PUSH(router.wires, (Wire){0});
    mark_boxes(&router);
    for (Id id = 0; id < picture->links.count; id++) {
        Point a = picture->boxes.at[picture->links.at[id].from].slot,
              b = picture->boxes.at[picture->links.at[id].to].slot;
        PUSH(order, (Offer){.bound = abs(a.x - b.x) + abs(a.y - b.y), .state = id});
    }
    SORT(order, compare_offers);
    for (int pass = 0; pass < PASSES; pass++)
        EACH (const Offer, next, order)
            if ((!pass || router.expanded < EFFORT) &&
                link_cost(&router, &picture->links.at[next->state], false) >
                    (pass - 1) * 2 * COST_BEND &&
                !patience_ends(patience))
                route(&router, next->state);
    EACH (const Link, link, picture->links)
        cost += link_cost(&router, link, true);
    free(order.at);
    free(router.cells);
    free(router.visits);
    free(router.wires.at);
    free(router.wire_of);
    free(router.heap.at);
    return cost;
}
