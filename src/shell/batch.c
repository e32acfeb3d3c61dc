/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/batch.h"

#include "base/limits.h"
#include "format/tina_edit.h"
#include "format/tina_write.h"
#include "net/name.h"
#include "shell/commands.h"
#include "shell/recovery/rescue.h"
#include "shell/revise.h"

/* On a smaller net, rereading costs no more than an excerpt. */
enum { SMALLEST_NET = 64 };

/* The lines added for one kind of node, which lie together in the text. */
typedef struct {
    size_t at, length;
    bool floats; /* the text has no line of this kind yet, so they would go at its end */
    Store names;
    IdList lengths;
    Id known;
    size_t known_offset; /* of that line, within the block */
} Block;

typedef struct Batch {
    Text text;
    Revision revision;
    Block blocks[NODE_KINDS];
    Store mentioned; /* new places that have no line */
    bool *declared;  /* for each of the net's places */
    size_t parts;    /* no fewer than the nodes, the arcs or the declarations */
    int64_t denominator;
    Time largest_bound;
} Batch;

/* The last lines of a kind join the block, as far as each is alone on its line and says all about
 * its node. */
static void adopt_lines(Block *block, const Source *source, NodeKind kind)
{
    size_t *statements = NEW(size_t, net_count(source->net, kind)), end = 0, first = 0;
    bool plain = true;
    for (size_t i = 0; i < source->declarations.count; i++) {
        const Declaration *it = &source->declarations.at[i];
        plain &=
            it->kind != DECLARE_LABEL && (it->kind != DECLARE_PLACE || range_is_empty(it->arrow));
        if (it->kind == (DeclarationKind)kind) {
            statements[it->node.id]++;
            first = end = i + 1;
        }
    }
    for (; plain && first > 0; first--) {
        const Declaration *it = &source->declarations.at[first - 1];
        if (it->kind != (DeclarationKind)kind || statements[it->node.id] > 1 ||
            it->whole.to + 1 != block->at || source->text.chars[it->whole.to] != '\n' ||
            (it->whole.from && source->text.chars[it->whole.from - 1] != '\n'))
            break;
        block->length += block->at - it->whole.from;
        block->at = it->whole.from;
    }
    for (size_t i = first; i < end; i++) {
        const Declaration *it = &source->declarations.at[i];
        const char *name = net_naming(source->net, it->node)->name;
        store_add(&block->names, name, strlen(name));
        PUSH(block->lengths, it->whole.to + 1 - it->whole.from);
    }
    free(statements);
}

static Batch *batch_new(const Document *document)
{
    const Source *source = &document->source;
    Batch *batch = NEW(Batch, 1);
    *batch = (Batch){.revision = document->revision,
                     .declared = NEW(bool, source->net->places.count),
                     .parts = source->declarations.count + source->mentions.count +
                              source->net->priorities.count,
                     .denominator = source->net->denominator,
                     .largest_bound = source->net->largest_bound};
    text_add(&batch->text, source->text.chars);
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++) {
        batch->blocks[kind].at =
            source_new_line_at(source, (DeclarationKind)kind, &batch->blocks[kind].floats);
        adopt_lines(&batch->blocks[kind], source, kind);
    }
    EACH (const Declaration, declaration, source->declarations)
        if (declaration->kind <= DECLARE_LABEL && declaration->node.kind == NODE_PLACE)
            batch->declared[declaration->node.id] = true;
    return batch;
}

static void flush(Workbench *bench)
{
    Batch *batch = bench->batch;
    if (!batch)
        return;
    if (batch->revision != bench->document.revision)
        workbench_catch_up(bench, batch->text.chars, batch->revision);
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++) {
        store_free(&batch->blocks[kind].names);
        free(batch->blocks[kind].lengths.at);
    }
    store_free(&batch->mentioned);
    text_free(&batch->text);
    free(batch->declared);
    free(batch);
    bench->batch = NULL;
}

void batch_open(Workbench *bench)
{
    bench->batching++;
}

void batch_close(Workbench *bench)
{
    bench->batching--;
    flush(bench);
}

/* Scripts mostly name lines in order, so it counts on from the last one that it found. */
static size_t line_offset(Block *block, Id line)
{
    if (line + 1 >= block->lengths.count)
        return block->at + block->length - LAST(block->lengths);
    for (; block->known < line; block->known++)
        block->known_offset += block->lengths.at[block->known];
    for (; block->known > line; block->known--)
        block->known_offset -= block->lengths.at[block->known - 1];
    return block->at + block->known_offset;
}

