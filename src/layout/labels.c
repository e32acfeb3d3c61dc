/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A label that is cut short must not name another bar, as busy14 would if it became busy1. So it
 * loses only the words that all labels have. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "layout/chart.h"

enum { SHORTEST_CUT = 5, LONGEST_CUT = 40 };

static bool is_letter(char c)
{
    return isalpha((unsigned char)c) || (c & 0x80);
}

/* Moves to the next run of letters or of digits, and returns its length. */
static size_t next_word(const char **text)
{
    while (**text && !is_letter(**text) && !isdigit((unsigned char)**text))
        ++*text;
    size_t length = 0;
    while (is_letter(**text) ? is_letter((*text)[length]) : isdigit((unsigned char)(*text)[length]))
        length++;
    return length;
}

typedef struct {
    Id labels, last;
} Use; /* how many have the word, and the last of them plus one */

static void shorten(const Store *labels, Store *briefs)
{
    Store words = {0};
    VECTOR(Use) uses = {0};
    Text brief = {0};
    size_t length = 0;
    for (Id label = 0; label < store_count(labels); label++)
        for (const char *c = store_get(labels, label); (length = next_word(&c)); c += length) {
            Id word = store_add(&words, c, length);
            if (word >= uses.count)
                PUSH(uses, (Use){0});
            uses.at[word].labels += uses.at[word].last != label + 1;
            uses.at[word].last = label + 1;
        }
    for (Id label = 0; uses.count && label < store_count(labels); label++) {
        text_set(&brief, "");
        for (const char *c = store_get(labels, label); (length = next_word(&c)); c += length)
            if (!is_letter(*c) ||
                uses.at[store_find(&words, c, length)].labels < store_count(labels))
                text_printf(&brief, "%s%.*s",
                            brief.length && (is_letter(*c) ||
                                             isdigit((unsigned char)brief.chars[brief.length - 1]))
                                ? "."
                                : "",
                            (int)length, c);
        if (brief.length)
            store_add(briefs, brief.chars, brief.length);
    }
    store_free(&words);
    free(uses.at);
    text_free(&brief);
}

/* By bytes, which is on the safe side: a column holds at least one. */
static bool differ_when_cut(const Store *briefs, size_t width)
{
    Store cuts = {0};
    Text cut = {0};
    for (Id id = 0; id < store_count(briefs); id++) {
        const char *brief = store_get(briefs, id);
        size_t length = strlen(brief), tail = (width - 1) / 2;
        text_set(&cut, length <= width ? brief : "");
        if (length > width)
            text_printf(&cut, "%.*s%s", (int)(width - 1 - tail), brief, brief + length - tail);
        store_add(&cuts, cut.chars, cut.length);
    }
    bool differ = store_count(&cuts) == store_count(briefs);
    store_free(&cuts);
    text_free(&cut);
    return differ;
}

/* Up to the end of the first number, as j3 is of j3_op2. */
static size_t stem_length(const char *label)
{
    size_t letters = strcspn(label, "0123456789");
    return letters + strspn(label + letters, "0123456789");
}

static void find_stems(const Lane *lane)
{
    Store labels = {0}, stems = {0};
    EACH (const Bar, bar, lane->bars) {
        store_add(&labels, bar->label, strlen(bar->label));
        store_add(&stems, bar->label, stem_length(bar->label));
    }
    EACH (Bar, bar, lane->bars)
        bar->stem = store_count(&stems) == store_count(&labels) ? (int)stem_length(bar->label) : 0;
    store_free(&labels);
    store_free(&stems);
}

void chart_abridge(Chart *chart)
{
    Store labels = {0}, briefs = {0};
    EACH (const Lane, lane, chart->lanes)
        EACH (const Bar, bar, lane->bars)
            if (*bar->label)
                store_add(&labels, bar->label, strlen(bar->label));
    EACH (const Lane, lane, chart->lanes)
        find_stems(lane);
    shorten(&labels, &briefs);
    const Store *used = store_count(&briefs) == store_count(&labels) ? &briefs : &labels;
    EACH (const Lane, lane, chart->lanes)
        EACH (Bar, bar, lane->bars) {
            const char *brief =
                *bar->label ? store_get(used, store_find(&labels, bar->label, strlen(bar->label)))
                            : "";
            bar->brief = arena_string(&chart->strings, brief, strlen(brief));
        }
    chart->shortest_cut = SHORTEST_CUT;
    while (chart->shortest_cut < LONGEST_CUT && !differ_when_cut(used, (size_t)chart->shortest_cut))
        chart->shortest_cut++;
    chart->shortest_cut = chart->shortest_cut < LONGEST_CUT ? chart->shortest_cut : INT32_MAX;
    store_free(&labels);
    store_free(&briefs);
}
