/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The keys that ask what a change would do. */
#include "view/keys.h"

#include "shell/answers.h"

#include <inttypes.h>

void act_compare(Screen *screen, size_t index)
{
    (void)index;
    screen->timeline.lane = NO_ID;
    screen->stale = true;
    if (answers_compared(screen->bench))
        screen->bench->compared = 0;
    else
        screen_run(screen, "compare", ANSWER_BRIEF);
}

void act_show_slack(Screen *screen, size_t index)
{
    (void)index;
    screen_run(screen, "slack", ANSWER_BRIEF);
}

/* The command is only begun, so that its values can be changed. */
void act_sweep(Screen *screen, size_t index)
{
    const int64_t reach = 3;
    Node node = screen_selection(screen);
    Text line = {0};
    (void)index;
    text_add(&line, "sweep");
    if (node.id != NO_ID && node.kind == NODE_PLACE) {
        Tokens tokens = screen->net->places.at[node.id].initial;
        text_printf(&line, " mark %s %" PRId64 "..%" PRId64, place_shown(screen->net, node.id),
                    tokens, tokens + reach);
    } else if (node.id != NO_ID &&
               !interval_is_any(screen->net->transitions.at[node.id].interval)) {
        Interval interval = screen->net->transitions.at[node.id].interval;
        Time value = interval.low.num ? interval.low : interval.high;
        text_printf(&line, " interval %s %s..%s", transition_shown(screen->net, node.id),
                    TIME(time_max(TIME_ZERO, time_sub(value, time_whole(reach)))),
                    TIME(time_add(value, time_whole(reach))));
    }
    input_open(screen, INPUT_COMMAND, ":", "", line.chars);
    text_free(&line);
}

void act_mark_now(Screen *screen, size_t index)
{
    Node node = screen_selection(screen);
    Text line = {0};
    (void)index;
    if (!screen_selects(screen, NODE_PLACE))
        return;
    Tokens tokens = screen->bench->sim->marking[node.id];
    text_printf(&line, "mark %s %" PRId64 " now", place_shown(screen->net, node.id),
                tokens ? tokens - 1 : 1);
    input_open(screen, INPUT_COMMAND, ":", "", line.chars);
    text_free(&line);
}
