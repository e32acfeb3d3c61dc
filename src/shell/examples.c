/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/examples.h"

#include "base/file.h"
#include "base/memory.h"

#include <limits.h>
#include <unistd.h>

glob_t examples_list(void)
{
    static const char *const BESIDE_PROGRAM[] = {"../share/firestep/nets", "../nets", "nets",
                                                 "../../nets"};
    char program[PATH_MAX] = "", folder[PATH_MAX];
    bool located = readlink("/proc/self/exe", program, sizeof program - 1) > 0;
    Text pattern = {0};
    glob_t files = {0};
    for (size_t i = located ? 0 : COUNT_OF(BESIDE_PROGRAM);
         i <= COUNT_OF(BESIDE_PROGRAM) && !files.gl_pathc; i++) {
        text_cut(&pattern, 0);
        if (i < COUNT_OF(BESIDE_PROGRAM))
            text_printf(&pattern, "%.*s%s", (int)(file_base_name(program) - program), program,
                        BESIDE_PROGRAM[i]);
        else
            text_add(&pattern, EXAMPLES_DIR);
        if (!realpath(pattern.chars, folder))
            continue;
        text_set(&pattern, "");
        file_write_as_pattern(folder, &pattern);
        text_add(&pattern, "/*.net");
        globfree(&files);
        glob(pattern.chars, 0, NULL, &files);
    }
    text_free(&pattern);
    return files;
}

void example_name(const char *path, Text *out)
{
    const char *name = file_base_name(path);
    text_add_bytes(out, name, strlen(name) - strlen(".net"));
}

bool example_find(const char *name, Text *path)
{
    glob_t files = examples_list();
    Text own = {0};
    for (size_t i = 0; i < files.gl_pathc && !path->length; i++) {
        text_cut(&own, 0);
        example_name(files.gl_pathv[i], &own);
        if (string_is(own.chars, name))
            text_add(path, files.gl_pathv[i]);
    }
    text_free(&own);
    globfree(&files);
    return path->length > 0;
}
