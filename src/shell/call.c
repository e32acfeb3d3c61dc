/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/call.h"

#include "base/file.h"
#include "base/json.h"
#include "base/suggest.h"
#include "net/name.h"
#include "net/pattern.h"
#include "render/style.h"
#include "shell/command.h"
#include "shell/revise.h"
#include "shell/signals.h"

#include <inttypes.h>

bool call_ends(Call *call)
{
    if (!scan_peek(&call->in))
        return true;
    scan_expected(&call->in, "nothing more");
    return FAIL(call->error, "; write: %s%s%s", call->command->name,
                *call->command->usage ? " " : "", call->command->usage);
}

static void trim_end(Text *text)
{
    size_t length = 0;
    for (const char *c = text_string(text); *c;)
        if (!rune_is_blank(rune_next(&c)))
            length = (size_t)(c - text->chars);
    text_cut(text, length);
}

static void read_unquoted(Scanner *in, bool (*stop)(const char *path), Text *path)
{
    const char *c = in->text + in->at;
    for (; *c && !(*c == ' ' && stop && stop(text_string(path))); c++) {
        c += string_starts(c, "\\ ");
        text_add_char(path, *c);
    }
    in->at = (size_t)(c - in->text);
    trim_end(path);
}

static bool read_quoted(Scanner *in, Text *path)
{
    const char *open = in->text + in->at, *close = strchr(open + 1, *open);
    if (!close)
        return FAIL(in->error, "this %c is not closed; add another after the file's name", *open);
    text_add_bytes(path, open + 1, (size_t)(close - open - 1));
    in->at = (size_t)(close + 1 - in->text);
    return true;
}

bool call_path(Call *call, bool *force, bool (*stop)(const char *path), Text *path)
{
    static const char FORCE[] = " force";
    char first = scan_peek(&call->in);
    const char *home = getenv("HOME");
    text_set(path, "");
    if (home && string_starts(call->in.text + call->in.at, "~/")) {
        text_add(path, home);
        call->in.at++;
    }
    if (first == '"' || first == '\'') {
        if (!read_quoted(&call->in, path))
            return false;
        if (force)
            *force = scan_keyword(&call->in, FORCE + 1);
    } else {
        read_unquoted(&call->in, stop, path);
        if (force && (*force = string_ends(path->chars, FORCE)))
            text_cut(path, path->length - strlen(FORCE));
        trim_end(path);
    }
    return path->length || FAIL(call->error, "expected a file's name; write: %s %s",
                                call->command->name, call->command->usage);
}

static bool refuse_unknown_node(Call *call, const char *name)
{
    const Net *net = workbench_net(call->bench);
    Suggestion suggestion = {.typed = name};
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
        for (Id id = 0; id < net_count(net, kind); id++)
            suggestion_offer(&suggestion, net_naming(net, (Node){kind, id})->shown);
    text_add(call->error, "there is no place or transition ");
    name_show(call->error, name);
    suggestion_write(&suggestion, "`show` lists the net, and `pl` or `tr` adds a node",
                     call->error);
    return false;
}

bool call_node(Call *call, Node *node)
{
    const Net *net = workbench_net(call->bench);
    bool place_said = scan_keyword(&call->in, "pl");
    if (place_said || scan_keyword(&call->in, "tr")) {
        node->kind = place_said ? NODE_PLACE : NODE_TRANSITION;
        return scan_node(&call->in, net, node->kind, &node->id);
    }
    if (!scan_name(&call->in, "a place or a transition"))
        return false;
    const char *name = call->in.name.chars;
    Id place = net_find(net, NODE_PLACE, name), transition = net_find(net, NODE_TRANSITION, name);
    *node = place != NO_ID ? (Node){NODE_PLACE, place} : (Node){NODE_TRANSITION, transition};
    if (node->id == NO_ID)
        return refuse_unknown_node(call, name);
    return place == NO_ID || transition == NO_ID ||
           FAIL(call->error, "%s is both a place and a transition; put `pl` or `tr` before it",
                place_shown(net, place));
}

bool call_sees_pattern(Call *call)
{
    if (scan_peek(&call->in) == '{')
        return false;
    const char *word = call->in.text + call->in.at;
    return strcspn(word, "*?") < strcspn(word, " \t[](");
}

bool call_nodes(Call *call, NodeKind kind, Nodes *nodes)
{
    const Net *net = workbench_net(call->bench);
    Node node = {kind, 0};
    *nodes = (Nodes){0};
    if (!call_sees_pattern(call)) {
        if (kind == NODE_KINDS ? !call_node(call, &node)
                               : !scan_node(&call->in, net, kind, &node.id))
            return false;
        PUSH(*nodes, node);
        return true;
    }
    if (!scan_pattern(&call->in, "a pattern"))
        return false;
    for (node.kind = 0; node.kind < NODE_KINDS; node.kind++)
        for (node.id = 0;
             (kind == node.kind || kind == NODE_KINDS) && node.id < net_count(net, node.kind);
             node.id++)
            if (pattern_matches(call->in.name.chars, net_naming(net, node)->name))
                PUSH(*nodes, node);
    return nodes->count ||
           FAIL(call->error, "no %s matches %s; `places` and `transitions` list the names",
                kind == NODE_KINDS ? "node" : node_kind_name(kind), call->in.name.chars);
}

