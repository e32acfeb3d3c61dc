/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/scan.h"

#include "base/limits.h"
#include "net/name.h"

#include <strings.h>

enum { CONTEXT_BYTES = 70, LONGEST_QUOTE = 40 };

static const char DIGITS[] = "0123456789";

void scanner_free(Scanner *scanner)
{
    text_free(&scanner->name);
}

static bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

static size_t line_start(const char *text, size_t at)
{
    while (at > 0 && !is_line_end(text[at - 1]))
        at--;
    return at;
}

void scan_locate(const Scanner *scanner, size_t at, Text *out)
{
    if (!scanner->path)
        return;
    const char *text = scanner->text;
    size_t line = 1, column = 1;
    for (size_t i = 0; i < at; i++)
        line += text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n');
    for (size_t i = line_start(text, at); i < at; i++)
        column += !byte_continues(text[i]);
    text_printf(out, "%s:%zu:%zu: ", scanner->path, line, column);
}

static void show_line(const char *text, size_t at, Text *out)
{
    size_t first = line_start(text, at);
    if (at - first > CONTEXT_BYTES)
        first = at - CONTEXT_BYTES / 2;
    while (first < at && byte_continues(text[first]))
        first++;
    int indent = 0;
    text_add(out, "\n  ");
    for (const char *c = text + first; *c && !is_line_end(*c) && c < text + at + CONTEXT_BYTES;) {
        bool before = c < text + at;
        Rune rune = rune_next(&c);
        rune = rune == '\t' ? ' ' : rune_is_control(rune) ? RUNE_REPLACEMENT : rune;
        rune_add(out, rune);
        indent += before ? rune_width(rune) : 0;
    }
    text_printf(out, "\n  %*s^", indent, "");
}

void scan_complain(Scanner *scanner, size_t at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    scan_locate(scanner, at, scanner->error);
    text_vprintf(scanner->error, format, arguments);
    va_end(arguments);
    if (scanner->path || scanner->points)
        show_line(scanner->text, at, scanner->error);
}

static const char *skip_spaces(const char *c)
{
    for (const char *next = c; !is_line_end(*c) && rune_is_blank(rune_next(&next));)
        c = next;
    return c;
}

char scan_peek(Scanner *scanner)
{
    const char *c = scanner->text + scanner->at;
    c += *c == ' ';
    while (*c <= ' ' || *c == '#' || *c & 0x80) {
        c = skip_spaces(c);
        if (*c == '#')
            c += strcspn(c, "\r\n");
        if (!is_line_end(*c))
            break;
        c++;
    }
    scanner->at = (size_t)(c - scanner->text);
    return *c;
}

bool scan_line_ends(const Scanner *scanner)
{
    char next = *skip_spaces(scanner->text + scanner->at);
    return !next || next == '#' || is_line_end(next);
}

bool scan_expected(Scanner *scanner, const char *what)
{
    if (!scan_peek(scanner)) {
        size_t end = scanner->at;
        while (end > 0 && is_line_end(scanner->text[end - 1]))
            end--;
        return SCAN_FAIL(scanner, end, "expected %s, but nothing follows", what);
    }
    const char *word = scanner->text + scanner->at;
    size_t length = MIN(strcspn(word, " \t\r\n"), (size_t)LONGEST_QUOTE);
    while (length > 0 && byte_continues(word[length]))
        length--;
    return SCAN_FAIL(scanner, scanner->at, "expected %s, but found `%.*s`", what, (int)length,
                     word);
}

bool scan_symbol(Scanner *scanner, const char *symbol)
{
    if (scan_peek(scanner) != *symbol || !string_starts(scanner->text + scanner->at, symbol))
        return false;
    scanner->start = scanner->at;
    scanner->at += strlen(symbol);
    return true;
}

static size_t bare_length(const char *word)
{
    const char *end = word;
    for (const char *next = word; name_allows(rune_next(&next));)
        end = next;
    return (size_t)(end - word);
}

bool scan_keyword(Scanner *scanner, const char *keyword)
{
    return scan_peek(scanner) == *keyword &&
           bare_length(scanner->text + scanner->at) == strlen(keyword) &&
           scan_symbol(scanner, keyword);
}

bool scan_arrow(Scanner *scanner)
{
    return scan_symbol(scanner, "->") || scan_symbol(scanner, "→") || scan_symbol(scanner, "⟶") ||
           scan_symbol(scanner, "–>");
}

bool scan_sees_name(Scanner *scanner)
{
    if (scan_peek(scanner) == '{')
        return true;
    const char *word = scanner->text + scanner->at;
    return name_allows(rune_next(&word));
}

bool scan_sees_digit(Scanner *scanner)
{
    char next = scan_peek(scanner);
    return next >= '0' && next <= '9';
}

