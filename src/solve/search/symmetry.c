/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Nodes are coloured by what they are, and then again and again by their neighbours' colours. To
 * swap two places of one colour, they get two new colours, first one way and then the other, and
 * the two outcomes are matched. Colours only guide: each swap is checked arc by arc. */
#include "solve/search/symmetry.h"

#include <stdlib.h>
#include <string.h>

#include "base/heap.h"
#include "base/random.h"

enum { MOST_EFFORT = 30000000, MOST_FAILURES = 3, MOST_PASSES = 64 };

typedef uint64_t Colour;

typedef struct {
    Colour colour;
    Id node;
} Coloured;

/* Nodes are numbered with the places first. */
typedef struct {
    const Structure *structure;
    const Net *net;
    const bool *usable;
    Id places, nodes;
    Colour *base;
    Id *orbit; /* a node that the swaps so far can bring this one to */
    size_t effort;
} Finder;

static Colour blend(Colour colour, uint64_t value)
{
    return random_mix(colour + UINT64_C(0x9e3779b97f4a7c15) * (value + 1));
}

static Node node_of(const Finder *finder, Id node)
{
    return node < finder->places ? (Node){NODE_PLACE, node}
                                 : (Node){NODE_TRANSITION, node - finder->places};
}

static int compare_coloured(const void *left, const void *right)
{
    const Coloured *a = left, *b = right;
    return a->colour != b->colour ? ORDER(a->colour, b->colour) : ORDER(a->node, b->node);
}

/* The caller frees it. */
static Coloured *sort_by_colour(const Finder *finder, const Colour *colours)
{
    Coloured *sorted = NEW(Coloured, finder->nodes);
    for (Id node = 0; node < finder->nodes; node++)
        sorted[node] = (Coloured){colours[node], node};
    qsort(sorted, finder->nodes, sizeof *sorted, compare_coloured);
    return sorted;
}

static void refine(Finder *finder, Colour *colours)
{
    Colour *next = NEW(Colour, finder->nodes);
    for (size_t before = 0, kinds = 1; kinds > before && finder->effort < MOST_EFFORT;) {
        for (Id node = 0; node < finder->nodes; node++)
            next[node] = blend(colours[node], 0);
        EACH (const Arc, arc, finder->net->arcs) {
            Colour look = blend(arc->kind, (uint64_t)arc->weight);
            next[arc->place] += blend(colours[finder->places + arc->transition], look);
            next[finder->places + arc->transition] += blend(colours[arc->place], look);
        }
        memcpy(colours, next, finder->nodes * sizeof *next);
        Coloured *sorted = sort_by_colour(finder, colours);
        before = kinds;
        kinds = 1;
        for (Id i = 1; i < finder->nodes; i++)
            kinds += sorted[i].colour != sorted[i - 1].colour;
        free(sorted);
        finder->effort += finder->net->arcs.count + 20 * (size_t)finder->nodes;
    }
    free(next);
}

/* Two nodes get one number only if nothing but their arcs tells them apart. */
static Colour *colour_exactly(const Finder *finder)
{
    const Structure *structure = finder->structure;
    Colour *colours = NEW(Colour, finder->nodes);
    Text *traits = NEW(Text, finder->nodes);
    Store kinds = {0};
    for (PlaceId p = 0; p < finder->places; p++)
        text_printf(&traits[p], "p%lld", (long long)structure->frame.marking[p]);
    for (TransitionId t = 0; t < finder->net->transitions.count; t++)
        text_printf(&traits[finder->places + t], "t%d%s", finder->usable[t],
                    INTERVAL(finder->net->transitions.at[t].interval));
    EACH (const GoalCase, one, structure->cases.all) {
        long number = (long)(one - structure->cases.all.at);
        EACH (const Condition, condition, one->conditions)
            text_printf(&traits[condition->place], " %ld:%lld-%lld", number,
                        (long long)condition->least, (long long)condition->most);
        EACH (const Inequality, sum, one->sums)
            EACH (const Weighted, term, sum->terms)
                text_printf(&traits[term->id], " %ld+%ld*%lld", number, (long)(sum - one->sums.at),
                            (long long)term->weight);
        EACH (const Id, fired, one->fired)
            text_printf(&traits[finder->places + *fired], " %ld", number);
    }
    for (Id node = 0; node < finder->nodes; node++) {
        colours[node] = store_add(&kinds, traits[node].chars, traits[node].length);
        text_free(&traits[node]);
    }
    free(traits);
    store_free(&kinds);
    return colours;
}

