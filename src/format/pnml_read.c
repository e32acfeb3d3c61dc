/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/pnml.h"

#include "base/limits.h"
#include "format/audit.h"
#include "format/pnml_reader.h"

#include <strings.h>

typedef enum { PART_NONE, PART_PLACE, PART_TRANSITION, PART_ARC, PART_PAGE } Part;

static const Decoration DECORATION = {
    "graphics arcpath orientation tagged labels note annotation position dimension name "
    "description documentation comment color colour "
    "stateGroup definition layout style",
    "id x y positionX positionY nameOffsetX nameOffsetY markingOffsetX markingOffsetY displayName "
    "angle color colour width height "
    "schemaLocation noNamespaceSchemaLocation version lang name label uuid invisible "
    "infiniteServer",
};

/* ePNK writes every part as an <object>, with its class for a type. */
static const char *class_of(const Element *element)
{
    const char *type = xml_is(element, "object") ? xml_attribute(element, "type") : NULL,
               *colon = type ? strrchr(type, ':') : NULL;
    return colon ? colon + 1 : type ? type : element->name;
}

static Part part_of(const Element *element)
{
    static const char *const NAMES[] = {
        [PART_PLACE] = "place referencePlace RefPlace",
        [PART_TRANSITION] = "transition referenceTransition RefTransition",
        [PART_ARC] = "arc inputArc outputArc inhibitorArc readArc testArc resetArc transportArc",
        [PART_PAGE] = "page net",
    };
    Part part = PART_PAGE;
    while (part && !xml_is_among(class_of(element), NAMES[part]))
        part--;
    return part;
}

static bool read_place(PnmlReader *reader, const Element *element, PlaceId id)
{
    Tokens capacity = 0, final = 0, *initial = &reader->import->net->places.at[id].initial;
    if (!pnml_amount(reader, element, "initialMarking initial_marking marking tokens token",
                     initial) ||
        !pnml_amount(reader, element, "finalMarking", &final) ||
        (reader->tapaal && !tapaal_is_untimed(reader, element)) ||
        !pnml_amount(reader, element, "capacity", &capacity))
        return false;
    PUSH(reader->capacities, capacity);
    PUSH(reader->finals, final);
    if (capacity && !reader->first_capacity)
        reader->first_capacity = element;
    return !capacity || *initial <= capacity ||
           SCAN_FAIL(&reader->import->in, element->at,
                     "this place starts with more tokens than its capacity; change one of them");
}

static bool read_delay(PnmlReader *reader, const Element *delay, TransitionId id)
{
    Import *import = reader->import;
    const Element *bounds = xml_child(delay, "interval");
    const Element *low = bounds ? bounds->child : NULL, *high = low ? low->next : NULL;
    if (!high || high->next)
        return import_refuse(import, delay->at, "a delay that is not an <interval> with two bounds",
                             "write it as Tina does");
    const char *closure = xml_attribute(bounds, "closure");
    closure = closure ? closure : "closed";
    xml_take(low, TAKEN_WHOLE);
    xml_take(high, TAKEN_WHOLE);
    if (!string_is(closure, "closed") && !string_is(closure, "open") &&
        !string_is(closure, "closed-open") && !string_is(closure, "open-closed"))
        return SCAN_FAIL(&import->in, bounds->at,
                         "expected closure to be closed, open, closed-open or open-closed");
    Interval interval = {
        TIME_ZERO, TIME_ZERO, string_starts(closure, "open"), string_ends(closure, "open"),
        xml_is(high, "infinity") ||
            strstr(high->text, "infty") == high->text + strspn(high->text, " \t\r\n")};
    return import_time(import, low->text, "a lower bound (parameters are not supported)", low->at,
                       &interval.low) &&
           (interval.endless ||
            import_time(import, high->text,
                        "an upper bound or infty (parameters are not supported)", high->at,
                        &interval.high)) &&
           import_interval(import, id, interval, bounds->at);
}

static bool read_transition(PnmlReader *reader, const Element *element, TransitionId id)
{
    EACH_CHILD (child, element)
        if (xml_is_among(child->name, "rate timed priority infiniteServer")) {
            xml_take(child, TAKEN_WHOLE);
            reader->stochastic = reader->stochastic ? reader->stochastic : element;
        }
    if (reader->tapaal)
        tapaal_take_defaults(element);
    const Element *tool_time = NULL;
    EACH_CHILD (child, element)
        if (xml_is(child, "toolspecific") && xml_child(child, "time"))
            tool_time = xml_child(child, "time");
    if (!reader->tool_time && tool_time && strtod(tool_time->text, NULL) > 0)
        reader->tool_time = tool_time;
    const Element *delay = xml_child(element, "delay");
    return !delay || read_delay(reader, delay, id);
}

