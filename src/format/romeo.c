/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/romeo.h"

#include "format/audit.h"

typedef struct {
    Import *import;
    Store ids[NODE_KINDS]; /* numbered as the net's nodes are */
} Reader;

static const char REMOVE[] = "remove it in Roméo, or model it with places and arcs";

bool romeo_recognise(const char *text)
{
    return !strstr(text, "<pnml") && (strstr(text, "<TPN") || strstr(text, "<romeo"));
}

static bool starts_reference(const char *c)
{
    size_t length = strspn(c + 1, "#0123456789abcdefghijklmnopqrstuvwxyzABCDEF");
    return length > 0 && c[length + 1] == ';';
}

static const char *copy_tag(const char *c, Text *out)
{
    char quote = '\0';
    text_add_char(out, *c++);
    for (; *c && (quote || *c != '>'); c++) {
        if (*c == quote)
            quote = '\0';
        else if (!quote && (*c == '"' || *c == '\''))
            quote = *c;
        if (quote && *c == '<')
            text_add(out, "&lt;");
        else if (quote && *c == '&' && !starts_reference(c))
            text_add(out, "&amp;");
        else
            text_add_char(out, *c);
    }
    return c;
}

void romeo_repair(const char *text, Text *out)
{
    for (const char *c = text; *c;) {
        const char *closing = string_starts(c, "<![CDATA[") ? "]]>"
                              : string_starts(c, "<!--")    ? "-->"
                                                            : NULL;
        if (closing) {
            const char *end = strstr(c, closing);
            size_t length = end ? (size_t)(end - c) : strlen(c);
            text_add_bytes(out, c, length);
            c += length;
        } else if (*c == '<') {
            c = copy_tag(c, out);
        } else {
            text_add_char(out, *c++);
        }
    }
    char *first = strstr(out->chars, "<romeo"), *net = first ? strstr(first, "<TPN") : NULL;
    if (!net || strstr(net, "</romeo"))
        return;
    for (char *c = first; c < net; c++)
        if (*c != '\n' && *c != '\r')
            *c = ' ';
}

static bool is_number(const char *text, double wanted)
{
    char *end = NULL;
    return string_is_blank(text) || (strtod(text, &end) == wanted && string_is_blank(end));
}

static bool is_infinite(const char *text)
{
    return string_is_blank(text) || string_starts(text, "inf");
}

static bool read_node(Reader *reader, const Element *element, NodeKind kind, Id *id)
{
    Import *import = reader->import;
    const char *number = xml_attribute(element, "id"), *name = xml_attribute(element, "identifier"),
               *label = xml_attribute(element, "label");
    if (!number ||
        store_add(&reader->ids[kind], number, strlen(number)) < net_count(import->net, kind))
        return SCAN_FAIL(&import->in, element->at, "this %s has no id of its own; give it one",
                         element->name);
    Text fallback = {0};
    text_printf(&fallback, "%c%s", *element->name, number);
    name = !string_is_blank(name) ? name : !string_is_blank(label) ? label : fallback.chars;
    bool valid = import_node(import, kind, name, element->at, id);
    if (valid && !string_is_blank(label) && !string_is(label, name))
        net_naming(import->net, (Node){kind, *id})->label = net_string(import->net, label);
    text_free(&fallback);
    const Element *position = xml_child(xml_child(element, "graphics"), "position");
    if (valid)
        import_position(import, (Node){kind, *id}, xml_attribute(position, "x"),
                        xml_attribute(position, "y"));
    return valid;
}

static bool read_place(Reader *reader, const Element *element)
{
    Import *import = reader->import;
    const Element *scheduling = xml_child(element, "scheduling");
    const char *marking = xml_attribute(element, "initialMarking");
    PlaceId id = 0;
    if (!is_number(xml_attribute(scheduling, "gamma"), 0))
        return import_refuse(import, scheduling->at,
                             "Roméo's schedulers (this place is on a processor)",
                             "model preemption with stopwatch arcs");
    if (!is_number(xml_attribute(element, "eft"), 0) || !is_infinite(xml_attribute(element, "lft")))
        return import_refuse(import, element->at, "an interval on a place", REMOVE);
    return read_node(reader, element, NODE_PLACE, &id) &&
           (string_is_blank(marking) ||
            import_count(import, marking, "a whole number of tokens", element->at,
                         &import->net->places.at[id].initial));
}

static bool is_parameter(const char *text)
{
    return !is_infinite(text) && text[strspn(text, " 0123456789.")];
}

static const char *unsupported_part(const Element *transition)
{
    const Element *update = xml_child(transition, "update");
    if (!string_is_blank(xml_attribute(transition, "guard")))
        return "this transition's Roméo guard";
    if (!string_is_blank(xml_text(update)))
        return "this transition's Roméo update of variables";
    if (is_parameter(xml_attribute(transition, "eft_param")) ||
        is_parameter(xml_attribute(transition, "lft_param")))
        return "the Roméo parameter in this transition's bounds";
    if (!is_number(xml_attribute(transition, "speed"), 1))
        return "a clock speed other than 1";
    return is_number(xml_attribute(transition, "priority"), 0) ? NULL : "a Roméo priority level";
}

