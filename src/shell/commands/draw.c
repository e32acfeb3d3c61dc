/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Drawing the net, and saying where its nodes go. */
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/limits.h"
#include "layout/shift.h"
#include "render/diagram.h"
#include "render/style.h"
#include "shell/commands.h"

enum { NEIGHBOURHOOD = 30, NARROWEST = 20, WIDEST = 100000, FARTHEST = 1000000 };

static bool watch_ends(void *watch)
{
    return watch_stops(watch);
}

static bool draw(Call *call, PictureRequest request)
{
    Watch watch = workbench_patience(call->bench);
    watch_status(&watch, "laying out the net");
    bool done = workbench_draw(call->bench, request, &(Patience){watch_ends, &watch, false});
    call_finish_watch(&watch);
    return done ||
           FAIL(call->error, "interrupted; `draw NODE` draws a part of the net, which is quicker");
}

static PictureRequest whole_net(const Call *call)
{
    const Workbench *bench = call->bench;
    return (PictureRequest){.sim = bench->sim,
                            .artwork = &bench->document.origin.artwork,
                            .detail = DETAIL_NAMES,
                            .width = MAX(call_width(call) - 1, NARROWEST),
                            .most = LIMIT_DRAWN,
                            .centre.id = NO_ID};
}

/* A node's name wins over these words, unless the same word has already named it. */
static bool scan_option(Call *call, const PictureRequest *request, const char *word)
{
    const Net *net = request->sim->net;
    bool is_name = net_find_node(net, word).id != NO_ID;
    return (!is_name || request->centre.id != NO_ID) && scan_keyword(&call->in, word);
}

static bool read_request(Call *call, PictureRequest *request)
{
    int64_t width = request->width, most = 0;
    for (bool valid = true; scan_peek(&call->in);) {
        if (scan_option(call, request, "auto"))
            request->artwork = NULL;
        else if (scan_option(call, request, "intervals"))
            request->detail = DETAIL_INTERVALS;
        else if (scan_option(call, request, "compact"))
            request->detail = DETAIL_COMPACT;
        else if (scan_option(call, request, "width"))
            valid = call_number(call, "a width", NARROWEST, WIDEST, &width);
        else if (scan_option(call, request, "nodes"))
            valid = call_number(call, "a number of nodes", 1, LIMIT_DRAWN, &most);
        else
            valid =
                request->centre.id == NO_ID ? call_node(call, &request->centre) : call_ends(call);
        if (!valid)
            return false;
    }
    bool whole = request->centre.id == NO_ID && net_node_count(request->sim->net) <= LIMIT_DRAWN;
    request->width = (int)width;
    request->most = most ? (size_t)most : whole ? LIMIT_DRAWN : NEIGHBOURHOOD;
    return true;
}

static void json_picture(Call *call, const char *styled)
{
    Text plain = {0};
    styled_export(&plain, styled, PALETTE_NONE, false);
    json_lines(call->json, "lines", text_string(&plain));
    text_free(&plain);
}

static bool run_draw(Call *call)
{
    Workbench *bench = call->bench;
    const Net *net = workbench_net(bench);
    PictureRequest request = whole_net(call);
    if (!read_request(call, &request) || (!net->places.count && !call_needs_net(call)))
        return false;
    DiagramMarks marks = {bench->sim, &bench->goal, request.centre,
                          .lit = workbench_spotlight(bench)};
    TransitionId enabled = sim_next_enabled(bench->sim, 0);
    if (request.centre.id == NO_ID)
        request.centre = enabled != NO_ID
                             ? (Node){NODE_TRANSITION, enabled}
                             : (Node){net->places.count ? NODE_PLACE : NODE_TRANSITION, 0};
    if (!draw(call, request))
        return false;

    const Picture *picture = &bench->picture;
    Text legend = {0};
    diagram_write(picture, &marks, (Point){0}, (Point){picture->width, picture->height}, call->out);
    json_picture(call, text_string(call->out));
    diagram_json(picture, net, call->json);
    json_bool(call->json, "whole", net_node_count(net) <= request.most);
    diagram_legend(picture, &marks, &legend);
    if (net_node_count(net) > request.most)
        text_printf(&legend,
                    FAINT "This is the part around %s, of a net of %zu nodes; `draw NODE nodes N` "
                          "shows another.\n",
                    net_naming(net, request.centre)->shown, net_node_count(net));
    if (picture->from_positions && !picture->authored)
        text_printf(&legend,
                    FAINT "The net's own arrangement is too wide for %d columns; give a larger "
                          "`width`, or `view` it.\n",
                    request.width);
    text_add_char(call->out, '\n');
    styled_wrap(call->out, legend.chars, call_width(call), 2);
    text_free(&legend);
    return true;
}

