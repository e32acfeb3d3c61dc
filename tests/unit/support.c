/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support.h"

#include "net/goal_read.h"
#include "render/style.h"

Net *net_from(const char *text)
{
    Source source;
    Text error = {0};
    if (!source_read(&source, "test.net", text, NULL, &error))
        fail_msg("%s", error.chars);
    Net *net = net_hold(source.net);
    source_free(&source);
    return net;
}

Sim *sim_from_generated(const RefNet *generated, long times, long per)
{
    Text text = {0};
    generated_text(generated, times, per, &text);
    Net *net = net_from(text.chars);
    Sim *sim = sim_new(net, (Rules){generated->strong, generated->safe, false});
    net_release(net);
    text_free(&text);
    return sim;
}

Goal goal_from_generated(const RefNet *net, const Net *in)
{
    Text text = {0};
    Goal goal;
    generated_goal(net, &text);
    assert_true(goal_parse(&goal, text.chars, in, &text));
    text_free(&text);
    return goal;
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(((const Text *)a)->chars, ((const Text *)b)->chars);
}

char *net_fingerprint(const Net *net)
{
    VECTOR(Text) facts = {0};
#define FACT(...) (PUSH(facts, (Text){0}), text_printf(&LAST(facts), __VA_ARGS__))
    FACT("net <%s>", net->name);
    EACH (const Place, it, net->places)
        FACT("place <%s> <%s> %lld", it->is.name, it->is.label, (long long)it->initial);
    EACH (const Transition, it, net->transitions)
        FACT("transition <%s> <%s> %s", it->is.name, it->is.label, INTERVAL(it->interval));
    EACH (const Arc, it, net->arcs)
        FACT("%s <%s> <%s> %lld", ARC_SPELLINGS[it->kind].name, net->places.at[it->place].is.name,
             net->transitions.at[it->transition].is.name, (long long)it->weight);
    EACH (const Priority, it, net->priorities)
        FACT("priority <%s> <%s>", net->transitions.at[it->high].is.name,
             net->transitions.at[it->low].is.name);
    EACH (const Note, it, net->notes)
        FACT("note <%s> %d <%s>", it->name, it->flag, it->text);
    SORT(facts, compare_texts);
    Text all = {0};
    EACH (Text, fact, facts) {
        text_printf(&all, "%s\n", fact->chars);
        text_free(fact);
    }
    free(facts.at);
    return all.chars;
}

static void keep(Frontend *frontend, const Reply *reply)
{
    Session *session = (Session *)frontend;
    text_set(&session->text, "");
    text_set(&session->json, "");
    styled_export(&session->text, text_string(&reply->text), PALETTE_NONE, false);
    reply_write_json(reply, &session->json);
    text_set(&session->warnings, text_string(&reply->warnings));
    text_set(&session->error, text_string(&reply->error));
}

static int width(const Frontend *frontend)
{
    (void)frontend;
    return 80;
}

Session *session_new(const char *net_text)
{
    Session *session = NEW(Session, 1);
    Document document = {0};
    Reply reply = reply_new("load");
    session->frontend = (Frontend){.emit = keep, .width = width};
    session->bench = workbench_new(&session->frontend);
    if (!source_read(&document.source, "test.net", net_text, NULL, &reply.error))
        fail_msg("%s", reply.error.chars);
    text_add(&document.saved_text, net_text);
    workbench_open(&session->bench, document, &reply);
    reply_free(&reply);
    return session;
}

bool session_try(Session *session, const char *format, ...)
{
    Text line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&line, format, arguments);
    va_end(arguments);
    bool ok = command_run_line(&session->bench, line.chars, (LineOrigin){0});
    text_free(&line);
    return ok;
}

const char *session_run(Session *session, const char *line)
{
    if (!session_try(session, "%s", line))
        fail_msg("%s: %s", line, session->error.chars);
    return session->text.chars;
}

const char *session_refusal(Session *session, const char *line)
{
    if (session_try(session, "%s", line))
        fail_msg("%s was not refused", line);
    return session->error.chars;
}

void session_free(Session *session)
{
    workbench_free(&session->bench);
    text_free(&session->text);
    text_free(&session->json);
    text_free(&session->warnings);
    text_free(&session->error);
    free(session);
}
