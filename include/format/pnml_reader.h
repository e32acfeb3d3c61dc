/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the parts of the PNML reader share. */
#pragma once

#include "format/import.h"
#include "format/xml.h"

typedef struct {
    const Element *element;
    Node node;     /* NO_ID in a reference that has not been followed */
    size_t subnet; /* how many <net> elements enclose it */
} Identified;

typedef struct {
    const Element *element;
    Id component;
} PendingArc;

typedef struct {
    Import *import;
    const Element *root;
    bool tapaal, colourless, own;
    Id component; /* a TAPAAL file has several nets, each with ids of its own */
    Store ids, shared;
    VECTOR(Identified) identified;
    VECTOR(PendingArc) arcs;
    VECTOR(Tokens) capacities, finals; /* for each place; 0 for none */
    const Element *stochastic, *tool_time, *first_capacity, *priority;
    Text value;
} PnmlReader;

/* pnml_labels.c: values, in the many ways in which tools spell them. Each `names` has alternatives,
 * parted by spaces. */

/* The text of a child or an attribute; NULL if it is absent or blank. Valid until the next call. */
const char *pnml_value(PnmlReader *reader, const Element *element, const char *names);
/* Leaves the amount alone if it is not stated. */
bool pnml_amount(PnmlReader *reader, const Element *element, const char *names, Tokens *amount);
/* Refuses the labels of a high-level net. */
bool pnml_is_colourless(PnmlReader *reader, const Element *element);
/* Takes the data of tools that is known to change nothing. */
void pnml_take_tool_data(const Element *element);

/* pnml_tapaal.c: TAPAAL's timed-arc nets, as far as they have no time. */

bool tapaal_recognise(const Element *root);
/* Refuses the element's invariant or interval unless it allows any age. */
bool tapaal_is_untimed(PnmlReader *reader, const Element *element);
/* Takes the attributes of a transition that have their usual values. */
void tapaal_take_defaults(const Element *transition);
/* The value of a constant, or else the text itself. */
const char *tapaal_constant(const PnmlReader *reader, const char *text);
/* Reads what lies beside the nets. */
void tapaal_read_declarations(PnmlReader *reader);

/* pnml_goal.c: the final markings of process mining tools become the goal. */
bool pnml_read_goal(PnmlReader *reader, const Element *net);

/* pnml_read.c: the node of an id, or NULL. */
Identified *pnml_find(PnmlReader *reader, const char *id);
