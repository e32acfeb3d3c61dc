/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Help, read from the command table. */
#include "shell/commands.h"

#include "base/json.h"
#include "render/style.h"

enum { NAME_WIDTH = 14 };

static void json_command(Text *json, const Command *command)
{
    json_string(json, "name", command->name);
    json_string(json, "usage", command->usage);
    json_string(json, "summary", command->summary);
    json_string(json, "example", command->example);
}

static const struct {
    const char *name, *text;
} TOPICS[] = {
    {"semantics",
     STRONG "weak" PLAIN " (the default): time passes freely, and a transition whose clock passes "
            "its upper bound expires. " STRONG "strong" PLAIN
            ": each upper bound is a deadline.\n" STRONG "safe on" PLAIN
            ": transitions fire in steps, and none may leave two tokens in a place. " STRONG
            "safe off" PLAIN ": a place holds any number.\n" STRONG "servers one" PLAIN
            ": tokens queue for a transition's clock. " STRONG "servers many" PLAIN
            ": each has its own.\n`set` shows and changes them, and `man firestep-semantics` has "
            "the exact rules."},
    {"tina",
     "`set rules tina`, or --rules=tina, reads a net as Tina and Roméo do: strong semantics, and "
     "no safe rule.\n`load` opens their files. `explore` and `classes` give Tina's state classes, "
     "`invariants` stands for struct, `view` for nd and its stepper, and `replay` for play. "
     "`always`, `eventually` and `delay` ask what their model checkers would.\n`save` writes .net, "
     ".ndr and .pnml; `scale` first makes the bounds whole."},
    {"patterns", "In a name, * stands for any letters and ? for one. `interval`, `mark`, `show`, "
                 "`remove` and `sweep` take such patterns, and a goal does in all(), any() and "
                 "sum(). A name in braces is never a pattern."}};

static void say_summary(Call *call, const Command *command)
{
    Text line = {0};
    text_printf(&line, "  " STRONG "%-*s" PLAIN "%s", NAME_WIDTH - 2, command->name,
                command->summary);
    styled_wrap(call->out, line.chars, call_width(call), NAME_WIDTH);
    text_free(&line);
}

static void list_commands(Call *call, bool all)
{
    static const Command *const COMMON[] = {&COMMAND_LOAD,  &COMMAND_VIEW,     &COMMAND_FIRE,
                                            &COMMAND_WHY,   &COMMAND_INTERVAL, &COMMAND_REACH,
                                            &COMMAND_CHECK, &COMMAND_SAVE};
    Text names = {0};
    for (size_t i = 0; !all && i < COUNT_OF(COMMON); i++)
        say_summary(call, COMMON[i]);
    text_add(call->out, all ? "" : "\n");
    json_open(call->json, "commands", '[');
    for (const CommandGroup *group = COMMAND_GROUPS; group->title; group++) {
        text_set(&names, "");
        text_printf(&names, "  " ACCENT "%-*s" PLAIN, NAME_WIDTH - 3, group->title);
        if (all)
            text_printf(call->out, ACCENT "%s\n", group->title);
        for (const Command *const *command = group->commands; *command; command++) {
            if (all)
                say_summary(call, *command);
            text_printf(&names, " %s", (*command)->name);
            json_open(call->json, NULL, '{');
            json_command(call->json, *command);
            json_close(call->json, '}');
        }
        if (!all)
            styled_wrap(call->out, names.chars, call_width(call), NAME_WIDTH);
    }
    json_close(call->json, ']');
    text_add_char(call->out, '\n');
    call_say(call, "`help COMMAND` explains one; there are also `help all`, keys, semantics, tina "
                   "and patterns. To begin, try `load workshop`, `reach` and `view`.");
    text_free(&names);
}

static bool say_topic(Call *call, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(TOPICS); i++)
        if (string_is(TOPICS[i].name, name)) {
            styled_wrap(call->out, TOPICS[i].text, call_width(call), 2);
            json_string(call->json, "topic", name);
            return true;
        }
    return false;
}

static bool run_help(Call *call)
{
    bool all = scan_keyword(&call->in, "all");
    if (!scan_peek(&call->in)) {
        list_commands(call, all);
        return true;
    }
    if (!scan_name(&call->in, "a command") || !call_ends(call))
        return false;
    if (string_is(call->in.name.chars, "keys") && call->bench->describe_keys) {
        call->bench->describe_keys(call->out);
        return true;
    }
    if (say_topic(call, call->in.name.chars))
        return true;
    const Command *command = command_find(call->in.name.chars, call->error);
    if (!command)
        return false;
    json_command(call->json, command);
    call_say(call, STRONG "%s" PLAIN " %s", command->name, command->usage);
    Text paragraph = {0};
    text_printf(&paragraph, "  %c%s. %s", *command->summary - 'a' + 'A', command->summary + 1,
                command->details);
    styled_wrap(call->out, paragraph.chars, call_width(call), 2);
    call_say(call, FAINT "  Example: " ACCENT "%s", command->example);
    text_free(&paragraph);
    return true;
}

const Command COMMAND_HELP = {"help",
                              "[COMMAND | all | keys | semantics | tina | patterns]",
                              "list the commands, or explain one or a topic",
                              "`all` gives each command a line, and `keys` lists the keys of the "
                              "view. The words exit, open, solve, delete, step and net work too.",
                              "help reach",
                              run_help,
                              OFFER_COMMANDS};
