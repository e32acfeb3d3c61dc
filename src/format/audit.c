/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/audit.h"

#include "base/unicode.h"
#include "net/name.h"

enum { MOST_NOTES = 8, MOST_NAMES = 40 };

typedef struct {
    size_t at, times;
} Sighting;

typedef struct {
    Decoration decoration;
    Store subjects;
    VECTOR(Sighting) sightings;
    Text subject;
} Auditor;

PRINTF(3, 4) static void note(Auditor *auditor, const Element *element, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_cut(&auditor->subject, 0);
    text_vprintf(&auditor->subject, format, arguments);
    va_end(arguments);
    Id id = store_add(&auditor->subjects, auditor->subject.chars, auditor->subject.length);
    if (id == auditor->sightings.count)
        PUSH(auditor->sightings, (Sighting){element->at, 0});
    auditor->sightings.at[id].times++;
}

/* Some editors leave stray signs between elements, which say nothing. */
static bool has_words(const char *text)
{
    while (*text)
        if (name_allows(rune_next(&text)))
            return true;
    return false;
}

static void audit(Auditor *auditor, const Element *element)
{
    for (size_t i = 0; element->attributes[2 * i]; i++)
        if (!element->taken[1 + i] && !string_is_blank(element->attributes[2 * i + 1]) &&
            !xml_is_among(element->attributes[2 * i], auditor->decoration.attributes))
            note(auditor, element, "the attribute %.40s of <%.40s>", element->attributes[2 * i],
                 element->name);
    if (*element->taken < TAKEN_TEXT && has_words(element->text))
        note(auditor, element, "the text in <%.40s>", element->name);
    EACH_CHILD (child, element) {
        if (*child->taken == TAKEN_WHOLE)
            continue;
        const char *tool = xml_is(child, "toolspecific") ? xml_attribute(child, "tool") : NULL;
        if (*child->taken)
            audit(auditor, child);
        else if (tool)
            note(auditor, child, "the data of the tool %.40s in <%.40s>", tool, element->name);
        else if (!xml_is_among(child->name, auditor->decoration.elements))
            note(auditor, child, "<%.40s> in <%.40s>", child->name, element->name);
    }
}

void audit_xml(Import *import, const Element *root, Decoration decoration)
{
    Auditor auditor = {.decoration = decoration};
    Text *notices = import->notices;
    audit(&auditor, root);
    size_t count = auditor.sightings.count;
    for (Id id = 0; id < MIN(count, (size_t)MOST_NAMES); id++) {
        Sighting sighting = auditor.sightings.at[id];
        if (id <= MOST_NOTES)
            scan_locate(&import->in, sighting.at, notices);
        text_add(notices, id < MOST_NOTES ? "" : id == MOST_NOTES ? "also ignored: " : ", ");
        for (const char *c = store_get(&auditor.subjects, id); *c; c++)
            text_add_char(notices, *c == '\n' || *c == '\r' ? ' ' : *c);
        text_add(notices, id < MOST_NOTES ? " is ignored" : "");
        if (sighting.times > 1)
            text_printf(notices, " (%zu times)", sighting.times);
        text_add(notices,
                 id < MOST_NOTES
                     ? "; if it changes how the net behaves, model that with places and arcs\n"
                     : "");
    }
    if (count > MOST_NAMES)
        text_printf(notices, " and %zu other kinds", count - MOST_NAMES);
    text_add(notices, count > MOST_NOTES ? "\n" : "");
    store_free(&auditor.subjects);
    free(auditor.sightings.at);
    text_free(&auditor.subject);
}
