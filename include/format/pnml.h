/* SPDX-License-Identifier: GPL-3.0-or-later */
/* PNML: the standard's place/transition nets, Tina's time extension, and the dialects that
 * firestep-net(5) lists. */
#pragma once

#include "format/import.h"
#include "format/xml.h"

bool pnml_read(Import *import, const Element *root);

/* Fails on a name with a control character that XML cannot hold. */
bool pnml_write(const Net *net, const Artwork *artwork, Text *out, Text *error);
