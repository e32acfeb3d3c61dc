/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "generate.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static int below(Random *random, int limit)
{
    return (int)random_below(random, (uint64_t)limit);
}

static bool one_in(Random *random, int odds)
{
    return below(random, odds) == 0;
}

static void begin(RefNet *net, Random *random, unsigned *allowed)
{
    memset(net, 0, sizeof *net);
    *allowed &= (unsigned)below(random, WITH_ALL + 1);
    net->strong = *allowed & WITH_STRONG;
    net->safe = !(*allowed & WITH_UNSAFE);
    for (int p = 0; p < REF_PLACES; p++)
        net->most[p] = REF_ENDLESS;
}

static int add_place(RefNet *net, int tokens)
{
    net->initial[net->places] = tokens;
    return net->places++;
}

static RefTransition *add_transition(RefNet *net, int low, int high)
{
    RefTransition *added = &net->all[net->transitions++];
    added->low = low;
    added->high = high;
    added->high_open = high == REF_ENDLESS;
    return added;
}

static RefTransition *add_timed(RefNet *net, Random *random, unsigned allowed)
{
    int low = below(random, allowed & WITH_OPEN ? 3 : 5);
    RefTransition *added =
        add_transition(net, low, one_in(random, 4) ? REF_ENDLESS : low + below(random, 3));
    if ((allowed & WITH_OPEN) && added->high != added->low) {
        added->low_open = one_in(random, 3);
        added->high_open |= one_in(random, 3);
    }
    return added;
}

static int weight(Random *random, unsigned allowed)
{
    return (allowed & WITH_UNSAFE) && one_in(random, 5) ? 2 : 1;
}

static void add_test(RefNet *net, RefTransition *it, Random *random, unsigned allowed)
{
    int place = below(random, net->places);
    switch (allowed & WITH_TESTS ? below(random, 10) : -1) {
    case 0:
    case 1: it->reads[place] = weight(random, allowed); break;
    case 2:
    case 3: it->inhibited[place] = weight(random, allowed); break;
    case 4: it->resets[place] = one_in(random, 2); break;
    default: break;
    }
}

/* A part of a marking that some order of firings reaches, time aside. */
static void choose_goal(RefNet *net, Random *random)
{
    RefNet untimed = *net;
    for (int t = 0; t < net->transitions; t++) {
        untimed.all[t].low = untimed.all[t].low_open = 0;
        untimed.all[t].high = REF_ENDLESS;
    }
    RefState state = ref_start(&untimed);
    for (int tries = 4 + below(random, 40); tries > 0; tries--) {
        unsigned step = 1U << below(random, net->transitions);
        ref_fire(&untimed, &state,
                 one_in(random, 4) ? step | 1U << below(random, net->transitions) : step, 1);
    }
    bool exact = one_in(random, 3);
    net->deadlock = one_in(random, 12);
    for (int p = 0; p < net->places && !net->deadlock; p++) {
        int tokens = one_in(random, 25) ? !state.marking[p] : state.marking[p];
        if (exact || (tokens != net->initial[p] && !one_in(random, 3)))
            net->least[p] = tokens;
        if (exact || (tokens < net->initial[p] && one_in(random, 2)))
            net->most[p] = tokens;
    }
}

void generate_tangle(RefNet *net, Random *random, unsigned allowed)
{
    begin(net, random, &allowed);
    for (int count = 3 + below(random, 3); count > 0; count--)
        add_place(net, below(random, allowed & WITH_UNSAFE ? 3 : 2));
    for (int count = 3 + below(random, 4); count > 0; count--) {
        RefTransition *it = add_timed(net, random, allowed);
        for (int arcs = one_in(random, 12) ? 0 : 1 + below(random, 2); arcs > 0; arcs--)
            it->takes[below(random, net->places)] = weight(random, allowed);
        for (int arcs = one_in(random, 6) ? 0 : 1 + one_in(random, 3); arcs > 0; arcs--)
            it->gives[below(random, net->places)] = weight(random, allowed);
        add_test(net, it, random, allowed);
    }
    choose_goal(net, random);
}

void generate_machines(RefNet *net, Random *random, unsigned allowed)
{
    const int size = 3, machines = 2 + below(random, 2);
    begin(net, random, &allowed);
    for (int p = 0; p < machines * size; p++)
        add_place(net, p % size == 0);
    for (int from = 0; from < machines * size; from++)
        for (int ways = 1 + one_in(random, 4); ways > 0; ways--) {
            RefTransition *it = add_timed(net, random, allowed);
            int partner = below(random, machines * size);
            it->takes[from] = it->gives[from / size * size +
                                        (from + (ways > 1 ? below(random, size) : 1)) % size] = 1;
            if (partner / size != from / size && one_in(random, 2))
                it->takes[partner] = it->gives[partner / size * size + below(random, size)] = 1;
            add_test(net, it, random, allowed & ~(unsigned)WITH_UNSAFE);
        }
    choose_goal(net, random);
}

