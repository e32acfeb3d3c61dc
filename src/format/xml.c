/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/xml.h"

#include "base/limits.h"
#include "base/unicode.h"

#include <libxml/parser.h>
#include <libxml/parserInternals.h>

typedef struct {
    Element *element, **next_child;
    size_t text_start;
} OpenElement;

typedef struct {
    Scanner *in;
    Arena *arena;
    xmlParserCtxtPtr parser;
    size_t offset, length; /* of the part of the text that the parser reads */
    VECTOR(OpenElement) open;
    Text text; /* of all open elements, outermost first */
    Element *root;
    size_t elements;
    bool failed;
} Builder;

static size_t position(const Builder *builder)
{
    xmlParserInputPtr input = builder->parser->input;
    size_t read = input ? input->consumed + (size_t)(input->cur - input->base) : 0;
    return builder->offset + MIN(read, builder->length);
}

static size_t tag_start(const Builder *builder)
{
    size_t at = position(builder);
    while (at > 0 && builder->in->text[at] != '<')
        at--;
    return at;
}

static const char *keep(Builder *builder, const xmlChar *string)
{
    return arena_string(builder->arena, (const char *)string, strlen((const char *)string));
}

/* Without entity substitution, libxml2 hands an ampersand over as a character reference. */
static const char *keep_value(Builder *builder, const xmlChar *from, const xmlChar *to)
{
    char *value = arena_string(builder->arena, (const char *)from, (size_t)(to - from)),
         *out = value;
    for (const char *c = value; *c; c += string_starts(c, "&#38;") ? strlen("&#38;") : 1)
        *out++ = *c;
    *out = '\0';
    return value;
}

static void give_up(Builder *builder)
{
    builder->failed = true;
    xmlStopParser(builder->parser);
}

static void on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int defaulted, const xmlChar **attributes)
{
    (void)prefix, (void)uri, (void)namespace_count, (void)namespaces, (void)defaulted;
    Builder *builder = context;
    if (builder->failed)
        return;
    bool deep = builder->open.count >= LIMIT_XML_DEPTH;
    if (deep || ++builder->elements > LIMIT_XML_ELEMENTS) {
        scan_complain(builder->in, tag_start(builder),
                      deep ? "elements nest deeper than the limit of %d here; flatten the pages"
                           : "the file passes the limit of %d elements here; save it as .net",
                      deep ? LIMIT_XML_DEPTH : LIMIT_XML_ELEMENTS);
        give_up(builder);
        return;
    }
    Element *element = arena_take(builder->arena, sizeof *element);
    const char **pairs =
        arena_take(builder->arena, (2 * (size_t)attribute_count + 1) * sizeof *pairs);
    *element = (Element){.name = keep(builder, name),
                         .text = "",
                         .attributes = pairs,
                         .at = tag_start(builder),
                         .taken = memset(arena_take(builder->arena, (size_t)attribute_count + 1), 0,
                                         (size_t)attribute_count + 1)};
    for (int i = 0; i < attribute_count; i++, attributes += 5) {
        *pairs++ = keep(builder, attributes[0]);
        *pairs++ = keep_value(builder, attributes[3], attributes[4]);
    }
    *pairs = NULL;
    if (builder->open.count) {
        *LAST(builder->open).next_child = element;
        LAST(builder->open).next_child = &element->next;
    } else {
        builder->root = element;
    }
    if (xml_is(element, "sep"))
        text_add_char(&builder->text, '/');
    PUSH(builder->open, (OpenElement){element, &element->child, builder->text.length});
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    (void)name, (void)prefix, (void)uri;
    Builder *builder = context;
    if (builder->failed || !builder->open.count)
        return;
    OpenElement closed = POP(builder->open);
    const char *text = text_string(&builder->text) + closed.text_start;
    if (!closed.element->child || !string_is_blank(text))
        closed.element->text = arena_string(builder->arena, text, strlen(text));
    text_cut(&builder->text, closed.text_start);
}

static void on_text(void *context, const xmlChar *text, int length)
{
    text_add_bytes(&((Builder *)context)->text, (const char *)text, (size_t)length);
}

