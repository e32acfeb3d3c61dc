/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "view/terminal.h"

#include "base/file.h"
#include "render/style.h"
#include "shell/recovery/rescue.h"
#include "shell/signals.h"

#include <curses.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { ESCAPE_MILLISECONDS = 25, FIRST_STYLE = '0', LAST_STYLE = 'z' };

/* Many terminal descriptions know only the old mouse reports, which end at column 223. */
static const char WIDE_MOUSE_ON[] = "\033[?1006h", MOUSE_OFF[] = "\033[?1006l\033[?1000l";

static struct {
    SCREEN *screen;
    Appearance appearance;
    Palette palette;
    short pairs[LAST_STYLE + 1]; /* of colours, for each style */
} terminal;

static const char *capability(const char *name)
{
    const char *value = tigetstr(name);
    return value && (intptr_t)value != -1 ? value : "";
}

static void set_up(void)
{
    cbreak();
    noecho();
    nonl();
    keypad(stdscr, TRUE);
    nodelay(stdscr, TRUE);
    typeahead(-1);
    if (!getenv("ESCDELAY"))
        set_escdelay(ESCAPE_MILLISECONDS);
    mousemask(BUTTON1_PRESSED | BUTTON4_PRESSED | BUTTON5_PRESSED, NULL);
    mouseinterval(0);
    /* The terminal's own background is kept, light or dark. */
    bool colour = appearance_has_colour(terminal.appearance, STDOUT_FILENO) && has_colors() &&
                  start_color() == OK && use_default_colors() == OK;
    terminal.palette = !colour ? PALETTE_NONE : COLORS >= 256 ? PALETTE_256 : PALETTE_8;
    short pairs = 0;
    for (int letter = FIRST_STYLE; colour && letter <= LAST_STYLE; letter++) {
        Look look = style_look((char)letter, terminal.palette);
        if (look.ink != NO_COLOUR &&
            init_pair((short)(pairs + 1), (short)look.ink, (short)look.paper) == OK)
            terminal.pairs[letter] = ++pairs;
    }
}

static void follow_size(void)
{
    struct winsize size;
    signal_flags.resized = 0;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row && size.ws_col)
        resize_term(size.ws_row, size.ws_col);
    clearok(curscr, TRUE);
}

static void send(const char *sequence)
{
    if (*capability("kmous"))
        file_write_all(STDOUT_FILENO, sequence, strlen(sequence));
}

void terminal_return(void)
{
    Text leaving = {0};
    signals_catch_suspend(true);
    text_printf(&leaving, "%s%s%s%s%s", *capability("kmous") ? MOUSE_OFF : "", capability("rmkx"),
                capability("cnorm"), terminal.palette ? capability("op") : "", capability("rmcup"));
    rescue_screen(leaving.chars);
    text_free(&leaving);
    refresh();
    send(WIDE_MOUSE_ON);
    follow_size();
}

void terminal_leave(void)
{
    send(MOUSE_OFF);
    endwin();
    rescue_screen("");
    signals_catch_suspend(false);
}

bool terminal_open(Appearance appearance, Text *error)
{
    const char *name = getenv("TERM");
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        return FAIL(error, "the view needs a terminal for input and output; `state` and `timeline` "
                           "show the same as text");
    if (!terminal.screen) {
        /* With our handlers in place first, curses installs none of its own. */
        signals_catch_suspend(true);
        terminal.screen = newterm(NULL, stdout, stdin);
        signals_catch_suspend(false);
        terminal.appearance = appearance;
        if (terminal.screen && *capability("cup")) {
            set_up();
        } else {
            if (terminal.screen)
                endwin();
            terminal_release();
            return FAIL(error,
                        "the terminal type `%s` cannot show the view; set TERM to one such as "
                        "xterm-256color. The prompt works as it is",
                        name ? name : "");
        }
    }
    terminal_return();
    return true;
}

void terminal_release(void)
{
    if (terminal.screen)
        delscreen(terminal.screen);
    terminal.screen = NULL;
}

Area terminal_area(void)
{
    return (Area){0, 0, LINES, COLS};
}

static Press read_mouse(void)
{
    MEVENT event;
    if (getmouse(&event) != OK)
        return (Press){0};
    Key key = event.bstate & BUTTON1_PRESSED   ? PRESS_CLICK
              : event.bstate & BUTTON4_PRESSED ? PRESS_WHEEL_UP
              : event.bstate & BUTTON5_PRESSED ? PRESS_WHEEL_DOWN
                                               : PRESS_NONE;
    return (Press){key, event.y, event.x};
}

static Press decode_wide_mouse(char *numbers)
{
    const long left_button = 0, wheel_up = 64, wheel_down = 65, farthest = 10000;
    long values[3];
    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] = strtol(numbers + (*numbers != '\0'), &numbers, 10);
    Key key = values[0] == left_button  ? PRESS_CLICK
              : values[0] == wheel_up   ? PRESS_WHEEL_UP
              : values[0] == wheel_down ? PRESS_WHEEL_DOWN
                                        : PRESS_NONE;
    return (Press){*numbers == 'M' ? key : PRESS_NONE, (int)CLAMP(values[2], 1, farthest) - 1,
                   (int)CLAMP(values[1], 1, farthest) - 1};
}

