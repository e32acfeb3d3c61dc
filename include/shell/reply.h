/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a command has to say, in both of its forms, and whoever is there to hear it. */
#pragma once

#include "base/watch.h"

typedef struct {
    Text command;
    bool ok;
    Text text;     /* styled whole lines; the first sums up the rest */
    Text json;     /* an open object with the command's own members */
    Text warnings; /* whole lines */
    Text error;
    bool located; /* the error already names a place in a file */
} Reply;

Reply reply_new(const char *command);
void reply_free(Reply *reply);

/* One object, without a line end. */
void reply_write_json(const Reply *reply, Text *out);

/* The console or the view. */
typedef struct Frontend {
    void (*emit)(struct Frontend *frontend, const Reply *reply);
    /* A question with yes or no for an answer. NULL where nobody can be asked. */
    bool (*ask)(struct Frontend *frontend, const char *question);
    /* Optional: shows the watch's status, and may stop it. Its context is the frontend. */
    void (*progress)(Watch *watch);
    /* Optional: hands the terminal to another program, and takes it back. */
    void (*lend_terminal)(struct Frontend *frontend, bool lent);
    int (*width)(const struct Frontend *frontend);
    void (*clear)(struct Frontend *frontend); /* optional: the screen */
    bool wraps;  /* sentences are broken to its width; in a pipe they are better left whole */
    bool broken; /* its output has failed, so there is no point in going on */
} Frontend;

int frontend_width(const Frontend *frontend);
/* Adds the text, wrapped if the frontend wraps, and ends the line. */
void frontend_say(const Frontend *frontend, Text *out, const char *text);
