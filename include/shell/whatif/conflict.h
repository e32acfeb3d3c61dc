/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which conditions of a goal cannot hold together. Every claim is an answer of the solver. */
#pragma once

#include "base/text.h"
#include "net/formula.h"
#include "shell/whatif/trial.h"

typedef struct {
    Formula parts; /* of the goal, which cannot all hold */
    size_t among;  /* the parts that the goal has */
    bool smallest; /* it is proved that no fewer conflict */
    Text reason;   /* empty unless the solver gave one */
} Conflict;

/* The trials' question has no run, for this reason. */
Conflict conflict_find(Trials *trials, const char *reason);
