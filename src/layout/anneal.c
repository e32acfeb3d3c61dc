/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Simulated annealing over the slots. A link is taken for a straight line between its slots. */
#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "layout/stages.h"

enum {
    COST_COLUMN = 10,
    COST_ROW = 7,
    COST_BEND = 9,
    COST_UPRIGHT = 7,
    COST_BACKWARD = 9,
    COST_SQUEEZED = 12, /* two links between neighbours in a row, which has room for one */
    COST_CROSSING = 26,
    HOTTEST = 30,
    COLDEST = 2,
    ROUNDS = 40,
    LENGTH_ROUNDS = 14, /* the first ones, which ignore crossings */
};

typedef struct {
    Id from, to;
    Point a, b;
    bool twinned, flows;
    int crossings;
} Segment;

typedef struct {
    Picture *picture;
    Board board;
    Segment *segments;
    bool counts_crossings;
    IdList touched; /* the links of the boxes being moved */
    Random random;
} Annealer;

static int length_cost(const Segment *it)
{
    int across = abs(it->b.x - it->a.x), down = abs(it->b.y - it->a.y);
    return across * COST_COLUMN + down * COST_ROW + (across && down ? COST_BEND : 0) +
           (!it->flows          ? 0
            : !across           ? COST_UPRIGHT
            : it->b.x < it->a.x ? COST_BACKWARD
                                : 0) +
           (it->twinned && !down ? COST_SQUEEZED : 0);
}

static int side(const Segment *it, Point point)
{
    return ORDER((it->b.x - it->a.x) * (point.y - it->a.y),
                 (it->b.y - it->a.y) * (point.x - it->a.x));
}

/* Links with one end in common clash if one runs over the other's far end. */
static bool clash(const Segment *s, const Segment *t)
{
    bool at_from = s->from == t->from || s->from == t->to,
         at_to = s->to == t->from || s->to == t->to;
    if (!at_from && !at_to)
        return side(s, t->a) * side(s, t->b) <= 0 && side(t, s->a) * side(t, s->b) <= 0;
    Point common = at_from ? s->a : s->b, own = at_from ? s->b : s->a,
          other = t->from == (at_from ? s->from : s->to) ? t->b : t->a;
    return at_from != at_to && !side(s, other) &&
           (own.x - common.x) * (other.x - common.x) + (own.y - common.y) * (other.y - common.y) >
               0;
}

/* Adds `change` to the counts of both links of each clash. Stops counting past `most`. */
static int count_clashes(const Annealer *annealer, Id link, int change, int most)
{
    Segment *s = &annealer->segments[link],
            *end = annealer->segments + annealer->picture->links.count;
    Point low = {MIN(s->a.x, s->b.x), MIN(s->a.y, s->b.y)},
          high = {MAX(s->a.x, s->b.x), MAX(s->a.y, s->b.y)};
    int count = 0;
    for (Segment *t = annealer->segments; t < end && count <= most; t++) {
        unsigned apart =
            (unsigned)(MAX(t->a.x, t->b.x) < low.x) | (unsigned)(MIN(t->a.x, t->b.x) > high.x) |
            (unsigned)(MAX(t->a.y, t->b.y) < low.y) | (unsigned)(MIN(t->a.y, t->b.y) > high.y);
        if (apart || t == s || !clash(s, t))
            continue;
        count++;
        s->crossings += change;
        t->crossings += ids_hold(IDS(annealer->touched), (Id)(t - annealer->segments)) ? 0 : change;
    }
    return count;
}

static void swap_slots(Annealer *annealer, Point one, Point other)
{
    Id *a = board_at(&annealer->board, one), *b = board_at(&annealer->board, other), first = *a;
    Box *boxes = annealer->picture->boxes.at;
    *a = *b;
    *b = first;
    if (*a != NO_ID)
        boxes[*a].slot = one;
    if (*b != NO_ID)
        boxes[*b].slot = other;
    EACH (const Id, link, annealer->touched) {
        Segment *it = &annealer->segments[*link];
        it->a = boxes[it->from].slot;
        it->b = boxes[it->to].slot;
    }
}

static int touched_length(const Annealer *annealer)
{
    int cost = 0;
    EACH (const Id, link, annealer->touched)
        cost += length_cost(&annealer->segments[*link]);
    return cost;
}

static void recount_touched(Annealer *annealer, int change)
{
    EACH (const Id, link, annealer->touched)
        if (change > 0 || annealer->segments[*link].crossings)
            count_clashes(annealer, *link, change, INT32_MAX);
}

