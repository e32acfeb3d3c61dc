/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Solving for each of many edits, none of which is made. */
#include "shell/commands.h"

#include "base/json.h"
#include "base/unicode.h"
#include "render/data.h"
#include "render/style.h"
#include "shell/whatif/trial.h"
#include "sim/critical.h"

#include <math.h>

enum { MOST_VALUES = 1000, MOST_OF_A_KIND = 30, LONGEST_BAR = 40 };

typedef struct {
    Text edit;
    Time value; /* of a sweep over values, or else the gain; TIME_NONE if there is none */
    Answer answer;
} Row;
typedef VECTOR(Row) Rows;

typedef enum { BOUND_USUAL, BOUND_LOW, BOUND_HIGH } Bound;

typedef struct {
    Nodes nodes;
    Bound bound;
    Time first, last, step;
} Values;

static bool scan_value(Call *call, NodeKind kind, Time *value)
{
    *value = TIME_ZERO;
    return kind == NODE_PLACE ? scan_count(&call->in, "a number of tokens", &value->num)
                              : scan_time(&call->in, "a bound, as in 4..9", value);
}

static bool read_values(Call *call, NodeKind kind, Values *values)
{
    if (!call_nodes(call, kind, &values->nodes))
        return false;
    if (kind == NODE_TRANSITION)
        values->bound = scan_keyword(&call->in, "low")    ? BOUND_LOW
                        : scan_keyword(&call->in, "high") ? BOUND_HIGH
                                                          : BOUND_USUAL;
    values->step = time_whole(1);
    if (!scan_value(call, kind, &values->first) ||
        !(scan_symbol(&call->in, "..") ||
          scan_expected(&call->in, "`..` and a last value, as in 4..9")) ||
        !scan_value(call, kind, &values->last) ||
        (call_word(call, "step") && !scan_value(call, kind, &values->step)))
        return false;
    if (!values->step.num || time_compare(values->first, values->last) > 0)
        return FAIL(call->error,
                    "the values must rise; give the smaller first, and a step above 0");
    Time count = time_div(time_sub(values->last, values->first), values->step);
    return (time_fits(count) && count.num / count.den < MOST_VALUES) ||
           FAIL(call->error, "that is more than the limit of %d values; give a larger `step`",
                MOST_VALUES);
}

/* An interval that starts at 0 and ends later is a deadline, and the value is its end. Any other is
 * shifted. */
static Interval interval_at(Interval interval, Bound bound, Time value)
{
    if (bound == BOUND_HIGH || (bound == BOUND_USUAL && !interval.low.num && interval.high.num)) {
        interval.high_open &= !interval.endless;
        interval.endless = false;
        interval.high = value;
        return interval;
    }
    if (bound == BOUND_USUAL && !interval.endless)
        interval.high = time_add(value, time_sub(interval.high, interval.low));
    interval.low = value;
    return interval;
}

static void add_row(Trials *trials, const Edits *edits, Time value, Rows *rows)
{
    Row row = {.value = value, .answer = trials_ask(trials, edits, NULL)};
    trials_write_edits(trials, edits, 1, &row.edit);
    PUSH(*rows, row);
}

static bool edits_at(const Trials *trials, const Values *values, Time value, Edits *edits)
{
    Call *call = trials->call;
    const Net *net = trials->from->net;
    edits->count = 0;
    if (values->nodes.at[0].kind == NODE_PLACE && value.num > 1)
        trials_allow_tokens(trials, edits);
    EACH (const Node, node, values->nodes) {
        if (node->kind == NODE_PLACE) {
            PUSH(*edits, (Edit){*node, .tokens = value.num});
            continue;
        }
        Interval interval =
            interval_at(net->transitions.at[node->id].interval, values->bound, value);
        if (!time_fits(interval.low) || !time_fits(interval.high) || interval_is_empty(interval))
            return FAIL(
                call->error,
                "at %s the interval of %s would be empty, or too fine to count; narrow the range",
                TIME(value), transition_shown(net, node->id));
        PUSH(*edits, (Edit){*node, .interval = interval});
    }
    return edits->count;
}

static bool sweep_values(Trials *trials, const Values *values, Rows *rows)
{
    Edits edits = {0};
    Schedule hint = {0};
    Time count = time_div(time_sub(values->last, values->first), values->step);
    trials->expected = (size_t)(count.num / count.den) + 1;
    bool valid = edits_at(trials, values, values->last, &edits);
    for (size_t i = 0; valid && i < trials->expected && !trials->whole.stopped; i++) {
        Time value = time_add(values->first, time_mul(values->step, time_whole((int64_t)i)));
        if (!(valid = edits_at(trials, values, value, &edits)))
            break;
        add_row(trials, &edits, value, rows);
        hint = LAST(*rows).answer.schedule;
        trials->hint = hint.steps.count ? &hint : NULL;
    }
    trials->hint = NULL;
    free(edits.at);
    return valid;
}

