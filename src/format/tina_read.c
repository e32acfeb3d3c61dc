/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/tina_read.h"

#include "base/limits.h"
#include "base/suggest.h"
#include "net/name.h"
#include "net/seal.h"

typedef enum {
    WARN_MARKING = 1,
    WARN_INTERVAL = 2,
    WARN_ARC = 4,
    WARN_CONTINUED = 8,
    WARN_VOID = 16
} Warning;

typedef struct {
    Scanner in;
    Source *source;
    Net *net;
    Declaration now;
    Text *warnings;
    unsigned warned;
} Reader;

/* Each kind of warning is given once. */
PRINTF(4, 5) static void warn(Reader *reader, Warning kind, size_t at, const char *format, ...)
{
    if (!reader->warnings || (reader->warned & kind))
        return;
    reader->warned |= kind;
    va_list arguments;
    va_start(arguments, format);
    scan_locate(&reader->in, at, reader->warnings);
    text_vprintf(reader->warnings, format, arguments);
    text_add_char(reader->warnings, '\n');
    va_end(arguments);
}

/* Marks the text from `from` to here as a part of the present declaration. */
static Range taken(Reader *reader, size_t from)
{
    reader->now.whole.to = (uint32_t)reader->in.at;
    return (Range){(uint32_t)from, (uint32_t)reader->in.at};
}

static Range absent(const Reader *reader)
{
    return (Range){reader->now.whole.to, reader->now.whole.to};
}

static bool starts_line(const Scanner *in, size_t at)
{
    return at == 0 || in->text[at - 1] == '\n' || in->text[at - 1] == '\r';
}

bool source_refuse_script(Scanner *in)
{
    static const char *const COMMANDS[] = {"new", "dup",   "load", "source",
                                           "ren", "merge", "sync", "chain"};
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++)
        if (!in->braced && string_is(in->name.chars, COMMANDS[i]))
            return SCAN_FAIL(in, in->start,
                             "`%s` is a command of Tina's .tpn scripts, which are not supported; "
                             "convert the script with `ndrio x.tpn x.net`",
                             COMMANDS[i]);
    return true;
}

static bool read_name(Reader *reader, const char *what, Range *range)
{
    Scanner *in = &reader->in;
    bool next_line = scan_line_ends(in);
    size_t end = in->at;
    if (!scan_name(in, what))
        return false;
    if (next_line && !in->braced && name_is_keyword(in->name.chars))
        return SCAN_FAIL(in, end, "expected %s, but the next declaration begins; complete this one",
                         what);
    *range = taken(reader, in->start);
    return true;
}

static bool add_node(Reader *reader, NodeKind kind, Node *node)
{
    *node = (Node){kind, net_mention(reader->net, kind, reader->in.name.chars)};
    return node->id != NO_ID ||
           SCAN_FAIL(&reader->in, reader->in.start,
                     "the net passes the limit of %d nodes here; split the model", LIMIT_NODES);
}

static bool has_room_for_arcs(Reader *reader, size_t more)
{
    return MAX(reader->net->arcs.count + reader->net->priorities.count + more,
               reader->source->mentions.count) <= LIMIT_ARCS ||
           SCAN_FAIL(&reader->in, reader->in.start,
                     "the net passes the limit of %d arcs here; split the model", LIMIT_ARCS);
}

static bool read_head(Reader *reader, NodeKind kind)
{
    Declaration *now = &reader->now;
    if (!read_name(reader, kind == NODE_PLACE ? "the place's name" : "the transition's name",
                   &now->name) ||
        !add_node(reader, kind, &now->node))
        return false;
    now->label = absent(reader);
    if (scan_symbol(&reader->in, ":")) {
        uint32_t colon = (uint32_t)reader->in.start;
        if (!read_name(reader, "a label", &now->label))
            return false;
        now->label.from = colon;
        net_naming(reader->net, now->node)->label = net_string(reader->net, reader->in.name.chars);
    }
    now->value = absent(reader);
    return true;
}

/* Sets `found` unless the list ends here. */
static bool read_listed_name(Reader *reader, NodeKind kind, Mention *mention, bool *found)
{
    Scanner *in = &reader->in;
    *found = false;
    if (!scan_sees_name(in))
        return true;
    if (!scan_name(in, "a name"))
        return false;
    if (!in->braced && name_is_keyword(in->name.chars)) {
        in->at = in->start;
        return true;
    }
    if (starts_line(in, in->start)) {
        if (net_find(reader->net, kind, in->name.chars) == NO_ID && !source_refuse_script(in))
            return false;
        warn(reader, WARN_CONTINUED, in->start,
             "this line has no keyword, so it continues the declaration above; indent it if that "
             "is meant");
    }
    *found = true;
    *mention = (Mention){.declaration = (Id)reader->source->declarations.count,
                         .name = taken(reader, in->start),
                         .end = (uint32_t)in->at};
    return add_node(reader, kind, &mention->node) && has_room_for_arcs(reader, 1);
}

