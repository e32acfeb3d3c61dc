/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/tina_edit.h"

#include "format/tina_write.h"
#include "net/name.h"

#include <inttypes.h>

struct Splice {
    Range range;
    size_t order;
    Text text;
};

/* The text that takes the range's place; valid until the next splice. */
static Text *splice(Patch *patch, Range range)
{
    PUSH(patch->splices, (struct Splice){range, patch->splices.count, {0}});
    return &LAST(patch->splices).text;
}

static bool is_space(char c)
{
    return c == ' ' || c == '\t';
}

static void erase(Patch *patch, Range range)
{
    const char *text = patch->source->text.chars;
    if (range_is_empty(range))
        return;
    /* The blank before it goes too, unless that would join two words. */
    while (range.from > 0 && is_space(text[range.from - 1]) && strchr(" \t\r\n", text[range.to]))
        range.from--;
    splice(patch, range);
}

static void erase_declaration(Patch *patch, const Declaration *declaration)
{
    const char *text = patch->source->text.chars;
    Range line = declaration->whole;
    while (line.from > 0 && is_space(text[line.from - 1]))
        line.from--;
    while (is_space(text[line.to]))
        line.to++;
    if ((line.from > 0 && !strchr("\r\n", text[line.from - 1])) || !strchr("\r\n", text[line.to])) {
        splice(patch, (Range){declaration->whole.from, line.to});
        return;
    }
    line.to += text[line.to] == '\r';
    line.to += text[line.to] == '\n';
    splice(patch, line);
}

size_t source_new_line_at(const Source *source, DeclarationKind kind, bool *first_of_kind)
{
    const char *text = source->text.chars;
    size_t at = source->text.length;
    *first_of_kind = true;
    for (size_t i = source->declarations.count; i-- > 0;) {
        const Declaration *last = &source->declarations.at[i];
        if (last->kind != kind)
            continue;
        *first_of_kind = false;
        size_t end = last->whole.to + strcspn(text + last->whole.to, "\r\n");
        if (text[end] && (i + 1 == source->declarations.count || last[1].whole.from > end))
            at = end + line_end_length(text + end);
        break;
    }
    return at;
}

static void add_line(Patch *patch, DeclarationKind kind, const char *line)
{
    const char *text = patch->source->text.chars, *line_end = text_line_end(text);
    bool first_of_kind = false;
    if (!patch->new_lines[kind])
        patch->new_lines[kind] = 1 + source_new_line_at(patch->source, kind, &first_of_kind);
    size_t at = patch->new_lines[kind] - 1;
    bool after_line_end = at == 0 || strchr("\r\n", text[at - 1]);
    text_printf(splice(patch, (Range){(uint32_t)at, (uint32_t)at}), "%s%s%s",
                after_line_end ? "" : line_end, line, after_line_end ? line_end : "");
}

static void add_node_line(Patch *patch, NodeKind kind, const char *name, const char *rest)
{
    Text line = {0};
    text_add(&line, kind == NODE_PLACE ? "pl " : "tr ");
    name_write(&line, name);
    text_add(&line, rest);
    add_line(patch, kind == NODE_PLACE ? DECLARE_PLACE : DECLARE_TRANSITION, line.chars);
    text_free(&line);
}

static bool declares(const Declaration *declaration, Node node)
{
    return declaration->kind <= DECLARE_TRANSITION && node_is(declaration->node, node);
}

typedef enum { PART_LABEL, PART_VALUE, PART_ARROW } Part;

static Range part_of(const Declaration *declaration, Part part)
{
    return part == PART_LABEL   ? declaration->label
           : part == PART_VALUE ? declaration->value
                                : declaration->arrow;
}

static void index_declarations(Patch *patch)
{
    const Source *source = patch->source;
    patch->next_declaration = NEW(Id, source->declarations.count);
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
        patch->first_declaration[kind] = NEW(Id, net_count(source->net, kind));
    for (Id i = (Id)source->declarations.count; i-- > 0;) {
        const Declaration *it = &source->declarations.at[i];
        if (it->kind > DECLARE_LABEL)
            continue;
        patch->next_declaration[i] = patch->first_declaration[it->node.kind][it->node.id];
        patch->first_declaration[it->node.kind][it->node.id] = i + 1;
    }
}

