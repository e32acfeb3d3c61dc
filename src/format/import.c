/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/import.h"

#include "base/limits.h"
#include "base/unicode.h"
#include "net/seal.h"

void import_notice(Import *import, size_t at, const char *message)
{
    scan_locate(&import->in, at, import->notices);
    text_printf(import->notices, "%s\n", message);
}

bool import_node(Import *import, NodeKind kind, const char *name, size_t at, Id *id)
{
    const size_t room_for_suffix = 16, few_tries = 20;
    if (strlen(name) + room_for_suffix > LIMIT_NAME_BYTES)
        return SCAN_FAIL(&import->in, at,
                         "this name is too near the limit of %d bytes, or past it; shorten it",
                         LIMIT_NAME_BYTES);
    Text unique = {0};
    text_add(&unique, name);
    text_compose(&unique);
    size_t length = unique.length;
    for (size_t copy = 2; net_find(import->net, kind, unique.chars) != NO_ID; copy++) {
        text_cut(&unique, length);
        text_printf(&unique, "'%zu", copy < few_tries ? copy : copy + net_count(import->net, kind));
    }
    *id = net_mention(import->net, kind, unique.chars);
    if (*id != NO_ID && unique.length > length && !import->renamed++) {
        scan_locate(&import->in, at, import->notices);
        text_printf(import->notices,
                    "names repeat in this file, so the later nodes get a suffix, as in %s\n",
                    net_naming(import->net, (Node){kind, *id})->shown);
    }
    text_free(&unique);
    if (kind == NODE_TRANSITION)
        PUSH(import->transition_sources, (Id)at);
    return *id != NO_ID ||
           SCAN_FAIL(&import->in, at, "the net passes the limit of %d nodes here; split the model",
                     LIMIT_NODES);
}

static bool has_room_for_arc(Import *import, size_t at)
{
    return import->net->arcs.count + import->net->priorities.count < LIMIT_ARCS ||
           SCAN_FAIL(&import->in, at, "the net passes the limit of %d arcs here; split the model",
                     LIMIT_ARCS);
}

bool import_arc(Import *import, Arc arc)
{
    if (arc.kind == ARC_RESET)
        arc.weight = 1;
    if (arc_is_void(arc.kind, arc.weight) && !import->void_arcs++)
        import_notice(import, arc.source, "an arc of weight 0 has no effect, and is left out");
    PUSH(import->net->arcs, arc);
    return has_room_for_arc(import, arc.source);
}

bool import_priority(Import *import, Priority priority)
{
    PUSH(import->net->priorities, priority);
    return has_room_for_arc(import, priority.source);
}

static bool finish_field(Import *import, Scanner *field, bool read, const char *what, size_t at)
{
    bool valid = read && (string_is_blank(field->text + field->at) ||
                          FAIL(field->error, "expected %s, but found `%.40s`", what, field->text));
    if (!valid)
        scan_complain(&import->in, at, "%s", field->error->chars);
    text_free(field->error);
    scanner_free(field);
    return valid;
}

bool import_count(Import *import, const char *field, const char *what, size_t at, Tokens *count)
{
    Scanner scanner = {.text = field ? field : "", .error = &(Text){0}};
    return finish_field(import, &scanner, scan_count(&scanner, what, count), what, at);
}

bool import_time(Import *import, const char *field, const char *what, size_t at, Time *time)
{
    Scanner scanner = {.text = field ? field : "", .error = &(Text){0}};
    return finish_field(import, &scanner, scan_time(&scanner, what, time), what, at);
}

bool import_interval(Import *import, TransitionId transition, Interval interval, size_t at)
{
    interval.high_open |= interval.endless;
    import->net->transitions.at[transition].interval = interval;
    return !interval_is_empty(interval) ||
           SCAN_FAIL(&import->in, at, "the interval %s of %s is empty; correct its bounds",
                     INTERVAL(interval), transition_shown(import->net, transition));
}

bool import_refuse(Import *import, size_t at, const char *feature, const char *remedy)
{
    return SCAN_FAIL(&import->in, at, "firestep cannot represent %s; %s", feature, remedy);
}

void import_position(Import *import, Node node, const char *x, const char *y)
{
    Figure *figure = artwork_figure(import->artwork, (FigureKind)node.kind,
                                    net_naming(import->net, node)->name, NULL);
    figure->x = artwork_coordinate(import->artwork, x);
    figure->y = artwork_coordinate(import->artwork, y);
}

bool import_seal(Import *import)
{
    SealReport report;
    Text why = {0};
    bool sealed = net_seal(import->net, &report, &why);
    if (!sealed)
        scan_complain(&import->in,
                      report.transition == NO_ID ? report.source
                                                 : import->transition_sources.at[report.transition],
                      "%s", why.chars);
    else if (report.repeated.weight)
        import_notice(import, report.repeated.source,
                      "this arc is repeated; the weights of repeated arcs add up");
    text_free(&why);
    return sealed;
}

void import_free(Import *import)
{
    scanner_free(&import->in);
    net_release(import->net);
    free(import->transition_sources.at);
}
