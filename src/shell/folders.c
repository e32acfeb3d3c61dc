/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/folders.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool state_folder(Text *out)
{
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (state && *state == '/')
        text_printf(out, "%s/firestep/", state);
    else if (home && *home)
        text_printf(out, "%s/.local/state/firestep/", home);
    else
        return false;
    return true;
}

void state_make_folders(char *file)
{
    for (char *slash = strchr(file + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(file, S_IRWXU);
        *slash = '/';
    }
}