/* A control sequence that curses does not know must not be taken for Esc and some letters. */
static Press read_after_escape(void)
{
    char sequence[32] = "";
    int next = getch();
    if (next != '[') {
        if (next != ERR)
            ungetch(next);
        return (Press){.key = PRESS_ESCAPE};
    }
    for (size_t length = 0;
         length + 1 < sizeof sequence && (next = getch()) >= ' ' && next <= '~';) {
        sequence[length++] = (char)next;
        if (next >= '@')
            break;
    }
    if (*sequence == '<')
        return decode_wide_mouse(sequence);
    return (Press){.key = next == 'A'   ? PRESS_UP
                          : next == 'B' ? PRESS_DOWN
                          : next == 'C' ? PRESS_RIGHT
                          : next == 'D' ? PRESS_LEFT
                                        : PRESS_NONE};
}

static Press translate(int kind, wint_t code)
{
    static const struct {
        wint_t code;
        Key key;
    } KEYS[] = {
        {KEY_UP, PRESS_UP},         {KEY_DOWN, PRESS_DOWN},
        {KEY_LEFT, PRESS_LEFT},     {KEY_RIGHT, PRESS_RIGHT},
        {KEY_PPAGE, PRESS_PAGE_UP}, {KEY_NPAGE, PRESS_PAGE_DOWN},
        {KEY_HOME, PRESS_HOME},     {KEY_END, PRESS_END},
        {KEY_BTAB, PRESS_BACK_TAB}, {KEY_BACKSPACE, PRESS_BACKSPACE},
        {KEY_DC, PRESS_DELETE},     {KEY_ENTER, PRESS_ENTER},
        {KEY_RESIZE, PRESS_REDRAW},
    };
    const wint_t rubout = 0x7f;
    if (kind == OK && code == PRESS_ESCAPE)
        return read_after_escape();
    if (kind == OK)
        return (Press){.key = code == '\r'                     ? PRESS_ENTER
                              : code == rubout || code == '\b' ? PRESS_BACKSPACE
                              : code < PRESS_UP                ? (Key)code
                                                               : PRESS_NONE};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++)
        if (KEYS[i].code == code)
            return (Press){.key = KEYS[i].key};
    return code == KEY_MOUSE ? read_mouse() : (Press){0};
}

static bool has_hung_up(void)
{
    struct pollfd input = {.fd = STDIN_FILENO};
    return poll(&input, 1, 0) > 0;
}

Press terminal_read(bool wait)
{
    for (;;) {
        if (signal_flags.interrupted) {
            signal_flags.interrupted = 0;
            return (Press){.key = PRESS_INTERRUPT};
        }
        if (signal_flags.suspended) {
            terminal_leave();
            signals_suspend();
            terminal_return();
            return (Press){.key = PRESS_REDRAW};
        }
        if (signal_flags.resized) {
            follow_size();
            return (Press){.key = PRESS_REDRAW};
        }
        wint_t code = 0;
        int kind = get_wch(&code);
        Press press = kind == ERR ? (Press){0} : translate(kind, code);
        if (press.key || (kind == ERR && !wait))
            return press;
        if (kind == ERR && has_hung_up())
            return (Press){.key = PRESS_GONE};
        if (kind == ERR)
            signals_wait_for_input();
    }
}

bool terminal_has_input(int milliseconds)
{
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    return signal_flags.interrupted || signal_flags.suspended || signal_flags.resized ||
           poll(&input, 1, milliseconds) != 0;
}

void terminal_begin_frame(bool from_scratch)
{
    erase();
    if (from_scratch)
        clearok(curscr, TRUE);
}

static bool has_colour(char letter)
{
    return letter >= FIRST_STYLE && letter <= LAST_STYLE && terminal.pairs[(int)letter];
}

static void use_style(char letter, bool selected)
{
    Look look = style_look(letter, terminal.palette);
    attr_t attributes = (look.bold ? A_BOLD : 0) | (look.dim && !selected ? A_DIM : 0) |
                        (look.reverse || selected ? A_REVERSE : 0) |
                        (look.underline ? A_UNDERLINE : 0);
    attr_set(attributes, (short)(selected || !has_colour(letter) ? 0 : terminal.pairs[(int)letter]),
             NULL);
}

static void draw_line(Area area, const char *text, bool selected)
{
    const Rune block = 0x2588;
    char letter = 'p', shown = 0;
    bool reversed = false;
    int room = MIN(area.width, COLS - area.left);
    if (area.top < 0 || area.left < 0 || move(area.top, area.left) == ERR)
        return;
    for (Rune rune = styled_next(&text, &letter); rune && rune != '\n' && rune_width(rune) <= room;
         rune = styled_next(&text, &letter)) {
        int width = rune_width(rune);
        /* In reverse, a block would look like a hole in the row. */
        bool reverses = selected && !(rune == block && has_colour(letter));
        if (letter != shown || reverses != reversed)
            use_style(shown = letter, reversed = reverses);
        if (terminal.appearance.ascii)
            rune = glyph_in_ascii(rune);
        room -= width;
        /* The layout was measured with our widths, so a character that curses measures otherwise is
         * replaced. */
        bool drawable =
            rune < 0x80 || (!terminal.appearance.ascii_locale && wcwidth((wchar_t)rune) == width);
        if (drawable && (width || room > 0))
            addnwstr(&(wchar_t){(wchar_t)rune}, 1);
        for (; !drawable && width > 0; width--)
            addch('?');
    }
    use_style('p', selected);
    for (; room > 0; room--)
        addch(' ');
}

void terminal_draw(Area area, const char *text, bool selected)
{
    for (int row = 0; row < area.height && (*text || !row); row++, text = line_at(text, 1))
        draw_line(area_row(area, row), text, selected);
}

void terminal_end_frame(int cursor_row, int cursor_column)
{
    curs_set(cursor_row >= 0);
    if (cursor_row >= 0)
        move(cursor_row, cursor_column);
    refresh();
}