static bool read_arc_list(Reader *reader, bool outputs)
{
    Node own = reader->now.node;
    for (;;) {
        Mention mention;
        bool found = false;
        Tokens weight = 0;
        if (!read_listed_name(reader, own.kind == NODE_PLACE ? NODE_TRANSITION : NODE_PLACE,
                              &mention, &found))
            return false;
        if (!found)
            return true;
        if (!scan_arc_suffix(&reader->in, &mention.kind, &weight))
            return false;
        mention.end = taken(reader, 0).to;
        if (outputs && mention.kind != ARC_INPUT)
            return SCAN_FAIL(
                &reader->in, mention.name.to,
                "%s arcs go from a place to a transition; move this one to the other side of ->",
                ARC_SPELLINGS[mention.kind].name);
        if (arc_is_void(mention.kind, weight))
            warn(reader, WARN_VOID, mention.name.from, "an arc of weight 0 has no effect");
        if (outputs)
            mention.kind = ARC_OUTPUT;
        bool by_place = own.kind == NODE_PLACE;
        PUSH(reader->net->arcs,
             (Arc){by_place ? own.id : mention.node.id, by_place ? mention.node.id : own.id,
                   mention.kind, mention.name.from, weight});
        PUSH(reader->source->mentions, mention);
    }
}

static bool refuse_keyword(Scanner *in)
{
    static const char *const KEYWORDS[] = {"tr", "pl", "pr", "nt", "net"};
    if (!scan_name(in, "a declaration: tr, pl, pr, nt or net") || !source_refuse_script(in))
        return false;
    Suggestion suggestion = {.typed = in->name.chars};
    Text message = {0};
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        suggestion_offer(&suggestion, KEYWORDS[i]);
    name_show(&message, in->name.chars);
    text_add(&message, " begins no declaration of a .net file");
    suggestion_write(&suggestion, "begin with tr, pl, pr, nt or net, or with # for a comment",
                     &message);
    scan_complain(in, in->start, "%s", message.chars);
    text_free(&message);
    return false;
}

/* A list that ran on into a later line most likely met a mistyped keyword there. */
static bool refuse_list(Reader *reader, size_t first_mention, size_t at, const char *complaint)
{
    for (size_t i = first_mention; i < reader->source->mentions.count; i++) {
        reader->in.at = reader->source->mentions.at[i].name.from;
        if (starts_line(&reader->in, reader->in.at))
            return refuse_keyword(&reader->in);
    }
    reader->in.at = at;
    return scan_expected(&reader->in, complaint);
}

static bool list_ends(Scanner *in)
{
    return scan_sees_name(in) || !scan_peek(in);
}

static bool read_arcs(Reader *reader)
{
    Scanner *in = &reader->in;
    bool of_place = reader->now.node.kind == NODE_PLACE;
    size_t first = reader->source->mentions.count;
    if (!read_arc_list(reader, of_place))
        return false;
    reader->now.arrow = absent(reader);
    if (scan_arrow(in)) {
        reader->now.arrow = taken(reader, in->start);
        if (!read_arc_list(reader, !of_place))
            return false;
        return list_ends(in) || refuse_list(reader, first, in->at,
                                            "a name or the next declaration (there is one -> in "
                                            "each, and a name with signs goes in braces)");
    }
    if (!list_ends(in))
        return refuse_list(
            reader, first, in->at,
            of_place
                ? "a marking such as (1), a transition or -> (a name with signs goes in braces)"
                : "a place or -> (the interval comes first, and a name with signs goes in braces)");
    if (reader->source->mentions.count == first)
        return true;
    const Mention *last = &LAST(reader->source->mentions);
    for (size_t i = first; i < reader->source->mentions.count; i++)
        if (starts_line(in, reader->source->mentions.at[i].name.from))
            return refuse_list(reader, first, 0, "");
    return SCAN_FAIL(in, last->end,
                     "this list of arcs has no ->; put it between the inputs and the outputs, and "
                     "a name with spaces in braces");
}

static bool read_transition(Reader *reader)
{
    Scanner *in = &reader->in;
    if (!read_head(reader, NODE_TRANSITION))
        return false;
    char next = scan_peek(in);
    if (next == '[' || next == ']' || next == '(') {
        Interval read, *kept = &reader->net->transitions.at[reader->now.node.id].interval;
        if (!scan_interval(in, &read))
            return false;
        reader->now.value = taken(reader, in->start);
        Interval both = interval_intersect(*kept, read);
        if (interval_is_empty(both))
            return SCAN_FAIL(in, in->start,
                             "this interval has nothing in common with %s, declared earlier for "
                             "the same transition; remove one",
                             INTERVAL(*kept));
        if (!interval_is_any(*kept) && !string_is(INTERVAL(*kept), INTERVAL(read)))
            warn(reader, WARN_INTERVAL, in->start,
                 "%s already has an interval; as in Tina, the two intersect to %s",
                 transition_shown(reader->net, reader->now.node.id), INTERVAL(both));
        *kept = both;
    }
    return read_arcs(reader);
}