const Command COMMAND_DRAW = {"draw",
                              "[NODE] [auto] [width W] [intervals | compact] [nodes N]",
                              "draw the net, or its part around a node",
                              "It shows the present marking and what can fire, in the author's "
                              "arrangement if the net has positions; `auto` ignores those. "
                              "`intervals` adds intervals and labels, and `compact` leaves out the "
                              "names. A part has 30 nodes, or N.",
                              "draw a_saw intervals",
                              run_draw,
                              OFFER_NODES};

static bool needs_whole_picture(Call *call)
{
    return net_node_count(workbench_net(call->bench)) <= LIMIT_DRAWN ||
           FAIL(call->error,
                "a net of more than %d nodes is drawn in parts, which have no fixed places; `move "
                "NODE X Y` sets a position for other tools",
                LIMIT_DRAWN);
}

/* What the user saw last, brought up to date. */
static PictureRequest as_last_drawn(const Call *call)
{
    const Picture *last = &call->bench->picture;
    PictureRequest request = whole_net(call);
    if (last->net) {
        request.detail = last->detail;
        request.width = last->wanted_width;
        request.height = last->wanted_height;
    }
    return request;
}

/* Frees the spots. */
static bool save_positions(Call *call, Spot *spots, const char *description)
{
    Patch patch = {.source = &call->bench->document.source};
    Text text = {0};
    positions_write(patch.source->net, spots, (Node){0}, NULL, &text);
    patch_note(&patch, POSITIONS_NOTE, text.chars);
    bool done = call_edit(call, &patch, "%s", description);
    call->bench->document.net_edited |= done;
    text_free(&text);
    free(spots);
    return done;
}

static bool step_node(Call *call, Node node, Way way, Spot **spots)
{
    const Picture *picture = &call->bench->picture;
    if (!needs_whole_picture(call) || !draw(call, as_last_drawn(call)))
        return false;
    Id box = picture_find(picture, node, (Point){0});
    if (picture->boxes.at[box].partner != NO_ID)
        return FAIL(call->error, "%s is drawn beside each of its users; move those",
                    net_naming(picture->net, node)->shown);
    *spots = positions_known(&call->bench->document.origin.artwork, picture->net);
    shift_pin(picture, *spots);
    shift_box(picture, box, way, *spots);
    return true;
}

static bool run_move(Call *call)
{
    static const char *const WAY_WORDS[] = {"left", "right", "up", "down", NULL};
    const Net *net = workbench_net(call->bench);
    Node node;
    int way = WAYS;
    int64_t x = 0, y = 0;
    Spot *spots = NULL;
    if (!call_node(call, &node) ||
        !(scan_sees_digit(&call->in)
              ? call_number(call, "X", 0, FARTHEST, &x) && call_number(call, "Y", 0, FARTHEST, &y)
              : call_choice(call, WAY_WORDS, &way)) ||
        !call_ends(call) || (way < WAYS && !step_node(call, node, (Way)way, &spots)))
        return false;
    if (!spots) {
        spots = positions_noted(net);
        spots[spot_index(net, node)] = (Spot){(double)x, (double)y, true};
    }
    Text description = {0};
    text_printf(&description, "moved %s to %.0f %.0f", net_naming(net, node)->shown,
                spots[spot_index(net, node)].x, spots[spot_index(net, node)].y);
    bool done = save_positions(call, spots, description.chars);
    text_free(&description);
    return done;
}

const Command COMMAND_MOVE = {"move",
                              "NODE left|right|up|down | NODE X Y",
                              "move a node in the drawing",
                              "It changes places with a node that is in its way. The positions are "
                              "saved with the net; X and Y are those of a Tina drawing.",
                              "move a_saw down",
                              run_move,
                              OFFER_NODES};

static bool run_arrange(Call *call)
{
    Workbench *bench = call->bench;
    if (!call_ends(call) || !call_needs_net(call) || !needs_whole_picture(call))
        return false;
    PictureRequest request = as_last_drawn(call);
    request.artwork = NULL;
    picture_free(&bench->picture);
    if (!draw(call, request))
        return false;
    if (!bench->document.origin.artwork.figures.count &&
        !net_note(bench->picture.net, POSITIONS_NOTE)) {
        call_say(call, "arranged the net afresh");
        return true;
    }
    Spot *spots = positions_noted(bench->picture.net);
    shift_pin(&bench->picture, spots);
    return save_positions(call, spots, "arranged the net afresh");
}

const Command COMMAND_ARRANGE = {"arrange",
                                 "",
                                 "lay the drawing out afresh",
                                 "Otherwise an edit moves as little as it can. If the net has "
                                 "positions, this replaces them, and `undo` brings them back.",
                                 "arrange",
                                 run_arrange,
                                 0};
