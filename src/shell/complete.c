/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/complete.h"

#include "base/file.h"
#include "shell/command.h"
#include "shell/examples.h"
#include "shell/settings.h"

#include <dirent.h>
#include <sys/stat.h>

typedef struct {
    Completion result;
    Text word;
} Completer;

static void offer(Completer *completer, const char *candidate)
{
    /* A name that needs braces is found by its first letters too. */
    if (string_starts(candidate, completer->word.chars) ||
        (*candidate == '{' && string_starts(candidate + 1, completer->word.chars)))
        PUSH(completer->result.matches, memory_string(candidate));
}

static void offer_commands(Completer *completer)
{
    for (const CommandGroup *group = COMMAND_GROUPS; group->title; group++)
        for (const Command *const *command = group->commands; *command; command++)
            offer(completer, (*command)->name);
}

static void offer_keywords(Completer *completer, const char *usage)
{
    Text word = {0};
    for (const char *c = usage; *c; c += MAX(word.length, (size_t)1)) {
        text_set(&word, "");
        text_add_bytes(&word, c, strspn(c, "abcdefghijklmnopqrstuvwxyz"));
        if (word.length)
            offer(completer, word.chars);
    }
    text_free(&word);
}

static void offer_settings(Completer *completer, const char *before)
{
    bool named = false;
    for (const Setting *setting = SETTINGS; setting->name; setting++) {
        if (!strstr(before, setting->name))
            continue;
        named = true;
        for (const char *const *word = setting->words; word && *word; word++)
            offer(completer, *word);
    }
    for (const Setting *setting = SETTINGS; setting->name && !named; setting++)
        offer(completer, setting->name);
}

/* Spaces are written with a backslash before them, so that a path stays one word. */
static void offer_files(Completer *completer)
{
    const char *word = completer->word.chars, *name = file_base_name(word), *home = getenv("HOME"),
               *c = word;
    Text folder = {0}, candidate = {0};
    text_add(&folder, home && string_starts(word, "~/") ? home : *word == '/' ? "" : "./");
    for (c += home && string_starts(word, "~/"); c < name; c++)
        if (!string_starts(c, "\\ "))
            text_add_char(&folder, *c);
    DIR *entries = opendir(folder.chars);
    for (const struct dirent *entry = NULL; entries && (entry = readdir(entries));) {
        struct stat status;
        if (entry->d_name[0] == '.' && *name != '.')
            continue;
        text_set(&candidate, "");
        text_add_bytes(&candidate, word, (size_t)(name - word));
        for (c = entry->d_name; *c; c++)
            text_printf(&candidate, "%s%c", *c == ' ' ? "\\" : "", *c);
        if (fstatat(dirfd(entries), entry->d_name, &status, 0) == 0 && S_ISDIR(status.st_mode))
            text_add_char(&candidate, '/');
        if (!strpbrk(candidate.chars, ";\n\r\033"))
            offer(completer, candidate.chars);
    }
    if (entries)
        closedir(entries);
    text_free(&folder);
    text_free(&candidate);
}

static void offer_examples(Completer *completer)
{
    glob_t files = examples_list();
    Text name = {0};
    for (size_t i = 0; i < files.gl_pathc; i++) {
        text_cut(&name, 0);
        example_name(files.gl_pathv[i], &name);
        offer(completer, name.chars);
    }
    text_free(&name);
    globfree(&files);
}

static void offer_nodes(Completer *completer, const Net *net, unsigned kinds)
{
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
        for (Id id = 0; (kinds & 1U << kind) && id < net_count(net, kind); id++)
            offer(completer, net_naming(net, (Node){kind, id})->shown);
}

