/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The options, and the choice of script, prompt or view. */
#include "config.h"

#include "render/style.h"
#include "shell/commands.h"
#include "shell/history.h"
#include "shell/prompt.h"
#include "shell/recovery/offer.h"
#include "shell/recovery/rescue.h"
#include "shell/settings.h"
#include "shell/signals.h"
#include "shell/startup.h"
#include "view/view.h"

#include <errno.h>
#include <getopt.h>
#include <langinfo.h>
#include <locale.h>
#include <stdio.h>
#include <unistd.h>

enum { EXIT_USAGE = 2 };
enum { OPTION_JSON = 256, OPTION_RULES, OPTION_COLOR, OPTION_ASCII, OPTION_VERSION };

static const struct {
    int code;
    const char *name, *argument, *help;
} OPTIONS[] = {
    {'c', "command", "CMD", "run CMD, then exit; repeatable, and ; separates commands"},
    {'f', "file", "SCRIPT", "run a script; piped standard input is one too"},
    {'i', "interactive", NULL, "go on to the prompt afterwards"},
    {'v', "view", NULL, "start in the full-screen view"},
    {'k', "keep-going", NULL, "do not stop at the first command that fails"},
    {OPTION_JSON, "json", NULL, "answer each command with one line of JSON"},
    {OPTION_RULES, "rules", "WHOSE", "read every net by the rules of tina or of the paper"},
    {OPTION_COLOR, "color", "WHEN", "use colour: auto, always or never"},
    {OPTION_ASCII, "ascii", NULL, "draw with ASCII characters only"},
    {'h', "help", NULL, "show this help"},
    {OPTION_VERSION, "version", NULL, "show the version"},
};

typedef struct {
    const char *text;
    bool is_path;
} Job;

typedef struct {
    const char *net;
    VECTOR(Job) jobs;
    Appearance appearance;
    Defaults rules;
    bool interactive, view, keep_going, help, version;
} Options;

static bool is_short(int code)
{
    return code < OPTION_JSON;
}

static void write_usage(Text *out)
{
    const int name_width = 18;
    text_add(out, "Usage: firestep [OPTIONS] [NET]\nA terminal workbench for time Petri nets: step "
                  "a net, and find its fastest run.\n\n");
    for (size_t i = 0; i < COUNT_OF(OPTIONS); i++) {
        char name[32];
        snprintf(name, sizeof name, "--%s%s%s", OPTIONS[i].name, OPTIONS[i].argument ? "=" : "",
                 OPTIONS[i].argument ? OPTIONS[i].argument : "");
        if (is_short(OPTIONS[i].code))
            text_printf(out, "  -%c, ", OPTIONS[i].code);
        text_printf(out, "%s%-*s%s\n", is_short(OPTIONS[i].code) ? "" : "      ", name_width, name,
                    OPTIONS[i].help);
    }
    text_add(out, "\nNET is a Tina .net or .ndr, PNML or Roméo file, or the name of an example.\n"
                  "Try:  firestep workshop -c reach      firestep workshop --view\n"
                  "`firestep -c help` lists the commands, and `man firestep` has the rest.\n");
}

static bool take_option(Options *options, int code, const char *argument)
{
    static const char *const WHEN[] = {
        [COLOUR_AUTO] = "auto", [COLOUR_ALWAYS] = "always", [COLOUR_NEVER] = "never"};
    switch (code) {
    case 'c':
    case 'f': PUSH(options->jobs, (Job){argument, code == 'f'}); return true;
    case 'i': return options->interactive = true;
    case 'v': return options->view = true;
    case 'k': return options->keep_going = true;
    case 'h': return options->help = true;
    case OPTION_VERSION: return options->version = true;
    case OPTION_JSON: return options->appearance.json = true;
    case OPTION_ASCII: return options->appearance.ascii = true;
    case OPTION_RULES:
        if (!(options->rules.overrule = settings_take_rules(&options->rules, argument)))
            fputs("firestep: --rules takes tina or paper\n", stderr);
        return options->rules.overrule;
    case OPTION_COLOR:
        for (options->appearance.colour = 0; options->appearance.colour < COUNT_OF(WHEN);
             options->appearance.colour++)
            if (string_is(argument, WHEN[options->appearance.colour]))
                return true;
        fputs("firestep: --color takes auto, always or never\n", stderr);
        return false;
    default: return false;
    }
}

