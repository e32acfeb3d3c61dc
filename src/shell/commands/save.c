/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Writing the net back, by itself or through the user's editor. */
#include "shell/commands.h"

#include "base/file.h"
#include "base/json.h"
#include "render/style.h"
#include "shell/process.h"
#include "shell/recovery/rescue.h"
#include "shell/revise.h"
#include "shell/signals.h"

#include <unistd.h>

static bool choose_format(Call *call, const char *path, bool own_file, Format *format)
{
    *format = own_file                    ? call->bench->document.origin.format
              : string_ends(path, ".xml") ? FORMAT_PNML
                                          : format_of_path(path);
    if (*format == FORMAT_ROMEO)
        return FAIL(
            call->error,
            "%s is Roméo XML, which firestep does not write; name a .net, .ndr or .pnml file",
            path);
    if (*format != FORMAT_UNKNOWN)
        return true;
    *format = FORMAT_NET;
    return !export_knows(path) ||
           FAIL(call->error, "`save` writes .net, .ndr and .pnml; `export` writes files like %s",
                path);
}

static bool has_comments(const Source *source)
{
    size_t at = 0;
    EACH (const Declaration, declaration, source->declarations) {
        if (memchr(source->text.chars + at, '#', declaration->whole.from - at))
            return true;
        at = declaration->whole.to;
    }
    return strchr(source->text.chars + at, '#') != NULL;
}

static bool confirm(Call *call, const char *path, const char *danger, bool unattended)
{
    Text question = {0}, refusal = {0};
    text_printf(&question, "%s %s. Overwrite it?", file_base_name(path), danger);
    text_printf(&refusal, "%s %s, and was left as it is; `save` under another name, or add `force`",
                path, danger);
    bool agreed = call_confirm(call, question.chars, unattended, refusal.chars);
    text_free(&question);
    text_free(&refusal);
    return agreed;
}

static bool may_overwrite(Call *call, const char *path, bool own_file)
{
    const Document *document = &call->bench->document;
    if (!file_exists(path) || file_is_stream(path))
        return true;
    if (!own_file)
        return confirm(call, path, "exists", true);
    if (document_changed_on_disk(document))
        return confirm(call, path,
                       document->outdated ? "was changed after the recovered edits began"
                                          : "has changed on disk since it was read",
                       false);
    return !document->origin.foreign ||
           confirm(call, path, "holds layout or tool data that saving would lose", false);
}

static bool save_to(Call *call, const char *path, bool force)
{
    Document *document = &call->bench->document;
    bool own_file = document->path.length && file_same(path, document->path.chars);
    Format format = FORMAT_NET;
    json_string(call->json, "file", path);
    if (own_file && !force && !document_is_modified(document) && file_exists(path) &&
        !document_changed_on_disk(document) && document->origin.foreign) {
        call_say(call, "%s has no unsaved edits, and was left as it is", path);
        return true;
    }
    if (!choose_format(call, path, own_file, &format) ||
        (!force && !may_overwrite(call, path, own_file)))
        return false;
    bool drawing_lost = format == FORMAT_NET && document->origin.format != FORMAT_NET &&
                        document->origin.artwork.figures.count;
    if (!document_save(document, path, format, &call->reply->warnings, call->error))
        return false;
    if (format != FORMAT_NET && has_comments(&document->source))
        text_printf(&call->reply->warnings, "the net's # comments are not carried into %s\n",
                    format_name(format));
    call_say(call, "saved " STRONG "%s" PLAIN " as %s%s", path, format_name(format),
             drawing_lost ? ", which has no positions; .ndr and .pnml keep them" : "");
    json_string(call->json, "format", format_name(format));
    return true;
}

static bool run_save(Call *call)
{
    Text path = {0};
    size_t start = call->in.at;
    bool force = scan_keyword(&call->in, "force"), done = false;
    if (scan_peek(&call->in)) {
        call->in.at = start;
        done = call_path(call, &force, NULL, &path) && call_ends(call);
    } else {
        text_add(&path, text_string(&call->bench->document.path));
        done = path.length ||
               FAIL(call->error, "this net has no file yet; name one, as in `save mine.net`");
    }
    done = done && save_to(call, path.chars, force);
    text_free(&path);
    return done;
}

const Command COMMAND_SAVE = {
    "save",
    "[FILE] [force]",
    "write the net as .net, .ndr or .pnml",
    "Comments, order and untouched lines are kept, and the goal and settings go in as notes. It "
    "asks before it overwrites a file that has changed on disk "
    "or that holds more than it can write; `force` answers yes.",
    "save mine.net",
    run_save,
    OFFER_FILES};

static bool edit_draft(Call *call, const char *path)
{
    Frontend *frontend = call->bench->frontend;
    Text text = {0};
    if (frontend->lend_terminal)
        frontend->lend_terminal(frontend, true);
    bool done = process_edit(path, call->error);
    if (frontend->lend_terminal)
        frontend->lend_terminal(frontend, false);
    signal_flags.interrupted = 0;
    done = call_read_text(call, path, &text) && done &&
           workbench_edit(call->bench, text_string(&text), path, "edited the net in the editor",
                          call->reply);
    call->reply->located = true;
    if (!done && text.chars && !string_is(text.chars, call->bench->document.source.text.chars)) {
        text_printf(call->error,
                    "\nThe net is unchanged. Your text is kept in %s, and `edit` goes back to it.",
                    path);
    } else {
        unlink(path);
        text_cut(&call->bench->draft, 0);
        rescue_draft("");
    }
    text_free(&text);
    return done;
}

static bool run_edit(Call *call)
{
    Workbench *bench = call->bench;
    if (!call_ends(call))
        return false;
    bool resumes = bench->draft.length && file_exists(bench->draft.chars);
    if (resumes && bench->draft_revision != bench->document.revision) {
        text_printf(&call->reply->warnings,
                    "the net has changed since your last text, which stays in %s\n",
                    bench->draft.chars);
        resumes = false;
    }
    if (!resumes &&
        !temporary_file(".net", &bench->document.source.text, &bench->draft, call->error))
        return false;
    bench->draft_revision = bench->document.revision;
    rescue_draft(bench->draft.chars);
    bool done = edit_draft(call, bench->draft.chars);
    bench->document.net_edited |= done;
    return done;
}

const Command COMMAND_EDIT = {
    "edit",
    "",
    "change the net's text in $VISUAL or $EDITOR",
    "The editor gets a copy, and what comes back is one edit: `undo` takes it back and `save` "
    "writes it. After a syntax error the net is unchanged, and `edit` reopens your text.",
    "edit",
    run_edit,
    0};