static bool read_place(Reader *reader)
{
    Scanner *in = &reader->in;
    if (!read_head(reader, NODE_PLACE))
        return false;
    if (scan_symbol(in, "(")) {
        size_t opening = in->start;
        Tokens tokens = 0;
        Place *place = &reader->net->places.at[reader->now.node.id];
        if (!scan_count(in, "a whole number of tokens", &tokens))
            return false;
        if (!scan_symbol(in, ")"))
            return scan_expected(in, ") after the number of tokens");
        reader->now.value = taken(reader, opening);
        if (place->initial && tokens)
            warn(reader, WARN_MARKING, opening,
                 "%s is already marked; as in Tina, repeated markings add up", place->is.shown);
        place->initial += tokens;
        if (place->initial > LIMIT_TOKENS)
            return SCAN_FAIL(in, opening,
                             "this place's markings add up past the limit of 10^18; lower them");
    }
    return read_arcs(reader);
}

static bool read_priority_side(Reader *reader)
{
    size_t first = reader->source->mentions.count;
    for (bool found = true; found;) {
        Mention mention;
        if (!read_listed_name(reader, NODE_TRANSITION, &mention, &found))
            return false;
        if (found)
            PUSH(reader->source->mentions, mention);
    }
    return reader->source->mentions.count > first ||
           scan_expected(&reader->in, "a transition, as in pr a > b");
}

static bool read_priority(Reader *reader)
{
    const Source *source = reader->source;
    size_t first = source->mentions.count;
    if (!read_priority_side(reader))
        return false;
    size_t middle = source->mentions.count;
    bool left_wins = scan_symbol(&reader->in, ">");
    if (!left_wins && !scan_symbol(&reader->in, "<"))
        return scan_expected(&reader->in, "> or <");
    reader->now.arrow = taken(reader, reader->in.start);
    if (!read_priority_side(reader) ||
        !has_room_for_arcs(reader, (middle - first) * (source->mentions.count - middle)))
        return false;
    for (size_t i = first; i < middle; i++)
        for (size_t j = middle; j < source->mentions.count; j++) {
            TransitionId left = source->mentions.at[i].node.id,
                         right = source->mentions.at[j].node.id;
            PUSH(reader->net->priorities,
                 (Priority){left_wins ? left : right, left_wins ? right : left,
                            reader->now.whole.from});
        }
    return true;
}

static bool read_note(Reader *reader)
{
    Scanner *in = &reader->in;
    if (!read_name(reader, "the note's name", &reader->now.name))
        return false;
    Note note = {net_string(reader->net, in->name.chars), "", scan_keyword(in, "1")};
    if (!note.flag && !scan_keyword(in, "0"))
        return scan_expected(in, "0 or 1, as in nt goal 1 {done}");
    if (!scan_note_text(in))
        return false;
    reader->now.value = taken(reader, in->start);
    reader->now.node.id = (Id)reader->net->notes.count;
    note.text = net_string(reader->net, in->name.chars);
    PUSH(reader->net->notes, note);
    return true;
}

/* The end of a name that goes on without braces: at the end of the line, or before a keyword that
 * is no English word. */
static size_t end_of_loose_name(const Scanner *in)
{
    static const char *const KEYWORDS[] = {"tr", "pl", "pr", "nt", "lb"};
    size_t end = in->at;
    for (Scanner ahead = *in; !scan_line_ends(&ahead); end = ahead.at) {
        for (size_t i = 0; i < COUNT_OF(KEYWORDS) && strchr(" \t", ahead.text[end]); i++)
            if (scan_keyword(&ahead, KEYWORDS[i]))
                return end;
        scan_peek(&ahead);
        size_t length = strcspn(ahead.text + ahead.at, " \t\r\n#{}");
        ahead.at += length;
        if (!length)
            break;
    }
    return end;
}

static bool read_net_name(Reader *reader)
{
    Scanner *in = &reader->in;
    if (!read_name(reader, "the net's name", &reader->now.name))
        return false;
    Scanner ahead = *in;
    bool next_declares = (scan_keyword(&ahead, "net") || scan_keyword(&ahead, "an")) &&
                         memchr(ahead.text + ahead.at, '{', strcspn(ahead.text + ahead.at, "\r\n"));
    size_t start = reader->now.name.from,
           end = in->braced || next_declares ? in->at : end_of_loose_name(in);
    if (end > in->at && end - start <= LIMIT_NAME_BYTES) {
        in->at = end;
        reader->now.name = taken(reader, start);
        text_set(&in->name, "");
        text_add_bytes(&in->name, in->text + start, end - start);
        text_compose(&in->name);
    }
    reader->net->name = net_string(reader->net, in->name.chars);
    return true;
}

