/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/pnml_reader.h"

#include "base/limits.h"

#include <stdio.h>

static const char UNFOLD[] = "unfold the net into a place/transition net first";

static const char *trimmed(PnmlReader *reader, const char *text)
{
    text_set(&reader->value, text + strspn(text, " \t\r\n"));
    while (reader->value.length && strchr(" \t\r\n", reader->value.chars[reader->value.length - 1]))
        text_cut(&reader->value, reader->value.length - 1);
    return reader->value.length ? reader->value.chars : NULL;
}

/* The earlier of the names wins. */
static const Element *label_of(const Element *element, const char *names)
{
    const Element *label = NULL;
    for (size_t length = 0; *names && !label; names += length + (names[length] == ' ')) {
        char name[32];
        length = strcspn(names, " ");
        snprintf(name, sizeof name, "%.*s", (int)length, names);
        label = xml_child(element, name);
    }
    pnml_take_tool_data(label);
    return label;
}

static const char *label_text(PnmlReader *reader, const Element *label)
{
    const Element *text = xml_child(label, "text"), *tool = NULL;
    EACH_CHILD (child, label)
        tool = xml_is(child, "toolspecific") && xml_child(child, "verbatim") ? child : tool;
    if (text && (tool || string_is(xml_attribute(text, "space"), "preserve")))
        return xml_text(text);
    text = text ? text : xml_child(label, "value");
    const char *found = text ? xml_text(text) : xml_attribute(label, "value");
    found = found || text ? found : xml_attribute(label, "text");
    return label ? trimmed(reader, found ? found : xml_text(label)) : NULL;
}

const char *pnml_value(PnmlReader *reader, const Element *element, const char *names)
{
    const char *text = label_text(reader, label_of(element, names));
    for (const char **pair = element->attributes; !text && *pair; pair += 2)
        if (xml_is_among(*pair, names))
            text = trimmed(reader, xml_attribute(element, *pair));
    return text;
}

static bool take_count(PnmlReader *reader, const char *colour, const char *count, size_t at,
                       Tokens *amount)
{
    Tokens tokens = 0;
    if (!import_count(reader->import, tapaal_constant(reader, count), "a whole number", at,
                      &tokens))
        return false;
    if (colour && !xml_is_among(colour, "Default black dot"))
        return !tokens || import_refuse(reader->import, at, "coloured tokens", UNFOLD);
    *amount = MIN(*amount + tokens, LIMIT_TOKENS);
    return true;
}

/* PIPE writes a list of colours and counts, in which only Default is plain tokens. */
static bool read_list(PnmlReader *reader, const char *text, size_t at, Tokens *amount)
{
    char *list = memory_string(text), *rest = list;
    bool valid = true, listed = strchr(text, ',') && (*text < '0' || *text > '9');
    *amount = 0;
    while (valid && rest) {
        const char *colour = listed ? strsep(&rest, ",") : NULL;
        valid = take_count(reader, colour, strsep(&rest, listed ? "," : ""), at, amount);
    }
    free(list);
    return valid;
}

static bool read_token_elements(PnmlReader *reader, const Element *label, Tokens *amount)
{
    Tokens total = 0;
    EACH_CHILD (token, label) {
        const char *count = xml_is(token, "token") ? label_text(reader, token) : NULL;
        if (!count)
            continue;
        xml_take(token, TAKEN_SHELL);
        const Element *colour = xml_child(token, "id");
        if (!take_count(reader, colour ? xml_text(colour) : NULL, count, token->at, &total))
            return false;
        *amount = total;
    }
    return true;
}

bool pnml_amount(PnmlReader *reader, const Element *element, const char *names, Tokens *amount)
{
    const Element *label = label_of(element, names);
    const char *text = pnml_value(reader, element, names);
    return text ? read_list(reader, text, (label ? label : element)->at, amount)
                : read_token_elements(reader, label, amount);
}

/* TAPAAL writes the labels of a coloured net even where it has one colour. */
bool pnml_is_colourless(PnmlReader *reader, const Element *element)
{
    EACH_CHILD (child, element) {
        bool coloured = string_starts(child->name, "hl") || xml_is(child, "condition");
        if (reader->colourless && (coloured || (xml_is(child, "type") && xml_is(element, "place"))))
            xml_take(child, TAKEN_WHOLE);
        else if (coloured)
            return import_refuse(reader->import, child->at,
                                 reader->tapaal ? "the coloured tokens of this TAPAAL net"
                                                : "the coloured tokens of a high-level net",
                                 UNFOLD);
    }
    return true;
}

void pnml_take_tool_data(const Element *element)
{
    EACH_CHILD (child, element) {
        if (!xml_is(child, "toolspecific"))
            continue;
        const char *tool = xml_attribute(child, "tool");
        size_t attributes = (tool != NULL) + (xml_attribute(child, "version") != NULL);
        bool empty =
            !child->child && string_is_blank(child->text) && !child->attributes[2 * attributes];
        if (empty || (tool && xml_is_among(tool, "firestep nupn WoPeD ProM Tina")))
            xml_take(child, TAKEN_WHOLE);
    }
}
