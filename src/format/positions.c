/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/positions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "net/name.h"
#include "net/scan.h"

static const char *const KEYWORDS[NODE_KINDS] = {"pl", "tr"};

static bool scan_coordinate(Scanner *in, double *value)
{
    char *end = NULL;
    scan_peek(in);
    *value = strtod(in->text + in->at, &end);
    bool valid = end > in->text + in->at && fabs(*value) < 1e9;
    in->at = (size_t)(end - in->text);
    return valid;
}

/* Without a net it only checks the text. Nodes that are gone are passed over. */
static bool read_note(const char *text, const Net *net, Spot *spots)
{
    Text ignored = {0};
    Scanner in = {.text = text, .error = &ignored};
    bool valid = scan_peek(&in);
    while (valid && scan_peek(&in)) {
        Node node = {scan_keyword(&in, KEYWORDS[NODE_PLACE]) ? NODE_PLACE : NODE_TRANSITION, NO_ID};
        Spot spot = {.known = true};
        valid = (node.kind == NODE_PLACE || scan_keyword(&in, KEYWORDS[NODE_TRANSITION])) &&
                scan_name(&in, "a name") && scan_coordinate(&in, &spot.x) &&
                scan_coordinate(&in, &spot.y);
        if (valid && net && (node.id = net_find(net, node.kind, text_string(&in.name))) != NO_ID)
            spots[spot_index(net, node)] = spot;
    }
    scanner_free(&in);
    text_free(&ignored);
    return valid;
}

bool positions_are_in(const Note *note)
{
    return string_is(note->name, POSITIONS_NOTE) && read_note(note->text, NULL, NULL);
}

Spot *positions_noted(const Net *net)
{
    Spot *spots = NEW(Spot, net_node_count(net));
    EACH (const Note, note, net->notes)
        if (positions_are_in(note))
            read_note(note->text, net, spots);
    return spots;
}

Spot *positions_known(const Artwork *artwork, const Net *net)
{
    Spot *spots = positions_noted(net);
    for (NodeKind kind = 0; kind < NODE_KINDS && artwork->figures.count; kind++)
        for (Id id = 0; id < net_count(net, kind); id++) {
            Spot *spot = &spots[spot_index(net, (Node){kind, id})];
            Figure figure = artwork_find(artwork, (FigureKind)kind,
                                         net_naming(net, (Node){kind, id})->name, NULL);
            if (!spot->known && figure.x && figure.y)
                *spot = (Spot){strtod(figure.x, NULL), strtod(figure.y, NULL), true};
        }
    return spots;
}

void positions_write(const Net *net, const Spot *spots, Node renamed, const char *name, Text *out)
{
    for (NodeKind kind = 0; kind < NODE_KINDS; kind++)
        for (Id id = 0; id < net_count(net, kind); id++, spots++) {
            if (!spots->known)
                continue;
            text_printf(out, "%s%s ", out->length ? " " : "", KEYWORDS[kind]);
            name_write(out, name && kind == renamed.kind && id == renamed.id
                                ? name
                                : net_naming(net, (Node){kind, id})->name);
            text_printf(out, " %.0f %.0f", spots->x, spots->y);
        }
}
