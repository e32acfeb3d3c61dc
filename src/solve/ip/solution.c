/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/ip/solution.h"

#include "base/heap.h"
#include "base/limits.h"
#include "solve/ip/program.h"

#include <math.h>

static const char HIGHS_HEADING[] = "Model status";

static size_t line_length(const char *line)
{
    return strcspn(line, "\r\n");
}

static bool is_from_cbc(const char *text)
{
    static const char CBC_HEADING[] = " - objective value";
    return *text != '#' && memmem(text, line_length(text), CBC_HEADING, strlen(CBC_HEADING));
}

static bool is_from_highs(const char *text)
{
    return string_starts(text, HIGHS_HEADING) && line_length(text) == strlen(HIGHS_HEADING);
}

/* Outside braces and comments no firing sequence holds a column's name, which has a dot. */
static bool names_a_column(const char *text)
{
    for (const char *c = text; *c; c++) {
        if (*c == '{')
            return false;
        if (*c == '#')
            c += line_length(c) - 1;
        size_t digits = string_starts(c, "fire") ? strspn(c + strlen("fire"), "0123456789") : 0;
        if (digits && c[strlen("fire") + digits] == '.')
            return true;
    }
    return false;
}

bool solution_recognise(const char *text)
{
    static const char *const OTHER_HEADINGS[] = {
        "c Problem:", "Problem:", "solution status:", "objective value:",
        "<?xml",      "=obj=",    "Model status:"};
    for (size_t i = 0; i < COUNT_OF(OTHER_HEADINGS); i++)
        if (string_starts(text, OTHER_HEADINGS[i]))
            return true;
    return is_from_cbc(text) || is_from_highs(text) || names_a_column(text);
}

static const char *verdict_of(const char *text)
{
    return is_from_highs(text) ? text + line_length(text) + strspn(text + line_length(text), "\r\n")
                               : text;
}

/* CBC also says "Optimal (within gap tolerance)", which is no such claim. */
bool solution_claims_optimum(const char *text)
{
    const char *verdict = verdict_of(text);
    return string_starts(verdict, "Optimal - ") ||
           (string_starts(verdict, "Optimal") && line_length(verdict) == strlen("Optimal"));
}

/* Both solvers list values even when they have no solution. */
static bool find_columns(Scanner *in, const char **first, const char **end)
{
    const char *text = in->text, *verdict = verdict_of(text);
    bool solved = false;
    if (!is_from_highs(text) && !is_from_cbc(text))
        return SCAN_FAIL(in, 0,
                         "this solution is in a style that firestep does not read; it takes CBC's "
                         "(`cbc m.lp solve solu FILE`) and the raw and sparse styles of HiGHS "
                         "(`highs --solution_file FILE m.lp`)");
    if (is_from_highs(text)) {
        *first = strstr(text, "# Columns");
        const char *feasible = strstr(text, "\nFeasible"),
                   *rows = *first ? strstr(*first, "# Rows") : NULL;
        solved = *first && feasible && feasible < *first;
        *end = rows ? rows : text + strlen(text);
    } else {
        bool stopped = string_starts(text, "Stopped") &&
                       !memmem(text, line_length(text), "no integer", strlen("no integer"));
        solved = stopped || string_starts(text, "Optimal");
        *first = text;
        *end = text + strlen(text);
    }
    return solved || SCAN_FAIL(in, (size_t)(verdict - text),
                               "the solver found no run; export the program with more `steps`, or "
                               "give the solver more time");
}

typedef struct {
    Scanner *in;
    Store names;
    Heap firings; /* by step, then by position in the text */
} Reader;

static bool read_line(Reader *reader, const char *line)
{
    const char *column = line + strspn(line, " \t*0123456789");
    size_t at = (size_t)(column - reader->in->text), length = strcspn(column, " \t\r\n");
    char *rest = NULL;
    if (!string_starts(column, "fire"))
        return true;
    long step = strtol(column + strlen("fire"), &rest, 10);
    bool shaped = rest < column + length && *rest == '.' && step >= 1 && step <= LIMIT_STEPS;
    TransitionId transition =
        shaped ? store_find(&reader->names, rest + 1, (size_t)(column + length - rest - 1)) : NO_ID;
    if (transition == NO_ID)
        return SCAN_FAIL(reader->in, at,
                         "this column names no transition of the net; load the net that the "
                         "program was exported from");
    const double tolerance = 1e-3;
    double value = strtod(column + length, &rest);
    if (rest == column + length || rest > line + line_length(line) ||
        !(fmin(fabs(value), fabs(value - 1)) < tolerance))
        return SCAN_FAIL(reader->in, at,
                         "this firing's value is neither 0 nor 1; solve the program with its "
                         "integer conditions");
    if (value > 0.5)
        heap_push(&reader->firings, (HeapItem){step, (int64_t)at, transition});
    return true;
}

bool solution_read(Scanner *in, const Net *net, Schedule *steps, IdList *sources)
{
    Reader reader = {.in = in};
    Arena arena = {0};
    const char **names = program_names(net, NODE_TRANSITION, &arena), *line = NULL, *end = NULL;
    for (TransitionId t = 0; t < net->transitions.count; t++)
        store_add(&reader.names, names[t], strlen(names[t]));
    bool valid = find_columns(in, &line, &end);
    for (; valid && line < end; line += line_length(line) + 1)
        valid = read_line(&reader, line);
    for (int64_t step = 0; valid && reader.firings.count;) {
        HeapItem firing = heap_pop(&reader.firings);
        if (firing.key != step) {
            schedule_add(steps, TIME_ZERO, (IdSpan){0});
            PUSH(*sources, (Id)firing.tie);
        }
        PUSH(steps->fired, firing.id);
        step = firing.key;
    }
    store_free(&reader.names);
    free(reader.firings.at);
    arena_free(&arena);
    return valid;
}
