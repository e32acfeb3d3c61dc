/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where the nodes and arcs of a net go on a grid of character cells, apart from how they look.
 *
 * Each node is a box, one row high. Boxes are first put in slots, as on a chessboard, and arcs are
 * then routed between them. Arcs cross only at right angles, and run together only as a fork from
 * one box or as a join into one, so that each can be followed. A hub is drawn again at each use.
 * The same request always gives the same picture. */
#pragma once

#include "format/positions.h"
#include "sim/sim.h"

typedef struct {
    int x, y;
} Point;

/* Opposite ways differ in their last bit. */
typedef enum { WAY_LEFT, WAY_RIGHT, WAY_UP, WAY_DOWN, WAYS } Way;

typedef enum { DETAIL_COMPACT, DETAIL_NAMES, DETAIL_INTERVALS } Detail;

typedef struct {
    Node node;
    Id partner;   /* of a repeated node: the one that this box stands beside; otherwise NO_ID */
    bool partial; /* some of the node's arcs lead out of the picture */
    int width, caption; /* in all, and of the words in it */
    Point slot, at;
    bool placed;
    IdList links;
} Box;

typedef struct {
    Id from, to; /* boxes */
    ArcKind kind;
    Tokens weight;
    VECTOR(Point) cells; /* from beside one box to beside the other; none if there was no way */
    bool shows_weight;
    Point weight_at;
} Link;

typedef struct {
    Net *net;
    Detail detail;
    int wanted_width, wanted_height;
    VECTOR(Box) boxes;
    VECTOR(Link) links;
    bool from_positions; /* it was asked to follow the net's positions */
    bool authored;       /* and does, having room for that */
    int width, height, crossings;
    uint8_t *arms; /* for each cell, a bit for each way in which a line leaves it; all four at a
                      crossing */
} Picture;

/* Asked often during a layout, which is given up if it says so. */
typedef struct {
    bool (*ends)(void *context);
    void *context;
    bool ended;
} Patience;

typedef struct {
    const Sim *sim;
    const Artwork *artwork; /* NULL to ignore the net's positions */
    Detail detail;
    int width;
    int height;  /* 0 if the width is a limit. Otherwise the two are a window, and a net that cannot
                    fit in it spreads out. */
    size_t most; /* nodes; if the net has more, those nearest to `centre` are drawn */
    Node centre;
    const Picture *previous; /* NULL, or a picture whose nodes should stay where they are */
} PictureRequest;

/* The boxes and links, with no places yet. This takes next to no time. */
Picture picture_sketch(const PictureRequest *request);
/* Whether a finished picture shows just what a sketch does. */
bool picture_matches(const Picture *picture, const Picture *sketch);
/* Places and routes a sketch. False if patience ended. */
bool picture_finish(Picture *picture, const PictureRequest *request, Patience *patience);
void picture_free(Picture *picture);

/* The words in a node's box, before they are cut to fit. */
void picture_caption(const Net *net, Node node, Detail detail, Text *out);
/* The node's box that is nearest to a cell, or NO_ID. */
Id picture_find(const Picture *picture, Node node, Point near);
/* The box that covers a cell, or NO_ID. */
Id picture_box_at(const Picture *picture, Point cell);
/* The box that the eye would go to from this one, or NO_ID. */
Id picture_next(const Picture *picture, Id box, Way way);
/* The way from a cell beside a box into it. */
Way picture_way_into(const Box *box, Point cell);

static inline bool patience_ends(Patience *patience)
{
    return patience->ended =
               patience->ended || (patience->ends && patience->ends(patience->context));
}

static inline Point point_step(Point point, Way way)
{
    return (Point){point.x + (way == WAY_RIGHT) - (way == WAY_LEFT),
                   point.y + (way == WAY_DOWN) - (way == WAY_UP)};
}

static inline Way point_way(Point from, Point to)
{
    return to.x < from.x ? WAY_LEFT : to.x > from.x ? WAY_RIGHT : to.y < from.y ? WAY_UP : WAY_DOWN;
}

static inline Point box_centre(const Box *box)
{
    return (Point){box->at.x + box->width / 2, box->at.y};
}

static inline Id link_other(const Link *link, Id box)
{
    return link->from == box ? link->to : link->from;
}
