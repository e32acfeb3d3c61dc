/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Handing results to other tools. */
#include "shell/commands.h"

#include "base/file.h"
#include "base/json.h"
#include "format/scn.h"
#include "render/data.h"
#include "render/dot.h"
#include "render/listing.h"
#include "render/style.h"
#include "render/svg.h"
#include "shell/answers.h"
#include "shell/process.h"
#include "shell/question.h"
#include "shell/say.h"
#include "solve/ip/program.h"

typedef enum {
    WHAT_SCHEDULE,
    WHAT_RUN,
    WHAT_NET,
    WHAT_GRAPH,
    WHAT_TASKS,
    WHAT_SWEEP,
    WHAT_PROGRAM,
    WHATS
} What;

static const char *const WHAT_NAMES[WHATS] = {"schedule", "run",   "net",    "graph",
                                              "tasks",    "sweep", "program"};

enum {
    MOVES = 1 << WHAT_SCHEDULE | 1 << WHAT_RUN,
    PICTURES = 1 << WHAT_NET | 1 << WHAT_GRAPH,
    TASKS = 1 << WHAT_TASKS,
    SWEEP = 1 << WHAT_SWEEP
};

typedef struct {
    Call *call;
    const char *extension;
    What what;
    Sim *sim; /* for moves: at the end of the schedule or the run */
    Watch watch;
    Text bytes;
    bool domains;
} Export;

static bool write_dot(Export *export)
{
    const Workbench *bench = export->call->bench;
    if (export->what != WHAT_NET) {
        dot_write_graph(bench->graph, export->domains, &export->watch, &export->bytes);
        return true;
    }
    Spot *spots = positions_known(&bench->document.origin.artwork, bench->sim->net);
    dot_write_net(bench->sim, spots, &export->bytes);
    free(spots);
    return true;
}
static bool write_aut(Export *export)
{
    aut_write_graph(export->call->bench->graph, &export->watch, &export->bytes);
    return true;
}

static void write_chart(Export *export)
{
    Workbench *bench = export->call->bench;
    Chart chart = export->what == WHAT_SCHEDULE
                      ? plan_chart(bench, &bench->plan)
                      : chart_build(export->sim, &(ChartRequest){0, export->sim->cursor,
                                                                 workbench_resources(bench),
                                                                 bench->lanes, false, NULL});
    Text title = {0};
    text_printf(&title, "%s: %s of duration %s (%s)",
                *export->sim->net->name ? export->sim->net->name : document_title(&bench->document),
                export->what == WHAT_RUN || bench->plan.asked != ASKED_REACH ? "run"
                : bench->plan.answer.status == STATUS_OPTIMAL                ? "optimal schedule"
                                                                             : "schedule",
                TIME(export->sim->now), listing_rules(export->sim->rules));
    svg_write_chart(&chart, title.chars, &export->bytes);
    text_free(&title);
    chart_free(&chart);
}

static bool write_picture(Export *export)
{
    bool of_moves = 1U << export->what & MOVES;
    if (of_moves)
        write_chart(export);
    else
        write_dot(export);
    if (of_moves && string_is(export->extension, ".svg"))
        return true;
    Text source = export->bytes;
    export->bytes = (Text){0};
    bool done = export->watch.stopped ||
                process_draw(of_moves ? PAINT_SVG : PAINT_DOT, &source, export->extension + 1,
                             &export->watch, &export->bytes, export->call->error);
    text_free(&source);
    return done;
}

static void write_tasks(Export *export)
{
    Sim *sim = export->sim;
    Chart chart =
        workbench_chart(export->call->bench, sim,
                        (ChartRequest){.last = sim->run.steps.count, .lanes = LANES_RESOURCES});
    data_write_tasks(&chart, sim->net, &export->bytes);
    chart_free(&chart);
}

static bool write_csv(Export *export)
{
    if (export->what == WHAT_SWEEP)
        text_add(&export->bytes, export->call->bench->sweep_csv.chars);
    else if (export->what == WHAT_TASKS)
        write_tasks(export);
    else
        data_write_csv(export->sim, &export->bytes);
    return true;
}

static bool write_json(Export *export)
{
    const Sim *sim = export->sim;
    json_open(&export->bytes, NULL, '{');
    json_string(&export->bytes, "net", sim->net->name);
    if (export->what == WHAT_SWEEP) {
        json_raw(&export->bytes, "rows", export->call->bench->sweep_json.chars);
    } else if (export->what == WHAT_SCHEDULE) {
        plan_write_json(&export->call->bench->plan, &export->bytes);
    } else {
        json_time(&export->bytes, "duration", sim->now);
        data_json_moves(&export->bytes, "schedule", sim->net, &sim->run);
        data_json_rules(&export->bytes, sim->rules);
    }
    text_add(&export->bytes, "}\n");
    return true;
}

static bool write_scn(Export *export)
{
    if (!scn_write(export->sim->net, &export->sim->run, &export->bytes))
        text_add(&export->call->reply->warnings,
                 "some dates are fractions, which Tina does not read; `scale` the net first if the "
                 "file is for Tina\n");
    return true;
}

