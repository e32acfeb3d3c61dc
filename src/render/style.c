/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "render/style.h"

#include "base/memory.h"

enum { BLACK, RED, GREEN, YELLOW, BLUE, MAGENTA, CYAN, WHITE, BRIGHT_WHITE = 231 };

/* The 256 are of middle brightness: they stand out from black and from white, and bear white text.
 */
static Look job_look(int job, bool label, Palette palette)
{
    static const int FEW[] = {RED, BLUE, GREEN, MAGENTA, CYAN, YELLOW};
    static const int MANY[JOB_COLOURS] = {26, 166, 28, 127, 30, 160, 94, 93,
                                          64, 162, 60, 131, 24, 100, 96, 242};
    int colour = palette == PALETTE_256 ? MANY[job] : FEW[(size_t)job % COUNT_OF(FEW)];
    if (!label)
        return (Look){.ink = colour, .paper = NO_COLOUR};
    if (palette == PALETTE_NONE)
        return (Look){NO_COLOUR, NO_COLOUR, .reverse = true};
    bool dark = colour == RED || colour == BLUE || colour == MAGENTA;
    return (Look){palette == PALETTE_256 ? BRIGHT_WHITE
                  : dark                 ? WHITE
                                         : BLACK,
                  colour, .bold = dark || palette == PALETTE_256};
}

Look style_look(char letter, Palette palette)
{
    /* Yellow is unreadable on a light background, so no text has it. */
    static const struct {
        char letter;
        int few, many;
        bool bold, dim, reverse, underline;
    } LOOKS[] = {
        {'f', NO_COLOUR, 244, .dim = true},
        {'s', NO_COLOUR, NO_COLOUR, .bold = true},
        {'g', GREEN, 34, .bold = true},
        {'w', MAGENTA, 166, .bold = false},
        {'b', RED, 196, .bold = true},
        {'a', CYAN, 32, .bold = false},
        {'c', MAGENTA, 164, .bold = true},
        {'i', NO_COLOUR, NO_COLOUR, .reverse = true},
        {'o', CYAN, 32, .bold = true, .reverse = true},
        {'u', CYAN, 32, .bold = true, .underline = true},
    };
    bool label = letter >= 'A' && letter < 'A' + JOB_COLOURS;
    if (label || (letter >= '0' && letter < '0' + JOB_COLOURS))
        return job_look(letter - (label ? 'A' : '0'), label, palette);
    for (size_t i = 0; i < COUNT_OF(LOOKS); i++)
        if (LOOKS[i].letter == letter)
            return (Look){palette == PALETTE_256 ? LOOKS[i].many : LOOKS[i].few,
                          NO_COLOUR,
                          LOOKS[i].bold,
                          LOOKS[i].dim && palette != PALETTE_256,
                          LOOKS[i].reverse,
                          LOOKS[i].underline};
    return (Look){.ink = NO_COLOUR, .paper = NO_COLOUR};
}

static void add_style(Text *out, char letter)
{
    text_add_char(out, (char)STYLE_MARK);
    text_add_char(out, letter);
}

void style_job(Text *out, unsigned job, bool label)
{
    add_style(out, (char)((label ? 'A' : '0') + job % JOB_COLOURS));
}

Rune styled_next(const char **text, char *letter)
{
    for (; (unsigned char)**text == STYLE_MARK && (*text)[1]; *text += 2)
        *letter = (*text)[1];
    Rune rune = rune_next(text);
    if (rune == '\n')
        *letter = 'p';
    if (rune == '\t')
        return ' ';
    return rune && rune != '\n' && rune_is_control(rune) ? RUNE_REPLACEMENT : rune;
}

Rune glyph_in_ascii(Rune rune)
{
    static const char GLYPHS[] =
        "█#▒=░-▐[▌]·.│|┃|─-━=┬+┴+├+┤+┌+┐+└+┘+┼+▶>▸>◀<→>←<↑^↓v▼v●*○o◎@☑x☐ …~✓+✗x•*≠#"
        "╭.╮.╰'╯'▲^■#□%◆$╌:▓@";
    if (rune < 0x80)
        return rune;
    for (const char *c = GLYPHS; *c; c++)
        if (rune_next(&c) == rune)
            return (Rune)*c;
    return rune == RUNE_REPLACEMENT ? '?' : rune;
}

int styled_width(const char *text)
{
    int width = 0;
    char letter = 'p';
    for (Rune rune = styled_next(&text, &letter); rune && rune != '\n';
         rune = styled_next(&text, &letter))
        width += rune_width(rune);
    return width;
}

