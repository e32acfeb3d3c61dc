/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/pnml.h"

#include "base/limits.h"

#include <strings.h>

typedef struct {
    const Element *element;
    Node node;     /* NO_ID in a reference that has not been followed */
    size_t subnet; /* how many <net> elements enclose it */
} Identified;

typedef struct {
    Import *import;
    Store ids;
    VECTOR(Identified) identified;
    VECTOR(const Element *) arcs;
    VECTOR(Tokens) capacities; /* for each place; 0 for none */
    const Element *stochastic, *tool_time, *first_capacity;
    Text value;
} Reader;

static const char UNFOLD[] = "unfold the net into a place/transition net first";

static const char *trimmed(Reader *reader, const char *text)
{
    text_set(&reader->value, text + strspn(text, " \t\r\n"));
    while (reader->value.length && strchr(" \t\r\n", reader->value.chars[reader->value.length - 1]))
        text_cut(&reader->value, reader->value.length - 1);
    return reader->value.chars;
}

/* The text of a labelled child, in either spelling; NULL if it is absent or blank. Valid until the
 * next call. */
static const char *value_of(Reader *reader, const Element *element, const char *name)
{
    const Element *label = xml_child(element, name), *value = xml_child(label, "text");
    if (string_is(xml_attribute(value, "space"), "preserve"))
        return value->text;
    value = value ? value : xml_child(label, "value");
    value = value ? value : label;
    return value && *trimmed(reader, value->text) ? reader->value.chars : NULL;
}

/* PIPE writes a list of colours and counts, in which only Default is plain tokens. */
static bool read_amount(Reader *reader, const Element *element, const char *name, Tokens *amount)
{
    const char *text = value_of(reader, element, name);
    if (!text)
        return true;
    size_t at = xml_child(element, name)->at;
    char *list = memory_string(text), *rest = list;
    bool valid = true, listed = strchr(text, ',') && (*text < '0' || *text > '9');
    while (valid && rest) {
        const char *colour = listed ? strsep(&rest, ",") : "Default",
                   *count = strsep(&rest, listed ? "," : "");
        Tokens tokens = 0;
        valid = import_count(reader->import, count, "a whole number", at, &tokens);
        if (string_is(colour, "Default"))
            *amount = tokens;
        else if (valid && tokens)
            valid = import_refuse(reader->import, at, "coloured tokens", UNFOLD);
    }
    free(list);
    return valid;
}

static bool is_colourless(Reader *reader, const Element *element)
{
    EACH_CHILD (child, element)
        if (string_starts(child->name, "hl") || xml_is(child, "condition"))
            return import_refuse(reader->import, child->at,
                                 "the coloured tokens of a high-level net", UNFOLD);
    return true;
}

static bool read_place(Reader *reader, const Element *element, PlaceId id)
{
    Tokens capacity = 0, *initial = &reader->import->net->places.at[id].initial;
    if (!read_amount(reader, element, "initialMarking", initial) ||
        !read_amount(reader, element, "capacity", &capacity))
        return false;
    PUSH(reader->capacities, capacity);
    if (capacity && !reader->first_capacity)
        reader->first_capacity = element;
    return !capacity || *initial <= capacity ||
           SCAN_FAIL(&reader->import->in, element->at,
                     "this place starts with more tokens than its capacity; change one of them");
}

static bool read_delay(Reader *reader, const Element *delay, TransitionId id)
{
    Import *import = reader->import;
    const Element *bounds = xml_child(delay, "interval");
    const Element *low = bounds ? bounds->child : NULL, *high = low ? low->next : NULL;
    if (!high || high->next)
        return import_refuse(import, delay->at, "a delay that is not an <interval> with two bounds",
                             "write it as Tina does");
    const char *closure = xml_attribute(bounds, "closure");
    closure = closure ? closure : "closed";
    if (!string_is(closure, "closed") && !string_is(closure, "open") &&
        !string_is(closure, "closed-open") && !string_is(closure, "open-closed"))
        return SCAN_FAIL(&import->in, bounds->at,
                         "expected closure to be closed, open, closed-open or open-closed");
    Interval interval = {
        TIME_ZERO, TIME_ZERO, string_starts(closure, "open"), string_ends(closure, "open"),
        xml_is(high, "infinity") || string_is(trimmed(reader, high->text), "infty")};
    return import_time(import, low->text, "a lower bound (parameters are not supported)", low->at,
                       &interval.low) &&
           (interval.endless ||
            import_time(import, high->text,
                        "an upper bound or infty (parameters are not supported)", high->at,
                        &interval.high)) &&
           import_interval(import, id, interval, bounds->at);
}

static bool read_transition(Reader *reader, const Element *element, TransitionId id)
{
    if (!reader->stochastic && (xml_child(element, "rate") || xml_child(element, "timed") ||
                                xml_child(element, "priority")))
        reader->stochastic = element;
    const Element *tool_time = xml_child(xml_child(element, "toolspecific"), "time");
    if (!reader->tool_time && tool_time && strtod(tool_time->text, NULL) > 0)
        reader->tool_time = tool_time;
    const Element *delay = xml_child(element, "delay");
    return !delay || read_delay(reader, delay, id);
}

