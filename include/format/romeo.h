/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Roméo's XML, from its old single-root files to those of version 3, which are not well-formed. */
#pragma once

#include "format/import.h"
#include "format/xml.h"

bool romeo_recognise(const char *text);

/* Makes the text well-formed and keeps its lines: drops the empty first root, and escapes the raw
 * & and < of attributes. */
void romeo_repair(const char *text, Text *out);

bool romeo_read(Import *import, const Element *root);
