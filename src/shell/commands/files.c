/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Opening nets, and leaving them. */
#include "shell/commands.h"

#include "base/file.h"
#include "base/json.h"
#include "base/limits.h"
#include "render/data.h"
#include "render/listing.h"
#include "render/style.h"
#include "shell/examples.h"
#include "shell/recovery/rescue.h"
#include "shell/revise.h"
#include "shell/settings.h"

#include <stdio.h>
#include <unistd.h>

/* A script's edits are still in the script, so it is only warned. */
static bool may_drop_edits(Call *call, bool force)
{
    const Document *document = &call->bench->document;
    if (force || !document_is_modified(document))
        return true;
    Text question = {0};
    text_printf(&question, "%s has unsaved edits. Drop them?", document_title(document));
    bool agreed =
        call_confirm(call, question.chars, true, "the edits are kept; `save` writes them");
    text_free(&question);
    return agreed;
}

static void say_opened(Call *call, const char *verb)
{
    const Workbench *bench = call->bench;
    const Net *net = workbench_net(bench);
    Text line = {0};
    text_printf(&line, "%s " STRONG "%s" PLAIN ": %zu place%s, %zu transition%s; %s", verb,
                document_title(&bench->document), PLURAL(net->places.count),
                PLURAL(net->transitions.count), listing_rules(bench->sim->rules));
    if (!bench->sim->rules.safe) {
        text_add(&line, net->features & FEATURE_UNSAFE ? " (it has " : " (as its note says");
        net_describe_feature(net, FEATURE_UNSAFE, &line);
        text_add(&line, ")");
    }
    call_say(call, "%s", line.chars);
    text_free(&line);
    json_string(call->json, "file", text_string(&bench->document.path));
    json_number(call->json, "places", (int64_t)net->places.count);
    json_number(call->json, "transitions", (int64_t)net->transitions.count);
    data_json_rules(call->json, bench->sim->rules);
}

static void open_document(Call *call, Document document, const char *verb, bool force)
{
    Workbench *bench = call->bench;
    if (!force && !bench->frontend->ask && document_is_modified(&bench->document) &&
        bench->document.net_edited)
        text_printf(&call->reply->warnings, "dropped the unsaved edits of %s\n",
                    document_title(&bench->document));
    workbench_open(bench, document, call->reply);
    say_opened(call, verb);
}

/* A net that firestep has saved has a goal or settings, and needs no such word. */
static void hint_at_rules(Call *call)
{
    const Workbench *bench = call->bench;
    const Net *net = workbench_net(bench);
    bool bounded = false;
    EACH (const Transition, transition, net->transitions)
        bounded |= !transition->interval.endless;
    if (!bounded || bench->defaults.overrule || settings_are_stated(net) ||
        net_note(net, GOAL_NOTE))
        return;
    Text hint = {0};
    text_printf(&hint, "%s would take its upper bounds as deadlines; `set rules tina` does too.",
                bench->document.origin.format == FORMAT_ROMEO ? "Roméo" : "Tina");
    call_say(call, WARN "%s", hint.chars);
    json_string(call->json, "hint", hint.chars);
    text_free(&hint);
}

bool load_text(Call *call, const char *text)
{
    Document document;
    Reply quiet = reply_new("");
    if (!may_drop_edits(call, false)) {
        reply_free(&quiet);
        return false;
    }
    document_new(&document, "untitled");
    workbench_open(call->bench, document, &quiet);
    bool done = workbench_edit(call->bench, text, NULL, "pasted a net", &quiet);
    call->bench->document.net_edited = done;
    text_add(call->error, text_string(&quiet.error));
    reply_free(&quiet);
    if (done) {
        say_opened(call, "took the pasted net");
        hint_at_rules(call);
    }
    return done;
}

/* The file that a name without its extension stands for. */
static bool find_by_stem(const char *stem, Text *path)
{
    static const char *const EXTENSIONS[] = {".net", ".ndr", ".pnml", ".xml"};
    for (size_t i = 0; i < COUNT_OF(EXTENSIONS); i++) {
        text_set(path, stem);
        text_add(path, EXTENSIONS[i]);
        if (file_exists(path->chars))
            return true;
    }
    return false;
}

bool load_path(Call *call, const char *path, bool force)
{
    Text example = {0}, own = {0};
    Document document;
    bool is_example = !file_exists(path) && example_find(path, &example);
    bool is_stem = !file_exists(path) && find_by_stem(path, &own);
    if (is_example && is_stem)
        text_printf(&call->reply->warnings, "this is the example; `load %s` opens your own file\n",
                    own.chars);
    bool read = document_open(&document,
                              is_example ? example.chars
                              : is_stem  ? own.chars
                                         : path,
                              &call->reply->warnings, call->error);
    text_free(&example);
    text_free(&own);
    call->reply->located = !read;
    if (!read)
        return false;
    if (!may_drop_edits(call, force)) {
        document_free(&document);
        return false;
    }
    /* An example is a starting point: saving it needs a name of the user's own. */
    if (is_example) {
        text_cut(&document.path, 0);
        text_add(&document.example, path);
    }
    open_document(call, document, is_example ? "loaded the example" : "loaded", force);
    if (!is_example)
        hint_at_rules(call);
    return true;
}