static bool is_automorphism(const Finder *finder, const Id *image)
{
    bool holds = true;
    for (Id node = 0; node < finder->nodes; node++)
        holds &= image[image[node]] == node && finder->base[image[node]] == finder->base[node];
    EACH (const Arc, arc, finder->net->arcs)
        holds = holds &&
                net_weight(finder->net, image[finder->places + arc->transition] - finder->places,
                           arc->kind, image[arc->place]) == arc->weight &&
                arc->weight;
    return holds;
}

/* The other places of the class are told apart too, so that they stay where they are. */
static Coloured *colour_with(Finder *finder, const Colour *stable, IdSpan class, Id one, Id other)
{
    Colour *colours = COPY(Colour, stable, finder->nodes);
    for (size_t i = 0; i < class.count; i++)
        colours[class.at[i]] = blend(colours[class.at[i]], class.at[i] == one     ? 0
                                                           : class.at[i] == other ? 1
                                                                                  : 2 + i);
    refine(finder, colours);
    Coloured *sorted = sort_by_colour(finder, colours);
    free(colours);
    return sorted;
}

static Id root_of(Finder *finder, Id node)
{
    while (finder->orbit[node] != node)
        node = finder->orbit[node] = finder->orbit[finder->orbit[node]];
    return node;
}

/* Pairs go by how they look from the first of the two places, which is alike in every part. */
static Swap make_swap(Finder *finder, const Colour *stable, Id one, const Id *image)
{
    Colour *colours = COPY(Colour, stable, finder->nodes);
    bool *listed = NEW(bool, finder->nodes);
    Swap swap = {0};
    colours[one] = blend(colours[one], 0);
    refine(finder, colours);
    Coloured *sorted = sort_by_colour(finder, colours);
    for (Id i = 0; i < finder->nodes; i++) {
        Id node = sorted[i].node;
        if (image[node] == node || listed[node])
            continue;
        listed[image[node]] = true;
        PUSH(swap.pairs[node_of(finder, node).kind],
             (Pair){node_of(finder, node).id, node_of(finder, image[node]).id});
        finder->orbit[root_of(finder, node)] = root_of(finder, image[node]);
    }
    free(sorted);
    free(listed);
    free(colours);
    return swap;
}

static bool try_swap(Finder *finder, const Colour *stable, IdSpan class, Pair pair,
                     Symmetry *symmetry)
{
    Coloured *first = colour_with(finder, stable, class, pair.one, pair.other),
             *second = colour_with(finder, stable, class, pair.other, pair.one);
    Id *image = NEW(Id, finder->nodes);
    for (Id i = 0; i < finder->nodes; i++)
        image[first[i].node] = second[i].node;
    bool found = image[pair.one] == pair.other && is_automorphism(finder, image);
    if (found)
        PUSH(symmetry->swaps, make_swap(finder, stable, pair.one, image));
    free(image);
    free(first);
    free(second);
    return found;
}

/* Each place is tried with the last one of each orbit so far. */
static void search_class(Finder *finder, const Colour *stable, IdSpan class, Symmetry *symmetry)
{
    IdList lasts = {0};
    for (size_t i = 0;
         i < class.count && lasts.count <= MOST_FAILURES && finder->effort < MOST_EFFORT; i++) {
        size_t orbit = 0;
        while (orbit < lasts.count &&
               root_of(finder, lasts.at[orbit]) != root_of(finder, class.at[i]) &&
               !try_swap(finder, stable, class, (Pair){lasts.at[orbit], class.at[i]}, symmetry))
            orbit++;
        if (orbit == lasts.count)
            PUSH(lasts, 0);
        lasts.at[orbit] = class.at[i];
    }
    free(lasts.at);
}

/* The smallest classes come first: those are the parts, and the larger ones what lies within them.
 */
