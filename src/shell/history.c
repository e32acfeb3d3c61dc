/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/history.h"

#include "base/text.h"
#include "shell/folders.h"

#include <stdio.h>
#include <string.h>

#include <readline/history.h>

enum { HISTORY_LINES = 2000 };

static bool history_path(Text *path)
{
    if (!state_folder(path))
        return false;
    text_add(path, "history");
    return true;
}

void history_open(void)
{
    Text path = {0};
    using_history();
    stifle_history(HISTORY_LINES);
    if (!history_length && history_path(&path) && read_history(path.chars) == 0)
        history_truncate_file(path.chars, HISTORY_LINES);
    text_free(&path);
}

const char *history_recall(int age)
{
    const HIST_ENTRY *entry =
        age >= 1 && age <= history_length ? history_get(history_base + history_length - age) : NULL;
    return entry ? entry->line : NULL;
}

void history_remember(const char *line)
{
    if (string_is_blank(line) || string_is(line, history_recall(1)))
        return;
    Text path = {0};
    add_history(line);
    if (history_path(&path) && append_history(1, path.chars) != 0) {
        state_make_folders(path.chars);
        write_history(path.chars);
    }
    text_free(&path);
}
