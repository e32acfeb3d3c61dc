/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/ndr.h"

#include "base/unicode.h"
#include "format/tina_read.h"

enum { MOST_FIELDS = 10 };

typedef struct {
    Import *import;
    size_t fields[MOST_FIELDS + 1], ends[MOST_FIELDS + 1], count;
    const char *comments;
    Store *notes;
} Record;

bool ndr_recognise(const char *text)
{
    Scanner scanner = {.text = text};
    char letter = scan_peek(&scanner);
    if (!letter || !strchr("ptenah", letter) || !scan_keyword(&scanner, (char[]){letter, '\0'}))
        return false;
    char next = scan_peek(&scanner);
    return letter == 'h' || letter == 'e' || (next && strchr("+-.0123456789", next));
}

static bool split(Record *record)
{
    Scanner *in = &record->import->in;
    for (record->count = 0; record->count == 0 || !scan_line_ends(in); record->count++) {
        if (record->count == MOST_FIELDS)
            return scan_expected(in, "the end of the record");
        bool braced = scan_peek(in) == '{';
        record->fields[record->count] = in->at;
        if (braced && !scan_note_text(in))
            return false;
        for (const char *next = in->text + in->at;
             !braced && *next && !rune_is_blank(rune_next(&next));)
            in->at = (size_t)(next - in->text);
        record->ends[record->count] = in->at;
    }
    return true;
}

/* Fields from `first` to `last`, as they were written. */
static const char *raw(const Record *record, size_t first, size_t last)
{
    return arena_string(&record->import->artwork->strings,
                        record->import->in.text + record->fields[first],
                        record->ends[last] - record->fields[first]);
}

/* A bare field is taken whole, whatever its signs. */
static const char *word(const Record *record, size_t field)
{
    Scanner *in = &record->import->in;
    size_t resume = in->at;
    in->at = record->fields[field];
    if (in->text[in->at] == '{') {
        scan_note_text(in);
    } else {
        text_set(&in->name, "");
        text_add_bytes(&in->name, in->text + in->at, record->ends[field] - in->at);
        text_compose(&in->name);
    }
    in->at = resume;
    return net_string(record->import->net, in->name.chars);
}

static bool misshapen(const Record *record, const char *shape)
{
    return SCAN_FAIL(&record->import->in, record->fields[0],
                     "this record has %zu field%s; expected %s", PLURAL(record->count), shape);
}

static Figure *start_figure(const Record *record, FigureKind kind, const char *name,
                            const char *second)
{
    Artwork *artwork = record->import->artwork;
    Figure *figure = artwork_figure(artwork, kind, name, second);
    const char *rest = record->import->in.text + record->ends[record->count - 1];
    size_t length = strcspn(rest, "\r\n");
    length += line_end_length(rest + length);
    PUSH(artwork->lines, (DrawnLine){record->comments,
                                     raw(record, 0, record->count - 1),
                                     arena_string(&artwork->strings, rest, length),
                                     (Id)(figure - artwork->figures.at),
                                     {0}});
    for (int side = 0; second && side < 2; side++)
        LAST(artwork->lines).ends[side] =
            arena_string(&artwork->strings, side ? second : name, strlen(side ? second : name));
    *figure = (Figure){.line = figure->line ? figure->line : artwork->lines.count};
    return figure;
}

static Figure *place_figure(const Record *record, FigureKind kind, const char *name)
{
    Figure *figure = start_figure(
        record, kind, name, kind == FIGURE_NOTE ? artwork_note_turn(record->notes, name) : NULL);
    figure->x = artwork_coordinate(record->import->artwork, raw(record, 1, 1));
    figure->y = artwork_coordinate(record->import->artwork, raw(record, 2, 2));
    if (figure->x && figure->y)
        return figure;
    scan_complain(&record->import->in, record->fields[figure->x ? 2 : 1],
                  "expected a coordinate, such as 120.0");
    return NULL;
}

static Figure *read_node(const Record *record, NodeKind kind, bool labelled, Id *id)
{
    Import *import = record->import;
    const char *name = word(record, 3);
    if (net_find_node(import->net, name).id != NO_ID) {
        scan_complain(
            &import->in, record->fields[3],
            "an earlier node has this name, so edges could not tell them apart; rename one");
        return NULL;
    }
    Figure *figure = import_node(import, kind, name, record->fields[3], id)
                         ? place_figure(record, (FigureKind)kind, name)
                         : NULL;
    if (figure && labelled) {
        net_naming(import->net, (Node){kind, *id})->label = word(record, record->count - 2);
        figure->label_anchor = raw(record, record->count - 1, record->count - 1);
    }
    return figure;
}

static bool read_place(const Record *record)
{
    if (record->count != 6 && record->count != 8)
        return misshapen(record, "p X Y NAME MARKING ANCHOR [LABEL ANCHOR]");
    PlaceId id = 0;
    Figure *figure = read_node(record, NODE_PLACE, record->count == 8, &id);
    if (!figure)
        return false;
    figure->anchor = raw(record, 5, 5);
    return import_count(record->import, raw(record, 4, 4), "a whole number of tokens",
                        record->fields[4], &record->import->net->places.at[id].initial);
}

/* -n stands for an open end at n - 1. */
static bool read_bound(const Record *record, size_t field, Time *bound, bool *open)
{
    const char *text = raw(record, field, field);
    *open = *text == '-';
    if (!import_time(record->import, text + *open, "a bound", record->fields[field], bound))
        return false;
    if (*open)
        *bound = time_sub(*bound, time_whole(1));
    return bound->num >= 0 ||
           SCAN_FAIL(&record->import->in, record->fields[field],
                     "an open bound at n is written -(n+1), so it is -1 or less");
}