static bool read_braced(Scanner *scanner)
{
    const char *c = scanner->text + scanner->at + 1;
    for (; *c != '}'; c++) {
        if (!*c || *c == '{')
            return SCAN_FAIL(
                scanner, scanner->start,
                "this { is not closed; add a }, and write \\{ or \\} for a brace inside a name");
        if (*c == '\\' && c[1] && strchr("{}\\", c[1]))
            c++;
        text_add_char(&scanner->name, *c);
    }
    scanner->at = (size_t)(c + 1 - scanner->text);
    return true;
}

static bool read_word(Scanner *scanner, const char *what)
{
    if (!scan_sees_name(scanner))
        return scan_expected(scanner, what);
    const char *word = scanner->text + scanner->at;
    scanner->start = scanner->at;
    scanner->braced = *word == '{';
    text_set(&scanner->name, "");
    if (!scanner->braced) {
        text_add_bytes(&scanner->name, word, bare_length(word));
        scanner->at += scanner->name.length;
    } else if (!read_braced(scanner)) {
        return false;
    }
    text_compose(&scanner->name);
    return true;
}

bool scan_note_text(Scanner *scanner)
{
    return read_word(scanner, "the note's text, in braces");
}

bool scan_name(Scanner *scanner, const char *what)
{
    return read_word(scanner, what) &&
           (scanner->name.length <= LIMIT_NAME_BYTES ||
            SCAN_FAIL(scanner, scanner->start,
                      "this name is longer than the limit of %d bytes; shorten it",
                      LIMIT_NAME_BYTES));
}

bool scan_pattern(Scanner *scanner, const char *what)
{
    if (scan_peek(scanner) == '{')
        return scan_name(scanner, what);
    const char *word = scanner->text + scanner->at, *end = word;
    for (size_t part = 1; part; end += part)
        part = strspn(end, "*?") + bare_length(end + strspn(end, "*?"));
    if (end == word)
        return scan_expected(scanner, what);
    scanner->start = scanner->at;
    scanner->at += (size_t)(end - word);
    scanner->braced = false;
    text_set(&scanner->name, "");
    text_add_bytes(&scanner->name, word, (size_t)(end - word));
    text_compose(&scanner->name);
    return true;
}

bool scan_node(Scanner *scanner, const Net *net, NodeKind kind, Id *id)
{
    if (!scan_name(scanner, kind == NODE_PLACE ? "a place" : "a transition"))
        return false;
    Text why = {0};
    *id = net_require(net, kind, scanner->name.chars, &why);
    if (*id == NO_ID)
        scan_complain(scanner, scanner->start, "%s", why.chars);
    text_free(&why);
    return *id != NO_ID;
}

/* A number that is too large reads as one that does not fit. */
static Time read_digits(const char **c)
{
    Time number = TIME_ZERO;
    for (; **c >= '0' && **c <= '9'; ++*c) {
        if (number.num > LIMIT_TOKENS / 10)
            number.den = 0;
        else
            number.num = 10 * number.num + (**c - '0');
    }
    return number;
}

static Time read_decimals(const char **c)
{
    size_t written = strspn(*c, DIGITS), needed = written;
    while (needed > 0 && (*c)[needed - 1] == '0')
        needed--;
    Time fraction = TIME_ZERO;
    while (needed > 0)
        fraction = time_div(time_add(fraction, time_whole((*c)[--needed] - '0')), time_whole(10));
    *c += written;
    return fraction;
}

static bool read_time(Scanner *scanner, const char *what, const char *points, Time *time)
{
    if (scan_symbol(scanner, "-") || scan_symbol(scanner, "−"))
        return SCAN_FAIL(scanner, scanner->start, "time cannot be negative; write 0 or more");
    const char *word = scanner->text + scanner->at, *c = word;
    scanner->start = scanner->at;
    *time = read_digits(&c);
    if (*c && strchr(points, *c) && strspn(c + 1, DIGITS)) {
        c++;
        *time = time_add(*time, read_decimals(&c));
    } else if (c > word && *c == '/' && strspn(c + 1, DIGITS)) {
        c++;
        Time divisor = read_digits(&c);
        if (!divisor.num)
            return SCAN_FAIL(scanner, scanner->start, "this fraction divides by zero; correct it");
        *time = time_div(*time, divisor);
    }
    if (c == word || bare_length(c))
        return scan_expected(scanner, what);
    scanner->at = (size_t)(c - scanner->text);
    return (time_fits(*time) && time->num <= LIMIT_DATE && time->den <= LIMIT_DATE) ||
           SCAN_FAIL(scanner, scanner->start,
                     "this number has more digits than the limit of 18; round it, or use a larger "
                     "unit of time");
}

bool scan_time(Scanner *scanner, const char *what, Time *time)
{
    if (!read_time(scanner, what, ".", time))
        return false;
    const char *c = scanner->text + scanner->at;
    return *c != ',' || !strspn(c + 1, DIGITS) ||
           SCAN_FAIL(scanner, scanner->start,
                     "a comma in a number is ambiguous; write decimals with a point, as in 1.5, "
                     "and thousands with nothing");
}

