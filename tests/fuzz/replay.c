/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Runs the seeds, and every input that ever showed a fault, without libFuzzer. */
#include "target.h"

#include "base/file.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void)
{
    Text pattern = {0}, bytes = {0};
    glob_t files = {0};
    text_printf(&pattern, "%s/tests/fuzz/inputs/*/*", getenv("srcdir") ? getenv("srcdir") : ".");
    bool ok = glob(pattern.chars, 0, NULL, &files) == 0;
    for (size_t i = 0; ok && i < files.gl_pathc; i++) {
        char *path = files.gl_pathv[i];
        puts(path);
        fflush(stdout);
        ok = file_read(path, &bytes, &pattern);
        *strrchr(path, '/') = '\0';
        fuzz_one(file_base_name(path), (const uint8_t *)bytes.chars, bytes.length);
    }
    globfree(&files);
    text_free(&pattern);
    text_free(&bytes);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