static int compare_shares(const void *left, const void *right)
{
    const ChainLink *a = left, *b = right;
    int order = time_compare(b->share, a->share);
    return order ? order : ORDER(a->firing, b->firing);
}

/* Half of the lower bound, in the net's own unit, comes off both ends. */
static void list_halved(const Trials *trials, const Schedule *run, Edits *edits)
{
    Sim *sim = trials_play(trials, run);
    IdList listed = {0};
    Chain chain = critical_chain(sim);
    SORT(chain, compare_shares);
    EACH (const ChainLink, link, chain) {
        TransitionId t = sim->run.fired.at[link->firing];
        Interval interval = sim->net->transitions.at[t].interval;
        if (!interval.low.num || link->step < trials->from->cursor ||
            listed.count == MOST_OF_A_KIND || ids_hold(IDS(listed), t))
            continue;
        Time cut =
            time_fraction((time_mul(interval.low, time_whole(sim->net->denominator)).num + 1) / 2,
                          sim->net->denominator);
        interval.low = time_sub(interval.low, cut);
        interval.high = interval.endless ? interval.high : time_sub(interval.high, cut);
        PUSH(listed, t);
        PUSH(*edits, (Edit){{NODE_TRANSITION, t}, .interval = interval});
    }
    free(chain.at);
    free(listed.at);
    sim_free(sim);
}

static int compare_gains(const void *left, const void *right)
{
    const Row *a = left, *b = right;
    int order = time_fits(a->value) && time_fits(b->value)
                    ? time_compare(b->value, a->value)
                    : time_fits(b->value) - time_fits(a->value);
    return order ? order : strcmp(a->edit.chars, b->edit.chars);
}

/* Each trial gets a few times as long as the net as it is took. */
static bool sweep_gains(Trials *trials, Rows *rows)
{
    const double patience = 3, shortest = 2;
    Call *call = trials->call;
    Answer base = trials_ask(trials, &(Edits){0}, NULL);
    Edits edits = {0}, one = {0};
    bool valid =
        answer_has_run(&base) || FAIL(call->error,
                                      "the answer for the net as it is is `%s`, so there is "
                                      "nothing to gain on; `why goal` looks for a remedy",
                                      status_name(base.status));
    if (valid) {
        EACH (const Weighted, idle, workbench_resources(call->bench)->idle)
            if (edits.count < MOST_OF_A_KIND)
                PUSH(edits,
                     (Edit){{NODE_PLACE, idle->id}, .tokens = trials->from->marking[idle->id] + 1});
        list_halved(trials, &base.schedule, &edits);
        json_time(call->json, "duration", base.duration);
        call_say(call,
                 "Now %s " STRONG "%s" PLAIN
                 ". With one more of a resource, or a critical interval halved:",
                 status_name(base.status), TIME(base.duration));
    }
    trials->hint = &base.schedule;
    trials->expected = edits.count + 1;
    trials->seconds = fmin(trials->seconds, fmax(shortest, patience * base.seconds));
    for (size_t i = 0; i < edits.count && !trials->whole.stopped; i++) {
        one.count = 0;
        if (edits.at[i].node.kind == NODE_PLACE)
            trials_allow_tokens(trials, &one);
        PUSH(one, edits.at[i]);
        add_row(trials, &one, TIME_NONE, rows);
        if (answer_has_run(&LAST(*rows).answer))
            LAST(*rows).value = time_sub(base.duration, LAST(*rows).answer.duration);
    }
    SORT(*rows, compare_gains);
    trials->hint = NULL;
    free(edits.at);
    free(one.at);
    answer_free(&base);
    return valid;
}

static void keep_rows(Workbench *bench, const Rows *rows, const char *column)
{
    Text *csv = &bench->sweep_csv, *json = &bench->sweep_json;
    text_set(csv, "");
    text_set(json, "");
    text_printf(csv, "edit,%s,status,duration,lower_bound\r\n", column);
    json_open(json, NULL, '[');
    EACH (const Row, row, *rows) {
        const Answer *answer = &row->answer;
        bool bounded = answer->status != STATUS_NONE && answer->status != STATUS_UNREACHABLE;
        const struct {
            const char *key;
            Time time;
        } CELLS[] = {{column, row->value},
                     {"duration", answer_has_run(answer) ? answer->duration : TIME_NONE},
                     {"lower_bound", bounded ? answer->lower_bound : TIME_NONE}};
        data_csv_text(row->edit.chars, csv);
        json_open(json, NULL, '{');
        json_string(json, "edit", row->edit.chars);
        json_string(json, "status", status_name(answer->status));
        for (size_t i = 0; i < COUNT_OF(CELLS); i++) {
            if (time_fits(CELLS[i].time)) {
                data_csv_time(CELLS[i].time, csv);
                json_time(json, CELLS[i].key, CELLS[i].time);
            } else {
                text_add_char(csv, ',');
            }
            if (!i)
                text_printf(csv, ",%s", status_name(answer->status));
        }
        if (answer_has_run(answer))
            json_bool(json, "attained", answer->attained);
        json_bool(json, "exact", answer_is_exact(answer));
        text_add(csv, "\r\n");
        json_close(json, '}');
    }
    json_close(json, ']');
}