/* The one about the node that follows `after`, or its first if that is NULL. */
static const Declaration *next_about(Patch *patch, Node node, const Declaration *after)
{
    if (!patch->next_declaration)
        index_declarations(patch);
    const Declaration *all = patch->source->declarations.at;
    Id next = node.id == NO_ID ? 0
              : after          ? patch->next_declaration[after - all]
                               : patch->first_declaration[node.kind][node.id];
    return next ? &all[next - 1] : NULL;
}

/* The node's first declaration that has this part, or else its first; NULL if it has none. */
static const Declaration *home_of(Patch *patch, Node node, Part part)
{
    const Declaration *home = NULL;
    for (const Declaration *it = NULL; (it = next_about(patch, node, it));)
        if (declares(it, node) &&
            (!home || (range_is_empty(part_of(home, part)) && !range_is_empty(part_of(it, part)))))
            home = it;
    return home;
}

static void set_part(Patch *patch, Node node, Part part, const char *value)
{
    const Source *source = patch->source;
    const Declaration *home = home_of(patch, node, part);
    for (const Declaration *declaration = NULL;
         (declaration = next_about(patch, node, declaration));) {
        if (declaration != home && declares(declaration, node))
            erase(patch, part_of(declaration, part));
        if (part == PART_LABEL && declaration->kind == DECLARE_LABEL)
            erase_declaration(patch, declaration);
    }
    Text spaced = {0};
    text_printf(&spaced, " %s", value);
    if (home)
        text_add(splice(patch, part_of(home, part)),
                 range_is_empty(part_of(home, part)) ? spaced.chars : value);
    else
        add_node_line(patch, node.kind, net_naming(source->net, node)->name, spaced.chars);
    text_free(&spaced);
}

void patch_interval(Patch *patch, TransitionId transition, Interval interval)
{
    if (!string_is(INTERVAL(interval),
                   INTERVAL(patch->source->net->transitions.at[transition].interval)))
        set_part(patch, (Node){NODE_TRANSITION, transition}, PART_VALUE, INTERVAL(interval));
}

void patch_marking(Patch *patch, PlaceId place, Tokens tokens)
{
    Text value = {0};
    text_printf(&value, "(%" PRId64 ")", tokens);
    if (tokens != patch->source->net->places.at[place].initial)
        set_part(patch, (Node){NODE_PLACE, place}, PART_VALUE, value.chars);
    text_free(&value);
}

static const Declaration *holder(const Patch *patch, const Mention *mention)
{
    return &patch->source->declarations.at[mention->declaration];
}

static bool is_arc(const Patch *patch, const Mention *mention)
{
    return holder(patch, mention)->kind != DECLARE_PRIORITY;
}

static bool touches(const Patch *patch, const Mention *mention, Node node)
{
    return node_is(mention->node, node) || declares(holder(patch, mention), node);
}

static bool joins(const Patch *patch, const Mention *mention, PlaceId place,
                  TransitionId transition)
{
    return is_arc(patch, mention) && touches(patch, mention, (Node){NODE_PLACE, place}) &&
           touches(patch, mention, (Node){NODE_TRANSITION, transition});
}

static void forget(Patch *patch, const Mention *mention)
{
    if (!patch->mention_gone)
        patch->mention_gone = NEW(bool, patch->source->mentions.count);
    patch->mention_gone[mention - patch->source->mentions.at] = true;
}

static void erase_mention(Patch *patch, const Mention *mention)
{
    forget(patch, mention);
    erase(patch, (Range){mention->name.from, mention->end});
}

