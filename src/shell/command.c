/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/command.h"

#include "base/suggest.h"
#include "net/name.h"
#include "render/style.h"
#include "shell/batch.h"
#include "shell/commands.h"
#include "shell/recovery/offer.h"
#include "shell/signals.h"

#define GROUP(title, ...)                                                                          \
    {                                                                                              \
        title, (const Command *const[])                                                            \
        {                                                                                          \
            __VA_ARGS__, NULL                                                                      \
        }                                                                                          \
    }

const CommandGroup COMMAND_GROUPS[] = {
    GROUP("Files", &COMMAND_LOAD, &COMMAND_NEW, &COMMAND_SAVE, &COMMAND_RELOAD, &COMMAND_EDIT,
          &COMMAND_EXPORT, &COMMAND_SOURCE, &COMMAND_EXAMPLES),
    GROUP("Look", &COMMAND_INFO, &COMMAND_SHOW, &COMMAND_PLACES, &COMMAND_TRANSITIONS,
          &COMMAND_DRAW, &COMMAND_STATE, &COMMAND_ENABLED, &COMMAND_TRACE, &COMMAND_TIMELINE,
          &COMMAND_VIEW),
    GROUP("Edit", &COMMAND_INTERVAL, &COMMAND_MARK, &COMMAND_TR, &COMMAND_PL, &COMMAND_PR,
          &COMMAND_NT, &COMMAND_ARC, &COMMAND_REMOVE, &COMMAND_RENAME, &COMMAND_SCALE,
          &COMMAND_MOVE, &COMMAND_ARRANGE, &COMMAND_UNDO, &COMMAND_REDO),
    GROUP("Settings", &COMMAND_SET, &COMMAND_GOAL),
    GROUP("Simulate", &COMMAND_FIRE, &COMMAND_WAIT, &COMMAND_BACK, &COMMAND_FORWARD, &COMMAND_GOTO,
          &COMMAND_RESET, &COMMAND_RUN, &COMMAND_WHY, &COMMAND_REPLAY),
    GROUP("Ask", &COMMAND_REACH, &COMMAND_ALWAYS, &COMMAND_EVENTUALLY, &COMMAND_DELAY,
          &COMMAND_FOLLOW),
    GROUP("What if", &COMMAND_CRITICAL, &COMMAND_SLACK, &COMMAND_SWEEP, &COMMAND_ANSWERS,
          &COMMAND_RECALL, &COMMAND_COMPARE),
    GROUP("Debug", &COMMAND_CHECK, &COMMAND_INVARIANTS, &COMMAND_EXPLORE, &COMMAND_CLASSES,
          &COMMAND_EXPECT),
    GROUP("Prompt", &COMMAND_HELP, &COMMAND_LS, &COMMAND_CD, &COMMAND_PWD, &COMMAND_HISTORY,
          &COMMAND_CLEAR, &COMMAND_QUIT),
    {NULL, NULL},
};

const Command *command_find(const char *name, Text *error)
{
    /* What people bring from other programs. */
    static const struct {
        const char *word;
        const Command *meant;
    } HABITS[] = {{"exit", &COMMAND_QUIT},   {"q", &COMMAND_QUIT},        {"open", &COMMAND_LOAD},
                  {"solve", &COMMAND_REACH}, {"delete", &COMMAND_REMOVE}, {"net", &COMMAND_NEW},
                  {"step", &COMMAND_FIRE}};
    Suggestion suggestion = {.typed = name};
    for (const CommandGroup *group = COMMAND_GROUPS; group->title; group++)
        for (const Command *const *command = group->commands; *command; command++)
            if (string_is((*command)->name, name))
                return *command;
    for (const CommandGroup *group = COMMAND_GROUPS; group->title; group++)
        for (const Command *const *command = group->commands; *command; command++)
            suggestion_offer(&suggestion, (*command)->name);
    for (size_t i = 0; i < COUNT_OF(HABITS); i++)
        if (string_is(HABITS[i].word, name))
            return HABITS[i].meant;
    if (error) {
        text_printf(error, "there is no command `%s`", name);
        suggestion_write(&suggestion, "`help` lists them", error);
    }
    return NULL;
}

/* The length of a name in braces or of a quotation, or 0 if it is not closed on this line. */
static size_t enclosed_length(const char *text, char closing)
{
    for (const char *c = text + 1; *c && *c != '\n' && *c != '\r'; c++) {
        if (*c == closing)
            return (size_t)(c + 1 - text);
        c += closing == '}' && *c == '\\' && c[1];
    }
    return 0;
}

size_t command_length(const char *line)
{
    const char *c = line;
    for (bool starts_word = true; *c && !strchr(";\r\n", *c) && !(*c == '#' && starts_word);) {
        size_t skip = *c == '{'                                  ? enclosed_length(c, '}')
                      : starts_word && (*c == '"' || *c == '\'') ? enclosed_length(c, *c)
                                                                 : scan_interval_length(c);
        starts_word = !skip && rune_is_blank(rune_next(&c));
        c += skip;
    }
    return (size_t)(c - line);
}