bool call_word(Call *call, const char *word)
{
    return net_find(workbench_net(call->bench), NODE_PLACE, word) == NO_ID &&
           scan_keyword(&call->in, word);
}

bool call_number(Call *call, const char *what, int64_t least, int64_t most, int64_t *number)
{
    return scan_count(&call->in, what, number) &&
           ((*number >= least && *number <= most) ||
            FAIL(call->error,
                 "%" PRId64 " is outside the limits: expected %s from %" PRId64 " to %" PRId64,
                 *number, what, least, most));
}

bool call_seconds(Call *call, Time *seconds)
{
    return scan_time(&call->in, "a number of seconds", seconds) &&
           (seconds->num > 0 ||
            FAIL(call->error, "a timeout of 0 leaves no time; give more seconds"));
}

bool call_choice(Call *call, const char *const *words, int *choice)
{
    size_t count = 0;
    for (; words[count]; count++)
        if (scan_keyword(&call->in, words[count])) {
            *choice = (int)count;
            return true;
        }
    Text expected = {0};
    for (size_t i = 0; i < count; i++) {
        text_separate(&expected, i, count, "or");
        text_add(&expected, words[i]);
    }
    scan_expected(&call->in, text_string(&expected));
    text_free(&expected);
    return false;
}

bool call_edit(Call *call, Patch *patch, const char *format, ...)
{
    Text text = {0}, description = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&description, format, arguments);
    va_end(arguments);
    patch_apply(patch, &text);
    bool done = workbench_edit(call->bench, text.chars, NULL, description.chars, call->reply);
    text_free(&text);
    text_free(&description);
    return done;
}

bool call_confirm(Call *call, const char *question, bool unattended, const char *refusal)
{
    Frontend *frontend = call->bench->frontend;
    return (frontend->ask ? frontend->ask(frontend, question) : unattended) ||
           FAIL(call->error, "%s", refusal);
}

bool call_read_text(Call *call, const char *path, Text *text)
{
    Text bytes = {0};
    Encoding encoding;
    bool read = file_read(path, &bytes, call->error) &&
                encoding_decode(path, &bytes, text, &encoding, call->error);
    call->reply->located = !read;
    text_free(&bytes);
    return read;
}

bool call_needs_net(Call *call)
{
    const Net *net = workbench_net(call->bench);
    return net->places.count || net->transitions.count ||
           FAIL(call->error, "the net is empty; `load` a file or one of the `examples`, or build "
                             "one with `tr` and `pl`");
}

void call_finish_watch(const Watch *watch)
{
    if (watch->stopped == STOP_INTERRUPT)
        signal_flags.interrupted = 0;
}

int call_width(const Call *call)
{
    return frontend_width(call->bench->frontend);
}

void call_say(Call *call, const char *format, ...)
{
    Text line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&line, format, arguments);
    va_end(arguments);
    frontend_say(call->bench->frontend, call->out, line.chars);
    text_free(&line);
}

void call_json_position(Call *call)
{
    const Sim *sim = call->bench->sim;
    json_time(call->json, "date", sim->now);
    json_number(call->json, "move", (int64_t)sim->cursor);
    json_number(call->json, "moves", (int64_t)sim->run.steps.count);
}

bool call_timeout(Call *call, Time *timeout, bool *untimed)
{
    *timeout = call->bench->timeout;
    for (;;) {
        if (untimed && scan_keyword(&call->in, "untimed"))
            *untimed = true;
        else if (!scan_keyword(&call->in, "timeout"))
            return call_ends(call) && call_needs_net(call);
        else if (!call_seconds(call, timeout))
            return false;
    }
}

bool call_transition(Call *call, TransitionId *transition)
{
    const Sim *sim = call->bench->sim;
    scan_peek(&call->in);
    size_t at = call->in.at;
    int64_t number = 0, count = 0;
    bool numbered = scan_sees_digit(&call->in) && scan_name(&call->in, "a transition") &&
                    net_find(sim->net, NODE_TRANSITION, call->in.name.chars) == NO_ID &&
                    strspn(call->in.name.chars, "0123456789") == call->in.name.length;
    call->in.at = at;
    if (!numbered)
        return scan_node(&call->in, sim->net, NODE_TRANSITION, transition);
    if (!scan_count(&call->in, "a number", &number))
        return false;
    for (*transition = sim_next_enabled(sim, 0); *transition != NO_ID;
         *transition = sim_next_enabled(sim, *transition + 1))
        if (++count == number)
            return true;
    return FAIL(call->error,
                "there is no enabled transition number %" PRId64 ", since %" PRId64
                " %s enabled; `enabled` lists them",
                number, count, count == 1 ? "is" : "are");
}
