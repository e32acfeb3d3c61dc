/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads the language of goals, which firestep(1) describes under GOALS.
 *
 * Only `exactly` and `deadlock` are reserved. Any other word of the language gives way to a node
 * of that name, so that no net loses the use of its names. */
#pragma once

#include "net/goal.h"
#include "net/scan.h"

typedef enum { ASIDE_NONE, ASIDE_TAKEN, ASIDE_ENDS_GOAL, ASIDE_FAILED } Aside;

/* Lets a command read words of its own from between the parts of a goal. `begun` says whether a
 * part has come. */
typedef struct {
    Aside (*read)(void *context, bool begun);
    void *context;
} Asides;

/* Reads to the end of the text; the goal is not set if there is no part. The asides may be NULL.
 * An error shows the spot and the forms of a goal. On failure there is nothing to free. */
bool goal_scan(Goal *goal, Scanner *scanner, const Net *net, const Asides *asides);
/* The same for a whole text, with an error of one line. */
bool goal_parse(Goal *goal, const char *text, const Net *net, Text *error);
/* Writes a goal's text with another name for one node. */
void goal_rename(const char *text, const Net *net, Node node, const char *name, Text *out);