static bool read_options(int count, char **words, Options *options)
{
    struct option long_options[COUNT_OF(OPTIONS) + 1] = {0};
    char short_options[2 * COUNT_OF(OPTIONS) + 1] = "", *end = short_options;
    for (size_t i = 0; i < COUNT_OF(OPTIONS); i++) {
        long_options[i] =
            (struct option){OPTIONS[i].name, OPTIONS[i].argument ? required_argument : no_argument,
                            NULL, OPTIONS[i].code};
        if (is_short(OPTIONS[i].code))
            *end++ = (char)OPTIONS[i].code;
        if (is_short(OPTIONS[i].code) && OPTIONS[i].argument)
            *end++ = ':';
    }
    for (int code = 0; (code = getopt_long(count, words, short_options, long_options, NULL)) != -1;)
        if (!take_option(options, code, optarg))
            return false;
    options->net = optind < count ? words[optind] : NULL;
    if (optind + 1 >= count)
        return true;
    fputs("firestep: only one net can be named; put commands in quotes after -c\n", stderr);
    return false;
}

/* Numbers keep the C locale. Text is UTF-8 inside, whatever the terminal can draw. */
static bool locale_is_unicode(void)
{
    if (setlocale(LC_CTYPE, "") && string_is(nl_langinfo(CODESET), "UTF-8"))
        return true;
    setlocale(LC_CTYPE, "C.UTF-8");
    return false;
}

static bool run_job(Workbench *bench, Job job)
{
    if (!job.is_path)
        return command_run_script(bench, job.text, NULL);
    return string_is(job.text, "-") ? console_run_input(bench)
                                    : command_run_on_path(bench, COMMAND_SOURCE.name, job.text);
}

static void greet(Console *console, const Workbench *bench, bool has_net)
{
    if (console->appearance.json)
        return;
    if (has_net)
        console_print(console, goal_is_set(&bench->goal) ? FAINT
                                   "Try `reach`, `view` or `state`. `help` lists the commands.\n"
                                                         : FAINT
                                   "Try `view`, `state` or `check`. `help` lists the commands.\n");
    else
        console_print(console, STRONG PACKAGE_STRING PLAIN
                      ", a workbench for time Petri nets. To begin:\n"
                      "  " ACCENT "load workshop" PLAIN
                      "   opens an example (`examples` lists them), or `load FILE`\n"
                      "  " ACCENT "reach" PLAIN "           finds its fastest run\n"
                      "  " ACCENT "view" PLAIN "            opens the full screen\n"
                      "  " ACCENT "help" PLAIN
                      "            lists the commands; `new` starts a net from nothing\n");
}

static bool work(Workbench *bench, Console *console, const Options *options)
{
    bool stays = options->interactive || options->view || !options->jobs.count,
         at_terminal = stays && isatty(STDIN_FILENO), ok = true;
    if (at_terminal)
        startup_run(bench);
    if (options->rules.overrule)
        bench->defaults = options->rules;
    workbench_start_afresh(bench);
    if (options->net && !command_run_on_path(bench, COMMAND_LOAD.name, options->net))
        return false;
    if (at_terminal) {
        console_attend(console);
        history_open();
        if (options->net || !options->jobs.count)
            offer_recovery(bench, !options->net);
    }
    EACH (const Job, job, options->jobs)
        if (command_goes_on(bench, ok))
            ok &= run_job(bench, *job);
    if (options->view && !bench->quitting)
        ok &= command_run_line(bench, COMMAND_VIEW.name, (LineOrigin){0}) || at_terminal;
    if (!stays || bench->quitting)
        return ok;
    if (!at_terminal)
        return (command_goes_on(bench, ok) || options->view) && console_run_input(bench) && ok;
    if (!options->jobs.count)
        greet(console, bench, options->net || document_is_modified(&bench->document));
    prompt_run(bench, console);
    return ok;
}

static int run(const Options *options)
{
    Console console = console_new(options->appearance);
    bool ok = true;
    signals_install();
    if (options->help || options->version) {
        Text text = {0};
        if (options->help)
            write_usage(&text);
        else
            text_add(&text, PACKAGE_STRING
                     "\nLicense GPLv3+: GNU GPL version 3 or later. There is no warranty.\n");
        console_print(&console, text.chars);
        text_free(&text);
    } else {
        rescue_install();
        Workbench bench = workbench_new(&console.frontend);
        bench.keep_going = options->keep_going;
        view_install(&bench, options->appearance);
        ok = work(&bench, &console, options);
        workbench_free(&bench);
        view_release();
    }
    return ok && !console.frontend.broken ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int count, char **words)
{
    bool ascii = !locale_is_unicode();
    Options options = {.appearance = {.ascii = ascii, .ascii_locale = ascii}};
    int status = EXIT_USAGE;
    if (read_options(count, words, &options))
        status = run(&options);
    else
        fputs("Try `firestep --help`.\n", stderr);
    free(options.jobs.at);
    errno = 0;
    return status;
}
