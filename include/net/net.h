/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A time Petri net. A reader adds nodes and arcs, then seals it; from then on it never changes,
 * and is shared by counting its holders. */
#pragma once

#include "base/store.h"
#include "base/text.h"
#include "net/interval.h"

typedef Id PlaceId;
typedef Id TransitionId;
typedef int64_t Tokens;

typedef enum { NODE_PLACE, NODE_TRANSITION, NODE_KINDS } NodeKind;

typedef struct {
    NodeKind kind;
    Id id;
} Node;

typedef VECTOR(Node) Nodes;
typedef SPAN(Node) NodeSpan;

/* In this order, so that the arcs which decide enabling lie side by side. */
typedef enum {
    ARC_INPUT,
    ARC_READ,
    ARC_INHIBITOR,
    ARC_STOPWATCH,
    ARC_STOPWATCH_INHIBITOR,
    ARC_RESET,
    ARC_OUTPUT,
    ARC_KINDS
} ArcKind;

typedef struct {
    const char *name;   /* for people */
    const char *suffix; /* between the place and the weight in a .net file */
    const char *pnml;   /* Tina's arc type */
} ArcSpelling;

extern const ArcSpelling ARC_SPELLINGS[ARC_KINDS];

typedef struct {
    PlaceId place;
    TransitionId transition;
    ArcKind kind;
    uint32_t source; /* where its reader found it */
    Tokens weight;
} Arc;

typedef SPAN(Arc) ArcSpan;

/* Generated files have arcs of weight 0. Unless they inhibit they do nothing, and a sealed net has
 * none. */
static inline bool arc_is_void(ArcKind kind, Tokens weight)
{
    return !weight && kind != ARC_INHIBITOR && kind != ARC_STOPWATCH_INHIBITOR;
}

typedef struct {
    const char *name;
    const char *shown; /* as name_show() spells it */
    const char *label; /* empty if there is none */
} Naming;

typedef struct {
    Naming is;
    Tokens initial;
} Place;

typedef struct {
    Naming is;
    Interval interval;
} Transition;

typedef struct {
    TransitionId high, low;
    uint32_t source;
} Priority;

typedef SPAN(Priority) PrioritySpan;

typedef struct {
    const char *name, *text;
    bool flag;
} Note;

/* What sets a net apart from the simplest kind. */
typedef enum {
    FEATURE_READ = 1 << ARC_READ,
    FEATURE_INHIBITOR = 1 << ARC_INHIBITOR,
    FEATURE_STOPWATCH = 1 << ARC_STOPWATCH | 1 << ARC_STOPWATCH_INHIBITOR,
    FEATURE_RESET = 1 << ARC_RESET,
    FEATURE_PRIORITY = 1 << ARC_KINDS,
    FEATURE_WEIGHT = FEATURE_PRIORITY << 1,
    FEATURE_TOKENS = FEATURE_PRIORITY << 2,
    FEATURE_OPEN = FEATURE_PRIORITY << 3,
    FEATURE_FRACTION = FEATURE_PRIORITY << 4,
    FEATURE_TIME = FEATURE_PRIORITY << 5, /* some interval is not [0,w[ */
    /* With these, a step can do what its members cannot do one at a time. */
    FEATURE_ENTANGLING = FEATURE_RESET | FEATURE_PRIORITY | FEATURE_STOPWATCH,
    /* With these, the dates of a given order of firings are no system of differences. */
    FEATURE_PREEMPTION = FEATURE_PRIORITY | FEATURE_STOPWATCH,
    FEATURE_SPECIAL_ARCS = FEATURE_READ | FEATURE_INHIBITOR | FEATURE_STOPWATCH | FEATURE_RESET,
    FEATURE_UNSAFE = FEATURE_WEIGHT | FEATURE_TOKENS,
} Feature;

typedef unsigned Features;

typedef struct Net {
    const char *name;
    VECTOR(Place) places;
    VECTOR(Transition) transitions;
    VECTOR(Arc) arcs;            /* once sealed: by transition and kind, without repeats */
    VECTOR(Priority) priorities; /* once sealed: by the lower transition, without repeats */
    VECTOR(Note) notes;
    Features features;
    int64_t denominator; /* common to all bounds */
    Time largest_bound;

    Arc *arcs_by_place;
    uint32_t *arc_starts[NODE_KINDS]; /* indexed by node * ARC_KINDS + kind */
    uint32_t *priority_starts;
    Store names[NODE_KINDS];
    Arena strings;
    struct Net *base; /* in a variant: the net that owns its names and arcs */
    unsigned holders;
} Net;

