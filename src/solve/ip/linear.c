/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/ip/linear.h"

#include <inttypes.h>

enum { TERMS_ON_A_LINE = 4 };

PRINTF(2, 0) static const char *make_name(Linear *linear, const char *format, va_list arguments)
{
    text_cut(&linear->scratch, 0);
    text_vprintf(&linear->scratch, format, arguments);
    return arena_string(&linear->names, linear->scratch.chars, linear->scratch.length);
}

Id linear_column(Linear *linear, LinearColumn column, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    column.name = make_name(linear, format, arguments);
    va_end(arguments);
    PUSH(linear->columns, column);
    return (Id)linear->columns.count - 1;
}

void linear_term(Linear *linear, int64_t weight, Id column)
{
    PUSH(linear->terms, (Weighted){column, weight});
}

void linear_literal(Linear *linear, int64_t weight, Literal literal)
{
    linear->constant += literal.negated ? weight : 0;
    if (literal.column != NO_ID)
        linear_term(linear, literal.negated ? -weight : weight, literal.column);
}

void linear_row(Linear *linear, RowSense sense, int64_t value, const char *format, ...)
{
    size_t first = linear->rows.count ? LAST(linear->rows).end : 0;
    weighted_merge(&linear->terms, first);
    va_list arguments;
    va_start(arguments, format);
    const char *name = make_name(linear, format, arguments);
    va_end(arguments);
    PUSH(linear->rows,
         (LinearRow){name, sense, value - linear->constant, first, linear->terms.count});
    linear->constant = 0;
}

bool linear_stops(const Linear *linear, size_t more_bytes)
{
    return linear->watch &&
           watch_stops_holding(linear->watch, BYTES(linear->columns) + BYTES(linear->rows) +
                                                  BYTES(linear->terms) + linear->names.total +
                                                  more_bytes);
}

void linear_free(Linear *linear)
{
    free(linear->columns.at);
    free(linear->rows.at);
    free(linear->terms.at);
    arena_free(&linear->names);
    text_free(&linear->scratch);
    *linear = (Linear){0};
}

static void write_comment(const char *comment, const char *mark, Text *out)
{
    for (const char *line = comment; *line; line += strcspn(line, "\n") + 1)
        text_printf(out, "%s %.*s\n", mark, (int)strcspn(line, "\n"), line);
}

static void write_term(const Linear *linear, Weighted term, size_t index, Text *out)
{
    text_printf(out, "%s %c ", index && index % TERMS_ON_A_LINE == 0 ? "\n   " : "",
                term.weight < 0 ? '-' : '+');
    if (imaxabs(term.weight) != 1)
        text_printf(out, "%jd ", imaxabs(term.weight));
    text_add(out, linear->columns.at[term.id].name);
}

void linear_write_lp(const Linear *linear, const char *comment, Text *out)
{
    static const char *const SIGNS[] = {"<=", ">=", "="};
    write_comment(comment, "\\", out);
    text_add(out, "Minimize\n objective:");
    for (Id id = 0, written = 0; id < linear->columns.count; id++)
        if (linear->columns.at[id].cost)
            write_term(linear, (Weighted){id, linear->columns.at[id].cost}, written++, out);
    text_add(out, "\nSubject To\n");
    EACH (const LinearRow, row, linear->rows) {
        if (linear_stops(linear, out->room))
            return;
        text_printf(out, " %s:", row->name);
        for (size_t i = row->first; i < row->end; i++)
            write_term(linear, linear->terms.at[i], i - row->first, out);
        if (row->first == row->end)
            write_term(linear, (Weighted){0, 0}, 0, out);
        text_printf(out, " %s %" PRId64 "\n", SIGNS[row->sense], row->value);
    }
    text_add(out, "Bounds\n");
    EACH (const LinearColumn, column, linear->columns) {
        if (linear_stops(linear, out->room))
            return;
        if (column->most == LINEAR_FREE)
            text_printf(out, " %s >= %" PRId64 "\n", column->name, column->least);
        else if (column->least == column->most)
            text_printf(out, " %s = %" PRId64 "\n", column->name, column->least);
        else
            text_printf(out, " %" PRId64 " <= %s <= %" PRId64 "\n", column->least, column->name,
                        column->most);
    }
    text_add(out, "Generals\n");
    EACH (const LinearColumn, column, linear->columns)
        if (column->integer)
            text_printf(out, " %s\n", column->name);
    text_add(out, "End\n");
}

static void write_mps_columns(const Linear *linear, Text *out)
{
    WeightedList *entries = NEW(WeightedList, linear->columns.count);
    for (Id row = 0; row < linear->rows.count; row++)
        for (size_t i = linear->rows.at[row].first; i < linear->rows.at[row].end; i++)
            PUSH(entries[linear->terms.at[i].id], (Weighted){row, linear->terms.at[i].weight});
    for (Id id = 0; id < linear->columns.count; id++) {
        const LinearColumn *column = &linear->columns.at[id];
        if (linear_stops(linear, out->room + BYTES(linear->terms))) {
            free(entries[id].at);
            continue;
        }
        if (column->integer && (id == 0 || !column[-1].integer))
            text_printf(out, " M%u 'MARKER' 'INTORG'\n", id);
        if (column->cost || !entries[id].count)
            text_printf(out, " %s objective %" PRId64 "\n", column->name, column->cost);
        EACH (const Weighted, entry, entries[id])
            text_printf(out, " %s %s %" PRId64 "\n", column->name, linear->rows.at[entry->id].name,
                        entry->weight);
        if (column->integer && (id + 1 == linear->columns.count || !column[1].integer))
            text_printf(out, " N%u 'MARKER' 'INTEND'\n", id);
        free(entries[id].at);
    }
    free(entries);
}

void linear_write_mps(const Linear *linear, const char *comment, Text *out)
{
    write_comment(comment, "*", out);
    text_add(out, "NAME firestep FREE\nROWS\n N objective\n");
    EACH (const LinearRow, row, linear->rows)
        text_printf(out, " %c %s\n", "LGE"[row->sense], row -> name);
    text_add(out, "COLUMNS\n");
    write_mps_columns(linear, out);
    if (linear_stops(linear, out->room))
        return;
    text_add(out, "RHS\n");
    EACH (const LinearRow, row, linear->rows)
        if (row->value)
            text_printf(out, " RHS %s %" PRId64 "\n", row->name, row->value);
    text_add(out, "BOUNDS\n");
    EACH (const LinearColumn, column, linear->columns) {
        if (linear_stops(linear, out->room))
            return;
        if (column->least)
            text_printf(out, " LO BOUND %s %" PRId64 "\n", column->name, column->least);
        if (column->most == LINEAR_FREE)
            text_printf(out, " PL BOUND %s\n", column->name);
        else
            text_printf(out, " UP BOUND %s %" PRId64 "\n", column->name, column->most);
    }
    text_add(out, "ENDATA\n");
}