static bool run_load(Call *call)
{
    Text path = {0};
    bool force = false, done = call_path(call, &force, NULL, &path) && call_ends(call) &&
                               load_path(call, path.chars, force);
    call->bench->just_loaded = done;
    text_free(&path);
    return done;
}

const Command COMMAND_LOAD = {"load",
                              "FILE [force]",
                              "open a net: Tina .net or .ndr, PNML or Roméo XML",
                              "The content decides the format, and the extension may be left out. "
                              "The name of one of the `examples` "
                              "also works. `force` drops unsaved edits without asking.",
                              "load workshop",
                              run_load,
                              OFFER_FILES | OFFER_EXAMPLES};

static bool run_reload(Call *call)
{
    bool force = scan_keyword(&call->in, "force");
    if (!call_ends(call))
        return false;
    if (!call->bench->document.path.length)
        return FAIL(call->error, "this net has no file yet; `save FILE` gives it one");
    char *path = memory_string(call->bench->document.path.chars);
    bool done = load_path(call, path, force);
    free(path);
    return done;
}

const Command COMMAND_RELOAD = {"reload",
                                "[force]",
                                "read the net's file again",
                                "`force` drops unsaved edits without asking.",
                                "reload",
                                run_reload,
                                0};

static bool run_new(Call *call)
{
    bool force = scan_keyword(&call->in, "force"), named = !force && scan_peek(&call->in);
    if (named && !scan_name(&call->in, "the net's name"))
        return false;
    force = force || scan_keyword(&call->in, "force");
    if (!call_ends(call) || !may_drop_edits(call, force))
        return false;
    Document document;
    document_new(&document, named ? call->in.name.chars : "untitled");
    open_document(call, document, "started", force);
    text_add(call->out,
             FAINT "Add to it as in a .net file: `tr work [2,5] todo -> done`, `pl todo (1)`.\n");
    return true;
}

const Command COMMAND_NEW = {"new",
                             "[NAME] [force]",
                             "start an empty net",
                             "`force` drops unsaved edits without asking.",
                             "new bakery",
                             run_new,
                             0};

static bool run_quit(Call *call)
{
    bool force = scan_keyword(&call->in, "force");
    call->bench->quitting = call_ends(call) && may_drop_edits(call, force);
    return call->bench->quitting;
}

const Command COMMAND_QUIT = {"quit",
                              "[force]",
                              "leave firestep",
                              "Ctrl-D does the same. `force` drops unsaved edits without asking.",
                              "quit",
                              run_quit,
                              0};

bool source_path(Call *call, const char *path)
{
    Workbench *bench = call->bench;
    if (bench->script_depth >= LIMIT_SOURCE_DEPTH) {
        /* Going on would try every other `source` on the way down, too. */
        bench->unwinding = true;
        return FAIL(call->error,
                    "scripts nest deeper than the limit of %d; does one `source` itself?",
                    LIMIT_SOURCE_DEPTH);
    }
    Text text = {0};
    bool done = call_read_text(call, path, &text);
    if (done) {
        bench->script_depth++;
        done = command_run_script(bench, text_string(&text), path) ||
               FAIL(call->error, "a command in %s failed", path);
        bench->unwinding &= --bench->script_depth > 0;
    }
    text_free(&text);
    return done;
}

static bool run_source(Call *call)
{
    Text path = {0};
    bool done =
        call_path(call, NULL, NULL, &path) && call_ends(call) && source_path(call, path.chars);
    text_free(&path);
    return done;
}

const Command COMMAND_SOURCE = {"source",
                                "SCRIPT",
                                "run the commands of a file",
                                "One command to a line, or several parted by `;`. `#` begins a "
                                "comment. The script stops at the first command that fails.",
                                "source steps.fs",
                                run_source,
                                OFFER_FILES};

static bool run_examples(Call *call)
{
    if (!call_ends(call))
        return false;
    glob_t files = examples_list();
    Text name = {0}, bytes = {0}, line = {0};
    json_open(call->json, "examples", '[');
    for (size_t i = 0; i < files.gl_pathc; i++) {
        text_cut(&name, 0);
        text_cut(&line, 0);
        example_name(files.gl_pathv[i], &name);
        json_string(call->json, NULL, name.chars);
        const char *comment =
            file_read(files.gl_pathv[i], &bytes, call->error) && bytes.chars[0] == '#'
                ? bytes.chars + 1
                : "";
        text_printf(&line, "  " STRONG "%-11s" PLAIN "%.*s", name.chars,
                    (int)strcspn(comment, "\n"), comment);
        styled_wrap(call->out, line.chars, call_width(call), 14);
    }
    json_close(call->json, ']');
    bool found = files.gl_pathc > 0;
    if (found)
        call_say(call, "`load NAME` opens one. They are in %.*s",
                 (int)(file_base_name(files.gl_pathv[0]) - files.gl_pathv[0]), files.gl_pathv[0]);
    globfree(&files);
    text_free(&name);
    text_free(&bytes);
    text_free(&line);
    return found || FAIL(call->error, "the examples are not in %s; `make install` puts them there",
                         EXAMPLES_DIR);
}

const Command COMMAND_EXAMPLES = {"examples",
                                  "",
                                  "list the example nets",
                                  "Each has a comment on what it shows, and a saved goal.",
                                  "examples",
                                  run_examples,
                                  0};
