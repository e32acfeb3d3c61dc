/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Showing and changing the settings. */
#include "base/json.h"
#include "base/suggest.h"
#include "base/time.h"
#include "render/style.h"
#include "shell/call.h"
#include "shell/command.h"
#include "shell/commands.h"
#include "shell/settings.h"

static const char *word_of(const Setting *setting, Time value)
{
    return value.num < 0 ? "mixed" : setting->words[value.num];
}

static void say_setting(Call *call, const Setting *setting, bool explained)
{
    Time value = setting->get(call->bench);
    Text shown = {0};
    if (setting->words)
        text_add(&shown, word_of(setting, value));
    else
        text_printf(&shown, "%s %s", TIME(value), setting->unit);
    if (explained)
        text_printf(call->out, "%-10s " STRONG "%-16s" FAINT " %s\n", setting->name, shown.chars,
                    setting->help);
    else
        text_printf(call->out, "%s %s\n", setting->name, shown.chars);
    text_free(&shown);
}

static void json_settings(Call *call)
{
    for (const Setting *setting = SETTINGS; setting->name; setting++) {
        Time value = setting->get(call->bench);
        if (setting->words && string_is(setting->words[true], "on"))
            json_bool(call->json, setting->name, value.num);
        else
            json_string(call->json, setting->name,
                        setting->words ? word_of(setting, value) : TIME(value));
    }
}

static bool run_set(Call *call)
{
    const Setting *setting = SETTINGS;
    if (scan_peek(&call->in)) {
        if (!scan_name(&call->in, "a setting"))
            return false;
        Suggestion suggestion = {.typed = call->in.name.chars};
        for (; setting->name && !string_is(setting->name, suggestion.typed); setting++)
            suggestion_offer(&suggestion, setting->name);
        if (!setting->name) {
            text_printf(call->error, "there is no setting `%s`", suggestion.typed);
            suggestion_write(&suggestion, "`set` lists them", call->error);
            return false;
        }
        bool asks = !scan_peek(&call->in);
        if (!asks && !settings_read_value(call, setting))
            return false;
        if (!call->out->length)
            say_setting(call, setting, asks);
    } else {
        for (; setting->name; setting++)
            say_setting(call, setting, true);
    }
    json_settings(call);
    return true;
}

const Command COMMAND_SET = {
    "set",
    "[SETTING [VALUE]]",
    "show or change the settings",
    "`semantics weak` lets time pass freely, and a transition can expire; `semantics strong` makes "
    "each upper bound a deadline. "
    "`safe on` refuses any step that would leave two tokens in a place. `rules tina` is strong "
    "with safe off, and `rules paper` the opposite. "
    "`servers many` gives a transition a clock for each time that its inputs are covered. These "
    "are saved in the net, and `undo` takes them back. "
    "`engine` and `steps` are what `reach` uses. `timeout` is in seconds and `memory` in "
    "megabytes. `lanes` is "
    "resources, jobs or transitions.",
    "set semantics strong",
    run_set,
    OFFER_SETTINGS};
