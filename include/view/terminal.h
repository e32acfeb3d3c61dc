/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The screen and the keyboard. This is the only code that calls curses. */
#pragma once

#include "base/unicode.h"
#include "shell/console.h"

/* A character, or one of these. */
typedef Rune Key;

enum {
    PRESS_NONE = 0,
    PRESS_TAB = '\t',
    PRESS_ENTER = '\n',
    PRESS_ESCAPE = 0x1b,
    PRESS_UP = 0x110000,
    PRESS_DOWN,
    PRESS_LEFT,
    PRESS_RIGHT,
    PRESS_PAGE_UP,
    PRESS_PAGE_DOWN,
    PRESS_HOME,
    PRESS_END,
    PRESS_BACK_TAB,
    PRESS_BACKSPACE,
    PRESS_DELETE,
    PRESS_CLICK,
    PRESS_WHEEL_UP,
    PRESS_WHEEL_DOWN,
    PRESS_REDRAW, /* the size changed, or the program was suspended */
    PRESS_INTERRUPT,
    PRESS_GONE, /* there is no terminal any more */
};

#define CONTROL(letter) ((Key)(letter) - 'a' + 1)

typedef struct {
    Key key;
    int row, column; /* of the mouse */
} Press;

typedef struct {
    int top, left, height, width;
} Area;

/* Fails, saying why, if there is no terminal that can show the view. */
bool terminal_open(Appearance appearance, Text *error);

/* Gives the terminal back, and takes it again. */
void terminal_leave(void);
void terminal_return(void);
void terminal_release(void);

Area terminal_area(void);

/* Without `wait`, PRESS_NONE if nothing has come. Waiting takes no processor time. */
Press terminal_read(bool wait);
/* Whether there is something to read, or comes to be within that time. */
bool terminal_has_input(int milliseconds);

void terminal_begin_frame(bool from_scratch);

/* Draws styled lines, cut to the area and padded to its width. With `selected`, in reverse. */
void terminal_draw(Area area, const char *text, bool selected);

/* A negative row hides the cursor. */
void terminal_end_frame(int cursor_row, int cursor_column);

static inline Area area_row(Area area, int row)
{
    return (Area){area.top + row, area.left, row >= 0 && row < area.height, area.width};
}

static inline bool area_holds(Area area, int row, int column)
{
    return row >= area.top && row < area.top + area.height && column >= area.left &&
           column < area.left + area.width;
}
