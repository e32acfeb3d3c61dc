/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/invariants.h"

#include "base/heap.h"

#include <inttypes.h>

enum { MOST_EXTRA_ROWS = 5000, MOST_LIVE_TERMS = 8000000 };

typedef struct {
    WeightedList terms;   /* the nodes that it combines; empty once the row is eliminated */
    WeightedList residue; /* its effect on each column that is left */
} Row;

typedef struct {
    IdList rows; /* that have, or had, an effect on it */
    int64_t raising, lowering;
    size_t terms;
    bool changed;
} Column;

typedef struct {
    VECTOR(Row) rows;
    Column *columns;
    IdList *starting_at; /* for each node, the rows whose first term it is */
    Id *stamps, stamp;
    IdList changed;
    Heap pivots;
    size_t live_rows, live_terms, most_rows, effort;
    Watch *watch;
    bool complete;
} Farkas;

static bool spend(Farkas *farkas, size_t effort)
{
    farkas->effort -= MIN(effort, farkas->effort);
    if (watch_stops(farkas->watch))
        farkas->effort = 0;
    farkas->complete &= farkas->effort > 0;
    return farkas->effort > 0;
}

static void count_row(Farkas *farkas, Id id, int sign)
{
    const Row *row = &farkas->rows.at[id];
    farkas->live_rows += (size_t)sign;
    farkas->live_terms += (size_t)sign * (row->terms.count + row->residue.count);
    EACH (const Weighted, effect, row->residue) {
        Column *column = &farkas->columns[effect->id];
        *(effect->weight > 0 ? &column->raising : &column->lowering) += sign;
        column->terms += (size_t)sign * row->terms.count;
        if (sign > 0)
            PUSH(column->rows, id);
        if (!column->changed)
            PUSH(farkas->changed, effect->id);
        column->changed = true;
    }
}

static void add_row(Farkas *farkas, Row row)
{
    PUSH(farkas->starting_at[row.terms.at[0].id], (Id)farkas->rows.count);
    PUSH(farkas->rows, row);
    count_row(farkas, (Id)farkas->rows.count - 1, 1);
}

static void free_row(Row *row)
{
    free(row->terms.at);
    free(row->residue.at);
    *row = (Row){0};
}

/* False on overflow. */
static bool add_multiples(const WeightedList *a, int64_t a_times, const WeightedList *b,
                          int64_t b_times, WeightedList *sum)
{
    RESERVE(*sum, a->count + b->count);
    for (size_t i = 0, j = 0; i < a->count || j < b->count;) {
        Id id = MIN(i < a->count ? a->at[i].id : NO_ID, j < b->count ? b->at[j].id : NO_ID);
        int64_t left = i < a->count && a->at[i].id == id ? a->at[i++].weight : 0;
        int64_t right = j < b->count && b->at[j].id == id ? b->at[j++].weight : 0;
        Time weight = time_add(time_mul(time_whole(left), time_whole(a_times)),
                               time_mul(time_whole(right), time_whole(b_times)));
        if (!time_fits(weight))
            return false;
        if (weight.num)
            PUSH(*sum, (Weighted){id, weight.num});
    }
    return true;
}

/* Two rows combine into a minimal one only if no third lies within their nodes. */
static bool are_adjacent(Farkas *farkas, const Id pair[2], Id first_new)
{
    size_t effort = 0;
    bool adjacent = true;
    farkas->stamp++;
    for (int side = 0; side < 2; side++)
        EACH (const Weighted, term, farkas->rows.at[pair[side]].terms)
            farkas->stamps[term->id] = farkas->stamp;
    for (int side = 0; side < 2; side++)
        EACH (const Weighted, term, farkas->rows.at[pair[side]].terms) {
            IdList *others = &farkas->starting_at[term->id];
            for (size_t i = others->count; adjacent && i-- > 0; effort++) {
                const WeightedList *terms = &farkas->rows.at[others->at[i]].terms;
                size_t inside = 0;
                if (!terms->count) {
                    Id moved = POP(*others);
                    others->at[i] = moved;
                } else if (others->at[i] < first_new && others->at[i] != pair[0] &&
                           others->at[i] != pair[1])
                    while (inside < terms->count &&
                           farkas->stamps[terms->at[inside].id] == farkas->stamp)
                        inside++;
                adjacent = !inside || inside < terms->count;
                effort += inside;
            }
            effort++;
        }
    return spend(farkas, effort) && adjacent;
}

