/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/net_file.h"

#include "base/file.h"
#include "base/limits.h"
#include "format/ndr.h"
#include "format/pnml.h"
#include "format/romeo.h"
#include "format/strangers.h"
#include "format/tina_edit.h"
#include "format/tina_write.h"

Format format_of_path(const char *path)
{
    if (string_ends(path, ".net"))
        return FORMAT_NET;
    if (string_ends(path, ".ndr"))
        return FORMAT_NDR;
    return string_ends(path, ".pnml") ? FORMAT_PNML : FORMAT_UNKNOWN;
}

const char *format_name(Format format)
{
    static const char *const NAMES[] = {"Tina .net", "Tina .ndr", "PNML", "Roméo XML", "unknown"};
    return NAMES[format];
}

static bool read_xml(Import *import, Format *format)
{
    Text repaired = {0};
    Arena tree = {0};
    const char *original = import->in.text;
    *format = romeo_recognise(original) ? FORMAT_ROMEO : FORMAT_PNML;
    if (*format == FORMAT_ROMEO) {
        romeo_repair(original, &repaired);
        import->in.text = repaired.chars;
    }
    const Element *root = xml_read(&import->in, &tree);
    bool valid =
        root && strangers_pass_xml(&import->in, root->name, root->at) &&
        (*format == FORMAT_ROMEO ? romeo_read(import, root)
         : xml_is(root, "pnml")
             ? pnml_read(import, root)
             : SCAN_FAIL(&import->in, root->at,
                         "<%.40s> begins neither PNML nor a Roméo net; export the net as PNML",
                         root->name));
    import->in.text = original;
    arena_free(&tree);
    text_free(&repaired);
    return valid;
}

static bool convert(Import *import, Source *source)
{
    Text text = {0}, why = {0};
    tina_write(import->net, &text);
    bool valid = source_read(source, NULL, text.chars, NULL, &why) ||
                 SCAN_FAIL(&import->in, 0, "%s", why.chars);
    text_free(&text);
    text_free(&why);
    return valid;
}

static bool read_text(const char *path, const char *text, Source *source, Origin *origin,
                      Text *notices, Text *error)
{
    Import import = {.in = {.path = path, .text = text, .error = error},
                     .net = net_new(),
                     .artwork = &origin->artwork,
                     .notices = notices};
    char first = scan_peek(&import.in);
    bool valid = false;
    import.in.at = 0;
    if (!first) {
        scan_complain(&import.in, 0,
                      "the file is empty: it declares no net; `new` starts one from nothing");
    } else if (first == '<') {
        valid = read_xml(&import, &origin->format) && convert(&import, source);
    } else if (ndr_recognise(text)) {
        origin->format = FORMAT_NDR;
        valid = ndr_read(&import) && convert(&import, source);
    } else {
        valid = strangers_pass_text(&import.in) && source_read(source, path, text, notices, error);
    }
    origin->foreign = import.foreign;
    import_free(&import);
    return valid;
}

bool net_file_read(const char *path, const Text *bytes, Source *source, Origin *origin,
                   Text *notices, Text *error)
{
    Text text = {0};
    *origin = (Origin){0};
    bool valid = encoding_decode(path, bytes, &text, &origin->encoding, error) &&
                 read_text(path, text.chars, source, origin, notices, error);

    if (valid && origin->encoding.guessed && origin->format <= FORMAT_NDR)
        text_printf(notices, "%s: not UTF-8, so read as %s\n", path, origin->encoding.name);
    if (!valid)
        artwork_free(&origin->artwork);
    text_free(&text);
    return valid;
}

static void note_tina_limits(const Net *net, Text *notices)
{
    if (net->features & FEATURE_FRACTION) {
        text_add(notices, "Tina takes only whole bounds, and this net has ");
        net_describe_feature(net, FEATURE_FRACTION, notices);
        text_printf(notices, "; `scale` multiplies them all by %s to make them whole\n",
                    TIME(time_whole(net->denominator)));
    }
    if (net->features & FEATURE_RESET) {
        text_add(notices, "Tina has no reset arcs, and this net has ");
        net_describe_feature(net, FEATURE_RESET, notices);
        text_add_char(notices, '\n');
    }
}

bool net_file_write(const Source *source, const Origin *origin, Format format, Text *bytes,
                    Text *notices, Text *error)
{
    Text text = {0};
    bool valid = true, as_read = format == origin->format && format != FORMAT_PNML;
    if (format == FORMAT_NET)
        text_add(&text, source->text.chars);
    else
        valid = (format == FORMAT_NDR ? ndr_write : pnml_write)(source->net, &origin->artwork,
                                                                &text, error);

    if (valid && !(as_read && encoding_encode(&origin->encoding, &text, bytes))) {
        if (as_read)
            text_printf(notices, "%s lacks a character of this net, so the file is now UTF-8\n",
                        origin->encoding.name);
        text_set(bytes, text.chars);
    }
    if (valid && bytes->length > (size_t)LIMIT_FILE_MEGABYTES << 20)
        valid = FAIL(
            error,
            "the file would pass the limit of %d MB and could not be loaded again; save it as .net",
            LIMIT_FILE_MEGABYTES);
    if (valid)
        note_tina_limits(source->net, notices);
    text_free(&text);
    return valid;
}
