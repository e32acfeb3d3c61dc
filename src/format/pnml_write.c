/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/pnml.h"

#include "format/positions.h"
#include "net/name.h"

#include <inttypes.h>

typedef struct {
    Text *out;
    const char *unwritable;
} Writer;

static void write_escaped(Writer *writer, const char *text)
{
    if (!xml_escape(writer->out, text))
        writer->unwritable = text;
}

static void write_label(Writer *writer, const char *indent, const char *element, const char *text)
{
    bool trimmable =
        !*text || strchr(" \t\r\n", *text) || strchr(" \t\r\n", text[strlen(text) - 1]);
    text_printf(writer->out, "%s<%s><text>", indent, element);
    write_escaped(writer, text);
    /* The standard allows no attribute that would say so. */
    text_printf(
        writer->out, "</text>%s</%s>\n",
        trimmable ? "<toolspecific tool=\"firestep\" version=\"1\"><verbatim/></toolspecific>" : "",
        element);
}

static void write_number(Time time, Text *out)
{
    if (time.den == 1)
        text_printf(out, "<cn>%" PRId64 "</cn>", time.num);
    else
        text_printf(out, "<cn type=\"rational\">%" PRId64 "<sep/>%" PRId64 "</cn>", time.num,
                    time.den);
}

static void write_delay(Interval interval, Text *out)
{
    static const char *const CLOSURES[2][2] = {{"closed", "closed-open"}, {"open-closed", "open"}};
    text_printf(out,
                "    <delay><interval xmlns=\"http://www.w3.org/1998/Math/MathML\" closure=\"%s\">",
                CLOSURES[interval.low_open][interval.high_open]);
    write_number(interval.low, out);
    if (interval.endless)
        text_add(out, "<ci>infty</ci>");
    else
        write_number(interval.high, out);
    text_add(out, "</interval></delay>\n");
}

static void write_node(Writer *writer, const Net *net, Node node, const Position *position)
{
    const char *element = node_kind_name(node.kind);
    const Naming *naming = net_naming(net, node);
    text_printf(writer->out, "   <%s id=\"%c%u\">\n", element, *element, node.id);
    write_label(writer, "    ", "name", naming->name);
    if (*naming->label)
        write_label(writer, "    ", "label", naming->label);
    if (node.kind == NODE_PLACE && net->places.at[node.id].initial)
        text_printf(writer->out, "    <initialMarking><text>%" PRId64 "</text></initialMarking>\n",
                    net->places.at[node.id].initial);
    if (node.kind == NODE_TRANSITION && !interval_is_any(net->transitions.at[node.id].interval))
        write_delay(net->transitions.at[node.id].interval, writer->out);
    text_printf(writer->out, "    <graphics><position x=\"%s\" y=\"%s\"/></graphics>\n   </%s>\n",
                position->x, position->y, element);
}

static void write_arcs(const Net *net, Text *out)
{
    size_t count = 0;
    EACH (const Arc, arc, net->arcs) {
        if (arc->kind == ARC_OUTPUT)
            text_printf(out, "   <arc id=\"a%zu\" source=\"t%u\" target=\"p%u\">", count++,
                        arc->transition, arc->place);
        else
            text_printf(out, "   <arc id=\"a%zu\" source=\"p%u\" target=\"t%u\">", count++,
                        arc->place, arc->transition);
        if (arc->kind != ARC_INPUT && arc->kind != ARC_OUTPUT)
            text_printf(out, "<type value=\"%s\"/>", ARC_SPELLINGS[arc->kind].pnml);
        if (arc->weight != 1)
            text_printf(out, "<inscription><text>%" PRId64 "</text></inscription>", arc->weight);
        text_add(out, "</arc>\n");
    }
    EACH (const Priority, priority, net->priorities)
        text_printf(out, "   <arc id=\"a%zu\" source=\"t%u\" target=\"t%u\"/>\n", count++,
                    priority->high, priority->low);
}

static bool is_plain(const Net *net)
{
    EACH (const Transition, transition, net->transitions)
        if (!interval_is_any(transition->interval) || *transition->is.label)
            return false;
    EACH (const Place, place, net->places)
        if (*place->is.label)
            return false;
    return !(net->features & (FEATURE_SPECIAL_ARCS | FEATURE_PRIORITY));
}

bool pnml_write(const Net *net, const Artwork *artwork, Text *out, Text *error)
{
    Writer writer = {out, NULL};
    Position *positions = artwork_positions(artwork, net);
    text_printf(out,
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                "<pnml xmlns=\"http://www.pnml.org/version-2009/grammar/pnml\">\n"
                " <net id=\"net\" type=\"%s\">\n",
                is_plain(net) ? "http://www.pnml.org/version-2009/grammar/ptnet"
                              : "http://www.laas.fr/tina/tpn");
    if (*net->name)
        write_label(&writer, "  ", "name", net->name);
    text_add(out, "  <toolspecific tool=\"firestep\" version=\"1\">\n");
    EACH (const Note, note, net->notes) {
        if (positions_are_in(note))
            continue;
        text_add(out, "   <note name=\"");
        write_escaped(&writer, note->name);
        text_printf(out, "\" flag=\"%d\">", note->flag);
        write_escaped(&writer, note->text);
        text_add(out, "</note>\n");
    }
    text_add(out, "  </toolspecific>\n  <page id=\"page\">\n");
    for (PlaceId p = 0; p < net->places.count; p++)
        write_node(&writer, net, (Node){NODE_PLACE, p}, &positions[p]);
    for (TransitionId t = 0; t < net->transitions.count; t++)
        write_node(&writer, net, (Node){NODE_TRANSITION, t}, &positions[net->places.count + t]);
    write_arcs(net, out);
    text_add(out, "  </page>\n </net>\n</pnml>\n");
    free(positions);
    if (!writer.unwritable)
        return true;
    name_show(error, writer.unwritable);
    return FAIL(error, " holds a control character, which XML cannot; change it, or save as .net");
}
