/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "render/style.h"

#include "base/memory.h"

enum { RED = 1, GREEN, YELLOW, BLUE, MAGENTA, CYAN };

Look style_look(char letter)
{
    static const int JOBS[JOB_COLOURS] = {RED, BLUE, GREEN, MAGENTA, CYAN, YELLOW};
    if (letter >= '0' && letter < '0' + JOB_COLOURS)
        return (Look){.colour = JOBS[letter - '0']};
    if (letter >= 'A' && letter < 'A' + JOB_COLOURS)
        return (Look){.colour = JOBS[letter - 'A'], .reverse = true};
    /* Yellow text is unreadable on a light background, so it only fills bars. */
    switch (letter) {
    case 'f': return (Look){NO_COLOUR, .dim = true};
    case 's': return (Look){NO_COLOUR, .bold = true};
    case 'g': return (Look){GREEN, .bold = true};
    case 'w': return (Look){.colour = MAGENTA};
    case 'b': return (Look){RED, .bold = true};
    case 'a': return (Look){.colour = CYAN};
    case 'c': return (Look){MAGENTA, .bold = true};
    case 'i': return (Look){NO_COLOUR, .reverse = true};
    case 'o': return (Look){CYAN, .bold = true, .reverse = true};
    default: return (Look){.colour = NO_COLOUR};
    }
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
        "█#▒=░-▐[▌]·.│|┃|─-━=┬+┴+├+┤+┌+┐+└+┘+┼+▶>▸>◀<→>←<↑^↓v▼v●*○o◎@☑x☐ …~✓+✗x•*≠#";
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

static void add_escape(Text *out, char letter)
{
    Look look = style_look(letter);
    text_printf(out, "\033[0%s%s%s", look.bold ? ";1" : "", look.dim ? ";2" : "",
                look.reverse ? ";7" : "");
    if (look.colour != NO_COLOUR)
        text_printf(out, ";3%d", look.colour);
    text_add_char(out, 'm');
}

void styled_export(Text *out, const char *text, bool colour, bool ascii)
{
    char letter = 'p', shown = 'p';
    int blanks = 0;
    for (Rune rune = 1; rune;) {
        rune = styled_next(&text, &letter);
        if (!rune)
            letter = 'p';
        if (rune == ' ' && !(colour && (style_look(letter).reverse || style_look(shown).reverse))) {
            blanks++;
            continue;
        }
        text_repeat(out, " ", rune == '\n' ? 0 : blanks);
        blanks = 0;
        if (colour && letter != shown)
            add_escape(out, letter);
        shown = letter;
        if (rune)
            rune_add(out, ascii ? glyph_in_ascii(rune) : rune);
    }
}

size_t line_count(const char *text)
{
    size_t count = 0;
    for (; *text; text = line_at(text, 1))
        count++;
    return count;
}

const char *line_at(const char *text, size_t index)
{
    for (; index > 0 && *text; index--) {
        text += strcspn(text, "\n");
        text += *text != '\0';
    }
    return text;
}
