/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What people expect of any prompt. */
#include "shell/commands.h"

#include "base/file.h"
#include "base/json.h"
#include "base/limits.h"
#include "base/portable.h"
#include "base/unicode.h"
#include "render/style.h"
#include "shell/history.h"
#include "shell/prompt.h"
#include "shell/recovery/file.h"

#include <dirent.h>
#include <errno.h>
#include <sys/stat.h>

static bool run_pwd(Call *call)
{
    char folder[PATH_MAX];
    if (!call_ends(call))
        return false;
    if (!getcwd(folder, sizeof folder))
        return FAIL(call->error, "cannot tell the present folder: %s; `cd` to another",
                    strerror(errno));
    call_say(call, "%s", folder);
    json_string(call->json, "folder", folder);
    return true;
}

const Command COMMAND_PWD = {
    "pwd", "", "show the present folder", "Files are named from there.", "pwd", run_pwd, 0};

static bool run_cd(Call *call)
{
    Document *document = &call->bench->document;
    Text path = {0}, own = {0};
    char folder[PATH_MAX];
    const char *home = getenv("HOME");
    if (!scan_peek(&call->in))
        text_add(&path, home ? home : "/");
    if (document->path.length && *document->path.chars != '/' && getcwd(folder, sizeof folder))
        text_printf(&own, "%s/%s", folder, document->path.chars);
    bool done =
        (path.length || (call_path(call, NULL, NULL, &path) && call_ends(call))) &&
        (chdir(path.chars) == 0 || FAIL(call->error, "cannot go to %s: %s; `ls` lists what is here",
                                        path.chars, strerror(errno)));
    if (done && own.length) {
        text_set(&document->path, own.chars);
        recovery_prepare(document);
    }
    text_free(&path);
    text_free(&own);
    return done && run_pwd(call);
}

const Command COMMAND_CD = {
    "cd",   "[FOLDER]", "change the present folder", "The net keeps its own file.", "cd .",
    run_cd, OFFER_FILES};

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static void list_entries(Call *call, const char *folder, struct dirent **entries, int count)
{
    Text path = {0}, line = {0};
    int width = 0;
    for (int i = 0; i < count; i++)
        width = MAX(width, string_width(entries[i]->d_name) + 3);
    int columns = MAX(1, call_width(call) / MAX(width, 1));
    json_open(call->json, "files", '[');
    for (int i = 0; i < count; i++) {
        struct stat status;
        text_set(&path, "");
        text_set(&line, "");
        text_printf(&path, "%s/%s", folder, entries[i]->d_name);
        bool is_folder = stat(path.chars, &status) == 0 && S_ISDIR(status.st_mode);
        text_add(&line, is_folder                                      ? ACCENT
                        : format_of_path(path.chars) == FORMAT_UNKNOWN ? PLAIN
                                                                       : STRONG);
        /* A file's name is any bytes. */
        for (const char *c = entries[i]->d_name; *c;) {
            Rune rune = rune_next(&c);
            rune_add(&line, rune_is_control(rune) ? RUNE_REPLACEMENT : rune);
        }
        text_add(&line, is_folder ? "/" : "");
        json_string(call->json, NULL, line.chars + strlen(PLAIN));
        styled_fit(call->out, line.chars, width);
        text_add(call->out, (i + 1) % columns && i + 1 < count ? "" : "\n");
        free(entries[i]);
    }
    json_close(call->json, ']');
    text_free(&path);
    text_free(&line);
}

static bool run_ls(Call *call)
{
    Text path = {0};
    struct dirent **entries = NULL;
    if (!scan_peek(&call->in))
        text_add(&path, ".");
    bool done = path.length || (call_path(call, NULL, NULL, &path) && call_ends(call));
    int count = done ? scandir(path.chars, &entries, is_visible, alphasort) : 0;
    done = done && (count >= 0 || FAIL(call->error, "cannot list %s: %s; name a folder", path.chars,
                                       strerror(errno)));
    if (done)
        list_entries(call, path.chars, entries, count);
    if (done && !count)
        call_say(call, "The folder is empty; `examples` lists nets to try.");
    free(entries);
    text_free(&path);
    return done;
}

const Command COMMAND_LS = {"ls", "[FOLDER]", "list a folder", "Nets stand out.",
                            "ls", run_ls,     OFFER_FILES};

static bool run_history(Call *call)
{
    const int usual = 20;
    int64_t count = usual;
    if ((scan_peek(&call->in) && !call_number(call, "a number of lines", 1, LIMIT_STEPS, &count)) ||
        !call_ends(call))
        return false;
    json_open(call->json, "history", '[');
    for (int age = (int)count; age > 0; age--)
        if (history_recall(age)) {
            call_say(call, "  %s", history_recall(age));
            json_string(call->json, NULL, history_recall(age));
        }
    json_close(call->json, ']');
    return true;
}

const Command COMMAND_HISTORY = {"history",
                                 "[N]",
                                 "list the last commands that were typed",
                                 "The up arrow and Ctrl-R bring them back.",
                                 "history 5",
                                 run_history,
                                 0};

static bool run_clear(Call *call)
{
    Frontend *frontend = call->bench->frontend;
    if (!call_ends(call))
        return false;
    if (frontend->clear)
        frontend->clear(frontend);
    return true;
}

const Command COMMAND_CLEAR = {"clear",   "", "clear the screen", "So does Ctrl-L.", "clear",
                               run_clear, 0};