static bool write_script(Export *export)
{
    return write_expectations(export->sim, &export->bytes) ||
           FAIL(export->call->error, "a name holds a line break, which a script cannot; "
                                     "`rename` it, or export a .scn file");
}

static void write_linear(Export *export, const Structure *structure, const Question *question)
{
    Program program =
        program_new(structure, question->query.engine, question->query.steps, NULL, &export->watch);
    Text comment = {0};
    if (question->query.dated) {
        linear_term(&program.linear, 1, program.duration);
        linear_row(&program.linear, ROW_AT_MOST,
                   MIN(frame_ticks(&structure->frame, question->query.by), program.big) *
                       program.parts,
                   "by");
    }
    program_describe(&program, question->query.engine, &comment);
    (string_is(export->extension, ".lp") ? linear_write_lp : linear_write_mps)(
        &program.linear, comment.chars, &export->bytes);
    call_say(export->call, FAINT "  %s, K = %zu: %zu columns, %zu rows",
             engine_name(question->query.engine), program.steps, program.linear.columns.count,
             program.linear.rows.count);
    if (!program_is_trusted(structure, program.steps))
        text_add(&export->call->reply->warnings,
                 "B is so large that a solver's tolerances may give a wrong optimum; `replay` "
                 "checks its run exactly\n");
    text_free(&comment);
    program_free(&program);
}

/* What is not said is taken from the last `reach`. */
static bool write_program(Export *export)
{
    Call *call = export->call;
    const Workbench *bench = call->bench;
    const Plan *plan = bench->plan.sim && bench->plan.asked == ASKED_REACH && !plan_is_stale(bench)
                           ? &bench->plan
                           : &(Plan){0};
    Question question;
    Query *query = &question.query;
    bool done = question_read(call, plan->sim ? &plan->goal : &bench->goal, &question);
    if (!query->steps)
        query->steps = plan->steps ? plan->steps : plan->answer.schedule.steps.count;
    if (query->engine == ENGINE_AUTO)
        query->engine = plan->engine == ENGINE_PAPER ? ENGINE_PAPER : ENGINE_IP;
    done = done &&
           (query->steps || FAIL(call->error, "an integer program needs K; add `steps K`")) &&
           ((query->engine != ENGINE_SEARCH && !question.from_here) ||
            FAIL(call->error,
                 "only `using ip` and `using paper`, from the initial state, can be exported")) &&
           engine_accepts(query->engine, bench->sim->net, bench->sim->rules, call->error);
    Sim *initial = done ? sim_new(workbench_net(bench), bench->sim->rules) : NULL;
    query->from = initial;
    done = done && query_date_is_usable(query, call->error);
    if (done) {
        Structure structure = structure_new(query, &export->watch);
        done = program_fits(&structure, query->engine, query->steps, call->error);
        if (done)
            write_linear(export, &structure, &question);
        structure_free(&structure);
    }
    sim_free(initial);
    goal_free(&question.goal);
    return done;
}

typedef struct {
    const char *extension;
    unsigned takes; /* a bit for each What */
    bool (*write)(Export *export);
} Exporter;

static const Exporter EXPORTERS[] = {
    {".svg", MOVES | PICTURES, write_picture},
    {".csv", MOVES | TASKS | SWEEP, write_csv},
    {".json", MOVES | SWEEP, write_json},
    {".scn", MOVES, write_scn},
    {".fs", MOVES, write_script},
    {".dot", PICTURES, write_dot},
    {".png", MOVES | PICTURES, write_picture},
    {".pdf", MOVES | PICTURES, write_picture},
    {".aut", 1 << WHAT_GRAPH, write_aut},
    {".lp", 1 << WHAT_PROGRAM, write_program},
    {".mps", 1 << WHAT_PROGRAM, write_program},
};

static const Exporter *exporter_for(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(EXPORTERS); i++)
        if (string_ends(path, EXPORTERS[i].extension))
            return &EXPORTERS[i];
    return NULL;
}

bool export_knows(const char *path)
{
    return exporter_for(path) != NULL;
}

static bool refuse_extension(Call *call, const char *path)
{
    if (format_of_path(path) != FORMAT_UNKNOWN)
        return FAIL(call->error, "`save` writes nets; try `save %s`", path);
    text_printf(call->error, "%s has no extension that `export` knows; end it in ", path);
    for (size_t i = 0; i < COUNT_OF(EXPORTERS); i++) {
        text_separate(call->error, i, COUNT_OF(EXPORTERS), "or");
        text_add(call->error, EXPORTERS[i].extension);
    }
    return false;
}

static void read_what(Call *call, What *what)
{
    for (What word = 0; word < WHAT_PROGRAM && *what == WHATS; word++) {
        size_t start = call->in.at;
        if (scan_keyword(&call->in, WHAT_NAMES[word]) && strchr(" ", call->in.text[call->in.at]))
            *what = word;
        else
            call->in.at = start;
    }
}