static bool read_node(Reader *reader, const Element *element, Node *node)
{
    Import *import = reader->import;
    const char *name = value_of(reader, element, "name");
    if (!is_colourless(reader, element) ||
        !import_node(import, node->kind, name ? name : xml_attribute(element, "id"), element->at,
                     &node->id))
        return false;
    const char *label = value_of(reader, element, "label");
    if (label)
        net_naming(import->net, *node)->label = net_string(import->net, label);
    const Element *position = xml_child(xml_child(element, "graphics"), "position");
    import_position(import, *node, xml_attribute(position, "x"), xml_attribute(position, "y"));
    return node->kind == NODE_PLACE ? read_place(reader, element, node->id)
                                    : read_transition(reader, element, node->id);
}

static bool identify(Reader *reader, const Element *element, NodeKind kind, size_t subnet)
{
    const char *name = xml_attribute(element, "id");
    if (!name)
        return SCAN_FAIL(&reader->import->in, element->at, "this <%s> has no id; give it one",
                         element->name);
    Id id = store_add(&reader->ids, name, strlen(name));
    if (id < reader->identified.count) {
        /* A WoPeD subprocess repeats the places on its border. */
        const Identified *first = &reader->identified.at[id];
        return (xml_is(element, "place") && xml_is(first->element, "place") &&
                subnet > first->subnet) ||
               SCAN_FAIL(&reader->import->in, element->at,
                         "the id `%.60s` is used twice; give each node its own", name);
    }
    PUSH(reader->identified, (Identified){element, {kind, NO_ID}, subnet});
    return string_starts(element->name, "reference") ||
           read_node(reader, element, &LAST(reader->identified).node);
}

static void read_notes(Reader *reader, const Element *tool)
{
    Net *net = reader->import->net;
    reader->import->foreign = false;
    EACH_CHILD (note, tool) {
        const char *name = xml_attribute(note, "name");
        if (name && strlen(name) <= LIMIT_NAME_BYTES)
            PUSH(net->notes, (Note){net_string(net, name), net_string(net, note->text),
                                    string_is(xml_attribute(note, "flag"), "1")});
    }
}

/* Nodes come before subpages, so that a border place is first met in the outer net. */
static bool read_page(Reader *reader, const Element *page, size_t subnet)
{
    EACH_CHILD (child, page) {
        bool place = xml_is(child, "place") || xml_is(child, "referencePlace");
        if (place || xml_is(child, "transition") || xml_is(child, "referenceTransition")) {
            if (!identify(reader, child, place ? NODE_PLACE : NODE_TRANSITION, subnet))
                return false;
        } else if (xml_is(child, "arc")) {
            PUSH(reader->arcs, child);
        } else if (xml_is(child, "toolspecific") &&
                   string_is(xml_attribute(child, "tool"), "firestep")) {
            read_notes(reader, child);
        }
    }
    EACH_CHILD (child, page)
        if ((xml_is(child, "page") || xml_is(child, "net")) &&
            !read_page(reader, child, subnet + xml_is(child, "net")))
            return false;
    return true;
}

static Identified *look_up(Reader *reader, const Element *element, const char *attribute)
{
    const char *name = xml_attribute(element, attribute);
    Id id = name ? store_find(&reader->ids, name, strlen(name)) : NO_ID;
    if (id != NO_ID)
        return &reader->identified.at[id];
    scan_complain(&reader->import->in, element->at,
                  "the %s `%.60s` of this <%s> is the id of no node; correct it", attribute,
                  name ? name : "", element->name);
    return NULL;
}

static bool follow_reference(Reader *reader, Identified *reference)
{
    Identified *target = reference;
    for (size_t hops = 0; target && target->node.id == NO_ID; hops++) {
        if (hops > reader->identified.count)
            return SCAN_FAIL(&reader->import->in, reference->element->at,
                             "this reference leads round in a circle; point it at a node");
        target = look_up(reader, target->element, "ref");
    }
    if (!target)
        return false;
    for (Identified *next = reference; next && next->node.id == NO_ID;
         next = look_up(reader, next->element, "ref")) {
        if (next->node.kind != target->node.kind)
            return SCAN_FAIL(&reader->import->in, next->element->at,
                             "this reference leads to a %s; point it at a %s",
                             node_kind_name(target->node.kind), node_kind_name(next->node.kind));
        next->node = target->node;
    }
    return true;
}

