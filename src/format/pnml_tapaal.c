/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/pnml_reader.h"

bool tapaal_recognise(const Element *root)
{
    EACH_CHILD (child, root) {
        if (xml_is_among(child->name, "shared-place shared-transition k-bound"))
            return true;
        EACH_CHILD (part, xml_is(child, "net") ? child : NULL)
            for (const char **pair = part->attributes; *pair; pair += 2)
                if ((xml_is(part, "place") && string_is(*pair, "invariant")) ||
                    (string_is(*pair, "inscription") && strchr("[(", *pair[1] ? *pair[1] : ' ')))
                    return true;
        EACH_CHILD (part, xml_is(child, "net") ? child : NULL)
            if (xml_is(part, "place") && xml_child(part, "invariant"))
                return true;
    }
    return false;
}

/* Compares without blanks, and without the number that pairs the halves of a transport arc. */
static bool reads_as(const char *text, const char *wanted)
{
    for (; *text && *text != ':'; text++)
        if (*text != ' ' && *text != *wanted++)
            return false;
    return !*wanted;
}

bool tapaal_is_untimed(PnmlReader *reader, const Element *element)
{
    bool place = xml_is_among(element->name, "place shared-place");
    const char *limit = pnml_value(reader, element, place ? "invariant" : "inscription");
    if (!limit ||
        (place ? reads_as(limit, "<inf") : reads_as(limit, "[0,inf)") || !strchr("[(", *limit)))
        return true;
    return SCAN_FAIL(&reader->import->in, element->at,
                     "firestep cannot represent TAPAAL's limits on the age of tokens, such as this "
                     "%.40s; only untimed TAPAAL nets load, so put the times on transitions",
                     limit);
}

void tapaal_take_defaults(const Element *transition)
{
    static const char *const DEFAULTS[][2] = {
        {"urgent", "false"},          {"priority", "0"},       {"player", "0"},
        {"distribution", "constant"}, {"value", "1.0"},        {"weight", "1.0"},
        {"firingMode", "Random"},     {"firingMode", "Oldest"}};
    for (const char **pair = transition->attributes; *pair; pair += 2)
        for (size_t i = 0; i < COUNT_OF(DEFAULTS); i++)
            if (string_is(*pair, DEFAULTS[i][0]) && string_is(pair[1], DEFAULTS[i][1]))
                xml_attribute(transition, *pair);
}

const char *tapaal_constant(const PnmlReader *reader, const char *text)
{
    EACH_CHILD (child, reader->tapaal && text && (*text < '0' || *text > '9') ? reader->root : NULL)
        if (xml_is(child, "constant") && string_is(xml_attribute(child, "name"), text))
            return xml_attribute(child, "value");
    return text;
}

void tapaal_read_declarations(PnmlReader *reader)
{
    const Element *feature = xml_child(reader->root, "feature");
    reader->colourless = string_is(xml_attribute(feature, "isColored"), "false");
    EACH_CHILD (child, reader->root) {
        const char *name = xml_is_among(child->name, "shared-place shared-transition")
                               ? xml_attribute(child, "name")
                               : NULL;
        if (name)
            store_add(&reader->shared, name, strlen(name));
        if (name || xml_is_among(child->name, "feature constant k-bound") ||
            (reader->colourless && xml_is(child, "declaration")))
            xml_take(child, TAKEN_WHOLE);
    }
}