static void locate_error(Reply *reply, LineOrigin origin, int column)
{
    if (reply->located) {
        text_printf(&reply->error, "\n  (from %s, line %zu)", origin.path, origin.line);
        return;
    }
    Text located = {0};
    text_printf(&located, "%s:%zu:%d: %s", origin.path, origin.line, column,
                text_string(&reply->error));
    text_free(&reply->error);
    reply->error = located;
    reply->located = true;
}

static Call start_call(Workbench *bench, const char *arguments, Reply *reply)
{
    return (Call){.bench = bench,
                  .in = {.text = arguments, .error = &reply->error},
                  .reply = reply,
                  .out = &reply->text,
                  .json = &reply->json,
                  .error = &reply->error};
}

static bool finish_call(Call *call)
{
    Reply *reply = call->reply;
    bool ok = reply->ok;
    call->bench->commands_run++;
    call->bench->frontend->emit(call->bench->frontend, reply);
    scanner_free(&call->in);
    reply_free(reply);
    return ok;
}

static bool run_command(Workbench *bench, const char *text, LineOrigin origin, int column)
{
    Reply reply = reply_new("");
    Call call = start_call(bench, text, &reply);
    if (!scan_peek(&call.in)) {
        reply_free(&reply);
        return true;
    }
    column += (int)call.in.at;
    if (scan_symbol(&call.in, "?"))
        text_set(&reply.command, COMMAND_HELP.name);
    else if (scan_name(&call.in, "a command"))
        text_set(&reply.command, call.in.name.chars);
    call.command = reply.error.length ? NULL : command_find(reply.command.chars, &reply.error);
    if (call.command)
        text_set(&reply.command, call.command->name);
    bool interrupted = signal_flags.interrupted;
    if (interrupted)
        text_set(&reply.error, "interrupted before this command");
    bool misplaced = bench->setting_defaults && call.command && call.command != &COMMAND_SET;
    if (misplaced)
        text_set(&reply.error,
                 "the start-up file holds only `set` commands; put others in a script");
    reply.ok = call.command && !interrupted && !misplaced && batch_run(&call);
    if (!reply.ok && origin.path)
        locate_error(&reply, origin, column);
    bool ok = finish_call(&call),
         offers = bench->just_loaded && bench->frontend->ask && !origin.path;
    bench->just_loaded = false;
    if (offers)
        offer_recovery(bench, false);
    return ok;
}

bool command_goes_on(const Workbench *bench, bool ok)
{
    return !bench->quitting && !bench->unwinding && !bench->frontend->broken &&
           (ok || (bench->keep_going && !signal_flags.interrupted));
}

static int column_of(const char *line, const char *at)
{
    int column = 1;
    for (; line < at; line++)
        column += !byte_continues(*line);
    return column;
}

bool command_run_line(Workbench *bench, const char *line, LineOrigin origin)
{
    Text one = {0};
    bool ok = true;
    int column = 1;
    for (const char *start = line; command_goes_on(bench, ok);) {
        size_t length = command_length(start);
        text_set(&one, "");
        text_add_bytes(&one, start, length);
        ok &= run_command(bench, one.chars, origin, column);
        if (start[length] != ';')
            break;
        column += column_of(start, start + length);
        start += length + 1;
    }
    text_free(&one);
    return ok;
}

bool command_run_script(Workbench *bench, const char *text, const char *path)
{
    bool ok = true;
    batch_open(bench);
    for (LineOrigin origin = {path, 1}; *text && command_goes_on(bench, ok); origin.line++) {
        ok &= command_run_line(bench, text, origin);
        text += strcspn(text, "\r\n");
        text += line_end_length(text);
    }
    batch_close(bench);
    return ok;
}

bool command_run_on_path(Workbench *bench, const char *name, const char *path)
{
    Reply reply = reply_new(name);
    Call call = start_call(bench, "", &reply);
    call.command = command_find(name, NULL);
    reply.ok =
        call.command == &COMMAND_LOAD ? load_path(&call, path, false) : source_path(&call, path);
    /* A script named on the command line speaks through its own commands. */
    if (call.command == &COMMAND_LOAD || reply.located)
        return finish_call(&call);
    bool ok = reply.ok;
    reply_free(&reply);
    return ok;
}

bool command_take_net(Workbench *bench, const char *text)
{
    const Net *net = workbench_net(bench);
    Reply reply = reply_new(COMMAND_LOAD.name);
    Call call = start_call(bench, "", &reply);
    Source source;
    bool read = source_read(&source, NULL, text, &reply.warnings, &reply.error),
         whole = read && !net->places.count && !net->transitions.count;
    for (size_t i = 0; read && i < source.declarations.count; i++)
        whole |= source.declarations.at[i].kind == DECLARE_NET;
    /* Any words can pass for a list of places, so a line that begins with a command is taken as
     * one. */
    for (const char *line = text; whole && *line; line = line_at(line, 1)) {
        Scanner words = {.text = line, .error = &reply.error};
        whole = !scan_sees_name(&words) || !scan_name(&words, "a word") ||
                name_is_keyword(words.name.chars) || !command_find(words.name.chars, NULL);
        scanner_free(&words);
    }
    whole = whole && source.declarations.count > 1;
    if (read)
        source_free(&source);
    if (!whole) {
        reply_free(&reply);
        return false;
    }
    reply.ok = load_text(&call, text);
    finish_call(&call);
    return true;
}
