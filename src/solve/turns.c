/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/turns.h"

#include "solve/refute.h"
#include "solve/search/zones.h"
#include "solve/tasks/scheduler.h"

/* While a method leads, those after it get one part in so many. */
enum { FIRST_TURN = 100000, LONGEST_TURN = 50000000, FOLLOWERS_SHARE = 16 };

static const Method *const METHODS[] = {&METHOD_SCHEDULER, &METHOD_EQUATION, &METHOD_ZONES};

typedef struct {
    void *state;
    bool begun;
    Effort credit;
} Player;

static bool is_over(Quest *quest)
{
    return quest_is_settled(quest) || watch_stops(quest->watch);
}

static void retire(Player *player, const Method *method)
{
    if (player->state)
        method->end(player->state);
    player->state = NULL;
}

void turns_take(Quest *quest, Effort most)
{
    const Net *net = quest->problem->frame.net;
    /* Beginning takes linear programs, so a follower waits until it has earned that much. */
    Effort nodes = net->places.count + net->transitions.count,
           cost_of_beginning = 50 * nodes * nodes;
    Reduction reduction = reduction_new(quest);
    Player players[COUNT_OF(METHODS)] = {0};
    StopCause dropped = STOP_NONE;
    bool playing = true;
    for (Effort turn = FIRST_TURN, spent = 0; playing && !is_over(quest) && (!most || spent < most);
         turn = MIN(2 * turn, (Effort)LONGEST_TURN)) {
        bool led = false;
        playing = false;
        for (size_t i = 0; i < COUNT_OF(METHODS) && !is_over(quest); i++) {
            Player *player = &players[i];
            player->credit += led ? turn / FOLLOWERS_SHARE : turn;
            if (!player->begun && (!led || player->credit >= cost_of_beginning)) {
                player->state = METHODS[i]->begin(quest, &reduction);
                player->begun = true;
                player->credit = led ? turn / FOLLOWERS_SHARE : turn;
            }
            if (player->state && !is_over(quest)) {
                if (!METHODS[i]->work(player->state, player->credit))
                    retire(player, METHODS[i]);
                spent += player->credit;
                player->credit = 0;
            }
            if (quest->watch->stopped == STOP_MEMORY || quest->watch->stopped == STOP_LIMIT) {
                dropped = quest->watch->stopped;
                quest->watch->stopped = STOP_NONE;
                retire(player, METHODS[i]);
            }
            playing |= player->state || !player->begun;
            led |= player->state && METHODS[i]->leads && METHODS[i]->leads(player->state);
        }
    }
    if (!playing && !is_over(quest))
        quest->watch->stopped = dropped;
    for (size_t i = 0; i < COUNT_OF(METHODS); i++)
        retire(&players[i], METHODS[i]);
    reduction_free(&reduction);
}