/* The end of the longest beginning of the line that fits. Takes its width from `room`. */
static const char *fitting_end(const char *text, int *room)
{
    char letter = 'p';
    for (const char *next = text;; text = next) {
        Rune rune = styled_next(&next, &letter);
        if (!rune)
            return next;
        if (rune == '\n' || rune_width(rune) > *room)
            return text;
        *room -= rune_width(rune);
    }
}

void styled_fit(Text *out, const char *text, int width)
{
    if (width <= 0)
        return;
    bool cut = styled_width(text) > width;
    int room = width - cut;
    text_add_bytes(out, text, (size_t)(fitting_end(text, &room) - text));
    text_add(out, cut ? "…" : "");
    text_repeat(out, " ", room);
}

void styled_fit_name(Text *out, const char *name, int width)
{
    int whole = styled_width(name), tail = (width - 1) / 2;
    if (whole <= width || tail < 2) {
        styled_fit(out, name, width);
        return;
    }
    int room = width - 1 - tail;
    text_add_bytes(out, name, (size_t)(fitting_end(name, &room) - name));
    text_add(out, "…");
    while (whole > tail + room)
        whole -= rune_width(rune_next(&name));
    styled_fit(out, name, tail + room);
}

void styled_slice(Text *out, const char *text, int skip, int width)
{
    char letter = 'p';
    while (skip > 0 && *text) {
        Rune rune = styled_next(&text, &letter);
        skip -= rune ? rune_width(rune) : skip;
    }
    int blanks = MIN(MAX(-skip, 0), width), room = width - blanks;
    if (letter != 'p')
        add_style(out, letter);
    text_repeat(out, " ", blanks);
    text_add_bytes(out, text, (size_t)(fitting_end(text, &room) - text));
    text_repeat(out, " ", room);
}

static bool is_line_end(const char *text)
{
    char letter = 'p';
    Rune next = styled_next(&text, &letter);
    return !next || next == '\n';
}

/* The last space before `end` that is not within a `command`, or failing that the last of all. */
static const char *last_break(const char *text, const char *end)
{
    const char *any = text, *outside = text;
    bool quoted = false;
    for (const char *c = text; c <= end; c++) {
        quoted ^= *c == '`';
        if (*c == ' ')
            any = c;
        if (*c == ' ' && !quoted)
            outside = c;
    }
    return outside > text + strspn(text, " ") ? outside : any;
}

void styled_wrap(Text *out, const char *text, int width, int indent)
{
    char letter = 'p';
    width = MAX(width, 2);
    indent = MIN(indent, width / 2);
    for (int margin = 0; *text;) {
        int room = width - margin;
        const char *end = fitting_end(text, &room);
        bool whole = is_line_end(end);
        const char *space = whole ? end : last_break(text, end);
        if (space > text)
            end = space;
        else if (!whole && end == text)
            styled_next(&end, &letter);
        text_add_bytes(out, text, (size_t)(end - text));
        text_add_char(out, '\n');
        while (text < end)
            styled_next(&text, &letter);
        text = whole ? line_at(end, 1) : end + strspn(end, " ");
        margin = whole ? 0 : indent;
        if (whole)
            letter = 'p';
        text_repeat(out, " ", margin);
        if (letter != 'p' && *text)
            add_style(out, letter);
    }
}

static void add_escape(Text *out, char letter, Palette palette)
{
    Look look = style_look(letter, palette);
    text_printf(out, "\033[0%s%s%s%s", look.bold ? ";1" : "", look.dim ? ";2" : "",
                look.underline ? ";4" : "", look.reverse ? ";7" : "");
    if (look.ink != NO_COLOUR)
        text_printf(out, ";3%s%d", palette == PALETTE_256 ? "8;5;" : "", look.ink);
    if (look.paper != NO_COLOUR)
        text_printf(out, ";4%s%d", palette == PALETTE_256 ? "8;5;" : "", look.paper);
    text_add_char(out, 'm');
}

static bool shows_on_blanks(char letter, Palette palette)
{
    Look look = style_look(letter, palette);
    return palette && (look.reverse || look.underline || look.paper != NO_COLOUR);
}

void styled_export(Text *out, const char *text, Palette palette, bool ascii)
{
    char letter = 'p', shown = 'p';
    int blanks = 0;
    for (Rune rune = 1; rune;) {
        rune = styled_next(&text, &letter);
        if (!rune)
            letter = 'p';
        if (rune == ' ' && !shows_on_blanks(letter, palette) && !shows_on_blanks(shown, palette)) {
            blanks++;
            continue;
        }
        text_repeat(out, " ", rune == '\n' ? 0 : blanks);
        blanks = 0;
        if (palette && letter != shown)
            add_escape(out, letter, palette);
        shown = letter;
        if (rune)
            rune_add(out, ascii ? glyph_in_ascii(rune) : rune);
    }
}
