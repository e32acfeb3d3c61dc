/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads the words that files and commands share: names, times, counts and intervals.
 *
 * The scan_ functions that read a word first skip blanks and # comments. On bad input they write a
 * message, with FILE:LINE:COLUMN and the line itself if the scanner has a path, and return false.
 */
#pragma once

#include "net/net.h"

typedef struct {
    const char *path; /* NULL for a typed command */
    const char *text; /* UTF-8, ending in NUL */
    size_t at;
    Text *error;
    size_t start; /* of the word read last */
    bool points;  /* without a path, messages still show the line and the spot */
    Text name;    /* read last */
    bool braced;  /* whether it was in braces */
} Scanner;

void scanner_free(Scanner *scanner);

/* The first byte of the next word; NUL at the end. */
char scan_peek(Scanner *scanner);

/* Whether the next word lies on a later line, or there is none. Moves nothing. */
bool scan_line_ends(const Scanner *scanner);

/* These take what they look for if it comes next, and write no message. */
bool scan_symbol(Scanner *scanner, const char *symbol);
bool scan_keyword(Scanner *scanner, const char *keyword);
bool scan_arrow(Scanner *scanner);

bool scan_sees_name(Scanner *scanner);
bool scan_sees_digit(Scanner *scanner);

/* `what` completes "expected ...". */
bool scan_name(Scanner *scanner, const char *what);
bool scan_time(Scanner *scanner, const char *what, Time *time);
bool scan_count(Scanner *scanner, const char *what, int64_t *count);
bool scan_interval(Scanner *scanner, Interval *interval);

/* A name in which * and ? may stand. */
bool scan_pattern(Scanner *scanner, const char *what);
/* A name of any length. */
bool scan_note_text(Scanner *scanner);

/* What may follow a place in a list of arcs; an input of weight 1 if nothing does. */
bool scan_arc_suffix(Scanner *scanner, ArcKind *kind, Tokens *weight);

/* The name of a node that exists. */
bool scan_node(Scanner *scanner, const Net *net, NodeKind kind, Id *id);

/* The length of the interval that the text begins with, or 0; it need not be a valid one. */
size_t scan_interval_length(const char *text);

void scan_complain(Scanner *scanner, size_t at, const char *format, ...) PRINTF(3, 4);
#define SCAN_FAIL(scanner, at, ...) (scan_complain(scanner, at, __VA_ARGS__), failed())

/* Fails with "expected WHAT, but found ...". */
bool scan_expected(Scanner *scanner, const char *what);

/* Writes "FILE:LINE:COLUMN: ", or nothing without a path. */
void scan_locate(const Scanner *scanner, size_t at, Text *out);