/* A node that has a line elsewhere gets a bare one, and a place that has none is only mentioned. */
static void add_to_excerpt(const Workbench *bench, const char *name, Text *excerpt, Text *mentions,
                           bool *bare)
{
    Batch *batch = bench->batch;
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++) {
        Block *block = &batch->blocks[kind];
        Id line = store_find(&block->names, name, strlen(name)),
           old = net_find(workbench_net(bench), kind, name);
        if (line != NO_ID) {
            text_add_bytes(excerpt, batch->text.chars + line_offset(block, line),
                           block->lengths.at[line]);
        } else if (old != NO_ID && (kind == NODE_TRANSITION || batch->declared[old])) {
            *bare = true;
            text_add(excerpt, kind == NODE_PLACE ? "pl " : "tr ");
            name_write(excerpt, name);
            text_add_char(excerpt, '\n');
        } else if (kind == NODE_PLACE &&
                   (old != NO_ID || store_find(&batch->mentioned, name, strlen(name)) != NO_ID)) {
            text_add_char(mentions, ' ');
            name_write(mentions, name);
        }
    }
}

/* Its first two lines stand for the rest of the net, in nodes with the empty name. */
static bool make_excerpt(const Call *call, Text *excerpt, bool *bare)
{
    Text ignored = {0}, lines = {0};
    Scanner words = {.text = call->in.text, .at = call->in.at, .error = &ignored};
    Store seen = {0};
    bool valid = true;
    text_printf(excerpt, "pl {} (%d)\ntr {}",
                workbench_net(call->bench)->features & FEATURE_UNSAFE ? 2 : 0);
    while (valid && scan_peek(&words)) {
        size_t count = store_count(&seen);
        if (!scan_sees_name(&words))
            words.at++;
        else if ((valid = scan_name(&words, "a name") && words.name.length) &&
                 store_add(&seen, words.name.chars, words.name.length) == count)
            add_to_excerpt(call->bench, words.name.chars, &lines, excerpt, bare);
    }
    text_printf(excerpt, " ->\n%s", text_string(&lines));
    scanner_free(&words);
    store_free(&seen);
    text_free(&ignored);
    text_free(&lines);
    return valid;
}

static bool keeps_mentions(const Source *before, const Source *after)
{
    size_t kept = 0;
    EACH (const Mention, mention, after->mentions)
        kept += kept < before->mentions.count &&
                string_is(net_naming(after->net, mention->node)->name,
                          net_naming(before->net, before->mentions.at[kept].node)->name);
    return kept == before->mentions.count;
}

/* The one declaration that the edit added or changed, or NULL if it did anything else. */
static const Declaration *only_change(const Source *before, const Source *after)
{
    const Declaration *changed = NULL;
    size_t added = after->declarations.count - before->declarations.count;
    for (size_t i = 0; added <= 1 && i < after->declarations.count; i++) {
        Range now = after->declarations.at[i].whole;
        size_t old = i - (changed ? added : 0);
        Range then =
            old < before->declarations.count ? before->declarations.at[old].whole : (Range){0};
        if (now.to - now.from == then.to - then.from &&
            memcmp(after->text.chars + now.from, before->text.chars + then.from,
                   now.to - now.from) == 0)
            continue;
        if (changed)
            return NULL;
        changed = &after->declarations.at[i];
    }
    /* A place's arcs are also those of other lines, and a place that loses an arc may lose its last
     * mention. */
    bool plain = changed && (changed->kind == DECLARE_TRANSITION ||
                             (changed->kind == DECLARE_PLACE && range_is_empty(changed->arrow)));
    plain = plain && net_naming(after->net, changed->node)->name[0];
    return plain && (added || keeps_mentions(before, after)) ? changed : NULL;
}

static bool stays_within_limits(Batch *batch, const Source *excerpt)
{

    batch->denominator = whole_lcm(batch->denominator, excerpt->net->denominator);
    batch->largest_bound = time_max(batch->largest_bound, excerpt->net->largest_bound);
    return batch->parts < LIMIT_NODES && batch->denominator &&
           time_compare(time_max(batch->largest_bound, time_whole(1)),
                        (Time){LIMIT_BOUND, batch->denominator}) <= 0;
}