static bool read_transition(Reader *reader, const Element *element)
{
    Import *import = reader->import;
    const char *unsupported = unsupported_part(element), *low = xml_attribute(element, "eft"),
               *high = xml_attribute(element, "lft");
    if (unsupported)
        return import_refuse(import, element->at, unsupported, REMOVE);
    Interval interval = {TIME_ZERO, TIME_ZERO, string_is(xml_attribute(element, "eftIncl"), "0"),
                         string_is(xml_attribute(element, "lftIncl"), "0"), is_infinite(high)};
    TransitionId id = 0;
    return read_node(reader, element, NODE_TRANSITION, &id) &&
           (string_is_blank(low) ||
            import_time(import, low, "a number in eft", element->at, &interval.low)) &&
           (interval.endless ||
            import_time(import, high, "a number or inf in lft", element->at, &interval.high)) &&
           import_interval(import, id, interval, element->at);
}

static bool find_end(Reader *reader, const Element *arc, NodeKind kind, Id *id)
{
    const char *number = xml_attribute(arc, node_kind_name(kind));
    *id = number ? store_find(&reader->ids[kind], number, strlen(number)) : NO_ID;
    return *id != NO_ID ||
           SCAN_FAIL(&reader->import->in, arc->at,
                     "no %s has the id that this arc names; correct it", node_kind_name(kind));
}

static bool read_arc(Reader *reader, const Element *element)
{
    static const char *const TYPES[ARC_KINDS] = {
        [ARC_INPUT] = "PlaceTransition",
        [ARC_OUTPUT] = "TransitionPlace",
        [ARC_READ] = "read",
        [ARC_INHIBITOR] = "logicalInhibitor",
        [ARC_RESET] = "flush",
        [ARC_STOPWATCH_INHIBITOR] = "timedInhibitor",
    };
    Import *import = reader->import;
    const char *weight = xml_attribute(element, "weight");
    Arc arc = {.source = (uint32_t)element->at, .weight = 1};
    while (arc.kind < ARC_KINDS && !string_is(xml_attribute(element, "type"), TYPES[arc.kind]))
        arc.kind++;
    if (arc.kind == ARC_KINDS)
        return import_refuse(import, element->at, "an arc of this type", REMOVE);
    if (!string_is_blank(xml_attribute(element, "inhibitingCondition")))
        return import_refuse(import, element->at, "this arc's inhibiting condition", REMOVE);
    return find_end(reader, element, NODE_PLACE, &arc.place) &&
           find_end(reader, element, NODE_TRANSITION, &arc.transition) &&
           (string_is_blank(weight) ||
            import_count(import, weight, "a whole weight", element->at, &arc.weight)) &&
           import_arc(import, arc);
}

static bool read_part(Reader *reader, const Element *element)
{
    Import *import = reader->import;
    xml_take(element,
             xml_is_among(element->name, "place transition arc") ? TAKEN_SHELL : TAKEN_NOT);
    if (xml_is(element, "place"))
        return read_place(reader, element);
    if (xml_is(element, "transition"))
        return read_transition(reader, element);
    if (xml_is(element, "nbTokenColor") && strtod(xml_text(element), NULL) > 1)
        return import_refuse(import, element->at, "coloured tokens", "unfold the net first");
    if (xml_is(element, "project") && xml_child(element, "input"))
        return import_refuse(import, element->at, "a Roméo project made of several files",
                             "merge them into one net");
    return true;
}

static bool read_net(Reader *reader, const Element *net)
{
    const Element *priced = NULL;
    EACH_CHILD (child, net) {
        if (!read_part(reader, child))
            return false;
        bool costs = !is_number(xml_attribute(child, "cost"), 0),
             uncontrolled = !is_number(xml_attribute(child, "unctrl"), 0);
        if (!priced && (costs || uncontrolled))
            priced = child;
    }
    EACH_CHILD (child, net)
        if (xml_is(child, "arc") && !read_arc(reader, child))
            return false;
    if (priced)
        import_notice(reader->import, priced->at,
                      "Roméo's costs and marks of controllability are ignored");
    /* Declarations matter only to guards and updates, which are refused. */
    audit_xml(reader->import, net,
              (Decoration){"graphics nail deltaLabel deltaGuard deltaUpdate deltaSpeed deltaCost "
                           "deltaPriority preferences timedCost declaration initialization project "
                           "colorPlace colorTransition colorArc note",
                           "name color obs public omega"});
    return import_seal(reader->import);
}

bool romeo_read(Import *import, const Element *root)
{
    const Element *net = string_is(root->name, "TPN") ? root : xml_child(root, "TPN");
    if (!net)
        return SCAN_FAIL(&import->in, root->at, "this Roméo file has no <TPN>; save it again");
    Reader reader = {.import = import};
    import->foreign = true;
    bool valid = read_net(&reader, net);
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
        store_free(&reader.ids[kind]);
    return valid;
}
