/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/document.h"

#include "base/file.h"
#include "net/name.h"
#include "shell/recovery/file.h"
#include "shell/recovery/rescue.h"

static void mark_saved(Document *document)
{
    text_set(&document->saved_text, document->source.text.chars);
    document->saved = document->revision;
    document->net_edited = false;
}

bool document_open(Document *document, const char *path, Text *notices, Text *error)
{
    *document = (Document){0};
    if (!file_read(path, &document->disk, error) ||
        !net_file_read(path, &document->disk, &document->source, &document->origin, notices,
                       error)) {
        text_free(&document->disk);
        return false;
    }
    text_add(&document->path, path);
    mark_saved(document);
    return true;
}

void document_new(Document *document, const char *name)
{
    Text text = {0}, ignored = {0};
    *document = (Document){0};
    text_add(&text, "net ");
    name_write(&text, name);
    text_add_char(&text, '\n');
    if (!source_read(&document->source, NULL, text.chars, NULL, &ignored))
        abort(); /* any name that was scanned can be read again */
    mark_saved(document);
    text_free(&text);
}

void reversal_free(Reversal *reversal)
{
    text_free(&reversal->text);
    text_free(&reversal->description);
    schedule_free(&reversal->run);
}

void reversals_clear(Reversals *reversals)
{
    while (reversals->count)
        reversal_free(&POP(*reversals));
}

void document_free(Document *document)
{
    source_free(&document->source);
    artwork_free(&document->origin.artwork);
    text_free(&document->path);
    text_free(&document->example);
    text_free(&document->disk);
    text_free(&document->saved_text);
    reversals_clear(&document->undo);
    reversals_clear(&document->redo);
    free(document->undo.at);
    free(document->redo.at);
    *document = (Document){0};
}

Reversal document_replace(Document *document, Source source, Revision revision)
{
    Source old = document->source;
    const Text *before = &old.text, *after = &source.text;
    size_t shorter = MIN(before->length, after->length), tail = 0;
    size_t head = common_prefix(before->chars, after->chars, shorter);
    while (head + tail < shorter &&
           before->chars[before->length - 1 - tail] == after->chars[after->length - 1 - tail])
        tail++;
    Reversal reversal = {
        .at = head, .length = after->length - head - tail, .revision = document->revision};
    text_add_bytes(&reversal.text, before->chars + head, before->length - head - tail);
    document->source = source;
    document->revision =
        string_is(after->chars, document->saved_text.chars) ? document->saved : revision;
    if (!document->is_excerpt)
        rescue_offer(after->chars, document_is_modified(document));
    source_free(&old);
    return reversal;
}

void document_reverse(const Document *document, const Reversal *reversal, Text *out)
{
    const char *text = document->source.text.chars;
    text_add_bytes(out, text, reversal->at);
    text_add(out, reversal->text.chars);
    text_add(out, text + reversal->at + reversal->length);
}

bool document_is_modified(const Document *document)
{
    return document->revision != document->saved;
}

bool document_changed_on_disk(const Document *document)
{
    if (!document->path.length || !file_exists(document->path.chars))
        return false;
    Text bytes = {0}, ignored = {0};
    bool same = file_read(document->path.chars, &bytes, &ignored) &&
                bytes.length == document->disk.length &&
                memcmp(bytes.chars, text_string(&document->disk), bytes.length) == 0;
    text_free(&bytes);
    text_free(&ignored);
    return !same || document->outdated;
}

bool document_save(Document *document, const char *path, Format format, Text *notices, Text *error)
{
    Text bytes = {0};
    if (!net_file_write(&document->source, &document->origin, format, &bytes, notices, error) ||
        !file_replace(path, &bytes, error)) {
        text_free(&bytes);
        return false;
    }
    if (file_is_stream(path)) {
        text_free(&bytes);
        return true;
    }
    Origin *origin = &document->origin;
    if (format != origin->format)
        *origin = (Origin){.format = format, .artwork = origin->artwork};
    origin->foreign = false;
    text_free(&document->disk);
    document->disk = bytes;
    text_set(&document->path, path);
    text_cut(&document->example, 0);
    document->outdated = false;
    mark_saved(document);
    rescue_offer(document->source.text.chars, false);
    recovery_prepare(document);
    return true;
}

const char *document_title(const Document *document)
{
    return document->path.length ? file_base_name(document->path.chars)
                                 : document->source.net->name;
}