static void insert_arc(Patch *patch, const char *place, const char *transition, ArcKind kind,
                       Tokens weight)
{
    const Source *source = patch->source;
    const Declaration *home =
        home_of(patch, (Node){NODE_TRANSITION, net_find(source->net, NODE_TRANSITION, transition)},
                PART_ARROW);
    bool has_arrow = home && !range_is_empty(home->arrow);
    Text words = {0};
    text_add(&words, !has_arrow && kind == ARC_OUTPUT ? " -> " : " ");
    name_write(&words, place);
    tina_write_suffix(kind, weight, &words);
    text_add(&words, !has_arrow && kind != ARC_OUTPUT ? " ->" : "");
    if (!home)
        add_node_line(patch, NODE_TRANSITION, transition, words.chars);
    else if (!has_arrow || kind == ARC_OUTPUT)
        text_add(splice(patch, (Range){home->whole.to, home->whole.to}), words.chars);
    else
        text_printf(splice(patch, (Range){home->arrow.from, home->arrow.from}), "%s ",
                    words.chars + is_space(source->text.chars[home->arrow.from - 1]));
    text_free(&words);
}

void patch_arc(Patch *patch, const char *place, const char *transition, ArcKind kind, Tokens weight)
{
    const Source *source = patch->source;
    PlaceId p = net_find(source->net, NODE_PLACE, place);
    TransitionId t = net_find(source->net, NODE_TRANSITION, transition);
    bool restated = false;
    EACH (const Mention, mention, source->mentions) {
        if (mention->kind != kind || !joins(patch, mention, p, t))
            continue;
        if (restated) {
            erase_mention(patch, mention);
            continue;
        }
        Text *suffix = splice(patch, (Range){mention->name.to, mention->end});
        tina_write_suffix(kind, weight, suffix);
        text_add(suffix, strchr(" \t\r\n", source->text.chars[mention->end]) ? "" : " ");
        restated = true;
    }
    if (!restated)
        insert_arc(patch, place, transition, kind, weight);
}

void patch_remove_arcs(Patch *patch, PlaceId place, TransitionId transition, ArcKind first,
                       ArcKind last)
{
    EACH (const Mention, mention, patch->source->mentions)
        if (mention->kind >= first && mention->kind <= last &&
            joins(patch, mention, place, transition))
            erase_mention(patch, mention);
}

static bool is_high(const Patch *patch, const Mention *mention)
{
    Range sign = holder(patch, mention)->arrow;
    return (mention->name.from < sign.from) == (patch->source->text.chars[sign.from] == '>');
}

typedef SPAN(Mention) MentionSpan;

/* The mentions of the declaration whose first mention is at this index. */
static MentionSpan mentions_from(const Source *source, size_t first)
{
    size_t end = first;
    while (end < source->mentions.count &&
           source->mentions.at[end].declaration == source->mentions.at[first].declaration)
        end++;
    return (MentionSpan){source->mentions.at + first, end - first};
}

static bool is_removed(const Patch *patch, Node node)
{
    return patch->removed[node.kind] && patch->removed[node.kind][node.id];
}

/* Takes a transition and all that are removed out of a priority, and the priority with it if a side
 * is left empty. */
static void leave_priority(Patch *patch, MentionSpan mentions, TransitionId transition)
{
    bool remains[2] = {false, false};
    EACH (const Mention, mention, mentions)
        remains[is_high(patch, mention)] |=
            mention->node.id != transition && !is_removed(patch, mention->node);
    bool stays = remains[false] && remains[true];
    if (!stays)
        erase_declaration(patch, holder(patch, mentions.at));
    EACH (const Mention, mention, mentions) {
        if (!stays)
            forget(patch, mention);
        else if (mention->node.id == transition || is_removed(patch, mention->node))
            erase_mention(patch, mention);
    }
}

void patch_remove_priority(Patch *patch, TransitionId high, TransitionId low)
{
    const Net *net = patch->source->net;
    for (size_t i = 0; i < patch->source->mentions.count;) {
        MentionSpan mentions = mentions_from(patch->source, i);
        i += mentions.count;
        if (is_arc(patch, mentions.at))
            continue;
        bool named[2] = {false, false};
        Text rest = {0};
        text_add(&rest, "pr ");
        name_write(&rest, net->transitions.at[high].is.name);
        text_add(&rest, " >");
        size_t bare = rest.length;
        EACH (const Mention, mention, mentions) {
            bool upper = is_high(patch, mention);
            named[upper] |= mention->node.id == (upper ? high : low);
            if (upper || mention->node.id == low)
                continue;
            text_add_char(&rest, ' ');
            name_write(&rest, net->transitions.at[mention->node.id].is.name);
        }
        if (named[false] && named[true]) {
            leave_priority(patch, mentions, high);
            if (rest.length > bare)
                add_line(patch, DECLARE_PRIORITY, rest.chars);
        }
        text_free(&rest);
    }
}