void generate_flow(RefNet *net, Random *random, unsigned allowed)
{
    begin(net, random, &allowed);
    int most = allowed & WITH_UNSAFE ? 3 : 1, shared = 1 + below(random, 2),
        sources = 2 + below(random, 2);
    for (int p = 0; p < shared; p++)
        add_place(net, below(random, most + 2) % (most + 1) + (most == 1 && p == 0));
    net->initial[0] = net->initial[0] > most ? most : net->initial[0];
    for (int p = 0; p < sources; p++)
        add_place(net, 1 + below(random, most));
    for (int count = 3 + below(random, 3); count > 0; count--)
        add_place(net, one_in(random, 8));
    for (int count = 4 + below(random, 4); count > 0; count--) {
        RefTransition *it = add_timed(net, random, allowed);
        int from = shared + below(random, net->places - shared - 1),
            first_output = from < shared + sources ? shared + sources : from + 1;
        if (one_in(random, 2))
            it->low = it->low_open = 0, it->high = REF_ENDLESS;
        it->takes[from] = weight(random, allowed);
        if (one_in(random, 5))
            it->takes[shared + below(random, from - shared + 1)] = 1;
        for (int arcs = 1 + one_in(random, 4); arcs > 0; arcs--)
            it->gives[first_output + below(random, net->places - first_output)] =
                weight(random, allowed);
        if (one_in(random, 2))
            it->takes[below(random, shared)] = weight(random, allowed);
        if (one_in(random, 2))
            it->gives[below(random, shared)] = weight(random, allowed);
        add_test(net, it, random, allowed);
    }
    choose_goal(net, random);
}

typedef enum {
    START_AND_END,
    ONE_TRANSITION,
    BLOCKING,
    BY_INHIBITOR,
    BY_SAFE_RULE,
    SHOP_STYLES
} ShopStyle;

static void add_operation(RefNet *net, Random *random, ShopStyle style, int from, int to,
                          int machine, bool open)
{
    int duration = below(random, open ? 3 : 5),
        demand = 1 + (net->initial[machine] > 1 && one_in(random, 2));
    RefTransition *start =
        style == ONE_TRANSITION ? NULL : add_transition(net, one_in(random, 8), REF_ENDLESS);
    RefTransition *end =
        add_transition(net, duration, open || one_in(random, 3) ? REF_ENDLESS : duration);
    end->low_open = open && one_in(random, 2);
    end->gives[to] = 1;
    if (!start) {
        end->takes[from] = end->takes[machine] = end->gives[machine] = 1;
        return;
    }
    int busy = add_place(net, 0);
    start->takes[from] = start->gives[busy] = end->takes[busy] = 1;
    if (style == START_AND_END)
        start->takes[machine] = end->gives[machine] = demand;
    else
        start->gives[machine] = end->takes[machine] = 1;
    start->inhibited[machine] = style == BY_INHIBITOR;
}

/* A job keeps its machine until it gets the next. */
static int add_blocking_job(RefNet *net, Random *random, int at, int machines, int operations)
{
    int held = -1;
    for (int i = 0; i <= operations; i++) {
        RefTransition *move = add_transition(net, i ? below(random, 4) : 0, REF_ENDLESS);
        int next = i == operations ? -1
                   : held < 0      ? below(random, machines)
                                   : (held + 1 + below(random, machines - 1)) % machines;
        move->takes[at] = 1;
        move->gives[at = add_place(net, 0)] = 1;
        if (held >= 0)
            move->gives[held] = 1;
        if (next >= 0)
            move->takes[next] = 1;
        held = next;
    }
    return at;
}

/* The place stays occupied until the job ends, and a transition must refill it in time. */
static void add_due_date(RefNet *net, Random *random, int done)
{
    int open = add_place(net, 1);
    for (int t = 0; t < net->transitions; t++)
        net->all[t].takes[open] = net->all[t].gives[done];
    RefTransition *due = add_transition(net, 0, 2 + below(random, 6));
    due->takes[add_place(net, 1)] = due->gives[open] = 1;
    int on_time = add_place(net, 0);
    due->gives[on_time] = net->least[on_time] = 1;
}

