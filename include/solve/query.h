/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The question that the engines answer: which run from a state to a goal ends first? */
#pragma once

#include "sim/frame.h"

typedef enum { ENGINE_AUTO, ENGINE_IP, ENGINE_PAPER, ENGINE_SEARCH, ENGINES } Engine;

/* Ends with NULL. */
extern const char *const ENGINE_NAMES[ENGINES + 1];

/* Each makes solving faster and changes no answer. Tests and the benchmark turn them off. */
typedef enum {
    SHORTCUT_EQUATION = 1 << 0,  /* refute and bound by the state equation */
    SHORTCUT_ESTIMATES = 1 << 1, /* bound what is left to do from each state */
    SHORTCUT_DOMINANCE = 1 << 2, /* drop a zone that another simulates, not only an equal one */
    SHORTCUT_RELEVANCE = 1 << 3, /* leave out transitions that cannot help */
    SHORTCUT_EAGER = 1 << 4,     /* fire at the earliest where that is sound */
    SHORTCUT_SCHEDULER = 1 << 5, /* solve nets that unfold into tasks as scheduling problems */
    SHORTCUT_EDGE_FINDING = 1 << 6,
    SHORTCUT_HINTS = 1 << 7,  /* give the integer programs a run and a bound from the search */
    SHORTCUT_TOKENS = 1 << 8, /* search over the dates of tokens where firing early is sound */
    SHORTCUT_SYMMETRY =
        1 << 9, /* keep one of the states that differ only in which like part is which */
    SHORTCUT_ABSENCE =
        1 << 10, /* look for a proof without dates, and leave out orders where there is no time */
    SHORTCUT_DERIVED =
        1 << 11, /* take runs from a part of the net, and bounds from what every run must do */
    SHORTCUT_IMPROVE = 1 << 12, /* solve a piece of the best schedule anew */
    SHORTCUT_SETUPS =
        1 << 13, /* schedule a resource with states as one, with times between its tasks */
    SHORTCUT_DETOURS = 1 << 14, /* leave out loops from which nothing gains */
    SHORTCUTS_ALL = (1 << 15) - 1,
} Shortcut;

typedef struct {
    const Sim *from; /* its present state is the start */
    const Goal *goal;
    size_t steps; /* 0 for any number */
    bool dated;   /* only runs that end by the date count */
    Time by;
    bool negated; /* the goal breaks what the user stated, and reasons speak of it so */
    bool any_run; /* the first that is found will do */
    Engine engine;
    unsigned disabled;    /* Shortcuts */
    size_t threads;       /* 0 means 1. They change only how soon the answer comes. */
    const Schedule *hint; /* NULL, or firings that may be a good run */
} Query;

/* "the goal", or what stands for it in a reason. */
const char *query_aim(const Query *query);
const char *engine_name(Engine engine);

/* Whether the engine takes this net and these rules. If not, writes which feature is the cause. */
bool engine_accepts(Engine engine, const Net *net, Rules rules, Text *error);

/* Fails if its `by` date is past, or beyond counting. */
bool query_date_is_usable(const Query *query, Text *error);

/* The frame in which all engines count time for this query. */
Frame query_frame(const Query *query);