void patch_remove_nodes(Patch *patch, NodeSpan nodes)
{
    const Source *source = patch->source;
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
        patch->removed[kind] = NEW(bool, net_count(source->net, kind));
    EACH (const Node, node, nodes)
        patch->removed[node->kind][node->id] = true;
    EACH (const Declaration, declaration, source->declarations)
        if (declaration->kind <= DECLARE_LABEL && is_removed(patch, declaration->node))
            erase_declaration(patch, declaration);
    for (size_t i = 0; i < source->mentions.count;) {
        MentionSpan mentions = mentions_from(source, i);
        i += mentions.count;
        if (!is_arc(patch, mentions.at)) {
            leave_priority(patch, mentions, NO_ID);
            continue;
        }
        EACH (const Mention, mention, mentions) {
            if (is_removed(patch, holder(patch, mention)->node))
                forget(patch, mention);
            else if (is_removed(patch, mention->node))
                erase_mention(patch, mention);
        }
    }
}

static void respell(Patch *patch, Range range, const char *name)
{
    /* A name in braces needs no blank beside it, but a bare one does. */
    const char *text = patch->source->text.chars;
    Text *spelt = splice(patch, range);
    text_add(spelt, text[range.from] == '{' && !strchr(" \t\r\n", text[range.from - 1]) ? " " : "");
    name_write(spelt, name);
    text_add(spelt, text[range.from] == '{' && !strchr(" \t\r\n*?!", text[range.to]) ? " " : "");
}

void patch_rename(Patch *patch, Node node, const char *name)
{
    EACH (const Declaration, declaration, patch->source->declarations)
        if (declaration->kind <= DECLARE_LABEL && node_is(declaration->node, node))
            respell(patch, declaration->name, name);
    EACH (const Mention, mention, patch->source->mentions)
        if (node_is(mention->node, node))
            respell(patch, mention->name, name);
}

void patch_note(Patch *patch, const char *name, const char *text)
{
    const Source *source = patch->source;
    if (string_is(net_note(source->net, name), text))
        return;
    bool restated = !text;
    EACH (const Declaration, declaration, source->declarations) {
        if (declaration->kind != DECLARE_NOTE ||
            !string_is(source->net->notes.at[declaration->node.id].name, name))
            continue;
        if (restated)
            erase_declaration(patch, declaration);
        else
            name_write_braced(splice(patch, declaration->value), text);
        restated = true;
    }
    if (!restated)
        patch_restate_note(patch, &(Note){name, text, true});
}

void patch_restate_note(Patch *patch, const Note *note)
{
    Text line = {0};
    patch_note(patch, note->name, NULL);
    tina_write_note(note, &line);
    add_line(patch, DECLARE_NOTE, line.chars);
    text_free(&line);
}

static void replace_arcs(Patch *patch, Node node, const char *arcs)
{
    const Declaration *home = home_of(patch, node, PART_ARROW);
    EACH (const Mention, mention, patch->source->mentions) {
        if (!is_arc(patch, mention) || !touches(patch, mention, node))
            continue;
        if (holder(patch, mention) == home)
            forget(patch, mention);
        else
            erase_mention(patch, mention);
    }
    if (!home) {
        add_node_line(patch, node.kind, net_naming(patch->source->net, node)->name, arcs);
        return;
    }
    text_add(splice(patch, (Range){home->value.to, home->whole.to}), arcs);
}