void generate_shop(RefNet *net, Random *random, unsigned allowed)
{
    begin(net, random, &allowed);
    ShopStyle style = (ShopStyle)below(random, SHOP_STYLES);
    if ((style == BY_INHIBITOR && !(allowed & WITH_TESTS)) || (style == BY_SAFE_RULE && !net->safe))
        style = START_AND_END;
    int machines = 2, jobs = 2 + below(random, 2), counter = -1;
    for (int m = 0; m < machines; m++)
        add_place(net, style >= BY_INHIBITOR
                           ? 0
                           : 1 + (net->safe ? 0 : below(random, 4) / 2 * (1 + below(random, 2))));
    if (!net->safe && one_in(random, 4))
        counter = add_place(net, 0);
    for (int job = 0;
         job < jobs && net->transitions + 9 <= REF_TRANSITIONS && net->places + 10 <= REF_PLACES;
         job++) {
        int lot = net->safe || job > 1 ? 1 : 1 + below(random, 2), at = add_place(net, lot),
            operations = 1 + below(random, 2);
        if (style == BLOCKING)
            at = add_blocking_job(net, random, at, machines, operations);
        for (int i = 0; style != BLOCKING && i < operations; i++) {
            int to = i + 1 == operations && counter >= 0 ? counter : add_place(net, 0),
                machine = below(random, machines);
            for (int ways = 1 + one_in(random, 4); ways > 0; ways--)
                add_operation(net, random, style, at, to, (machine + ways) % machines,
                              allowed & WITH_OPEN);
            at = to;
        }
        net->least[at] += one_in(random, 8) ? lot - 1 : lot;
        if (net->safe && one_in(random, 6))
            add_due_date(net, random, at);
    }
    if (one_in(random, 8)) {
        memset(net->least, 0, sizeof net->least);
        choose_goal(net, random);
    }
}

/* Copies the first transitions, and the places that follow the shared ones. */
static void add_twin(RefNet *net, int shared, int size, int each)
{
    int shift = net->places - shared;
    for (int p = shared; p < shared + size; p++) {
        net->least[p + shift] = net->least[p];
        net->most[p + shift] = net->most[p];
        add_place(net, net->initial[p]);
    }
    for (int t = 0; t < each; t++) {
        RefTransition *twin = &net->all[net->transitions++];
        *twin = net->all[t];
        int *arcs[] = {twin->takes, twin->gives, twin->reads, twin->inhibited};
        for (int p = shared; p < shared + size; p++) {
            for (size_t kind = 0; kind < COUNT_OF(arcs); kind++) {
                arcs[kind][p + shift] = arcs[kind][p];
                arcs[kind][p] = 0;
            }
            twin->resets[p + shift] = twin->resets[p];
            twin->resets[p] = false;
        }
    }
}

void generate_twins(RefNet *net, Random *random, unsigned allowed)
{
    const int size = 3, shared = 2, copies = 2 + below(random, 2), each = 3 + below(random, 2);
    begin(net, random, &allowed);
    for (int p = 0; p < shared + size; p++)
        add_place(net, p < shared ? below(random, 2) : p == shared);
    for (int t = 0; t < each; t++) {
        RefTransition *it = add_timed(net, random, allowed);
        it->takes[shared + t % size] =
            it->gives[shared + (t < size ? t + 1 : below(random, size)) % size] = 1;
        it->takes[below(random, shared)] = one_in(random, 3);
        it->gives[below(random, shared)] = one_in(random, 3);
        add_test(net, it, random, allowed);
    }
    choose_goal(net, random);
    for (int copy = 1; copy < copies; copy++)
        add_twin(net, shared, size, each);
}

void generate_cell(RefNet *net, Random *random, unsigned allowed)
{
    begin(net, random, &allowed);
    net->safe = false;
    const int machines = 2, lot = 2 + one_in(random, 3);
    for (int m = 0; m < machines; m++)
        add_place(net, 1 + below(random, 2));
    int at = add_place(net, lot);
    for (int stage = 2 + one_in(random, 2); stage > 0; stage--) {
        int to = add_place(net, 0);
        for (int ways = 1 + one_in(random, 2); ways > 0; ways--) {
            if (one_in(random, 4)) {
                RefTransition *queue = add_transition(net, 1 + below(random, 3), REF_ENDLESS);
                queue->takes[at] = queue->gives[to] = 1;
                break;
            }
            add_operation(net, random, START_AND_END, at, to, below(random, machines),
                          allowed & WITH_OPEN);
        }
        at = to;
    }
    net->least[at] = lot;
}

