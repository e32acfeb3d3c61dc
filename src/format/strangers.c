/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/strangers.h"

typedef struct {
    const char *sign, *what, *remedy;
} Stranger;

static const char AS_PNML[] = "export the net from there as PNML",
                  BY_HAND[] = "write the net as .net; see firestep-net(5)";

static bool refuse(Scanner *in, size_t at, const Stranger *stranger)
{
    return SCAN_FAIL(in, at, "this is %s, which firestep does not read; %s", stranger->what,
                     stranger->remedy);
}

/* LoLA's comments come in braces, or as in C. */
static const char *after_comments(const char *text)
{
    for (;;) {
        text += strspn(text, " \t\r\n");
        const char *end = *text == '{'                ? "}"
                          : string_starts(text, "/*") ? "*/"
                          : string_starts(text, "//") ? "\n"
                                                      : NULL;
        if (!end || !strstr(text + 1, end))
            return text;
        text = strstr(text + 1, end) + strlen(end);
    }
}

bool strangers_pass_text(Scanner *in)
{
    static const Stranger STRANGERS[] = {
        {"PLACE", "a LoLA net", "convert it to PNML"},
        {"SORT", "a high-level LoLA net", "unfold it, and convert it to PNML"},
        {"|0|", "a GreatSPN net", AS_PNML},
        {"|256", "the definitions of a GreatSPN net", AS_PNML},
        {"PEP", "a PEP net", "convert it to PNML"},
        {"PK\003\004", "an archive", "unpack it, and load the net in it"},
    };
    const char *text = after_comments(in->text);
    for (size_t i = 0; i < COUNT_OF(STRANGERS); i++)
        if (string_starts(text, STRANGERS[i].sign))
            return refuse(in, (size_t)(text - in->text), &STRANGERS[i]);
    return true;
}

bool strangers_pass_xml(Scanner *in, const char *root, size_t at)
{
    static const Stranger STRANGERS[] = {
        {"tpn-editor", "an ORIS net", BY_HAND},
        {"workspaceElements", "a coloured net of CPN Tools", "unfold it, and export it as PNML"},
        {"Snoopy", "a Snoopy net", AS_PNML},
        {"nta", "an UPPAAL model", BY_HAND},
    };
    if (string_is(root, "project") && strstr(in->text, "<gspn"))
        return refuse(in, at, &(Stranger){"", "a GreatSPN project", AS_PNML});
    for (size_t i = 0; i < COUNT_OF(STRANGERS); i++)
        if (string_is(root, STRANGERS[i].sign))
            return refuse(in, at, &STRANGERS[i]);
    return true;
}