static bool read_transition(const Record *record)
{
    if (record->count != 7 && record->count != 10)
        return misshapen(
            record, "t X Y NAME EFT LFT ANCHOR, or t X Y NAME ANCHOR EFT LFT ANCHOR LABEL ANCHOR");
    TransitionId id = 0;
    size_t low = record->count == 7 ? 4 : 5;
    Figure *figure = read_node(record, NODE_TRANSITION, record->count == 10, &id);
    if (!figure)
        return false;
    figure->interval_anchor = raw(record, low + 2, low + 2);
    figure->anchor = record->count == 10 ? raw(record, 4, 4) : NULL;
    Interval interval = INTERVAL_ANY;
    interval.endless = string_is(raw(record, low + 1, low + 1), "w");
    return read_bound(record, low, &interval.low, &interval.low_open) &&
           (interval.endless || read_bound(record, low + 1, &interval.high, &interval.high_open)) &&
           import_interval(record->import, id, interval, record->fields[low]);
}

static bool read_weight(const Record *record, size_t field, Arc *arc)
{
    Scanner *in = &record->import->in;
    size_t resume = in->at;
    in->at = record->fields[field];
    bool valid = scan_sees_digit(in) ? scan_count(in, "a whole weight", &arc->weight)
                                     : scan_arc_suffix(in, &arc->kind, &arc->weight);
    valid = valid &&
            (in->at == record->ends[field] || scan_expected(in, "a weight: k, ?k, ?-k, !k or !-k"));
    in->at = resume;
    return valid;
}

static bool read_edge(const Record *record)
{
    if (record->count != 5 && record->count != 9)
        return misshapen(
            record,
            "e FROM TO WEIGHT ANCHOR, with an angle and a radius after each end if it is curved");
    Import *import = record->import;
    size_t second = record->count == 5 ? 2 : 4, weight = record->count - 2;
    const char *from_name = word(record, 1), *to_name = word(record, second);
    Node from = net_find_node(import->net, from_name), to = net_find_node(import->net, to_name);
    if (from.id == NO_ID || to.id == NO_ID)
        return SCAN_FAIL(&import->in, record->fields[from.id == NO_ID ? 1 : second],
                         "no node above has this name; declare nodes before their edges");

    bool output = from.kind == NODE_TRANSITION;
    Arc arc = {output ? to.id : from.id, output ? from.id : to.id, ARC_INPUT,
               (uint32_t)record->fields[0], 1};
    if (!read_weight(record, weight, &arc))
        return false;
    Figure *figure =
        start_figure(record, FIGURE_EDGE + (output && from.kind != to.kind ? ARC_OUTPUT : arc.kind),
                     from_name, to_name);
    figure->anchor = raw(record, weight + 1, weight + 1);
    figure->curve_from = record->count == 9 ? raw(record, 2, 3) : NULL;
    figure->curve_to = record->count == 9 ? raw(record, 5, 6) : NULL;
    if (output && arc.kind != ARC_INPUT)
        return SCAN_FAIL(&import->in, record->fields[weight],
                         "%s arcs go from a place to a transition; turn this one round",
                         ARC_SPELLINGS[arc.kind].name);
    if (from.kind == to.kind)
        return output ? import_priority(import, (Priority){from.id, to.id, arc.source})
                      : SCAN_FAIL(&import->in, arc.source,
                                  "this edge joins two places; put a transition between them");
    if (output)
        arc.kind = ARC_OUTPUT;
    return import_arc(import, arc);
}

static bool read_note(const Record *record)
{
    if (record->count != 6)
        return misshapen(record, "n X Y NAME 0|1 TEXT");
    Note note = {word(record, 3), word(record, 5), string_is(raw(record, 4, 4), "1")};
    Figure *figure = place_figure(record, FIGURE_NOTE, note.name);
    if (figure)
        figure->extra = raw(record, 0, 0);
    PUSH(record->import->net->notes, note);
    return figure != NULL;
}

static bool read_title(const Record *record)
{
    if (record->count < 2 || record->count > 4)
        return misshapen(record, "h NAME [SIZE [COLOUR]]");
    record->import->net->name = word(record, 1);
    start_figure(record, FIGURE_TITLE, "", NULL)->extra =
        record->count > 2 ? raw(record, 2, record->count - 1) : NULL;
    return true;
}

static bool read_record(const Record *record)
{
    Scanner *in = &record->import->in;
    switch (record->ends[0] - record->fields[0] == 1 ? in->text[record->fields[0]] : '\0') {
    case 'p': return read_place(record);
    case 't': return read_transition(record);
    case 'e': return read_edge(record);
    case 'n':
    case 'a': return read_note(record);
    case 'h': return read_title(record);
    default:
        in->at = record->fields[0];
        if (scan_sees_name(in) && (!scan_name(in, "a record") || !source_refuse_script(in)))
            return false;
        in->at = record->fields[0];
        return scan_expected(in, "a record of an .ndr drawing: p, t, e, n or h");
    }
}

bool ndr_read(Import *import)
{
    Scanner *in = &import->in;
    Artwork *artwork = import->artwork;
    Store notes = {0};
    bool valid = true;
    for (Record record = {.import = import, .notes = &notes}; valid;) {
        size_t from = in->at;
        bool ended = !scan_peek(in);
        artwork->tail = record.comments =
            arena_string(&artwork->strings, in->text + from, in->at - from);
        if (ended)
            break;
        valid = split(&record) && read_record(&record);
        if (valid)
            in->at = record.ends[record.count - 1] + strlen(LAST(artwork->lines).after);
    }
    store_free(&notes);
    valid = valid && import_seal(import);
    if (valid)
        ndr_remember(import->net, artwork);
    return valid;
}
