/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The last step of reading XML: whatever the reader has not taken is either known to be decoration
 * or reported, so nothing is lost in silence. */
#pragma once

#include "format/import.h"
#include "format/xml.h"

/* Names, parted by spaces, of what never changes how a net behaves. */
typedef struct {
    const char *elements, *attributes;
} Decoration;

void audit_xml(Import *import, const Element *root, Decoration decoration);