static void read_position(Import *import, const Element *element, Node node)
{
    const Element *position = NULL;
    EACH_CHILD (child, element) {
        position = position                    ? position
                   : xml_is(child, "graphics") ? xml_child(child, "position")
                   : xml_is(child, "position") ? child
                                               : NULL;
        if (xml_is(child, "graphics"))
            xml_take(child, TAKEN_WHOLE);
    }
    const char *x = xml_attribute(position ? position : element, "x"),
               *y = xml_attribute(position ? position : element, "y");
    import_position(import, node, x ? x : xml_attribute(element, "positionX"),
                    y ? y : xml_attribute(element, "positionY"));
}

/* A name that is only an attribute becomes the label, since scripts know such a node by its id. */
static bool read_node(PnmlReader *reader, const Element *element, Node *node)
{
    Import *import = reader->import;
    const char *name = xml_child(element, "name") ? pnml_value(reader, element, "name") : NULL;
    if (!pnml_is_colourless(reader, element) ||
        !import_node(import, node->kind, name ? name : xml_attribute(element, "id"), element->at,
                     &node->id))
        return false;
    Naming *naming = net_naming(import->net, *node);
    const char *label = pnml_value(reader, element, "label"),
               *other_name = name ? NULL : xml_attribute(element, "name");
    if (label || (other_name && !string_is(other_name, naming->name)))
        naming->label = net_string(import->net, label ? label : other_name);
    read_position(import, element, *node);
    return node->kind == NODE_PLACE ? read_place(reader, element, node->id)
                                    : read_transition(reader, element, node->id);
}

/* Valid until the next value is read. */
static const Text *scoped_id(PnmlReader *reader, const char *id)
{
    text_cut(&reader->value, 0);
    text_printf(&reader->value, "%u %s",
                store_find(&reader->shared, id, strlen(id)) == NO_ID ? reader->component : NO_ID,
                id);
    return &reader->value;
}

Identified *pnml_find(PnmlReader *reader, const char *id)
{
    const Text *key = id ? scoped_id(reader, id) : NULL;
    Id found = key ? store_find(&reader->ids, key->chars, key->length) : NO_ID;
    return found == NO_ID ? NULL : &reader->identified.at[found];
}

static bool identify(PnmlReader *reader, const Element *element, NodeKind kind, size_t subnet)
{
    const char *name = xml_attribute(element, "id");
    if (!name)
        return SCAN_FAIL(&reader->import->in, element->at, "this <%s> has no id; give it one",
                         element->name);
    const Text *key = scoped_id(reader, name);
    Id id = store_add(&reader->ids, key->chars, key->length);
    if (id < reader->identified.count) {
        /* A WoPeD subprocess repeats the places on its border, and TAPAAL those that are shared. */
        xml_take(element, TAKEN_WHOLE);
        const Identified *first = &reader->identified.at[id];
        return (xml_is(element, "place") && xml_is(first->element, "place") &&
                subnet > first->subnet) ||
               (first->node.kind == kind &&
                store_find(&reader->shared, name, strlen(name)) != NO_ID) ||
               SCAN_FAIL(&reader->import->in, element->at,
                         "the id `%.60s` is used twice; give each node its own", name);
    }
    PUSH(reader->identified, (Identified){element, {kind, NO_ID}, subnet});
    return strncasecmp(class_of(element), "ref", strlen("ref")) == 0 ||
           read_node(reader, element, &LAST(reader->identified).node);
}

static void read_notes(PnmlReader *reader, const Element *tool)
{
    Net *net = reader->import->net;
    reader->import->foreign = false;
    reader->own = true;
    EACH_CHILD (note, tool) {
        const char *name = xml_attribute(note, "name");
        if (name && strlen(name) <= LIMIT_NAME_BYTES)
            PUSH(net->notes, (Note){net_string(net, name), net_string(net, note->text),
                                    string_is(xml_attribute(note, "flag"), "1")});
    }
}

