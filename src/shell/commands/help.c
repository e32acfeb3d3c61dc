/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Help, read from the command table. */
#include "shell/commands.h"

#include "base/json.h"
#include "render/style.h"

enum { NAME_WIDTH = 13 };

static void json_command(Text *json, const Command *command)
{
    json_string(json, "name", command->name);
    json_string(json, "usage", command->usage);
    json_string(json, "summary", command->summary);
    json_string(json, "example", command->example);
}

static void list_commands(Call *call)
{
    Text line = {0};
    json_open(call->json, "commands", '[');
    for (const CommandGroup *group = COMMAND_GROUPS; group->title; group++) {
        text_printf(call->out, ACCENT "%s\n", group->title);
        for (const Command *const *command = group->commands; *command; command++) {
            text_cut(&line, 0);
            text_printf(&line, "  " STRONG "%-*s" PLAIN "%s", NAME_WIDTH - 2, (*command)->name,
                        (*command)->summary);
            styled_wrap(call->out, line.chars, call_width(call), NAME_WIDTH);
            json_open(call->json, NULL, '{');
            json_command(call->json, *command);
            json_close(call->json, '}');
        }
    }
    json_close(call->json, ']');
    text_add_char(call->out, '\n');
    call_say(call, "`help COMMAND` explains one, with an example. To begin, try `load workshop`, "
                   "`reach` and `view`, or read `man firestep-tutorial`.");
    text_free(&line);
}

static bool run_help(Call *call)
{
    if (!scan_peek(&call->in)) {
        list_commands(call);
        return true;
    }
    if (!scan_name(&call->in, "a command") || !call_ends(call))
        return false;
    if (string_is(call->in.name.chars, "keys") && call->bench->describe_keys) {
        call->bench->describe_keys(call->out);
        return true;
    }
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
                              "[COMMAND | keys]",
                              "list the commands, or explain one",
                              "`help keys` lists the keys of the view.",
                              "help reach",
                              run_help,
                              OFFER_COMMANDS};
