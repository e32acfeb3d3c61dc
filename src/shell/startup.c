/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/startup.h"

#include "base/file.h"
#include "shell/commands.h"
#include "shell/folders.h"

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
    Text path = {0};
    if (config_folder(&path))
        text_add(&path, "startup.fs");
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
