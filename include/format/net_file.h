/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A net's file, in any format. Whatever was read becomes .net text, which is what is edited; the
 * rest of what the file held is kept beside it for saving. */
#pragma once

#include "base/encoding.h"
#include "format/artwork.h"
#include "format/tina_read.h"

typedef enum { FORMAT_NET, FORMAT_NDR, FORMAT_PNML, FORMAT_ROMEO, FORMAT_UNKNOWN } Format;

/* A zeroed Origin is that of a new net. */
typedef struct {
    Format format;
    Encoding encoding;

    Artwork artwork;
    bool foreign; /* the file holds more than firestep could write back */
} Origin;

/* The content decides the format. Notices are whole lines. On failure there is nothing to free. */
bool net_file_read(const char *path, const Text *bytes, Source *source, Origin *origin,
                   Text *notices, Text *error);

/* In the origin's own format, its encoding and line ends are kept as well. */
bool net_file_write(const Source *source, const Origin *origin, Format format, Text *bytes,
                    Text *notices, Text *error);

/* The format to write, by the extension. */
Format format_of_path(const char *path);

const char *format_name(Format format);