static bool read_label(Reader *reader)
{
    return read_name(reader, "a node's name", &reader->now.name) &&
           read_name(reader, "a label", &reader->now.label);
}

static bool read_declaration(Reader *reader)
{
    static const struct {
        const char *keyword;
        DeclarationKind kind;
        bool (*read)(Reader *reader);
    } FORMS[] = {
        {"tr", DECLARE_TRANSITION, read_transition},
        {"pl", DECLARE_PLACE, read_place},
        {"pr", DECLARE_PRIORITY, read_priority},
        {"nt", DECLARE_NOTE, read_note},
        {"an", DECLARE_NOTE, read_note},
        {"lb", DECLARE_LABEL, read_label},
        {"net", DECLARE_NET, read_net_name},
    };
    for (size_t i = 0; i < COUNT_OF(FORMS); i++) {
        if (!scan_keyword(&reader->in, FORMS[i].keyword))
            continue;
        reader->now = (Declaration){.kind = FORMS[i].kind,
                                    .node.id = NO_ID,
                                    .whole = {(uint32_t)reader->in.start, (uint32_t)reader->in.at}};
        if (reader->source->declarations.count >= LIMIT_ARCS)
            return SCAN_FAIL(&reader->in, reader->in.start,
                             "the file passes the limit of %d declarations here; split the model",
                             LIMIT_ARCS);
        if (!FORMS[i].read(reader))
            return false;
        PUSH(reader->source->declarations, reader->now);
        return true;
    }
    return refuse_keyword(&reader->in);
}

/* `lb` does not say which kind of node it means, so it waits until all are known. The last label
 * wins, whichever way it was given. */
static bool resolve_labels(Reader *reader)
{
    Scanner *in = &reader->in;
    bool relabelled = false;
    EACH (Declaration, declaration, reader->source->declarations) {
        if (declaration->kind == DECLARE_LABEL) {
            in->at = declaration->name.from;
            scan_name(in, "a name");
            Id place = net_find(reader->net, NODE_PLACE, in->name.chars),
               transition = net_find(reader->net, NODE_TRANSITION, in->name.chars);
            if ((place == NO_ID) == (transition == NO_ID))
                return SCAN_FAIL(in, in->start,
                                 "%s has this name; give the label in a `pl` or `tr` line",
                                 place == NO_ID ? "no node" : "more than one node");
            declaration->node =
                place == NO_ID ? (Node){NODE_TRANSITION, transition} : (Node){NODE_PLACE, place};
            relabelled = true;
        }
        if (!relabelled || range_is_empty(declaration->label))
            continue;
        in->at = declaration->label.from;
        scan_symbol(in, ":");
        scan_name(in, "a label");
        net_naming(reader->net, declaration->node)->label = net_string(reader->net, in->name.chars);
    }
    return true;
}

static bool seal(Reader *reader)
{
    SealReport report;
    Text why = {0};
    bool sealed = net_seal(reader->net, &report, &why);
    if (!sealed) {
        EACH (const Declaration, declaration, reader->source->declarations)
            if (declaration->kind == DECLARE_TRANSITION &&
                declaration->node.id == report.transition && !range_is_empty(declaration->value))
                report.source = declaration->value.from;
        scan_complain(&reader->in, report.source, "%s", why.chars);
    } else if (report.repeated.weight) {
        warn(reader, WARN_ARC, report.repeated.source,
             "the arc between %s and %s is repeated; as in Tina, the weights of repeated arcs add "
             "up",
             place_shown(reader->net, report.repeated.place),
             transition_shown(reader->net, report.repeated.transition));
    }
    text_free(&why);
    return sealed;
}

bool source_read(Source *source, const char *path, const char *text, Text *warnings, Text *error)
{
    *source = (Source){.net = net_new()};
    text_add(&source->text, text);
    Reader reader = {.in = {.path = path, .text = source->text.chars, .error = error},
                     .source = source,
                     .net = source->net,
                     .warnings = warnings};
    bool valid = true;
    while (valid && scan_peek(&reader.in))
        valid = read_declaration(&reader);
    valid = valid && resolve_labels(&reader) && seal(&reader);
    scanner_free(&reader.in);
    if (!valid)
        source_free(source);
    return valid;
}

void source_free(Source *source)
{
    text_free(&source->text);
    net_release(source->net);
    free(source->declarations.at);
    free(source->mentions.at);
    *source = (Source){0};
}