static double height_of(const Row *row, bool gains)
{
    return !answer_has_run(&row->answer) ? 0 : time_real(gains ? row->value : row->answer.duration);
}

/* A plot of durations starts a little below the least, since the differences are what matters. */
static void say_rows(Call *call, const Rows *rows, bool gains)
{
    int width = string_width("edit");
    double least = INFINITY, most = 0;
    EACH (const Row, row, *rows) {
        width = MAX(width, MIN(string_width(row->edit.chars), call_width(call) / 2));
        most = fmax(most, height_of(row, gains));
        if (answer_has_run(&row->answer))
            least = fmin(least, height_of(row, gains));
    }
    double base = gains || least >= most ? 0 : fmax(0, ceil(least - (most - least) / 8) - 1);
    int room = CLAMP(call_width(call) - width - (gains ? 36 : 28), 4, LONGEST_BAR);
    text_printf(call->out, "\n" FAINT "  %-*s  %-11s %8s%s\n", width, "edit", "status", "duration",
                gains ? "    gain" : "");
    EACH (const Row, row, *rows) {
        const Answer *answer = &row->answer;
        text_add(call->out, "  ");
        styled_fit(call->out, row->edit.chars, width);
        text_printf(call->out, "  %s%-11s" PLAIN,
                    answer->status == STATUS_OPTIMAL                                        ? GOOD
                    : answer->status == STATUS_FEASIBLE || answer->status == STATUS_UNKNOWN ? WARN
                                                                                            : BAD,
                    status_name(answer->status));
        if (answer_has_run(answer)) {
            text_printf(call->out, " %8s%s%*s  " ACCENT, TIME(answer->duration), gains ? " " : "",
                        gains ? 7 : 0, gains ? TIME(row->value) : "");
            text_repeat(call->out, "█",
                        most > base ? (int)ceil(room * fmax(0, height_of(row, gains) - base) /
                                                (most - base))
                                    : 0);
        } else if (answer->status == STATUS_UNKNOWN) {
            text_printf(call->out, FAINT " %s", text_string(&answer->reason));
        }
        text_add_char(call->out, '\n');
    }
    if (base > 0)
        call_say(call, FAINT "The bars start at %.0f.", base);
}

static bool run_sweep(Call *call)
{
    Workbench *bench = call->bench;
    Values values = {0};
    Question question = {0};

    Rows rows = {0};
    bool of_marks = scan_keyword(&call->in, "mark"),
         of_values = of_marks || scan_keyword(&call->in, "interval");
    bool done =
        (!of_values || read_values(call, of_marks ? NODE_PLACE : NODE_TRANSITION, &values)) &&
        question_read(call, &bench->goal, &question);
    Trials trials = done ? trials_new(call, &question, TIME_ZERO) : (Trials){0};
    if (done && of_values)
        call_say(call, "The fastest run%s after each edit; the net stays as it is.",
                 question.from_here ? " from here" : "");
    done =
        done && (of_values ? sweep_values(&trials, &values, &rows) : sweep_gains(&trials, &rows));
    trials_free(&trials);
    if (done) {
        keep_rows(bench, &rows, of_values ? "value" : "gain");
        json_bool(call->json, "complete", !trials.whole.stopped);
        json_raw(call->json, "rows", bench->sweep_json.chars);
        say_rows(call, &rows, !of_values);
        if (trials.whole.stopped)
            call_say(call, WARN "Stopped by %s.", stop_cause_text(trials.whole.stopped));
    }
    EACH (Row, row, rows) {
        text_free(&row->edit);
        answer_free(&row->answer);
    }
    free(rows.at);
    free(values.nodes.at);
    goal_free(&question.goal);
    return done;
}

const Command COMMAND_SWEEP = {
    "sweep",
    "[interval T [low | high] A..B | mark P A..B] [step S] [GOAL] [from here] [timeout S]",
    "solve for each value of an interval or a marking",
    "The value is the lower bound, and the upper one moves with it; of a deadline such as [0,5] it "
    "is the upper bound. `low` and `high` move only that one. Alone, it ranks what one more unit "
    "of each resource, or half of each critical interval, would gain. It takes the options of "
    "`reach`, and the timeout is for each value. With `from here` a marking is the present one. "
    "The net is not changed; `export sweep` writes the "
    "table.",
    "sweep interval a_saw_end 1..6",
    run_sweep,
    OFFER_NODES};