void generate_units(RefNet *net, Random *random, unsigned allowed)
{
    begin(net, random, &allowed);
    net->safe = false;
    const int lot = 2 + below(random, 2);
    int at = add_place(net, lot);
    for (int stage = 0; stage < 2; stage++) {
        int to = add_place(net, 0), time = 1 + below(random, 3),
            units = stage || one_in(random, 2) ? 2 : 1, wait = one_in(random, 6);
        for (int unit = 0; unit < units; unit++) {
            int idle = add_place(net, 1), busy = add_place(net, 0);
            RefTransition *start = add_transition(net, wait, REF_ENDLESS);
            start->takes[at] = start->takes[idle] = start->gives[busy] = 1;
            RefTransition *end = add_transition(net, time + one_in(random, 8), REF_ENDLESS);
            end->takes[busy] = end->gives[idle] = end->gives[to] = 1;
        }
        at = to;
    }
    net->least[at] = lot;
}

void generate_setups(RefNet *net, Random *random, unsigned allowed)
{
    begin(net, random, &allowed);
    const int states = 2 + below(random, 2);
    for (int state = 0; state < states; state++)
        add_place(net, state == 0);
    for (int from = 0; from < states; from++)
        for (int to = 0; to < states; to++)
            if (from != to && !one_in(random, 4)) {
                RefTransition *move = add_timed(net, random, allowed);
                move->takes[from] = move->gives[to] = 1;
            }
    for (int job = 2 + below(random, 2); job > 0; job--) {
        int first = add_place(net, 1), at = first;
        for (int operation = 1 + one_in(random, 2); operation > 0; operation--) {
            int to = add_place(net, 0), state = below(random, states);
            add_operation(net, random, one_in(random, 4) ? ONE_TRANSITION : START_AND_END, at, to,
                          state, allowed & WITH_OPEN);
            net->all[net->transitions - 1].gives[state] = 0;
            net->all[net->transitions - 1]
                .gives[one_in(random, 2) ? state : below(random, states)] = 1;
            at = to;
        }
        net->least[at] = 1;
        if (one_in(random, 6)) {
            RefTransition *again = add_transition(net, 0, REF_ENDLESS);
            again->takes[at] = again->gives[first] = 1;
        }
    }
}

void generate_lags(RefNet *net, Random *random, unsigned allowed)
{
    generate_shop(net, random, allowed & ~(unsigned)WITH_UNSAFE);
    net->strong = true;
    for (int count = 1 + below(random, 3); count > 0 && net->transitions < REF_TRANSITIONS;
         count--) {
        int high = below(random, 5);
        add_transition(net, below(random, high + 1), high)
            ->takes[2 + below(random, net->places - 2)] = 1;
    }
}

void generate_alarms(RefNet *net, Random *random, unsigned allowed)
{
    generate_shop(net, random, allowed & ~(unsigned)WITH_UNSAFE);
    net->strong = true;
    int places = net->places;
    for (int count = 1 + below(random, 2);
         count > 0 && net->transitions < REF_TRANSITIONS && net->places + 2 <= REF_PLACES;
         count--) {
        int armed = add_place(net, 1), rung = add_place(net, 0), high = below(random, 9),
            way = below(random, 4);
        RefTransition *alarm =
            add_transition(net, one_in(random, 3) ? below(random, high + 1) : high, high);
        (way == 0   ? alarm->takes
         : way == 1 ? alarm->reads
                    : alarm->inhibited)[below(random, places)] = alarm->takes[armed] =
            alarm->gives[rung] = 1;
        if (!one_in(random, 3))
            net->most[rung] = 0;
    }
}

enum { LOOPS_SHARED = 3 }; /* the places that come before those of the first process */

static RefTransition *add_hop(RefNet *net, Random *random, unsigned allowed, int from, int to)
{
    RefTransition *hop = one_in(random, 2) ? add_timed(net, random, allowed)
                                           : add_transition(net, below(random, 3), REF_ENDLESS);
    hop->takes[from] = hop->gives[to] = 1;
    return hop;
}

static void add_looping_process(RefNet *net, Random *random, unsigned allowed, int shared)
{
    int length = 2 + below(random, 2), first = add_place(net, weight(random, allowed)), held = -1;
    for (int i = 0; i < length; i++) {
        RefTransition *hop = add_hop(net, random, allowed, first + i, add_place(net, 0));
        if (held >= 0)
            hop->gives[held] = 1;
        held = held < 0 && i + 1 < length && one_in(random, 2) ? below(random, shared) : -1;
        if (held >= 0)
            hop->takes[held] = 1;
    }
    net->least[first + length] = one_in(random, 4) ? 0 : weight(random, allowed);
    for (int loops = 1 + one_in(random, 3); loops > 0; loops--) {
        int from = first + below(random, length + 1), to = first + below(random, from - first + 1);
        if (one_in(random, 3)) {
            int aside = add_place(net, 0);
            add_hop(net, random, allowed, from, aside);
            from = aside;
        }
        add_hop(net, random, allowed, from, to);
    }
}

