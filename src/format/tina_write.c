/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/tina_write.h"

#include "net/name.h"

#include <inttypes.h>

void tina_write_suffix(ArcKind kind, Tokens weight, Text *out)
{
    if (kind == ARC_RESET)
        text_add(out, ARC_SPELLINGS[kind].suffix);
    else if (weight > 1 || (kind != ARC_INPUT && kind != ARC_OUTPUT))
        text_printf(out, "%s%" PRId64, ARC_SPELLINGS[kind].suffix, weight);
}

static void write_list(const Net *net, Node node, bool outputs, NameSpeller *spell, Text *out)
{
    ArcSpan arcs = outputs ? net_arcs(net, node, ARC_OUTPUT, ARC_OUTPUT)
                           : net_arcs(net, node, ARC_INPUT, ARC_RESET);
    EACH (const Arc, arc, arcs) {
        text_add_char(out, ' ');
        spell(out, node.kind == NODE_PLACE ? net->transitions.at[arc->transition].is.name
                                           : net->places.at[arc->place].is.name);
        tina_write_suffix(arc->kind, arc->weight, out);
    }
}

void tina_write_arcs(const Net *net, Node node, NameSpeller *spell, Text *out)
{
    write_list(net, node, node.kind == NODE_PLACE, spell, out);
    text_add(out, " ->");
    write_list(net, node, node.kind == NODE_TRANSITION, spell, out);
}

void tina_write_node(const Net *net, Node node, NameSpeller *spell, Text *out)
{
    const Naming *naming = net_naming(net, node);
    text_add(out, node.kind == NODE_PLACE ? "pl " : "tr ");
    spell(out, naming->name);
    if (*naming->label) {
        text_add(out, " : ");
        spell(out, naming->label);
    }
    if (node.kind == NODE_TRANSITION) {
        text_printf(out, " %s", INTERVAL(net->transitions.at[node.id].interval));
        tina_write_arcs(net, node, spell, out);
    } else if (net->places.at[node.id].initial) {
        text_printf(out, " (%" PRId64 ")", net->places.at[node.id].initial);
    }
}

void tina_write_note(const Note *note, Text *out)
{
    text_add(out, "nt ");
    name_write(out, note->name);
    text_printf(out, " %d ", note->flag);
    name_write_braced(out, note->text);
}

void tina_write(const Net *net, Text *out)
{
    text_add(out, "net ");
    name_write(out, net->name);
    text_add_char(out, '\n');
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
        for (Id id = 0; id < net_count(net, kind); id++) {
            tina_write_node(net, (Node){kind, id}, name_write, out);
            text_add_char(out, '\n');
        }
    EACH (const Priority, priority, net->priorities) {
        text_add(out, "pr ");
        name_write(out, net->transitions.at[priority->high].is.name);
        text_add(out, " > ");
        name_write(out, net->transitions.at[priority->low].is.name);
        text_add_char(out, '\n');
    }
    EACH (const Note, note, net->notes) {
        tina_write_note(note, out);
        text_add_char(out, '\n');
    }
}
