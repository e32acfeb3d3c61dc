/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tina's .ndr drawings: one record a line. */
#pragma once

#include "format/import.h"

/* Whether the text begins with one of the format's records. */
bool ndr_recognise(const char *text);

bool ndr_read(Import *import);

/* Notes what each of the artwork's lines means now, so that ndr_write() can keep it while it does.
 */
void ndr_remember(const Net *net, Artwork *artwork);
/* Fails if a place and a transition share a name, since edges could not tell them apart. */
bool ndr_write(const Net *net, const Artwork *artwork, Text *out, Text *error);