/* Nodes come before subpages, so that a border place is first met in the outer net. */
static bool read_page(PnmlReader *reader, const Element *page, size_t subnet)
{
    pnml_take_tool_data(page);
    EACH_CHILD (child, page) {
        Part part = part_of(child);
        if (part) {
            xml_take(child, TAKEN_SHELL);
            pnml_take_tool_data(child);
        }
        if ((part == PART_PLACE || part == PART_TRANSITION) &&
            !identify(reader, child, part == PART_PLACE ? NODE_PLACE : NODE_TRANSITION, subnet))
            return false;
        if (part == PART_ARC)
            PUSH(reader->arcs, (PendingArc){child, reader->component});
        if (xml_is(child, "toolspecific") && string_is(xml_attribute(child, "tool"), "firestep"))
            read_notes(reader, child);
        /* PIPE lists its colours; one that a place or an arc uses is refused there. */
        if (xml_is_among(child->name, "token tokenclass") ||
            (reader->colourless && xml_is(child, "declaration")))
            xml_take(child, TAKEN_WHOLE);
    }
    EACH_CHILD (child, page)
        if (part_of(child) == PART_PAGE && !read_page(reader, child, subnet + xml_is(child, "net")))
            return false;
    return true;
}

static Identified *look_up(PnmlReader *reader, const Element *element, const char *attribute)
{
    const char *name = xml_attribute(element, attribute);
    Identified *found = pnml_find(reader, name);
    if (found)
        return found;
    scan_complain(&reader->import->in, element->at,
                  "the %s `%.60s` of this <%s> is the id of no node; correct it", attribute,
                  name ? name : "", element->name);
    return NULL;
}

static bool follow_reference(PnmlReader *reader, Identified *reference)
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

/* Sets `both_ways` for an arc that takes tokens and puts them back. */
static bool read_arc_kind(PnmlReader *reader, const Element *element, ArcKind *kind,
                          bool *both_ways)
{
    static const char *const NAMES[ARC_OUTPUT] = {
        [ARC_INPUT] = ("normal regular standard ordinary default arc inputArc outputArc "
                       "transportArc timed transport biflow"),
        [ARC_READ] = "test read readArc testArc",
        [ARC_INHIBITOR] = "inhibitor inhibit inhibition inhibitorArc tapnInhibitor",
        [ARC_STOPWATCH] = "stopwatch",
        [ARC_STOPWATCH_INHIBITOR] = "stopwatchinhibitor",
        [ARC_RESET] = "reset resetArc",
    };
    const char *type =
        pnml_value(reader, element, xml_is(element, "object") ? "arctype kind" : "type arctype");
    type = type ? type : class_of(element);
    *both_ways = xml_is_among(type, "biflow");
    for (*kind = ARC_INPUT; *kind < ARC_OUTPUT; ++*kind)
        if (xml_is_among(type, NAMES[*kind]))
            return true;
    return SCAN_FAIL(&reader->import->in, element->at,
                     "firestep cannot represent an arc of type `%.40s`; use normal, test, "
                     "inhibitor or reset arcs",
                     type);
}

static bool read_weight(PnmlReader *reader, const Element *element, Tokens *weight)
{
    const char *inscription = pnml_value(reader, element, "inscription");
    bool is_age = reader->tapaal && inscription && strchr("[(", *inscription);
    return (!reader->tapaal || tapaal_is_untimed(reader, element)) &&
           (is_age || pnml_amount(reader, element, "inscription", weight)) &&
           ((inscription && !reader->tapaal) ||
            pnml_amount(reader, element, "weight multiplicity", weight));
}

/* TAPAAL's engines write one element for both halves of a transport arc. */
static bool read_transport(PnmlReader *reader, const Element *element, Node from, Node to)
{
    const Identified *through = look_up(reader, element, "transition");
    Arc arc = {from.id, through ? through->node.id : 0, ARC_INPUT, (uint32_t)element->at, 1};
    if (through &&
        (from.kind != NODE_PLACE || through->node.kind != NODE_TRANSITION || to.kind != NODE_PLACE))
        return SCAN_FAIL(
            &reader->import->in, element->at,
            "a transport arc goes from a place through a transition to a place; correct it");
    return through && read_weight(reader, element, &arc.weight) &&
           import_arc(reader->import, arc) &&
           import_arc(reader->import,
                      (Arc){to.id, arc.transition, ARC_OUTPUT, arc.source, arc.weight});
}

