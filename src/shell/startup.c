/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/startup.h"

#include "base/file.h"
#include "shell/commands.h"

typedef struct {
    Frontend quiet;
    Frontend *real;
} Filter;

static void emit(Frontend *frontend, const Reply *reply)
{
    Frontend *real = ((Filter *)frontend)->real;
    if (!reply->ok)
        real->emit(real, reply);
}

static int width(const Frontend *frontend)
{
    const Frontend *real = ((const Filter *)frontend)->real;
    return real->width(real);
}

void startup_run(Workbench *bench)
{
    const char *folder = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");
    Text path = {0};
    if (folder && *folder == '/')
        text_printf(&path, "%s/firestep/startup.fs", folder);
    else if (home && *home)
        text_printf(&path, "%s/.config/firestep/startup.fs", home);
    if (path.length && file_exists(path.chars)) {
        Filter filter = {{.emit = emit, .width = width}, bench->frontend};
        bool keep_going = bench->keep_going;
        bench->frontend = &filter.quiet;
        bench->setting_defaults = bench->keep_going = true;
        command_run_on_path(bench, COMMAND_SOURCE.name, path.chars);
        bench->frontend = filter.real;
        bench->setting_defaults = false;
        bench->keep_going = keep_going;
    }
    text_free(&path);
}