static bool read_arc_kind(Reader *reader, const Element *element, ArcKind *kind)
{
    const char *type = xml_attribute(xml_child(element, "type"), "value");
    type = type ? type : xml_attribute(element, "type");
    type = type ? type : value_of(reader, element, "type");
    type = type ? type : value_of(reader, element, "arctype");
    if (!type || string_is(type, "read")) {
        *kind = type ? ARC_READ : ARC_INPUT;
        return true;
    }
    for (*kind = ARC_INPUT; *kind < ARC_OUTPUT; ++*kind)
        if (strcasecmp(type, ARC_SPELLINGS[*kind].pnml) == 0)
            return true;
    return SCAN_FAIL(&reader->import->in, element->at,
                     "firestep cannot represent an arc of type `%.40s`; use normal, test, "
                     "inhibitor or reset arcs",
                     type);
}

static bool read_arc(Reader *reader, const Element *element)
{
    Import *import = reader->import;
    const Identified *source = look_up(reader, element, "source"),
                     *target = source ? look_up(reader, element, "target") : NULL;
    if (!target || !is_colourless(reader, element))
        return false;
    Node from = source->node, to = target->node;
    bool output = from.kind == NODE_TRANSITION;
    Arc arc = {output ? to.id : from.id, output ? from.id : to.id, ARC_INPUT, (uint32_t)element->at,
               1};
    if (from.kind == to.kind)
        return output ? import_priority(import, (Priority){from.id, to.id, arc.source})
                      : SCAN_FAIL(&import->in, element->at,
                                  "this arc joins two places; put a transition between them");
    if (!read_arc_kind(reader, element, &arc.kind) ||
        !read_amount(reader, element, "inscription", &arc.weight))
        return false;
    if (output && arc.kind != ARC_INPUT)
        return SCAN_FAIL(&import->in, element->at,
                         "%s arcs go from a place to a transition; turn this one round",
                         ARC_SPELLINGS[arc.kind].name);
    if (output)
        arc.kind = ARC_OUTPUT;
    return import_arc(import, arc);
}

/* A transition that adds to a limited place is inhibited while the place has no room. One that
 * could never fit its tokens is made to read more than the place can hold. */
static bool enforce_capacities(Reader *reader)
{
    Import *import = reader->import;
    Net *net = import->net;
    VECTOR(Arc) guards = {0};
    EACH (const Arc, arc, net->arcs) {
        Tokens capacity = reader->capacities.at[arc->place];
        if (arc->kind != ARC_OUTPUT || !capacity)
            continue;
        bool emptied = net_weight(net, arc->transition, ARC_RESET, arc->place) > 0;
        Tokens gain = emptied ? arc->weight : net_effect(net, arc->transition, arc->place);
        if (gain > capacity)
            PUSH(guards, (Arc){arc->place, arc->transition, ARC_READ, arc->source, capacity + 1});
        else if (gain > 0 && !emptied)
            PUSH(guards, (Arc){arc->place, arc->transition, ARC_INHIBITOR, arc->source,
                               capacity - gain + 1});
    }
    bool valid = true;
    EACH (const Arc, guard, guards)
        valid = valid && import_arc(import, *guard);
    free(guards.at);
    import_notice(import, reader->first_capacity->at,
                  "capacities keep their meaning as inhibitor arcs");
    return valid && import_seal(import);
}

static bool read_net(Reader *reader, const Element *root)
{
    Import *import = reader->import;
    const Element *net = xml_child(root, "net");
    if (!net)
        return SCAN_FAIL(&import->in, root->at, "this PNML file has no <net>; export it again");
    for (const Element *other = net->next; other; other = other->next)
        if (xml_is(other, "net"))
            return import_refuse(import, other->at, "several nets in one file",
                                 "give each a file of its own");
    const char *type = xml_attribute(net, "type");
    if (type &&
        (strstr(type, "symmetricnet") || strstr(type, "highlevelnet") || strstr(type, "hlpng")))
        return import_refuse(import, net->at, "a coloured (symmetric or high-level) net", UNFOLD);
    const char *name = value_of(reader, net, "name");
    if (name && strlen(name) <= LIMIT_NAME_BYTES)
        import->net->name = net_string(import->net, name);
    import->foreign = true;
    if (!read_page(reader, net, 0))
        return false;
    EACH (Identified, identified, reader->identified)
        if (!follow_reference(reader, identified))
            return false;
    for (size_t i = 0; i < reader->arcs.count; i++)
        if (!read_arc(reader, reader->arcs.at[i]))
            return false;
    if (reader->stochastic)
        import_notice(
            import, reader->stochastic->at,
            "stochastic rates, weights and priorities are ignored; they are not intervals");
    if (reader->tool_time)
        import_notice(import, reader->tool_time->at,
                      "the service times of WoPeD's simulator are ignored; they are not intervals");
    return import_seal(import) && (!reader->first_capacity || enforce_capacities(reader));
}

bool pnml_read(Import *import, const Element *root)
{
    Reader reader = {.import = import};
    bool valid = read_net(&reader, root);
    store_free(&reader.ids);
    free(reader.identified.at);
    free(reader.arcs.at);
    free(reader.capacities.at);
    text_free(&reader.value);
    return valid;
}
