/* SPDX-License-Identifier: GPL-3.0-or-later */
/* All that the user is working on. The prompt, scripts and the view share one. */
#pragma once

#include "base/random.h"
#include "layout/chart.h"
#include "layout/picture.h"
#include "shell/document.h"
#include "shell/plan.h"
#include "shell/reply.h"
#include "sim/ending.h"
#include "solve/query.h"
#include "space/graph.h"
#include "verify/check.h"

/* What `timeline`, `follow` and `export` mean when they are not told: whichever came last. */
typedef enum { SUBJECT_RUN, SUBJECT_SCHEDULE, SUBJECT_GRAPH, SUBJECT_FINDINGS } Subject;

/* The rules that a net gets when it is opened, if it states none or they `overrule` it. */
typedef struct {
    const char *words[4]; /* by the setting's place in its table; NULL where the user has no wish */
    bool overrule;
} Defaults;

typedef struct Workbench {
    Document document;
    Revision last_revision;
    Sim *sim;
    Goal goal; /* the saved one */
    /* Found when first needed. The invariants outlive edits that leave the arcs alone. */
    Invariants invariants;
    Resources resources;
    bool invariants_known, resources_known;

    Plan plan;
    VECTOR(Plan) others; /* the remembered answers besides that one, by number */
    size_t answers;      /* how many there have been */
    size_t compared;     /* the number of the one that the timeline shows beside the plan, or 0 */
    Text sweep_csv, sweep_json;
    bool following; /* the run is a schedule, and no move has been made by hand since */
    Checkup checkup;
    Revision checkup_revision;
    Graph *graph;
    Revision graph_revision;
    Subject subject;
    Picture picture;       /* the one that was drawn last */
    Nodes spotlight;       /* what the last `why` or `check` was about */
    size_t spotlight_move; /* after which it holds; SIZE_MAX for any */

    Defaults defaults;
    bool setting_defaults; /* the start-up file is running */

    Time timeout; /* in seconds */
    int64_t megabytes;
    Lanes lanes;
    Engine engine;
    size_t steps, threads;
    Random random;

    Text draft; /* a file with a text from the editor that could not be read */
    Revision draft_revision;
    struct Batch *batch; /* NULL unless a script has edits that are not yet read into the net */
    size_t batching, script_depth;
    bool unwinding;   /* scripts nested too deep, and all of them stop */
    bool just_loaded; /* by the command that is running */
    bool keep_going, quitting;
    uint64_t commands_run;

    Frontend *frontend;
    /* The view lies above the shell, so the program supplies these. */
    bool (*open_view)(struct Workbench *bench, Text *error);
    void (*describe_keys)(Text *out);
} Workbench;

/* With an empty net. */
Workbench workbench_new(Frontend *frontend);
void workbench_free(Workbench *bench);

/* Opens an empty net. */
void workbench_start_afresh(Workbench *bench);
/* Takes over the document, and starts afresh on it. */
void workbench_open(Workbench *bench, Document document, Reply *reply);

/* Starts a simulator on the document's present net. Returns the old one, which the caller frees. */
Sim *workbench_restart(Workbench *bench, Text *warnings);
/* Makes these moves the run, with the cursor here. If one is refused, the run is left as it was. */
bool workbench_take_run(Workbench *bench, const Schedule *moves, size_t cursor, Text *error);

/* Makes `picture` what is asked for, moving as little as it can. If patience ends, it is left as it
 * was. */
bool workbench_draw(Workbench *bench, PictureRequest request, Patience *patience);
void workbench_light_finding(Workbench *bench, const Finding *finding);
NodeSpan workbench_spotlight(const Workbench *bench);
const Resources *workbench_resources(Workbench *bench);

/* A watch that only the user stops, for work that no limit should cut short. */
Watch workbench_patience(const Workbench *bench);
/* A watch with the user's limits, which starts now. */
Watch workbench_watch(const Workbench *bench, Time seconds);

/* How the run is over in its present state; ENDING_NONE also if that takes long to tell. */
Ending workbench_ending(const Workbench *bench);

/* The simulator may be on an earlier net. The request gets that net's resources. */
Chart workbench_chart(Workbench *bench, Sim *sim, ChartRequest request);

static inline Net *workbench_net(const Workbench *bench)
{
    return bench->document.source.net;
}
