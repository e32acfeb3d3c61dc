/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Spells a net, or a part of one, in Tina's .net format. */
#pragma once

#include "net/net.h"

/* name_write() for a file, or name_show() for a person. */
typedef void NameSpeller(Text *out, const char *name);

/* What follows a name in a list of arcs; nothing for a normal arc of weight 1. */
void tina_write_suffix(ArcKind kind, Tokens weight, Text *out);

/* A node's arcs on both sides of an arrow. */
void tina_write_arcs(const Net *net, Node node, NameSpeller *spell, Text *out);

/* A node's declaration, without a line end. A place's leaves out its arcs. */
void tina_write_node(const Net *net, Node node, NameSpeller *spell, Text *out);

void tina_write_note(const Note *note, Text *out);
void tina_write(const Net *net, Text *out);
