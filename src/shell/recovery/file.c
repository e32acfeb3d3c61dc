/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/recovery/file.h"

#include "base/file.h"
#include "shell/folders.h"
#include "shell/recovery/rescue.h"

#include <glob.h>
#include <inttypes.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

static const char HEADING[] = "# firestep recovery of ", BASE[] = "#!firestep base ",
                  EXAMPLE[] = "#!firestep example ", POSITION[] = "#!firestep at ";

/* A line end would end the heading, so it is written as a question mark. */
static void write_identity(const char *path, Text *out)
{
    char absolute[PATH_MAX];
    for (const char *c = *path && realpath(path, absolute) ? absolute : path; *c; c++)
        text_add_char(out, *c == '\n' || *c == '\r' ? '?' : *c);
    text_add(out, "");
}

/* FNV-1a, which is the same in every version. */
static void write_fingerprint(const Text *bytes, Text *out)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < bytes->length; i++)
        hash = (hash ^ (unsigned char)bytes->chars[i]) * UINT64_C(0x100000001b3);
    text_printf(out, "%zu-%016" PRIx64, bytes->length, hash);
}

void recovery_prepare(const Document *document)
{
    const Net *net = document->source.net;
    const Artwork *artwork = &document->origin.artwork;
    Text heading = {0};
    text_add(&heading, HEADING);
    write_identity(text_string(&document->path), &heading);
    text_printf(&heading, "\n%s", BASE);
    if (!document->outdated)
        write_fingerprint(&document->disk, &heading);
    text_add_char(&heading, '\n');
    if (document->example.length)
        text_printf(&heading, "%s%s\n", EXAMPLE, document->example.chars);
    for (NodeKind kind = 0; kind < NODE_KINDS && artwork->figures.count; kind++)
        for (Id id = 0; id < net_count(net, kind); id++) {
            const char *name = net_naming(net, (Node){kind, id})->name;
            Figure figure = artwork_find(artwork, (FigureKind)kind, name, NULL);
            if (figure.x && figure.y && !strpbrk(name, "\r\n"))
                text_printf(&heading, "%s%c %s %s %s\n", POSITION, *node_kind_name(kind), figure.x,
                            figure.y, name);
        }
    rescue_heading(heading);
}

/* If the line begins so, appends the rest of it and steps past it. */
static bool take_line(const char **line, const char *beginning, Text *rest)
{
    const char *end = strchr(*line, '\n');
    if (!end || !string_starts(*line, beginning))
        return false;
    text_add_bytes(rest, *line + strlen(beginning), (size_t)(end - *line) - strlen(beginning));
    *line = end + 1;
    return true;
}

/* An editor may write its file as the terminal goes away, later than the copy was made. */
static void read_draft(const char *part, Recovery *recovery)
{
    Text path = {0}, ignored = {0};
    const char *mark = strstr(part, RESCUE_DRAFT_MARK);
    text_add_bytes(&path, part, mark ? (size_t)(mark - part) : 0);
    struct stat status;
    bool own =
        lstat(path.chars, &status) == 0 && S_ISREG(status.st_mode) && status.st_uid == getuid();
    if (!own || !file_read(path.chars, &recovery->draft, &ignored))
        for (const char *next; mark; mark = next) {
            mark += strlen(RESCUE_DRAFT_MARK);
            next = strstr(mark, RESCUE_DRAFT_MARK);
            text_add_bytes(&recovery->draft, mark, next ? (size_t)(next + 1 - mark) : strlen(mark));
        }
    if (string_is(text_string(&recovery->draft), recovery->text.chars))
        text_cut(&recovery->draft, 0);
    text_free(&path);
    text_free(&ignored);
}

/* A file of the first format names no base, so its date must tell. */
static bool has_changed(const Recovery *recovery, const Text *base)
{
    Text bytes = {0}, present = {0};
    struct stat status;
    if (!file_exists(recovery->path.chars))
        return false;
    bool changed =
        base ? !file_read(recovery->path.chars, &bytes, &present)
             : stat(recovery->path.chars, &status) != 0 || status.st_mtime > recovery->written;
    write_fingerprint(&bytes, &present);
    changed |= base && !string_is(present.chars, base->chars);
    text_free(&bytes);
    text_free(&present);
    return changed;
}

static bool read_recovery(const char *file, const Document *document, Recovery *recovery)
{
    Text bytes = {0}, base = {0}, own = {0};
    struct stat status;
    bool found = stat(file, &status) == 0 && file_read(file, &bytes, &own);
    const char *line = text_string(&bytes);
    found = found && take_line(&line, HEADING, &recovery->path);
    bool has_base = take_line(&line, BASE, &base);
    take_line(&line, EXAMPLE, &recovery->example);
    while (take_line(&line, POSITION, &recovery->positions))
        text_add_char(&recovery->positions, '\n');
    text_set(&own, "");
    if (document)
        write_identity(text_string(&document->path), &own);
    found = found && (!document || (string_is(own.chars, recovery->path.chars) &&
                                    string_is(text_string(&document->example),
                                              text_string(&recovery->example))));
    if (found) {
        const char *draft = has_base ? strstr(line, RESCUE_DRAFT) : NULL;
        text_add(&recovery->file, file);
        text_add_bytes(&recovery->text, line, draft ? (size_t)(draft - line) : strlen(line));
        if (draft)
            read_draft(draft + strlen(RESCUE_DRAFT), recovery);
        recovery->written = status.st_mtime;
        recovery->conflicts = has_changed(recovery, has_base ? &base : NULL);
    } else {
        recovery_free(recovery);
    }
    text_free(&bytes);
    text_free(&base);
    text_free(&own);
    return found;
}

bool recovery_find(const Document *document, Recovery *recovery)
{
    Text folder = {0}, pattern = {0};
    glob_t files = {0};
    bool found = false;
    *recovery = (Recovery){0};
    state_folder(&folder);
    file_write_as_pattern(text_string(&folder), &pattern);
    text_printf(&pattern, "*%s", RESCUE_EXTENSION);
    if (glob(pattern.chars, 0, NULL, &files) == 0)
        for (size_t i = files.gl_pathc; !found && i-- > 0;)
            found = read_recovery(files.gl_pathv[i], document, recovery);
    globfree(&files);
    text_free(&folder);
    text_free(&pattern);
    return found;
}

void recovery_restore_positions(const Recovery *recovery, Artwork *artwork)
{
    char *lines = memory_string(text_string(&recovery->positions));
    for (char *rest = lines; rest && *rest;) {
        char *name = strsep(&rest, "\n");
        const char *kind = strsep(&name, " "), *x = strsep(&name, " "), *y = strsep(&name, " ");
        if (!name)
            continue;
        Figure *figure =
            artwork_figure(artwork, *kind == 'p' ? FIGURE_PLACE : FIGURE_TRANSITION, name, NULL);
        figure->x = artwork_coordinate(artwork, x);
        figure->y = artwork_coordinate(artwork, y);
    }
    free(lines);
}

void recovery_free(Recovery *recovery)
{
    Text *texts[] = {&recovery->file, &recovery->path,      &recovery->example,
                     &recovery->text, &recovery->positions, &recovery->draft};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        text_free(texts[i]);
}