static void combine(Farkas *farkas, Weighted raising, Weighted lowering)
{
    const Row *a = &farkas->rows.at[raising.id], *b = &farkas->rows.at[lowering.id];
    int64_t common = whole_gcd(raising.weight, lowering.weight), divisor = 0;
    int64_t a_times = -lowering.weight / common, b_times = raising.weight / common;
    Row row = {0};
    if (!add_multiples(&a->terms, a_times, &b->terms, b_times, &row.terms) ||
        !add_multiples(&a->residue, a_times, &b->residue, b_times, &row.residue)) {
        farkas->complete = false;
        free_row(&row);
        return;
    }
    EACH (const Weighted, term, row.terms)
        divisor = whole_gcd(divisor, term->weight);
    divisor = MAX(divisor, 1);
    EACH (Weighted, term, row.terms)
        term->weight /= divisor;
    EACH (Weighted, effect, row.residue)
        effect->weight /= divisor;
    spend(farkas, 4 * (row.terms.count + row.residue.count));
    add_row(farkas, row);
}

static void eliminate(Farkas *farkas, Id column)
{
    WeightedList sides[2] = {{0}, {0}};
    EACH (const Id, id, farkas->columns[column].rows) {
        const Weighted *effect = weighted_find(&farkas->rows.at[*id].residue, column);
        if (effect)
            PUSH(sides[effect->weight < 0], (Weighted){*id, effect->weight});
    }
    Id first_new = (Id)farkas->rows.count;
    size_t most_rows = farkas->most_rows + sides[0].count + sides[1].count,
           pairs = sides[0].count * sides[1].count;
    /* Diagonal by diagonal, so that every row has a share if the room runs out. */
    for (size_t pair = 0; pair < pairs && farkas->effort; pair++) {
        size_t i = pair % sides[0].count;
        Weighted raising = sides[0].at[i],
                 lowering = sides[1].at[(i + pair / sides[0].count) % sides[1].count];
        if (farkas->live_rows >= most_rows || farkas->live_terms > MOST_LIVE_TERMS) {
            farkas->complete = false;
            break;
        }
        if (are_adjacent(farkas, (Id[]){raising.id, lowering.id}, first_new))
            combine(farkas, raising, lowering);
    }
    for (int side = 0; side < 2; side++) {
        EACH (const Weighted, old, sides[side]) {
            count_row(farkas, old->id, -1);
            free_row(&farkas->rows.at[old->id]);
        }
        free(sides[side].at);
    }
}

/* The column whose elimination adds the fewest rows comes first. */
static HeapItem pivot_rank(const Farkas *farkas, Id id)
{
    const Column *column = &farkas->columns[id];
    return (HeapItem){column->raising * column->lowering - column->raising - column->lowering,
                      (int64_t)column->terms, id};
}

static Id next_pivot(Farkas *farkas)
{
    while (farkas->changed.count) {
        Id id = POP(farkas->changed);
        farkas->columns[id].changed = false;
        if (farkas->columns[id].terms)
            heap_push(&farkas->pivots, pivot_rank(farkas, id));
    }
    while (farkas->pivots.count) {
        HeapItem queued = heap_pop(&farkas->pivots), present = pivot_rank(farkas, queued.id);
        if (queued.key == present.key && queued.tie == present.tie)
            return queued.id;
    }
    return NO_ID;
}

static void add_node_row(Farkas *farkas, const Net *net, Node node)
{
    if (net_arcs(net, node, ARC_RESET, ARC_RESET).count)
        return;
    WeightedList sides[2] = {{0}, {0}};
    ArcSpan arcs = net_arcs(net, node, ARC_INPUT, ARC_OUTPUT);
    EACH (const Arc, arc, arcs)
        if (arc->kind == ARC_INPUT || arc->kind == ARC_OUTPUT)
            PUSH(sides[arc->kind == ARC_INPUT],
                 (Weighted){node.kind == NODE_PLACE ? arc->transition : arc->place, arc->weight});
    Row row = {0};
    PUSH(row.terms, (Weighted){node.id, 1});
    SORT(sides[0], id_compare);
    SORT(sides[1], id_compare);
    add_multiples(&sides[0], 1, &sides[1], -1, &row.residue);
    add_row(farkas, row);
    free(sides[0].at);
    free(sides[1].at);
}

