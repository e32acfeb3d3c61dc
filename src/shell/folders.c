/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/folders.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool user_folder(const char *variable, const char *usual, Text *out)
{
    const char *chosen = getenv(variable), *home = getenv("HOME");
    if (chosen && *chosen == '/')
        text_printf(out, "%s/firestep/", chosen);
    else if (home && *home)
        text_printf(out, "%s/%s/firestep/", home, usual);
    else
        return false;
    return true;
}

bool state_folder(Text *out)
{
    return user_folder("XDG_STATE_HOME", ".local/state", out);
}

bool config_folder(Text *out)
{
    return user_folder("XDG_CONFIG_HOME", ".config", out);
}

void state_make_folders(char *file)
{
    for (char *slash = strchr(file + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(file, S_IRWXU);
        *slash = '/';
    }
}
