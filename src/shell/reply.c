/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/reply.h"

#include "base/json.h"
#include "base/memory.h"
#include "render/style.h"

#include <string.h>

Reply reply_new(const char *command)
{
    Reply reply = {0};
    text_add(&reply.command, command);
    json_open(&reply.json, NULL, '{');
    return reply;
}

void reply_free(Reply *reply)
{
    text_free(&reply->command);
    text_free(&reply->text);
    text_free(&reply->json);
    text_free(&reply->warnings);
    text_free(&reply->error);
}

void reply_write_json(const Reply *reply, Text *out)
{
    json_open(out, NULL, '{');
    json_string(out, "command", reply->command.chars);
    json_bool(out, "ok", reply->ok);
    if (!reply->ok)
        json_string(out, "error", text_string(&reply->error));
    if (reply->json.length > 1)
        json_raw(out, NULL, reply->json.chars + 1);
    if (reply->warnings.length)
        json_lines(out, "warnings", reply->warnings.chars);
    json_close(out, '}');
}

int frontend_width(const Frontend *frontend)
{
    const int narrowest = 24;
    return MAX(narrowest, frontend->width(frontend));
}

void frontend_say(const Frontend *frontend, Text *out, const char *text)
{
    const int hanging = 4;
    if (frontend->wraps)
        styled_wrap(out, text, frontend_width(frontend), hanging);
    else
        text_printf(out, "%s\n", text);
}
