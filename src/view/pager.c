/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Shows an answer that is too long for the message line. */
#include "view/keys.h"

#include "render/style.h"

enum { WHEEL_LINES = 3 };

void pager_open(Pager *pager, const char *text)
{
    text_set(&pager->text, text);
    pager->first = pager->lines.count = 0;
    for (const char *line = pager->text.chars; *line; line = line_at(line, 1))
        PUSH(pager->lines, (size_t)(line - pager->text.chars));
}

void pager_free(Pager *pager)
{
    text_free(&pager->text);
    free(pager->lines.at);
    *pager = (Pager){0};
}

static long lines_for(Key key, long page, long all)
{
    switch (key) {
    case PRESS_UP:
    case 'k': return -1;
    case PRESS_DOWN:
    case 'j': return 1;
    case PRESS_WHEEL_UP: return -WHEEL_LINES;
    case PRESS_WHEEL_DOWN: return WHEEL_LINES;
    case PRESS_PAGE_UP:
    case 'b': return -page;
    case PRESS_PAGE_DOWN:
    case ' ': return page;
    case PRESS_HOME:
    case 'g': return -all;
    case PRESS_END:
    case 'G': return all;
    default: return 0;
    }
}

void pager_press(Screen *screen, Key key)
{
    Pager *pager = &screen->pager;
    long lines = lines_for(key, MAX(1, terminal_area().height - 3), (long)pager->lines.count);
    pager->first = (size_t)MAX(0, (long)pager->first + lines);
    if (lines)
        return;
    /* The answer stays in sight while the next command is typed. */
    if (key != ':')
        pager_free(pager);
    if (key == ':' || key == 'f' || key == 'Q')
        keys_press(screen, (Press){.key = key});
}

void pager_draw(Pager *pager, Area area, Area footer)
{
    size_t height = (size_t)MAX(area.height, 1), count = pager->lines.count;
    Text line = {0};
    pager->first = MIN(pager->first, count > height ? count - height : 0);
    for (size_t row = 0; row < MIN(height, count); row++) {
        text_set(&line, "");
        styled_fit(&line, pager->text.chars + pager->lines.at[pager->first + row], area.width);
        terminal_draw(area_row(area, (int)row), line.chars, false);
    }
    text_set(&line, STRONG " Esc" FAINT " close" STRONG " :" FAINT " command");
    if (count > height)
        text_printf(&line, STRONG " ↑↓ Space" FAINT " scroll   lines %zu to %zu of %zu",
                    pager->first + 1, pager->first + height, count);
    terminal_draw(footer, line.chars, false);
    text_free(&line);
}