void generate_loops(RefNet *net, Random *random, unsigned allowed)
{
    begin(net, random, &allowed);
    const int shared = LOOPS_SHARED;
    for (int p = 0; p < shared; p++)
        add_place(net, !one_in(random, 3));
    for (int processes = 2; processes > 0; processes--)
        add_looping_process(net, random, allowed, shared);
    for (int arcs = below(random, 5); arcs > 0; arcs--) {
        RefTransition *it = &net->all[below(random, net->transitions)];
        int place = below(random, shared), way = below(random, 3);
        it->takes[place] |= way != 0;
        it->gives[place] |= way != 1;
    }
    if (one_in(random, 3)) {
        int counter = add_place(net, 0);
        for (int counted = 0; counted < 2; counted++)
            net->all[below(random, net->transitions)].gives[counter] = 1;
    }
    if (one_in(random, 3)) {
        int armed = add_place(net, 1), next = one_in(random, 2) ? armed : add_place(net, 0);
        RefTransition *alarm = add_hop(net, random, allowed, armed, next);
        alarm->inhibited[below(random, armed)] = allowed & WITH_TESTS && one_in(random, 2);
        net->most[next] = next == armed ? REF_ENDLESS : 0;
    }
    if (allowed & WITH_TESTS && one_in(random, 2))
        net->all[below(random, net->transitions)].resets[below(random, shared)] = true;
    for (int tests = below(random, 5); tests > 0; tests--)
        add_test(net, &net->all[below(random, net->transitions)], random, allowed);
    if (one_in(random, 3))
        choose_goal(net, random);
}

void generate_sources(RefNet *net, Random *random, unsigned allowed)
{
    generate_loops(net, random, allowed);
    add_hop(net, random, allowed & ~(unsigned)WITH_OPEN, LOOPS_SHARED, LOOPS_SHARED)
        ->takes[LOOPS_SHARED] = 0;
    net->initial[LOOPS_SHARED] = 0;
}

static void write_arcs(const RefNet *net, const int *weights, const char *sign, Text *out)
{
    for (int p = 0; p < net->places; p++)
        if (weights[p])
            text_printf(out, " p%d%s%d", p, sign, weights[p]);
}

void generated_text(const RefNet *net, long times, long per, Text *out)
{
    for (int p = 0; p < net->places; p++)
        text_printf(out, "pl p%d (%d)\n", p, net->initial[p]);
    for (int t = 0; t < net->transitions; t++) {
        const RefTransition *it = &net->all[t];
        text_printf(out, "tr t%d %c%ld/%ld,", t, it->low_open ? ']' : '[', it->low * times, per);
        if (it->high == REF_ENDLESS)
            text_add(out, "w[");
        else
            text_printf(out, "%ld/%ld%c", it->high * times, per, it->high_open ? '[' : ']');
        write_arcs(net, it->takes, "*", out);
        write_arcs(net, it->reads, "?", out);
        write_arcs(net, it->inhibited, "?-", out);
        for (int p = 0; p < net->places; p++)
            if (it->resets[p])
                text_printf(out, " p%d**", p);
        text_add(out, " ->");
        write_arcs(net, it->gives, "*", out);
        text_add_char(out, '\n');
    }
    text_printf(out, "nt semantics 1 %s\nnt safe 1 %s\n", net->strong ? "strong" : "weak",
                net->safe ? "on" : "off");
}

void generated_goal(const RefNet *net, Text *out)
{
    text_add(out, net->deadlock ? "deadlock" : "p0>=0");
    for (int p = 0; p < net->places; p++) {
        if (net->least[p])
            text_printf(out, " p%d>=%d", p, net->least[p]);
        if (net->most[p] != REF_ENDLESS)
            text_printf(out, " p%d<=%d", p, net->most[p]);
    }
}

bool generated_is_open(const RefNet *net)
{
    for (int t = 0; t < net->transitions; t++)
        if (net->all[t].low_open || (net->all[t].high_open && net->all[t].high != REF_ENDLESS))
            return true;
    return false;
}

unsigned generated_cases(unsigned usual)
{
    const char *effort = getenv("FIRESTEP_EFFORT");
    return (unsigned)(usual * (effort ? strtod(effort, NULL) : 1));
}