/* Makes the swap if it costs no more than the allowance. */
static void try_swap(Annealer *annealer, Id box, Point target, int allowance)
{
    const Box *boxes = annealer->picture->boxes.at;
    Point origin = boxes[box].slot;
    Id other = *board_at(&annealer->board, target);
    annealer->touched.count = 0;
    EACH (const Id, link, boxes[box].links)
        PUSH(annealer->touched, *link);
    for (size_t i = 0; other != NO_ID && i < boxes[other].links.count; i++)
        if (link_other(&annealer->picture->links.at[boxes[other].links.at[i]], other) != box)
            PUSH(annealer->touched, boxes[other].links.at[i]);
    allowance += touched_length(annealer);
    EACH (const Id, link, annealer->touched)
        allowance += COST_CROSSING * annealer->segments[*link].crossings;
    swap_slots(annealer, origin, target);
    allowance -= touched_length(annealer);
    for (size_t i = 0; annealer->counts_crossings && allowance >= 0 && i < annealer->touched.count;
         i++)
        allowance -= COST_CROSSING *
                     count_clashes(annealer, annealer->touched.at[i], 0, allowance / COST_CROSSING);
    if (allowance < 0 || annealer->counts_crossings)
        swap_slots(annealer, origin, target);
    if (allowance < 0 || !annealer->counts_crossings)
        return;
    recount_touched(annealer, -1);
    swap_slots(annealer, origin, target);
    recount_touched(annealer, 1);
}

static int below(uint64_t *bits, size_t limit)
{
    int value = (int)((*bits & 0xfff) * limit >> 12);
    *bits >>= 12;
    return value;
}

/* A box tries a slot near its own or near a neighbour's. */
static void make_move(Annealer *annealer, double temperature)
{
    const Picture *picture = annealer->picture;
    uint64_t bits = random_below(&annealer->random, UINT64_MAX);
    Id id = (Id)below(&bits, picture->boxes.count);
    const Box *box = &picture->boxes.at[id];
    size_t guide = (size_t)below(&bits, box->links.count + 1);
    Point target =
        guide < box->links.count
            ? picture->boxes.at[link_other(&picture->links.at[box->links.at[guide]], id)].slot
            : box->slot;
    int offset = below(&bits, 25);
    target = (Point){target.x + (offset % 5 - 2) / (1 + (offset & 1)),
                     target.y + (offset / 5 - 2) / (1 + below(&bits, 2))};
    if (target.x >= 0 && target.y >= 0 && target.x < annealer->board.size.x &&
        target.y < annealer->board.size.y && *board_at(&annealer->board, target) != id)
        try_swap(annealer, id, target, (int)(-temperature * log((double)(bits + 1) / 65536)));
}

static void scatter(Annealer *annealer)
{
    Point size = annealer->board.size;
    for (Id id = 0; id < annealer->picture->boxes.count; id++) {
        Box *box = &annealer->picture->boxes.at[id];
        do
            box->slot = (Point){(int)random_below(&annealer->random, (uint64_t)size.x),
                                (int)random_below(&annealer->random, (uint64_t)size.y)};
        while (*board_at(&annealer->board, box->slot) != NO_ID);
        *board_at(&annealer->board, box->slot) = id;
        box->placed = true;
    }
}

int64_t anneal(Picture *picture, Point size, uint64_t seed, size_t moves, Patience *patience)
{
    EACH (Box, box, picture->boxes)
        box->placed = false;
    Annealer annealer = {picture, board_new(picture, size), NEW(Segment, picture->links.count),
                         .random = {seed}};
    scatter(&annealer);
    for (Id id = 0; id < picture->links.count; id++) {
        const Link *link = &picture->links.at[id];
        const Box *from = &picture->boxes.at[link->from];
        annealer.segments[id] = (Segment){.from = link->from,
                                          .to = link->to,
                                          .a = from->slot,
                                          .b = picture->boxes.at[link->to].slot};
        annealer.segments[id].flows =
            !sketch_is_shared(picture, link->from) && !sketch_is_shared(picture, link->to);
        EACH (const Id, other, from->links)
            annealer.segments[id].twinned |=
                *other != id && link_other(&picture->links.at[*other], link->from) == link->to;
    }
    for (int round = 0; round < ROUNDS && !patience->ended; round++) {
        double temperature = HOTTEST * pow((double)COLDEST / HOTTEST, (double)round / (ROUNDS - 1));
        annealer.counts_crossings = round >= LENGTH_ROUNDS;
        for (Id id = 0; round == LENGTH_ROUNDS && id < picture->links.count; id++)
            annealer.segments[id].crossings = count_clashes(&annealer, id, 0, INT32_MAX);
        for (size_t move = 0; move < moves / ROUNDS && (move % 1024 || !patience_ends(patience));
             move++)
            make_move(&annealer, temperature);
    }
    int64_t cost = 0;
    for (Id id = 0; id < picture->links.count; id++)
        cost += length_cost(&annealer.segments[id]) +
                COST_CROSSING * annealer.segments[id].crossings / 2;
    free(annealer.board.holders);
    free(annealer.segments);
    free(annealer.touched.at);
    return cost;
}
