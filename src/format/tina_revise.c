/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/tina_revise.h"

#include "net/seal.h"

/* The declaration whose value is all that differs, and where that value now ends. */
static const Declaration *find_change(const Source *old, const char *text, uint32_t *end)
{
    size_t length = strlen(text),
           head = common_prefix(old->text.chars, text, MIN(length, old->text.length));
    EACH (const Declaration, declaration, old->declarations) {
        Range value = declaration->value;
        if (head < value.from || head > value.to || range_is_empty(value))
            continue;
        size_t tail = old->text.length - value.to;
        *end = (uint32_t)(length - tail);
        return length > tail + value.from && string_is(text + *end, old->text.chars + value.to)
                   ? declaration
                   : NULL;
    }
    return NULL;
}

/* Values of repeated declarations combine, which is the full reader's business. */
static bool is_only_value(const Source *old, const Declaration *changed)
{
    EACH (const Declaration, other, old->declarations)
        if (other != changed && other->kind == changed->kind &&
            other->node.id == changed->node.id && !range_is_empty(other->value))
            return false;
    return true;
}

static bool read_value(Scanner *in, const Declaration *changed, Net *net)
{
    if (scan_peek(in) == '\0' || in->at != changed->value.from)
        return false;
    if (changed->kind == DECLARE_TRANSITION)
        return scan_interval(in, &net->transitions.at[changed->node.id].interval);
    if (changed->kind == DECLARE_PLACE)
        return scan_symbol(in, "(") &&
               scan_count(in, "", &net->places.at[changed->node.id].initial) &&
               scan_symbol(in, ")");
    if (!scan_note_text(in) || !in->braced)
        return false;
    net->notes.at[changed->node.id].text = net_string(net, in->name.chars);
    return true;
}

static void shift(uint32_t *offset, uint32_t from, uint32_t to)
{
    if (*offset >= from)
        *offset = *offset - from + to;
}

static void copy_positions(Source *source, const Source *old, uint32_t from, uint32_t to)
{
    source->declarations.at = COPY(Declaration, old->declarations.at, old->declarations.count);
    source->declarations.count = source->declarations.room = old->declarations.count;
    source->mentions.at = COPY(Mention, old->mentions.at, old->mentions.count);
    source->mentions.count = source->mentions.room = old->mentions.count;
    EACH (Declaration, declaration, source->declarations) {
        Range *ranges[] = {&declaration->whole, &declaration->name, &declaration->label,
                           &declaration->value, &declaration->arrow};
        for (size_t i = 0; i < COUNT_OF(ranges); i++) {
            shift(&ranges[i]->from, from, to);
            shift(&ranges[i]->to, from, to);
        }
    }
    EACH (Mention, mention, source->mentions) {
        shift(&mention->name.from, from, to);
        shift(&mention->name.to, from, to);
        shift(&mention->end, from, to);
    }
}

bool source_revise(Source *source, const Source *old, const char *text)
{
    uint32_t end = 0;
    const Declaration *changed = find_change(old, text, &end);
    if (!changed || !is_only_value(old, changed))
        return false;
    Text ignored = {0};
    Scanner in = {.text = text, .at = changed->value.from, .error = &ignored};
    Net *net = net_variant(old->net);
    bool revised = read_value(&in, changed, net) && in.at == end &&
                   net_measure(net, &(SealReport){0}, &ignored);
    scanner_free(&in);
    text_free(&ignored);
    if (!revised) {
        net_release(net);
        return false;
    }
    *source = (Source){.net = net};
    text_add(&source->text, text);
    copy_positions(source, old, changed->value.to, end);
    return true;
}
