/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/turns.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "space/dating.h"

enum { FIRST_TURN = 100000, LONGEST_TURN = 25000000, MOST_PLAYERS = 8 };

typedef struct {
    const Method *method;
    void *state;
    bool begun, goes_on;
    unsigned merit; /* a share of a turn, which gains restore and which then fades */
    Effort credit;
    Scoreboard scores;
    Watch watch;
} Player;

struct Turns {
    Scoreboard *scores;
    Reduction reduction;
    Player players[MOST_PLAYERS], *queue[MOST_PLAYERS];
    size_t count, threads, queued;
    atomic_size_t taken;
    Effort turn, led; /* the length of a full one; what leaders have had */
    bool has_leader;
    StopCause dropped;
};

Turns *turns_new(Scoreboard *scores, const Method *const *methods, size_t threads)
{
    const Frame *frame = &scores->structure->frame;
    Turns *turns = NEW(Turns, 1);
    turns->scores = scores;
    turns->reduction = reduction_new(scores);
    turns->turn = FIRST_TURN;
    /* The library of polyhedra serves one thread only. */
    turns->threads =
        dating_is_slow(frame) || rules_multiply_clocks(frame->rules) ? 1 : MAX(threads, 1U);
    for (; methods[turns->count]; turns->count++) {
        Player *player = &turns->players[turns->count];
        *player =
            (Player){.method = methods[turns->count], .merit = FULL_SHARE, .watch = *scores->watch};
        player->watch.show = NULL;
        player->scores =
            scoreboard_new(scores->structure, scores->steps, scores->ceiling, &player->watch);
    }
    return turns;
}

static void retire(Player *player)
{
    if (player->state)
        player->method->end(player->state);
    player->state = NULL;
}

void turns_free(Turns *turns)
{
    for (size_t i = 0; i < turns->count; i++) {
        retire(&turns->players[i]);
        scoreboard_free(&turns->players[i].scores);
    }
    reduction_free(&turns->reduction);
    free(turns);
}

static void brief(const Turns *turns, Player *player)
{
    player->scores.ceiling = turns->scores->ceiling;
    scoreboard_learn_from(&player->scores, turns->scores);
}

static void debrief(Turns *turns, Player *player)
{
    bool gained = scoreboard_learn_from(turns->scores, &player->scores);
    player->merit = gained ? FULL_SHARE : player->merit - (player->merit > 1);
    if (*player->watch.status &&
        (gained || !*turns->scores->watch->status || player == turns->queue[0]))
        watch_status(turns->scores->watch, "%s", player->watch.status);
    if (player->watch.stopped)
        turns->dropped = player->watch.stopped;
    if (player->watch.stopped || !player->goes_on)
        retire(player);
}

static unsigned share_of(const Player *player)
{
    return player->state && player->method->share ? player->method->share(player->state) : 0;
}

/* Beginning takes linear programs, so on a large net a method waits longer for a leader. */
static void begin_those_due(Turns *turns)
{
    const Net *net = turns->scores->structure->frame.net;
    Effort nodes = net_node_count(net);
    bool led = false;
    for (size_t i = 0; i < turns->count && !scoreboard_is_over(turns->scores); i++) {
        Player *player = &turns->players[i];
        Effort wait = player->method->wait ? player->method->wait : 800 * nodes * nodes;
        if (!player->begun && (!led || turns->led >= wait)) {
            brief(turns, player);
            player->state = player->method->begin(player->method->keeps_to_itself ? turns->scores
                                                                                  : &player->scores,
                                                  &turns->reduction);
            player->begun = player->goes_on = true;
            debrief(turns, player);
            player->merit = led && !share_of(player) ? 1 : FULL_SHARE;
        }
        led |= share_of(player) == FULL_SHARE;
    }
    turns->has_leader = led;
}

void turns_prepare(Turns *turns)
{
    begin_those_due(turns);
    for (Player *player = turns->players; player < turns->players + turns->count; player++)
        if (player->state && player->method->prepare)
            player->method->prepare(player->state);
}

static void *take_turns(void *context)
{
    Turns *turns = context;
    for (size_t next = turns->taken++; next < turns->queued; next = turns->taken++) {
        Player *player = turns->queue[next];
        player->goes_on = player->method->work(player->state, player->credit);
    }
    return NULL;
}

/* Without a leader, the general methods are all that there is. */
static unsigned weight_of(const Turns *turns, const Player *player)
{
    return MAX(player->merit, player->method->share ? share_of(player)
                              : turns->has_leader   ? 1
                                                    : FULL_SHARE / 2);
}

/* The longest turns go first, so that the threads finish together. Returns the effort given out. */
static Effort fill_queue(Turns *turns)
{
    Effort total = 0;
    unsigned largest = 1;
    turns->queued = 0;
    turns->taken = 0;
    for (size_t i = 0; i < turns->count; i++)
        if (turns->players[i].state)
            largest = MAX(largest, weight_of(turns, &turns->players[i]));
    for (Player *player = turns->players; player < turns->players + turns->count; player++) {
        if (!player->state)
            continue;
        brief(turns, player);
        player->credit = turns->turn * weight_of(turns, player) / largest;
        total += player->credit;
        size_t at = turns->queued++;
        for (; at > 0 && turns->queue[at - 1]->credit < player->credit; at--)
            turns->queue[at] = turns->queue[at - 1];
        turns->queue[at] = player;
    }
    return total;
}

static Effort play_round(Turns *turns)
{
    pthread_t helpers[MOST_PLAYERS];
    size_t started = 0;
    Effort total = fill_queue(turns);
    turns->led += turns->has_leader ? turns->turn : 0;
    /* A thread that cannot start leaves its work to the others. */
    while (started + 1 < MIN(turns->threads, turns->queued) &&
           pthread_create(&helpers[started], NULL, take_turns, turns) == 0)
        started++;
    take_turns(turns);
    while (started)
        pthread_join(helpers[--started], NULL);
    for (size_t i = 0; i < turns->count; i++)
        if (turns->players[i].state)
            debrief(turns, &turns->players[i]);
    return total;
}

static bool has_players(const Turns *turns)
{
    for (size_t i = 0; i < turns->count; i++)
        if (turns->players[i].state || !turns->players[i].begun)
            return true;
    return false;
}

static bool play(Turns *turns, Effort effort, bool prepares)
{
    for (Effort spent = 0; !scoreboard_is_over(turns->scores) && (!effort || spent < effort);) {
        if (prepares)
            turns_prepare(turns);
        if (!scoreboard_is_over(turns->scores))
            spent += play_round(turns);
        if (!has_players(turns) && !scoreboard_is_over(turns->scores)) {
            turns->scores->watch->stopped = turns->dropped;
            return false;
        }
        if (!prepares && !turns->queued)
            break;
        turns->turn = MIN(turns->turn + turns->turn / 2,
                          effort ? MIN(effort / 2 + 1, (Effort)LONGEST_TURN) : LONGEST_TURN);
    }
    return !scoreboard_is_over(turns->scores);
}

bool turns_play(Turns *turns, Effort effort)
{
    return play(turns, effort, true);
}

bool turns_resume(Turns *turns, Effort effort)
{
    return play(turns, effort, false);
}