static What usual_what(const Workbench *bench, const Exporter *exporter)
{
    /* A chart is drawn in other formats than its own only on request. */
    unsigned takes = exporter->write == write_picture && !string_is(exporter->extension, ".svg")
                         ? PICTURES
                         : exporter->takes;
    if (takes & MOVES)
        return prefers_schedule(bench) ? WHAT_SCHEDULE : WHAT_RUN;
    if (takes == PICTURES)
        return bench->subject == SUBJECT_GRAPH ? WHAT_GRAPH : WHAT_NET;
    return takes == 1 << WHAT_GRAPH ? WHAT_GRAPH : WHAT_PROGRAM;
}

static bool is_available(Call *call, What what)
{
    const Workbench *bench = call->bench;
    if (what == WHAT_TASKS)
        return is_available(call, prefers_schedule(bench) ? WHAT_SCHEDULE : WHAT_RUN);
    if (what == WHAT_SWEEP && !bench->sweep_csv.length)
        return FAIL(call->error, "there is no sweep to export; `sweep` makes one");
    if (what == WHAT_SCHEDULE && !plan_has_schedule(bench))
        return FAIL(call->error, "there is no schedule to export; `reach` finds one");
    if (what == WHAT_RUN && !bench->sim->run.steps.count)
        return FAIL(call->error, "there is no run to export; make moves with `fire` or `run`, or "
                                 "find a schedule with `reach`");
    if (what == WHAT_GRAPH && (!bench->graph || bench->graph_revision != bench->document.revision))
        return FAIL(call->error, "there is no graph of the net as it is; `explore` builds one");
    if (what == WHAT_SCHEDULE)
        say_if_stale(call);
    if (what == WHAT_GRAPH && !bench->graph->complete)
        text_add(&call->reply->warnings, "the graph is incomplete\n");
    return true;
}

static bool export_to(Call *call, const char *path, What what)
{
    Workbench *bench = call->bench;
    const Exporter *exporter = exporter_for(path);
    if (!exporter)
        return refuse_extension(call, path);
    if (exporter->write != write_program)
        read_what(call, &what);
    bool domains = (exporter->takes & PICTURES) == PICTURES && scan_keyword(&call->in, "domains");
    what = what == WHATS && domains ? WHAT_GRAPH
           : what == WHATS          ? usual_what(bench, exporter)
                                    : what;
    if (!(exporter->takes & 1U << what))
        return FAIL(call->error, "a %s file cannot hold the %s; see `help export`",
                    exporter->extension, WHAT_NAMES[what]);
    if ((what != WHAT_PROGRAM && !call_ends(call)) || !is_available(call, what))
        return false;
    if (bench->document.path.length && file_same(path, bench->document.path.chars))
        return FAIL(call->error, "%s is the net's own file; choose another name", path);
    Export export = {call,
                     exporter->extension,
                     what,
                     what == WHAT_SCHEDULE || (what == WHAT_TASKS && prefers_schedule(bench))
                         ? bench->plan.sim
                         : bench->sim,
                     workbench_watch(bench, bench->timeout),
                     {0},
                     domains};
    size_t cursor = export.sim->cursor;
    call_say(call, "exported the %s to " STRONG "%s", WHAT_NAMES[what], path);
    if (1U << what & MOVES)
        sim_goto(export.sim, export.sim->run.steps.count);
    bool done = exporter->write(&export) &&
                (!export.watch.stopped || FAIL(call->error, "stopped by %s; nothing was written",
                                               stop_cause_text(export.watch.stopped))) &&
                file_replace(path, &export.bytes, call->error);
    sim_goto(export.sim, cursor);
    call_finish_watch(&export.watch);
    json_string(call->json, "file", path);
    json_string(call->json, "what", WHAT_NAMES[what]);
    text_free(&export.bytes);
    return done;
}

static bool run_export(Call *call)
{
    Text path = {0};
    What what = WHATS;
    read_what(call, &what);
    bool done = call_path(call, NULL, export_knows, &path) && export_to(call, path.chars, what);
    text_free(&path);
    return done;
}

const Command COMMAND_EXPORT = {
    "export",
    "[schedule | run | tasks | sweep | net | graph] FILE [domains] [GOAL] [steps K] [using "
    "ip|paper]",
    "write a result for another tool, by the file's extension",
    "The schedule or the run, whichever came last: .svg, .csv, .json, .scn, or .fs for a script "
    "that expects it; if you name it, also .png or .pdf. `tasks` is a .csv of task, resource, "
    "start and end, and `sweep` the last one as .csv or .json. The net, or after `explore` the "
    "graph: .dot, .png, .pdf; "
    "also .aut for the graph, whose pictures show each class's constraints with `domains`. An "
    "integer program: .lp or .mps, with the goal and K of the last "
    "`reach` unless you give them.",
    "export best.svg",
    run_export,
    OFFER_FILES};