static void search_classes(Finder *finder, const Colour *stable, Symmetry *symmetry, Watch *watch)
{
    Coloured *sorted = sort_by_colour(finder, stable);
    Id *members = NEW(Id, finder->nodes);
    Heap classes = {0};
    for (Id first = 0, end = 0; first < finder->nodes; first = end) {
        for (; end < finder->nodes && sorted[end].colour == sorted[first].colour; end++)
            members[end] = sorted[end].node;
        if (end - first > 1 && members[first] < finder->places)
            heap_push(&classes, (HeapItem){end - first, members[first], first});
    }
    while (classes.count && !watch_stops(watch)) {
        HeapItem class = heap_pop(&classes);
        search_class(finder, stable, (IdSpan){members + class.id, (size_t) class.key}, symmetry);
    }
    free(classes.at);
    free(members);
    free(sorted);
}

Symmetry symmetry_find(const Structure *structure, const bool *usable, Watch *watch)
{
    const Net *net = structure->frame.net;
    Symmetry symmetry = {0};
    store_add(&symmetry.words, "", 0);
    if (!structure_uses(structure, SHORTCUT_SYMMETRY) || !structure->cases.exact ||
        net->priorities.count || net->places.count < 2)
        return symmetry;
    Finder finder = {structure,  net, usable, (Id)net->places.count, (Id)(net_node_count(net)),
                     .effort = 0};
    finder.base = colour_exactly(&finder);
    finder.orbit = NEW(Id, finder.nodes);
    for (Id node = 0; node < finder.nodes; node++)
        finder.orbit[node] = node;
    Colour *stable = COPY(Colour, finder.base, finder.nodes);
    refine(&finder, stable);
    search_classes(&finder, stable, &symmetry, watch);
    free(stable);
    free(finder.base);
    free(finder.orbit);
    return symmetry;
}

void symmetry_free(Symmetry *symmetry)
{
    EACH (Swap, swap, symmetry->swaps)
        for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
            free(swap->pairs[kind].at);
    free(symmetry->swaps.at);
    free(symmetry->word.at);
    store_free(&symmetry->words);
}

Id symmetry_reduce(Symmetry *symmetry, Swappable state)
{
    IdList *word = &symmetry->word;
    word->count = 0;
    for (size_t pass = 0, before = SIZE_MAX; before != word->count && pass < MOST_PASSES; pass++) {
        before = word->count;
        for (Id i = 0; i < symmetry->swaps.count; i++) {
            Id id = pass % 2 ? (Id)symmetry->swaps.count - 1 - i : i;
            if (state.compare(state.state, &symmetry->swaps.at[id]) <= 0)
                continue;
            state.apply(state.state, &symmetry->swaps.at[id]);
            PUSH(*word, id);
        }
    }
    return word->count ? store_add(&symmetry->words, word->at, word->count * sizeof *word->at) : 0;
}

void symmetry_translate(const Symmetry *symmetry, const Net *net, IdSpan words, Schedule *steps)
{
    TransitionId *real = NEW(TransitionId, net->transitions.count);
    for (TransitionId t = 0; t < net->transitions.count; t++)
        real[t] = t;
    for (size_t step = 0; step < words.count; step++) {
        Id word = words.at[words.count - 1 - step], swap = 0;
        for (size_t at = 0; at < store_length(&symmetry->words, word); at += sizeof swap) {
            memcpy(&swap, store_get(&symmetry->words, word) + at, sizeof swap);
            swap_entries(&symmetry->swaps.at[swap], NODE_TRANSITION, real, sizeof *real);
        }
        for (size_t i = 0, first = steps->steps.at[step].first;
             i < schedule_members(steps, step).count; i++)
            steps->fired.at[first + i] = real[steps->fired.at[first + i]];
    }
    free(real);
}

int swap_compare_marking(const Swap *swap, const Tokens *marking)
{
    EACH (const Pair, pair, swap->pairs[NODE_PLACE])
        if (marking[pair->one] != marking[pair->other])
            return ORDER(marking[pair->one], marking[pair->other]);
    return 0;
}

void swap_entries(const Swap *swap, NodeKind kind, void *array, size_t entry_bytes)
{
    char kept[32];
    EACH (const Pair, pair, swap->pairs[kind]) {
        char *one = (char *)array + pair->one * entry_bytes,
             *other = (char *)array + pair->other * entry_bytes;
        memcpy(kept, one, entry_bytes);
        memcpy(one, other, entry_bytes);
        memcpy(other, kept, entry_bytes);
    }
}