static void on_doctype(void *context, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id)
{
    (void)name, (void)public_id, (void)system_id;
    Builder *builder = context;
    if (builder->failed || builder->in->text[position(builder)] != '[')
        return;
    scan_complain(builder->in, tag_start(builder),
                  "this DOCTYPE declares entities or defaults of its own, which are not supported; "
                  "write them out in full");
    give_up(builder);
}

#if LIBXML_VERSION >= 21200
typedef const xmlError *ParserError;
#else
typedef xmlError *ParserError;
#endif

static void on_error(void *context, ParserError error)
{
    Builder *builder = context;
    if (error->code == XML_ERR_NO_MEMORY)
        memory_exhausted();
    if (builder->failed ||
        (error->level != XML_ERR_FATAL && error->code != XML_WAR_UNDECLARED_ENTITY))
        return;
    const char *message = error->message ? error->message : "unknown fault";
    scan_complain(builder->in, position(builder),
                  "this XML is not well-formed (%.*s); repair it, or export it again",
                  (int)strcspn(message, "\n"), message);
    builder->failed = true;
}

const Element *xml_read(Scanner *in, Arena *arena)
{
    scan_peek(in);
    Builder builder = {
        .in = in, .arena = arena, .offset = in->at, .length = strlen(in->text + in->at)};
    builder.parser = xmlCreateMemoryParserCtxt(in->text + builder.offset, (int)builder.length);
    if (!builder.parser)
        memory_exhausted();
    *builder.parser->sax = (xmlSAXHandler){
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .ignorableWhitespace = on_text,
        .cdataBlock = on_text,
        .internalSubset = on_doctype,
        .serror = on_error,
    };
    builder.parser->userData = &builder;
    /* The text is already UTF-8, whatever it declares. With no entities and a limit on depth of our
     * own, the parser's limits on size are not needed. */
    xmlCtxtUseOptions(builder.parser, XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_HUGE);
    xmlParseDocument(builder.parser);
    if (!builder.failed && !builder.root)
        scan_complain(in, builder.offset, "this XML has no element; export the net again");
    xmlFreeParserCtxt(builder.parser);
    free(builder.open.at);
    text_free(&builder.text);
    return builder.failed ? NULL : builder.root;
}

bool xml_is(const Element *element, const char *name)
{
    return element && strcasecmp(element->name, name) == 0;
}

bool xml_is_among(const char *name, const char *names)
{
    for (size_t length = 0; *names; names += length + (names[length] == ' ')) {
        length = strcspn(names, " ");
        if (strncasecmp(name, names, length) == 0 && !name[length])
            return true;
    }
    return false;
}

void xml_take(const Element *element, Taking how)
{
    if (element)
        *element->taken = MAX(*element->taken, (uint8_t)how);
}

const char *xml_text(const Element *element)
{
    xml_take(element, TAKEN_TEXT);
    return element ? element->text : NULL;
}

const Element *xml_child(const Element *element, const char *name)
{
    EACH_CHILD (child, element)
        if (xml_is(child, name)) {
            xml_take(child, TAKEN_SHELL);
            return child;
        }
    return NULL;
}

const char *xml_attribute(const Element *element, const char *name)
{
    for (const char **pair = element ? element->attributes : NULL; pair && *pair; pair += 2)
        if (strcasecmp(*pair, name) == 0) {
            element->taken[1 + (pair - element->attributes) / 2] = TAKEN_WHOLE;
            return pair[1];
        }
    return NULL;
}

bool xml_escape(Text *out, const char *text)
{
    bool whole = true;
    while (*text) {
        Rune rune = rune_next(&text);
        bool illegal =
            (rune < 0x20 && !strchr("\t\r\n", (int)rune)) || rune == 0xfffe || rune == 0xffff;
        whole &= !illegal;
        if (illegal)
            rune_add(out, RUNE_REPLACEMENT);
        else if (rune == '<')
            text_add(out, "&lt;");
        else if (rune == '>')
            text_add(out, "&gt;");
        else if (rune == '&')
            text_add(out, "&amp;");
        else if (rune == '"')
            text_add(out, "&quot;");
        else if (rune_is_control(rune))
            text_printf(out, "&#%u;", (unsigned)rune);
        else
            rune_add(out, rune);
    }
    return whole;
}