Net *net_new(void);
/* A copy of a sealed net whose intervals, markings and notes may be changed, up to net_measure().
 */
Net *net_variant(Net *net);

/* Whether the two have the same nodes, by number, and the same arcs. */
bool net_same_structure(const Net *a, const Net *b);

Net *net_hold(Net *net);
void net_release(Net *net);

/* A copy that lives as long as the net. */
const char *net_string(Net *net, const char *string);

/* Finds the node or adds it; NO_ID past the limit on nodes. */
Id net_mention(Net *net, NodeKind kind, const char *name);

/* NO_ID if there is none. */
Id net_find(const Net *net, NodeKind kind, const char *name);

/* The place of that name, or else the transition; its id is NO_ID if there is neither. */
Node net_find_node(const Net *net, const char *name);
/* As net_find(), but writes why the name is wrong and what it may have meant. */
Id net_require(const Net *net, NodeKind kind, const char *name, Text *error);

/* The last note of that name, or NULL. */
const char *net_note(const Net *net, const char *name);

/* The caller frees it. */
Tokens *net_initial_marking(const Net *net);

/* Writes one instance of these features, such as "a read arc from p to t"; false if there is none.
 */
bool net_describe_feature(const Net *net, Features features, Text *out);

/* What firing the transition adds to the place, reset arcs aside. */
Tokens net_effect(const Net *net, TransitionId transition, PlaceId place);

/* 0 if there is no such arc. */
Tokens net_weight(const Net *net, TransitionId transition, ArcKind kind, PlaceId place);

const char *node_kind_name(NodeKind kind);

static inline bool node_is(Node a, Node b)
{
    return a.kind == b.kind && a.id == b.id;
}

/* The node at the arc's other end. */
static inline Node arc_other(const Arc *arc, Node node)
{
    return node.kind == NODE_PLACE ? (Node){NODE_TRANSITION, arc->transition}
                                   : (Node){NODE_PLACE, arc->place};
}

static inline size_t net_count(const Net *net, NodeKind kind)
{
    return kind == NODE_PLACE ? net->places.count : net->transitions.count;
}

static inline size_t net_node_count(const Net *net)
{
    return net->places.count + net->transitions.count;
}

static inline Naming *net_naming(const Net *net, Node node)
{
    return node.kind == NODE_PLACE ? &net->places.at[node.id].is : &net->transitions.at[node.id].is;
}

static inline const char *place_shown(const Net *net, PlaceId place)
{
    return net->places.at[place].is.shown;
}

static inline const char *transition_shown(const Net *net, TransitionId transition)
{
    return net->transitions.at[transition].is.shown;
}

/* The node's arcs whose kind lies from `first` to `last`. */
static inline ArcSpan net_arcs(const Net *net, Node node, ArcKind first, ArcKind last)
{
    const uint32_t *starts = net->arc_starts[node.kind] + (size_t)node.id * ARC_KINDS;
    const Arc *arcs = node.kind == NODE_PLACE ? net->arcs_by_place : net->arcs.at;
    return (ArcSpan){arcs + starts[first], starts[last + 1] - starts[first]};
}

static inline ArcSpan transition_arcs(const Net *net, TransitionId id, ArcKind first, ArcKind last)
{
    return net_arcs(net, (Node){NODE_TRANSITION, id}, first, last);
}

static inline ArcSpan place_arcs(const Net *net, PlaceId id, ArcKind first, ArcKind last)
{
    return net_arcs(net, (Node){NODE_PLACE, id}, first, last);
}

static inline ArcSpan net_inputs(const Net *net, TransitionId id)
{
    return transition_arcs(net, id, ARC_INPUT, ARC_INPUT);
}

static inline ArcSpan net_outputs(const Net *net, TransitionId id)
{
    return transition_arcs(net, id, ARC_OUTPUT, ARC_OUTPUT);
}

/* The input, read and inhibitor arcs. */
static inline ArcSpan net_guards(const Net *net, TransitionId id)
{
    return transition_arcs(net, id, ARC_INPUT, ARC_INHIBITOR);
}

static inline ArcSpan net_consumers(const Net *net, PlaceId id)
{
    return place_arcs(net, id, ARC_INPUT, ARC_INPUT);
}

static inline ArcSpan net_producers(const Net *net, PlaceId id)
{
    return place_arcs(net, id, ARC_OUTPUT, ARC_OUTPUT);
}

/* The priorities declared directly over a transition. */
static inline PrioritySpan net_superiors(const Net *net, TransitionId id)
{
    const uint32_t *starts = net->priority_starts + id;
    return (PrioritySpan){net->priorities.at + starts[0], starts[1] - starts[0]};
}