static void offer_goal(Completer *completer, const Net *net, const char *before)
{
    static const char *const WORDS[] = {"all(",    "and",   "any(", "deadlock", "enabled",
                                        "exactly", "fires", "not",  "or",       "sum("};
    bool of_transition = string_ends(before, "enabled ") || string_ends(before, "fires ") ||
                         string_ends(before, "ready ");
    offer_nodes(completer, net, of_transition ? OFFER_TRANSITIONS : OFFER_PLACES);
    if (completer->result.matches.count || of_transition)
        return;
    offer_nodes(completer, net, OFFER_TRANSITIONS);
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        offer(completer, WORDS[i]);
}

static void offer_arguments(Completer *completer, const Net *net, const Command *command,
                            const char *before)
{
    if (command->offers & OFFER_GOAL)
        offer_goal(completer, net, before);
    else
        offer_nodes(completer, net, command->offers);
    if (command->offers & OFFER_FILES)
        offer_files(completer);
    if (command->offers & OFFER_COMMANDS)
        offer_commands(completer);
    if (command->offers & OFFER_SETTINGS)
        offer_settings(completer, before);
    /* The rarer words wait until nothing else fits, so that they do not get in the way. */
    if ((command->offers & OFFER_EXAMPLES) && !completer->result.matches.count)
        offer_examples(completer);
    if (!completer->result.matches.count)
        offer_keywords(completer, command->usage);
}

static bool takes_file(const char *line)
{
    Text ignored = {0};
    Scanner words = {.text = line, .error = &ignored};
    const Command *command =
        scan_name(&words, "a command") ? command_find(words.name.chars, NULL) : NULL;
    scanner_free(&words);
    text_free(&ignored);
    return command && (command->offers & OFFER_FILES);
}

static size_t word_start(const char *line, size_t first, size_t cursor, bool of_file)
{
    size_t start = first;
    bool braced = false;
    for (size_t i = first; i < cursor; i++) {
        if (line[i] == '\\')
            i++;
        else if (line[i] == '{' || line[i] == '}')
            braced = line[i] == '{';
        else if (!braced && strchr(of_file ? " \t" : COMPLETION_BREAKS, line[i]))
            start = i + 1;
    }
    return start;
}

static int compare_strings(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static void tidy_matches(Completion *completion)
{
    size_t kept = 0;
    SORT(completion->matches, compare_strings);
    for (size_t i = 0; i < completion->matches.count; i++) {
        if (kept && string_is(completion->matches.at[i], completion->matches.at[kept - 1]))
            free(completion->matches.at[i]);
        else
            completion->matches.at[kept++] = completion->matches.at[i];
    }
    completion->matches.count = kept;
    if (!kept)
        return;
    completion->open =
        strchr("/(", LAST(completion->matches)[strlen(LAST(completion->matches)) - 1]);
    const char *first = completion->matches.at[0], *last = LAST(completion->matches);
    while (first[completion->common] && first[completion->common] == last[completion->common])
        completion->common++;
    while (completion->common && byte_continues(first[completion->common]))
        completion->common--;
}

Completion complete(const Workbench *bench, const char *line, size_t cursor)
{
    size_t first = 0;
    for (size_t end = command_length(line); end < cursor && line[end] == ';';
         end = first + command_length(line + first))
        first = end + 1;
    Completer completer = {.result.start =
                               word_start(line, first, cursor, takes_file(line + first))};
    Text before = {0}, ignored = {0};
    text_add_bytes(&completer.word, line + completer.result.start, cursor - completer.result.start);
    text_add_bytes(&before, line + first, completer.result.start - first);
    Scanner words = {.text = before.chars, .error = &ignored};
    const Command *command =
        scan_name(&words, "a command") ? command_find(words.name.chars, NULL) : NULL;
    if (command)
        offer_arguments(&completer, workbench_net(bench), command, before.chars);
    else if (!words.name.length)
        offer_commands(&completer);
    tidy_matches(&completer.result);
    scanner_free(&words);
    text_free(&completer.word);
    text_free(&before);
    text_free(&ignored);
    return completer.result;
}

void completion_free(Completion *completion)
{
    while (completion->matches.count)
        free(POP(completion->matches));
    free(completion->matches.at);
}