static void restate(Patch *patch, Node node, const Source *declared)
{
    const Declaration *stated = declared->declarations.at;
    const Net *net = declared->net;
    Text words = {0};
    if (!range_is_empty(stated->label)) {
        text_add(&words, ": ");
        name_write(&words, net_naming(net, stated->node)->label);
        set_part(patch, node, PART_LABEL, words.chars);
    }
    if (!range_is_empty(stated->value) && node.kind == NODE_PLACE)
        patch_marking(patch, node.id, net->places.at[stated->node.id].initial);
    else if (!range_is_empty(stated->value))
        patch_interval(patch, node.id, net->transitions.at[stated->node.id].interval);
    if (!range_is_empty(stated->arrow)) {
        text_set(&words, "");
        tina_write_arcs(net, stated->node, name_write, &words);
        replace_arcs(patch, node, words.chars);
        patch->restated = net;
    }
    text_free(&words);
}

void patch_declare(Patch *patch, const Source *declared)
{
    const Declaration *stated = declared->declarations.at;
    Node node = stated->node;
    Text line = {0};
    if (stated->kind == DECLARE_PRIORITY) {
        text_add_bytes(&line, declared->text.chars + stated->whole.from,
                       stated->whole.to - stated->whole.from);
    } else if ((node.id = net_find(patch->source->net, node.kind,
                                   net_naming(declared->net, node)->name)) != NO_ID) {
        restate(patch, node, declared);
    } else {
        tina_write_node(declared->net, stated->node, name_write, &line);
        if (node.kind == NODE_PLACE && declared->net->arcs.count)
            tina_write_arcs(declared->net, stated->node, name_write, &line);
    }
    if (line.length)
        add_line(patch, stated->kind, line.chars);
    text_free(&line);
}

bool patch_scale(Patch *patch, Time factor)
{
    bool fits = true;
    EACH (const Declaration, declaration, patch->source->declarations) {
        if (declaration->kind != DECLARE_TRANSITION || range_is_empty(declaration->value))
            continue;
        Interval interval = patch->source->net->transitions.at[declaration->node.id].interval;
        interval.low = time_mul(interval.low, factor);
        interval.high = time_mul(interval.high, factor);
        fits &= time_fits(interval.low) && time_fits(interval.high);
        text_add(splice(patch, declaration->value), INTERVAL(interval));
    }
    return fits;
}

/* A node exists only while something mentions it. */
static void keep_orphans(Patch *patch)
{
    const Source *source = patch->source;
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++) {
        bool *settled = NEW(bool, net_count(source->net, kind));

        EACH (const Declaration, declaration, source->declarations)
            if (declaration->kind <= DECLARE_TRANSITION && declaration->node.kind == kind)
                settled[declaration->node.id] = true;
        for (size_t i = 0; i < source->mentions.count; i++)
            if (!patch->mention_gone[i] && source->mentions.at[i].node.kind == kind)
                settled[source->mentions.at[i].node.id] = true;
        for (Id id = 0; id < net_count(source->net, kind); id++) {
            const char *name = net_naming(source->net, (Node){kind, id})->name;
            bool restated = patch->restated && net_find(patch->restated, kind, name) != NO_ID;
            if (!settled[id] && !restated && !is_removed(patch, (Node){kind, id}))
                add_node_line(patch, kind, name, "");
        }
        free(settled);
    }
}

static int compare_splices(const void *left, const void *right)
{
    const struct Splice *a = left, *b = right;
    if (a->range.from != b->range.from)
        return ORDER(a->range.from, b->range.from);
    return a->range.to != b->range.to ? ORDER(a->range.to, b->range.to) : ORDER(a->order, b->order);
}

void patch_apply(Patch *patch, Text *out)
{
    const Text *old = &patch->source->text;
    if (patch->mention_gone)
        keep_orphans(patch);
    SORT(patch->splices, compare_splices);
    size_t copied = 0;
    text_set(out, "");
    EACH (struct Splice, change, patch->splices) {
        if (change->range.from > copied)
            text_add_bytes(out, old->chars + copied, change->range.from - copied);
        text_add(out, text_string(&change->text));
        copied = MAX(copied, change->range.to);
        text_free(&change->text);
    }
    text_add(out, old->chars + copied);
    free(patch->splices.at);
    free(patch->mention_gone);
    free(patch->next_declaration);
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++) {
        free(patch->removed[kind]);
        free(patch->first_declaration[kind]);
    }
    *patch = (Patch){.source = patch->source};
}