bool scan_count(Scanner *scanner, const char *what, int64_t *count)
{
    static const char THOUSANDS[] = "KMGTPE";
    if (!scan_sees_digit(scanner))
        return scan_expected(scanner, what);
    const char *c = scanner->text + scanner->at;
    scanner->start = scanner->at;
    Time number = read_digits(&c);
    const char *suffix = *c ? strchr(THOUSANDS, *c) : NULL;
    for (const char *power = THOUSANDS; suffix && power <= suffix; power++)
        number = time_mul(number, time_whole(1000));
    c += suffix != NULL;
    if (bare_length(c) || (*c && strchr(".,/", *c) && strspn(c + 1, DIGITS)))
        return scan_expected(scanner, what);
    scanner->at = (size_t)(c - scanner->text);
    *count = number.num;
    return (time_fits(number) && number.num <= LIMIT_TOKENS) ||
           SCAN_FAIL(scanner, scanner->start, "this number is past the limit of 10^18; lower it");
}

static size_t infinity_length(const char *c)
{
    static const char *const SPELLINGS[] = {"infinity", "infini", "infty", "inf",
                                            "oo",       "w",      "∞",     "ω"};
    size_t sign = *c == '+';
    for (size_t i = 0; i < COUNT_OF(SPELLINGS); i++) {
        size_t length = strlen(SPELLINGS[i]);
        if (strncasecmp(c + sign, SPELLINGS[i], length) == 0 && !bare_length(c + sign + length))
            return sign + length;
    }
    return 0;
}

size_t scan_interval_length(const char *text)
{
    if (!*text || !strchr("[](", *text))
        return 0;
    for (const char *c = text + 1;;) {
        c = skip_spaces(c);
        if (*c && strchr("[])", *c))
            return (size_t)(c + 1 - text);
        size_t length = strspn(c, "0123456789.,;/-");
        length = length ? length : infinity_length(c);
        if (!length)
            return 0;
        c += length;
    }
}

static bool read_bounds(Scanner *scanner, size_t opening, Interval *interval)
{
    const char *text = scanner->text + opening;
    size_t length = scan_interval_length(text), commas = 0;
    for (size_t i = 0; i < length; i++)
        commas += text[i] == ',';
    bool semicolon = memchr(text, ';', length) != NULL;
    if (commas > 1 && !semicolon)
        return SCAN_FAIL(scanner, opening,
                         "this interval is ambiguous: which comma parts the bounds? Write decimals "
                         "with a point, as in [1.5,2.5]");
    const char *points = semicolon ? ".," : ".";
    if (!read_time(scanner, "a lower bound, such as the 2 of [2,5]", points, &interval->low))
        return false;
    if (!scan_symbol(scanner, semicolon ? ";" : ","))
        return scan_expected(scanner, "a comma and an upper bound, as in [2,5] or [2,2]");
    size_t infinite = scan_sees_digit(scanner) ? 0 : infinity_length(scanner->text + scanner->at);
    scanner->at += infinite;
    interval->endless = infinite > 0;
    return infinite || read_time(scanner, "an upper bound, or w for none", points, &interval->high);
}

bool scan_interval(Scanner *scanner, Interval *interval)
{
    *interval = INTERVAL_ANY;
    interval->low_open = scan_symbol(scanner, "]") || scan_symbol(scanner, "(");
    if (!interval->low_open && !scan_symbol(scanner, "["))
        return scan_expected(scanner, "an interval, such as [2,5] or [2,w[");
    size_t opening = scanner->start;
    if (!read_bounds(scanner, opening, interval))
        return false;
    bool open = scan_symbol(scanner, "[") || scan_symbol(scanner, ")");
    if (!open && !scan_symbol(scanner, "]"))
        return scan_expected(scanner, "] or [ to end the interval");
    interval->high_open = open || interval->endless;
    scanner->start = opening;
    if (!interval_is_empty(*interval))
        return true;
    return SCAN_FAIL(scanner, opening, "the interval %s is empty; %s", INTERVAL(*interval),
                     time_compare(interval->low, interval->high) ? "put the smaller bound first"
                                                                 : "close both ends");
}

bool scan_arc_suffix(Scanner *scanner, ArcKind *kind, Tokens *weight)
{
    static const ArcKind LONGEST_FIRST[] = {ARC_RESET, ARC_INHIBITOR, ARC_STOPWATCH_INHIBITOR,
                                            ARC_INPUT, ARC_READ,      ARC_STOPWATCH};
    size_t end = scanner->at;
    *kind = ARC_INPUT;
    *weight = 1;
    char next = scan_peek(scanner);
    for (size_t i = 0; i < COUNT_OF(LONGEST_FIRST) && (next == '*' || next == '?' || next == '!');
         i++) {
        if (!scan_symbol(scanner, ARC_SPELLINGS[LONGEST_FIRST[i]].suffix))
            continue;
        *kind = LONGEST_FIRST[i];
        if (*kind == ARC_RESET)
            return true;
        return scan_count(scanner, "a whole weight, as in p*2, p?1 or p?-1", weight);
    }
    scanner->at = end;
    return true;
}