static void put_line(Workbench *bench, NodeKind kind, const char *name, const Text *line,
                     const Text *description)
{
    Batch *batch = bench->batch;
    Block *block = &batch->blocks[kind], *other = &batch->blocks[!kind];
    Id index = store_add(&block->names, name, strlen(name));
    if (index == block->lengths.count)
        PUSH(block->lengths, 0);
    size_t at = line_offset(block, index), old = block->lengths.at[index];
    Reversal back = {.at = at, .length = line->length, .revision = batch->revision};
    text_add_bytes(&back.text, batch->text.chars + at, old);
    text_add(&back.description, description->chars);
    PUSH(bench->document.undo, back);
    reversals_clear(&bench->document.redo);

    /* A signal may come at any moment, and must find a whole text. */
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    text_splice(&batch->text, at, old, line->chars, line->length);
    rescue_offer(batch->text.chars, true);
    sigprocmask(SIG_SETMASK, &before, NULL);
    if (other->floats || other->at > block->at || (other->at == block->at && other->length))
        other->at += line->length - old;
    block->floats = false;
    block->length += line->length - old;
    block->lengths.at[index] = (Id)line->length;
    batch->revision = ++bench->last_revision;
    bench->document.net_edited = true;
}

static bool take_change(Workbench *bench, const Source *before, const Workbench *scratch)
{
    Batch *batch = bench->batch;
    const Source *after = &scratch->document.source;
    const Declaration *changed = only_change(before, after);
    if (!changed)
        return false;
    const char *name = net_naming(after->net, changed->node)->name;
    bool added = after->declarations.count > before->declarations.count;
    batch->parts += 1 + after->mentions.count - MIN(after->mentions.count, before->mentions.count);
    if ((!added &&
         store_find(&batch->blocks[changed->node.kind].names, name, strlen(name)) == NO_ID) ||
        !stays_within_limits(batch, after))
        return false;
    Text line = {0};
    text_printf(&line, "%.*s\n", (int)(changed->whole.to - changed->whole.from),
                after->text.chars + changed->whole.from);
    put_line(bench, changed->node.kind, name, &line, &LAST(scratch->document.undo).description);
    EACH (const Place, place, after->net->places)
        store_add(&batch->mentioned, place->is.name, strlen(place->is.name));
    text_free(&line);
    return true;
}

/* An edit that has more to say than usual, or that fails, is made again on the whole net. */
static bool run_on_excerpt(Call *call)
{
    Text excerpt = {0};
    Reply reply = reply_new(call->command->name);
    Workbench scratch = {.frontend = call->bench->frontend};
    Source before;
    bool bare = false, done = make_excerpt(call, &excerpt, &bare) &&
                              source_read(&before, NULL, excerpt.chars, NULL, &reply.error);
    if (done) {
        Document document = {.is_excerpt = true};
        source_read(&document.source, NULL, excerpt.chars, NULL, &reply.error);
        workbench_open(&scratch, document, &reply);
        Call inner = {&scratch,
                      call->command,
                      {.text = call->in.text, .at = call->in.at, .error = &reply.error},
                      &reply,
                      &reply.text,
                      &reply.json,
                      &reply.error};
        done = call->command->run(&inner) && !reply.warnings.length &&
               (scratch.document.undo.count ? take_change(call->bench, &before, &scratch) : !bare);
        scanner_free(&inner.in);
        source_free(&before);
        workbench_free(&scratch);
    }
    if (done) {
        text_add(call->out, reply.text.chars);
        text_set(call->json, reply.json.chars);
    }
    reply_free(&reply);
    text_free(&excerpt);
    return done;
}

/* A run or an answer must follow each edit, so there may be neither. */
static bool may_defer(const Call *call)
{
    const Workbench *bench = call->bench;
    const Command *command = call->command;
    const Source *source = &bench->document.source;
    const Net *net = source->net;
    /* A pattern, a change by some amount and a move need more than the excerpt. */
    bool plain = !strpbrk(call->in.text, "*?+-") && !strstr(call->in.text, "now"),
         adds = command == &COMMAND_TR || command == &COMMAND_PL || command == &COMMAND_ARC ||
                (plain && (command == &COMMAND_MARK || command == &COMMAND_INTERVAL));
    return adds && bench->batching &&
           (bench->batch ||
            (source->declarations.count >= SMALLEST_NET && !bench->sim->run.steps.count &&
             !bench->plan.sim && net_find_node(net, "").id == NO_ID &&
             string_ends(source->text.chars, "\n") && !strchr(source->text.chars, '\r')));
}

bool batch_run(Call *call)
{
    Workbench *bench = call->bench;
    if (may_defer(call)) {
        if (!bench->batch)
            bench->batch = batch_new(&bench->document);
        if (run_on_excerpt(call))
            return true;
    }
    flush(bench);
    return call->command->run(call);
}