static bool read_arc(PnmlReader *reader, const Element *element)
{
    Import *import = reader->import;
    const Identified *source = look_up(reader, element, "source"),
                     *target = source ? look_up(reader, element, "target") : NULL;
    if (!target || !pnml_is_colourless(reader, element))
        return false;
    Node from = source->node, to = target->node;
    bool output = from.kind == NODE_TRANSITION;
    Arc arc = {output ? to.id : from.id, output ? from.id : to.id, ARC_INPUT, (uint32_t)element->at,
               1};
    bool both_ways = false;
    if (xml_is(element, "transportArc") && xml_attribute(element, "transition"))
        return read_transport(reader, element, from, to);
    if (output && from.kind == to.kind && !reader->priority)
        reader->priority = element;
    if (from.kind == to.kind)
        return output ? import_priority(import, (Priority){from.id, to.id, arc.source})
                      : SCAN_FAIL(&import->in, element->at,
                                  "this arc joins two places; put a transition between them");
    if (!read_arc_kind(reader, element, &arc.kind, &both_ways) ||
        !read_weight(reader, element, &arc.weight))
        return false;
    if (output && arc.kind != ARC_INPUT)
        return SCAN_FAIL(&import->in, element->at,
                         "%s arcs go from a place to a transition; turn this one round",
                         ARC_SPELLINGS[arc.kind].name);
    if (output)
        arc.kind = ARC_OUTPUT;
    Arc back = arc;
    back.kind = output ? ARC_INPUT : ARC_OUTPUT;
    return import_arc(import, arc) && (!both_ways || import_arc(import, back));
}

/* A transition that adds to a limited place is inhibited while the place has no room. One that
 * could never fit its tokens is made to read more than the place can hold. */
static bool enforce_capacities(PnmlReader *reader)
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

static bool read_nets(PnmlReader *reader, const Element *first)
{
    Import *import = reader->import;
    for (const Element *net = first; net; net = net->next) {
        if (!xml_is(net, "net"))
            continue;
        const char *type = xml_attribute(net, "type");
        if (net != first && !reader->tapaal)
            return import_refuse(import, net->at, "several nets in one file",
                                 "give each a file of its own");
        if (type &&
            (strstr(type, "symmetricnet") || strstr(type, "highlevelnet") || strstr(type, "hlpng")))
            return import_refuse(import, net->at, "a coloured (symmetric or high-level) net",
                                 "unfold the net into a place/transition net first");
        bool active = !reader->tapaal || !string_is(xml_attribute(net, "active"), "false");
        xml_take(net, active ? TAKEN_SHELL : TAKEN_WHOLE);
        reader->own |= type && strstr(type, "laas.fr/tina");
        if (!active)
            import_notice(import, net->at,
                          "this component is switched off in TAPAAL, and is left out");
        else if (!read_page(reader, net, 0))
            return false;
        reader->component++;
    }
    reader->component = 0;
    return true;
}

static void give_notices(const PnmlReader *reader)
{
    Import *import = reader->import;
    if (reader->stochastic)
        import_notice(
            import, reader->stochastic->at,
            "stochastic rates, weights and priorities are ignored; they are not intervals");
    if (reader->tool_time)
        import_notice(import, reader->tool_time->at,
                      "the service times of WoPeD's simulator are ignored; they are not intervals");
    if (reader->priority && !reader->own)
        import_notice(import, reader->priority->at,
                      "an arc between two transitions is read as Tina reads it: as the priority of "
                      "the first; `remove` it if a place was meant to lie between");
    audit_xml(import, reader->root, DECORATION);
}

static bool read_file(PnmlReader *reader)
{
    Import *import = reader->import;
    const Element *net = xml_child(reader->root, "net");
    if (!net)
        return SCAN_FAIL(&import->in, reader->root->at,
                         "this PNML file has no <net>; export it again");
    const char *name = xml_child(net, "name") ? pnml_value(reader, net, "name") : NULL;
    if (name && strlen(name) <= LIMIT_NAME_BYTES)
        import->net->name = net_string(import->net, name);
    import->foreign = true;
    if (reader->tapaal)
        tapaal_read_declarations(reader);
    if (!read_nets(reader, net))
        return false;
    EACH (Identified, identified, reader->identified)
        if (!follow_reference(reader, identified))
            return false;
    if (!pnml_read_goal(reader, net))
        return false;
    EACH (const PendingArc, arc, reader->arcs) {
        reader->component = arc->component;
        if (!read_arc(reader, arc->element))
            return false;
    }
    give_notices(reader);
    return import_seal(import) && (!reader->first_capacity || enforce_capacities(reader));
}

bool pnml_read(Import *import, const Element *root)
{
    PnmlReader reader = {.import = import, .root = root, .tapaal = tapaal_recognise(root)};
    bool valid = read_file(&reader);
    store_free(&reader.ids);
    store_free(&reader.shared);
    free(reader.finals.at);
    free(reader.identified.at);
    free(reader.arcs.at);
    free(reader.capacities.at);
    text_free(&reader.value);
    return valid;
}
