/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/pnml_reader.h"

#include "net/goal.h"

/* A marking with no token is how these tools say that they know of none. */
static void write_marking(const Net *net, const Tokens *marking, Text *text)
{
    Goal goal = {.exactly = true};
    for (PlaceId p = 0; p < net->places.count; p++)
        if (marking[p])
            PUSH(goal.conditions, (Condition){p, marking[p], marking[p]});
    if (goal.conditions.count) {
        text_add(text, text->length ? " | " : "");
        goal_write(&goal, net, text);
    }
    goal_free(&goal);
}

static bool read_marking(PnmlReader *reader, const Element *marking, Text *text)
{
    const Net *net = reader->import->net;
    Tokens *tokens = NEW(Tokens, net->places.count);
    bool valid = true;
    xml_take(marking, TAKEN_SHELL);
    EACH_CHILD (place, marking) {
        Identified *found = valid && xml_is(place, "place")
                                ? pnml_find(reader, xml_attribute(place, "idref"))
                                : NULL;
        if (!found || found->node.kind != NODE_PLACE)
            continue;
        xml_take(place, TAKEN_SHELL);
        tokens[found->node.id] = 1;
        valid = pnml_amount(reader, place, "text", &tokens[found->node.id]);
    }
    write_marking(net, tokens, text);
    free(tokens);
    return valid;
}

bool pnml_read_goal(PnmlReader *reader, const Element *net)
{
    Net *read = reader->import->net;
    const Element *markings = xml_child(net, "finalmarkings");
    Text text = {0};
    bool valid = true;
    EACH_CHILD (marking, markings)
        valid = valid && (!xml_is(marking, "marking") || read_marking(reader, marking, &text));
    if (!text.length)
        write_marking(read, reader->finals.at, &text);
    if (valid && text.length && !net_note(read, GOAL_NOTE))
        PUSH(read->notes, (Note){GOAL_NOTE, net_string(read, text.chars), true});
    text_free(&text);
    return valid;
}
