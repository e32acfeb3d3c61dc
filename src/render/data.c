/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "render/data.h"

#include "base/json.h"
#include "base/unicode.h"
#include "layout/chart.h"

void data_csv_text(const char *text, Text *out)
{
    const char *first = text;
    for (const char *next = text; rune_is_blank(rune_next(&next));)
        first = next;
    text_add(out, *first && strchr("=+-@", *first) ? "\"'" : "\"");
    while (*text) {
        Rune rune = rune_next(&text);
        if (rune == '"')
            text_add_char(out, '"');
        rune_add(out, rune_is_control(rune) ? RUNE_REPLACEMENT : rune);
    }
    text_add_char(out, '"');
}

/* A spreadsheet would take 7/3 for a day in March, so the fraction has two columns of its own. */
void data_csv_time(Time time, Text *out)
{
    TimeText decimal;
    if (time_decimal(time, &decimal))
        text_printf(out, ",%s", decimal.chars);
    else
        text_printf(out, ",%.15g", time_real(time));
}

static void write_csv_move(size_t step, const char *name, const char *label, Time enabled,
                           Time date, Text *out)
{
    text_printf(out, "%zu,", step + 1);
    data_csv_text(name, out);
    text_add_char(out, ',');
    data_csv_text(label, out);
    data_csv_time(enabled, out);
    data_csv_time(date, out);
    data_csv_time(time_whole(date.num), out);
    data_csv_time(time_whole(date.den), out);
    text_add(out, "\r\n");
}

void data_write_csv(const Sim *sim, Text *out)
{
    Text label = {0};
    text_add(out, "step,transition,label,enabled,date,date_numerator,date_denominator\r\n");
    for (size_t step = 0; step < sim->cursor; step++) {
        IdSpan members = schedule_members(&sim->run, step);
        Time date = sim->run.steps.at[step].date;
        for (size_t i = 0; i < members.count; i++) {
            const Naming *naming = &sim->net->transitions.at[members.at[i]].is;
            write_csv_move(
                step, naming->name, naming->label,
                sim_date_at(sim, sim->enabled_since.at[sim->run.steps.at[step].first + i]), date,
                out);
        }
        if (!schedule_intervention(&sim->run, step))
            continue;
        text_set(&label, "");
        schedule_write_move(sim->net, &sim->run, step, "", &label);
        write_csv_move(step, "", label.chars, date, date, out);
    }
    text_free(&label);
}

void data_write_tasks(const Chart *chart, const Net *net, Text *out)
{
    text_add(out, "task,resource,start,end\r\n");
    EACH (const Lane, lane, chart->lanes)
        EACH (const Bar, bar, lane->bars) {
            if (lane->by_hand)
                continue;
            data_csv_text(net_naming(net, bar->task)->name, out);
            text_add_char(out, ',');
            data_csv_text(lane_has_holders(lane) ? net_naming(net, lane->node)->name : "", out);
            data_csv_time(bar->from, out);
            data_csv_time(bar->to, out);
            text_add(out, "\r\n");
        }
}

void data_json_names(Text *json, const char *key, const Net *net, IdSpan transitions)
{
    json_open(json, key, '[');
    EACH (const Id, transition, transitions)
        json_string(json, NULL, net->transitions.at[*transition].is.name);
    json_close(json, ']');
}

void data_json_moves(Text *json, const char *key, const Net *net, const Schedule *moves)
{
    json_open(json, key, '[');
    for (size_t step = 0; step < moves->steps.count; step++) {
        json_open(json, NULL, '{');
        json_time(json, "date", moves->steps.at[step].date);
        data_json_names(json, "fire", net, schedule_members(moves, step));
        const Intervention *by_hand = schedule_intervention(moves, step);
        if (by_hand) {
            json_open(json, "mark", '{');
            json_number(json, net->places.at[by_hand->place].is.name, by_hand->tokens);
            json_close(json, '}');
        }
        json_close(json, '}');
    }
    json_close(json, ']');
}

void data_json_marking(Text *json, const char *key, const Net *net, const Tokens *marking)
{
    json_open(json, key, '{');
    for (PlaceId p = 0; p < net->places.count; p++)
        if (marking[p])
            json_number(json, net->places.at[p].is.name, marking[p]);
    json_close(json, '}');
}

void data_json_rules(Text *json, Rules rules)
{
    json_string(json, "semantics", rules.strong ? "strong" : "weak");
    json_bool(json, "safe", rules.safe);
    json_string(json, "servers", rules.many ? "many" : "one");
}
