/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/recovery/offer.h"

#include "base/file.h"
#include "shell/command.h"
#include "shell/commands.h"
#include "shell/process.h"
#include "shell/recovery/file.h"
#include "shell/recovery/rescue.h"
#include "shell/revise.h"

#include <stdio.h>
#include <unistd.h>

/* A draft that cannot be read waits for `edit`. */
static bool restore_draft(Workbench *bench, const Recovery *recovery, Reply *reply)
{
    Reply attempt = reply_new("recover");
    Text text = {0};
    Encoding encoding;
    bool kept = encoding_decode("", &recovery->draft, &text, &encoding, &attempt.error) &&
                workbench_edit(bench, text_string(&text), NULL,
                               "restored the draft from the editor", &attempt);
    if (kept) {
        text_add(&reply->text, attempt.text.chars);
    } else if ((kept = temporary_file(".net", &recovery->draft, &bench->draft, &reply->error))) {
        bench->draft_revision = bench->document.revision;
        rescue_draft(bench->draft.chars);
        text_add(&reply->warnings,
                 "the draft from the editor has an error; `edit` goes back to it\n");
    }
    reply_free(&attempt);
    text_free(&text);
    return kept;
}

static void restore(Workbench *bench, const Recovery *recovery, Reply *reply)
{
    Document *document = &bench->document;
    reply->ok = workbench_edit(bench, recovery->text.chars, recovery->file.chars,
                               "restored the unsaved edits; `save` writes them", reply);
    if (!reply->ok)
        return;
    reply->ok = !recovery->draft.length || restore_draft(bench, recovery, reply);
    recovery_restore_positions(recovery, &document->origin.artwork);
    document->net_edited = true;
    document->outdated = recovery->conflicts;
    recovery_prepare(document);
    if (recovery->conflicts)
        text_add(&reply->warnings, "the file's newer work is not in these edits: `undo` shows it, "
                                   "and `save` asks before it overwrites it\n");
    if (reply->ok)
        unlink(recovery->file.chars);
}

/* The file is set aside under a name that is not offered again. */
static void decline(const Recovery *recovery, Reply *reply)
{
    Text aside = {0};
    text_printf(&aside, "%s.declined", recovery->file.chars);
    text_printf(&reply->text, "They stay in %s\n",
                rename(recovery->file.chars, aside.chars) == 0 ? aside.chars
                                                               : recovery->file.chars);
    reply->ok = true;
    text_free(&aside);
}

static void write_question(const Recovery *recovery, Text *out)
{
    char date[64] = "";
    struct tm parts;
    if (localtime_r(&recovery->written, &parts))
        strftime(date, sizeof date, "%Y-%m-%d %H:%M", &parts);
    text_printf(out, "A recovery file of %s holds unsaved edits of %s%s%s.%s Restore them?", date,
                recovery->example.length ? "the example " : "",
                recovery->path.length      ? file_base_name(recovery->path.chars)
                : recovery->example.length ? recovery->example.chars
                                           : "a new net",
                recovery->draft.length ? ", with a draft from the editor" : "",
                recovery->conflicts
                    ? " The file has changed since, so they conflict with its newer work."
                    : "");
}

void offer_recovery(Workbench *bench, bool any)
{
    Recovery recovery;
    if (!recovery_find(any ? NULL : &bench->document, &recovery))
        return;
    Reply reply = reply_new("recover");
    Text question = {0};
    write_question(&recovery, &question);
    if (bench->frontend->ask(bench->frontend, question.chars)) {
        if (any && (file_exists(recovery.path.chars) || recovery.example.length))
            command_run_on_path(bench, COMMAND_LOAD.name,
                                recovery.example.length ? recovery.example.chars
                                                        : recovery.path.chars);
        restore(bench, &recovery, &reply);
    } else {
        decline(&recovery, &reply);
    }
    bench->frontend->emit(bench->frontend, &reply);
    reply_free(&reply);
    text_free(&question);
    recovery_free(&recovery);
}
