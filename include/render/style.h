/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Styled text: UTF-8 in which the byte 0xff, which UTF-8 never holds, and a letter switch the style
 * until the next switch or the end of the line. It is always written with Unicode glyphs; whoever
 * shows it chooses colours, and ASCII where that is needed. No meaning rests on a style alone. */
#pragma once

#include "base/unicode.h"

#define PLAIN                                                                                      \
    "\xff"                                                                                         \
    "p"
#define FAINT                                                                                      \
    "\xff"                                                                                         \
    "f"
#define STRONG                                                                                     \
    "\xff"                                                                                         \
    "s"
#define GOOD                                                                                       \
    "\xff"                                                                                         \
    "g"
#define WARN                                                                                       \
    "\xff"                                                                                         \
    "w"
#define BAD                                                                                        \
    "\xff"                                                                                         \
    "b"
#define ACCENT                                                                                     \
    "\xff"                                                                                         \
    "a"
#define CHANGED                                                                                    \
    "\xff"                                                                                         \
    "c"
#define INVERSE                                                                                    \
    "\xff"                                                                                         \
    "i"
#define FOCUS                                                                                      \
    "\xff"                                                                                         \
    "o"

#define WANTED                                                                                     \
    "\xff"                                                                                         \
    "u"
enum { STYLE_MARK = 0xff, JOB_COLOURS = 16, NO_COLOUR = -1 };

/* How many colours a terminal has. */
typedef enum { PALETTE_NONE, PALETTE_8, PALETTE_256 } Palette;

typedef struct {
    int ink, paper; /* numbers in the palette, or NO_COLOUR for the terminal's own */
    bool bold, dim, reverse, underline;
} Look;

/* Every look can be read on a dark terminal and on a light one. */
Look style_look(char letter, Palette palette);

/* Switches to a job's colour: as ink, or with `label` as the background. */
void style_job(Text *out, unsigned job, bool label);

/* The next character to show, or 0 at the end; updates `letter`. Control characters other than the
 * line end come as placeholders. */
Rune styled_next(const char **text, char *letter);

/* One ASCII character in place of a glyph that firestep draws with; anything else is unchanged. */
Rune glyph_in_ascii(Rune rune);

/* Of the first line, in columns. */
int styled_width(const char *text);

/* Adds the first line, padded or cut to the width. */
void styled_fit(Text *out, const char *text, int width);

/* The same for a name, which is cut in the middle, since names often differ at their ends. */
void styled_fit_name(Text *out, const char *name, int width);

/* Adds the columns of the first line from `skip` on, padded to the width. */
void styled_slice(Text *out, const char *text, int skip, int width);
/* Adds the text with its lines broken at spaces to fit the width. Continued lines are indented. */
void styled_wrap(Text *out, const char *text, int width, int indent);

/* For a terminal or a file: escape sequences or none, and no blanks at the ends of lines. */
void styled_export(Text *out, const char *text, Palette palette, bool ascii);