void invariants_recount(Invariants *invariants, const Tokens *marking)
{
    EACH (Invariant, invariant, invariants->all) {
        Time sum = weighted_tokens(&invariant->terms, marking);
        invariant->tokens = time_fits(sum) ? sum.num : -1;
    }
}

void invariants_count_initial(Invariants *invariants, const Net *net)
{
    Tokens *marking = net_initial_marking(net);
    invariants_recount(invariants, marking);
    free(marking);
}

static int compare_invariants(const void *left, const void *right)
{
    const WeightedList *a = &((const Invariant *)left)->terms,
                       *b = &((const Invariant *)right)->terms;
    size_t i = 0;
    if (a->count != b->count)
        return ORDER(a->count, b->count);
    while (i + 1 < a->count && a->at[i].id == b->at[i].id)
        i++;
    return ORDER(a->at[i].id, b->at[i].id);
}

Invariants invariants_find(const Net *net, NodeKind kind, size_t effort, Watch *watch)
{
    size_t nodes = net_count(net, kind), columns = net_node_count(net) - nodes;
    Farkas farkas = {.columns = NEW(Column, columns),
                     .starting_at = NEW(IdList, nodes),
                     .stamps = NEW(Id, nodes),
                     .most_rows = nodes + MOST_EXTRA_ROWS,
                     .effort = effort,
                     .watch = watch,
                     .complete = true};
    for (Id id = 0; id < nodes; id++)
        add_node_row(&farkas, net, (Node){kind, id});
    for (Id column = next_pivot(&farkas); column != NO_ID && farkas.effort;
         column = next_pivot(&farkas))
        eliminate(&farkas, column);
    Invariants found = {.complete = farkas.complete};
    EACH (Row, row, farkas.rows) {
        if (row->terms.count && !row->residue.count) {
            PUSH(found.all, (Invariant){row->terms, 0});
            row->terms.at = NULL;
        }
        free_row(row);
    }
    SORT(found.all, compare_invariants);
    if (kind == NODE_PLACE)
        invariants_count_initial(&found, net);
    for (Id id = 0; id < nodes; id++)
        free(farkas.starting_at[id].at);
    for (Id id = 0; id < columns; id++)
        free(farkas.columns[id].rows.at);
    free(farkas.rows.at);
    free(farkas.columns);
    free(farkas.starting_at);
    free(farkas.stamps);
    free(farkas.changed.at);
    free(farkas.pivots.at);
    return found;
}

void invariants_free(Invariants *invariants)
{
    EACH (Invariant, invariant, invariants->all)
        free(invariant->terms.at);
    free(invariants->all.at);
    *invariants = (Invariants){0};
}

/* In a place with one producer that fires at most once, or with none, a second token cannot come.
 */
static bool is_filled_once(const Net *net, PlaceId place, Tokens total, const bool *single_use)
{
    ArcSpan producers = net_producers(net, place);

    bool once = true;
    if (producers.count > 1)
        return false;
    EACH (const Arc, producer, producers) {
        ArcSpan inputs = net_inputs(net, producer->transition);
        bool limited = false;
        EACH (const Arc, input, inputs)
            limited |= single_use[input->place];
        once &= limited && total + producer->weight <= 1;
    }
    return once && total <= 1;
}

bool invariants_prove_safe(const Invariants *invariants, const Net *net, const Tokens *marking)
{
    bool *safe = NEW(bool, net->places.count), *single_use = NEW(bool, net->places.count),
         all = true;
    IdList pending = {0};
    EACH (const Invariant, invariant, invariants->all)
        EACH (const Weighted, term, invariant->terms)
            safe[term->id] |= invariant->tokens >= 0 && invariant->tokens / term->weight <= 1;
    for (PlaceId p = 0; p < net->places.count; p++)
        PUSH(pending, p);
    while (pending.count) {
        PlaceId p = POP(pending);
        if (single_use[p] || !is_filled_once(net, p, marking[p], single_use))
            continue;
        safe[p] = single_use[p] = true;
        ArcSpan consumers = net_consumers(net, p);
        EACH (const Arc, consumer, consumers) {
            ArcSpan outputs = net_outputs(net, consumer->transition);
            EACH (const Arc, output, outputs)
                PUSH(pending, output->place);
        }
    }
    for (PlaceId p = 0; p < net->places.count; p++)
        all &= safe[p];
    free(safe);
    free(single_use);
    free(pending.at);
    return all;
}
