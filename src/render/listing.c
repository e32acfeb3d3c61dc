/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "render/listing.h"

#include "render/style.h"

#include <inttypes.h>

enum { MOST_AGES = 4, LONGEST_INLINE_RUN = 12 };

void listing_ages(const Sim *sim, PlaceId place, Text *out)
{
    size_t batch = 0;
    Tokens left = sim->marking[place];
    Arrival tokens;
    for (int shown = 0; sim_next_tokens(sim, place, &batch, &left, &tokens); shown++) {
        text_add(out, shown ? ", " : "");
        if (shown == MOST_AGES) {
            text_add(out, "…");
            return;
        }
        text_add(out, TIME(time_sub(sim->now, tokens.date)));
        if (tokens.count > 1 && tokens.count < sim->marking[place])
            text_printf(out, " (x%" PRId64 ")", tokens.count);
    }
}

const char *standing_style(Standing standing)
{
    static const char *const STYLES[] = {
        [STANDING_DISABLED] = FAINT, [STANDING_READY] = GOOD, [STANDING_WAITING] = ACCENT,
        [STANDING_EXPIRED] = BAD,    [STANDING_HELD] = WARN,
    };
    return STYLES[standing];
}

const char *listing_rules(Rules rules)
{
    static const char *const NAMES[2][2][2] = {
        {{"weak, safe off", "weak, safe on"}, {"strong, safe off", "strong, safe on"}},
        {{"weak, safe off, many servers", "weak, safe on, many servers"},
         {"strong, safe off, many servers", "strong, safe on, many servers"}}};
    return NAMES[rules.many][rules.strong][rules.safe];
}

void listing_clocks(const Sim *sim, TransitionId transition, Text *out)
{
    size_t count = sim_group_count(sim, transition);
    text_add(out, "");
    for (size_t i = 0; i < MIN(count, (size_t)MOST_AGES); i++) {
        ClockGroup group = sim_group(sim, transition, i);
        text_printf(out, "%s%s", i ? ", " : "", TIME(group.reading));
        if (group.count > 1)
            text_printf(out, " (x%" PRId64 ")", group.count);
    }
    text_add(out, count > MOST_AGES ? ", …" : "");
}

static void list_places(const Sim *sim, int width, Text *out)
{
    const Net *net = sim->net;
    int name = string_width("place");
    bool any = false;
    for (PlaceId p = 0; p < net->places.count; p++)
        if (sim->marking[p])
            name = MAX(name, MIN(string_width(place_shown(net, p)), width / 2));
    for (PlaceId p = 0; p < net->places.count; p++) {
        if (!sim->marking[p])
            continue;
        if (!any)
            text_printf(out, FAINT "  %-*s  tokens  age\n", name, "place");
        any = true;
        text_printf(out, "  %s%*s  %6" PRId64 "  ", place_shown(net, p),
                    MAX(0, name - string_width(place_shown(net, p))), "", sim->marking[p]);
        listing_ages(sim, p, out);
        text_add_char(out, '\n');
    }
    if (!any)
        text_add(out, "  No place holds a token.\n");
}

static void list_transitions(Sim *sim, int width, Text *out)
{
    const Net *net = sim->net;
    int name = string_width("transition"), interval = string_width("interval"),
        clock = string_width("clock"), dates = string_width("window");
    Text clocks = {0};
    for (TransitionId t = sim_next_enabled(sim, 0); t != NO_ID; t = sim_next_enabled(sim, t + 1)) {
        name = MAX(name, MIN(string_width(transition_shown(net, t)), width / 3));
        interval = MAX(interval, string_width(INTERVAL(net->transitions.at[t].interval)));
        text_set(&clocks, "");
        listing_clocks(sim, t, &clocks);
        clock = MAX(clock, string_width(clocks.chars));
        dates = MAX(dates, string_width(INTERVAL(sim_window(sim, t))));
    }
    if (sim_next_enabled(sim, 0) == NO_ID)
        text_add(out, "  No transition is enabled.\n");
    else
        text_printf(out, FAINT "  %-*s  %-*s  %*s  window\n", name, "transition", interval,
                    "interval", clock, "clock");
    for (TransitionId t = sim_next_enabled(sim, 0); t != NO_ID; t = sim_next_enabled(sim, t + 1)) {
        Outlook outlook = explain_outlook(sim, t);
        text_set(&clocks, "");
        listing_clocks(sim, t, &clocks);
        text_printf(out, "  %s%*s  %-*s  %*s  %-*s  %s", transition_shown(net, t),
                    MAX(0, name - string_width(transition_shown(net, t))), "", interval,
                    INTERVAL(net->transitions.at[t].interval), clock, clocks.chars, dates,
                    sim->clocks[t].state == CLOCK_FROZEN ? "" : INTERVAL(sim_window(sim, t)),
                    standing_style(outlook.standing));
        explain_briefly(sim, &outlook, out);
        text_add_char(out, '\n');
    }
    text_free(&clocks);
}

void listing_state(Sim *sim, int width, Text *out)
{
    list_places(sim, width, out);
    text_add_char(out, '\n');
    list_transitions(sim, width, out);
}

void listing_moves(const Net *net, const Schedule *moves, size_t first, size_t cursor, size_t most,
                   int width, Text *out)
{
    size_t count = moves->steps.count - first, skipped = count > most ? count - most : 0;
    int number = MAX(4, string_width(TIME(time_whole((int64_t)moves->steps.count)))), date = 4;
    Text line = {0};
    for (size_t step = first; step < moves->steps.count;
         step += step == first + most / 2 ? skipped + 1 : 1)
        date = MAX(date, string_width(TIME(moves->steps.at[step].date)));
    bool dated = (net->features & FEATURE_TIME) || schedule_end(moves).num;
    date = dated ? date + 2 : 0;
    text_printf(out, FAINT " %*s%*s  fires\n", number, cursor == SIZE_MAX ? "step" : "move", date,
                dated ? "date" : "");
    for (size_t step = first; step < moves->steps.count; step++) {
        if (skipped && step == first + most / 2) {
            text_printf(out, FAINT " %*s  … %zu more; `timeline` lists them all\n", number, "",
                        skipped);
            step += skipped;
        }
        text_cut(&line, 0);
        text_printf(&line, "%s%*zu%*s  ",
                    step + 1 == cursor ? STRONG "▸"
                    : step >= cursor   ? FAINT " "
                                       : " ",
                    number, step + 1, date, dated ? TIME(moves->steps.at[step].date) : "");
        schedule_write_move(net, moves, step, "(wait)", &line);
        styled_wrap(out, line.chars, width, number + date + 3);
    }
    text_free(&line);
}

void listing_run(const Net *net, const Schedule *moves, Text *out)
{
    size_t count = moves->steps.count;
    if (!count)
        text_add(out, "the initial state");
    for (size_t step = 0; step < count; step++) {
        if (count > LONGEST_INLINE_RUN && step == LONGEST_INLINE_RUN / 2) {
            text_printf(out, ", … %zu more …", count - LONGEST_INLINE_RUN);
            step = count - LONGEST_INLINE_RUN / 2;
        }
        IdSpan members = schedule_members(moves, step);
        text_add(out, step ? ", " : "");
        members_write(net, members, out);
        if (!members.count || (net->features & FEATURE_TIME))
            text_printf(out, members.count ? " at %s" : "wait until %s",
                        TIME(moves->steps.at[step].date));
    }
}
