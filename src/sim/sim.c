/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/sim.h"

#include "base/limits.h"

struct Undo {
    Node node; /* of kind NODE_KINDS for a transition's servers */
    union {
        Clock clock;
        ClockRange range;
        struct {
            Tokens tokens;
            size_t arrivals;
        };
    };
};

/* The state of the books before a move. */
struct Checkpoint {
    size_t journal, firings;
    int64_t denominator;
};

static Time common_clock(const Sim *sim, TransitionId transition)
{
    Clock clock = sim->clocks[transition];
    return clock.state == CLOCK_RUNNING ? time_sub(sim->now, clock.mark) : clock.mark;
}

size_t sim_group_count(const Sim *sim, TransitionId transition)
{
    return sim->servers ? servers_batch_count(&sim->servers[transition])
                        : sim->clocks[transition].state != CLOCK_OFF;
}

static ClockBatch batch_of(const Sim *sim, TransitionId transition, size_t index)
{
    return sim->servers && index < sim_group_count(sim, transition)
               ? servers_batch(&sim->servers[transition], index)
               : (ClockBatch){TIME_ZERO, 1, sim->clocks[transition].since};
}

static Interval window_of(const Sim *sim, TransitionId transition, size_t index)
{
    Clock clock = sim->clocks[transition];
    Time zero = clock.state == CLOCK_RUNNING ? clock.mark : time_sub(sim->now, clock.mark);
    Interval window = sim->net->transitions.at[transition].interval;
    if (sim->servers)
        zero = time_add(zero, batch_of(sim, transition, index).lag);
    window.low = time_add(window.low, zero);
    if (!window.endless)
        window.high = time_add(window.high, zero);
    return window;
}

ClockGroup sim_group(const Sim *sim, TransitionId transition, size_t index)
{
    ClockBatch batch = batch_of(sim, transition, index);
    return (ClockGroup){time_sub(common_clock(sim, transition), batch.lag),
                        window_of(sim, transition, index), batch.count};
}

/* The oldest that has not expired by the date. Under strong semantics none can. */
static size_t leading_group(const Sim *sim, TransitionId transition, Time date)
{
    size_t index = 0;
    while (sim->servers && !sim->rules.strong && index + 1 < sim_group_count(sim, transition) &&
           interval_too_late(window_of(sim, transition, index), date))
        index++;
    return index;
}

Time sim_clock(const Sim *sim, TransitionId transition)
{
    return sim_group(sim, transition, leading_group(sim, transition, sim->now)).reading;
}

Interval sim_window(const Sim *sim, TransitionId transition)
{
    return window_of(sim, transition, leading_group(sim, transition, sim->now));
}

static TransitionId more_urgent(const Sim *sim, TransitionId a, TransitionId b)
{
    if (a == NO_ID || b == NO_ID)
        return a == NO_ID ? b : a;
    Interval first = sim_window(sim, a), second = sim_window(sim, b);
    int order = time_compare(first.high, second.high);
    if (!order)
        order = second.high_open - first.high_open;
    return order < 0 || (!order && a < b) ? a : b;
}

static void set_clock(Sim *sim, TransitionId transition, Clock clock)
{
    uint64_t bit = UINT64_C(1) << transition % 64, *word = &sim->enabled[transition / 64];
    *word = clock.state == CLOCK_OFF ? *word & ~bit : *word | bit;
    sim->clocks[transition] = clock;
    if (!sim->rules.strong || sim->net->transitions.at[transition].interval.endless)
        return;
    size_t slot = sim->net->transitions.count + transition;
    sim->urgent[slot] = clock.state == CLOCK_RUNNING ? transition : NO_ID;
    for (slot /= 2; slot > 0; slot /= 2)
        sim->urgent[slot] = more_urgent(sim, sim->urgent[2 * slot], sim->urgent[2 * slot + 1]);
}

/* The clock of an enabled transition that now reads `value`. */
static Clock clock_reading(const Sim *sim, TransitionId transition, Time value, Id since)
{
    if (rule_freezer(sim->net, transition, sim->marking))
        return (Clock){value, CLOCK_FROZEN, since};
    return (Clock){time_sub(sim->now, value), CLOCK_RUNNING, since};
}

Sim *sim_new(Net *net, Rules rules)
{
    size_t transitions = net->transitions.count;
    Sim *sim = NEW(Sim, 1);
    *sim = (Sim){
        .net = net_hold(net),
        .rules = rules,
        .now = TIME_ZERO,
        .marking = net_initial_marking(net),
        .clocks = NEW(Clock, transitions),
        .servers = rules.many ? NEW(Servers, transitions) : NULL,
        .arrivals = NEW(Arrivals, net->places.count),
        .urgent = NEW(TransitionId, 2 * transitions + 2),
        .enabled = NEW(uint64_t, transitions / 64 + 1),
        .denominator = net->denominator,
        .stepper = stepper_new(net, rules),
    };
    for (size_t slot = 0; slot < 2 * transitions + 2; slot++)
        sim->urgent[slot] = NO_ID;
    for (TransitionId t = 0; rules.many && t < transitions; t++)
        servers_start(&sim->servers[t],
                      (ClockBatch){TIME_ZERO, rule_clock_count(net, true, t, sim->marking), 0});
    for (TransitionId t = 0; t < transitions; t++)
        if (rule_enabled(net, t, sim->marking))
            set_clock(sim, t, clock_reading(sim, t, TIME_ZERO, 0));
    return sim;
}

Sim *sim_copy(const Sim *sim)
{
    Sim *copy = sim_new(sim->net, sim->rules);
    schedule_append(&copy->run, &sim->run, sim->cursor);
    sim_goto(copy, sim->cursor);
    return copy;
}

void sim_free(Sim *sim)
{
    if (!sim)
        return;
    for (PlaceId p = 0; p < sim->net->places.count; p++)
        free(sim->arrivals[p].at);
    for (TransitionId t = 0; sim->servers && t < sim->net->transitions.count; t++)
        free(sim->servers[t].batches.at);
    free(sim->servers);
    free(sim->arrivals);
    free(sim->marking);
    free(sim->clocks);
    free(sim->urgent);
    free(sim->enabled);
    free(sim->enabled_since.at);
    free(sim->journal.at);
    free(sim->checkpoints.at);
    schedule_free(&sim->run);
    stepper_free(&sim->stepper);
    superiors_free(&sim->superiors);
    net_release(sim->net);
    free(sim);
}

TransitionId sim_most_urgent(const Sim *sim)
{
    return sim->urgent[1];
}

TransitionId sim_next_enabled(const Sim *sim, TransitionId from)
{
    for (size_t word = from / 64; word <= sim->net->transitions.count / 64; word++) {
        uint64_t bits = sim->enabled[word];
        if (word == from / 64)
            bits &= UINT64_MAX << from % 64;
        if (bits)
            return (TransitionId)(word * 64 + (size_t)__builtin_ctzll(bits));
    }
    return NO_ID;
}

static bool refuse(Refusal *refusal, RefusalCause cause, TransitionId transition,
                   TransitionId other, Time date)
{
    *refusal = (Refusal){.cause = cause, .transition = transition, .other = other, .date = date};
    return false;
}

/* Keeping every date a bounded multiple of one unit means that no later sum can overflow. */
bool sim_can_count(const Sim *sim, Time date)
{
    int64_t denominator = whole_lcm(sim->denominator, date.den);
    Time largest = time_max(time_max(date, sim->net->largest_bound), time_whole(1));
    return denominator && time_compare(largest, (Time){LIMIT_DATE, denominator}) <= 0;
}

static bool pass_time(Sim *sim, Time date, Refusal *refusal)
{
    if (!sim_can_count(sim, date))
        return refuse(refusal, REFUSED_PRECISION, NO_ID, NO_ID, sim->now);
    if (time_compare(date, sim->now) < 0)
        return refuse(refusal, REFUSED_PAST, NO_ID, NO_ID, sim->now);
    TransitionId urgent = sim_most_urgent(sim);
    if (urgent != NO_ID && interval_too_late(sim_window(sim, urgent), date))
        return refuse(refusal, REFUSED_DEADLINE, NO_ID, urgent, sim_window(sim, urgent).high);
    sim->denominator = whole_lcm(sim->denominator, date.den);
    sim->now = date;
    return true;
}

static bool in_window(const Sim *sim, TransitionId transition, Refusal *refusal)
{
    Interval window = sim_window(sim, transition);
    if (interval_too_late(window, sim->now))
        return refuse(refusal, REFUSED_EXPIRED, transition, NO_ID, window.high);
    if (sim->clocks[transition].state == CLOCK_FROZEN) {
        const Arc *arc = rule_freezer(sim->net, transition, sim->marking);
        *refusal = (Refusal){REFUSED_FROZEN,           transition, NO_ID,   arc,
                             sim->marking[arc->place], sim->now,   sim->now};
        return false;
    }
    return !interval_too_early(window, sim->now) ||
           refuse(refusal, REFUSED_EARLY, transition, NO_ID, window.low);
}

static bool is_open(const Sim *sim, TransitionId transition, Time date)
{
    if (sim->clocks[transition].state != CLOCK_RUNNING)
        return false;
    Interval window = window_of(sim, transition, leading_group(sim, transition, date));
    return !interval_too_early(window, date) && !interval_too_late(window, date);
}

/* A transition of higher priority that blocks this one at the date, if no clock changes by then. */
static TransitionId blocker(Sim *sim, TransitionId transition, Time date)
{
    TransitionId high = superiors_first(&sim->superiors, sim->net, transition);
    while (high != NO_ID && !is_open(sim, high, date))
        high = superiors_next(&sim->superiors, sim->net);
    return high;
}

static bool is_timely(Sim *sim, IdSpan members, Refusal *refusal)
{
    EACH (const Id, member, members) {
        if (sim->clocks[*member].state == CLOCK_OFF)
            return stepper_allows(&sim->stepper, sim->marking, (IdSpan){member, 1}, refusal);
        if (!in_window(sim, *member, refusal))
            return false;
        TransitionId winner = blocker(sim, *member, sim->now);
        if (winner != NO_ID)
            return refuse(refusal, REFUSED_PRIORITY, *member, winner, sim->now);
    }
    return true;
}

static void change_clocks(Sim *sim, const TransitionChange *change)
{
    TransitionId t = change->transition;
    Servers *servers = sim->servers ? &sim->servers[t] : NULL;
    Clock old = sim->clocks[t], new = {TIME_ZERO, CLOCK_OFF, 0};
    Tokens before = servers ? servers->live.count : old.state != CLOCK_OFF,
           kept = rule_survivors(change, before);
    Time common = kept ? common_clock(sim, t) : TIME_ZERO;
    if (change->clocks)
        new = clock_reading(sim, t, common, kept ? old.since : (Id)sim->cursor);
    if (new.state == old.state && kept == before &&kept == change->clocks)
        return;
    PUSH(sim->journal, (struct Undo){{NODE_TRANSITION, t}, .clock = old});
    if (servers) {
        PUSH(sim->journal, (struct Undo){{NODE_KINDS, t}, .range = servers->live});
        if (change->fired)
            servers_use(servers, leading_group(sim, t, sim->now));
        servers_keep_youngest(servers, kept);
        servers_start(servers, (ClockBatch){common, change->clocks - kept, (Id)sim->cursor});
    }
    set_clock(sim, t, new);
}

static void record_step(Sim *sim)
{
    EACH (const PlaceChange, change, sim->stepper.places) {
        Arrivals *arrivals = &sim->arrivals[change->place];
        PUSH(sim->journal, (struct Undo){{NODE_PLACE, change->place},
                                         .tokens = change->before,
                                         .arrivals = arrivals->count});
        if (change->added)
            PUSH(*arrivals, (Arrival){sim->now, change->added});
    }
    EACH (const TransitionChange, change, sim->stepper.transitions)
        change_clocks(sim, change);
}

static bool fire_step(Sim *sim, IdSpan members, Refusal *refusal)
{
    if (!is_timely(sim, members, refusal) ||
        !stepper_fire(&sim->stepper, sim->marking, members, refusal))
        return false;
    EACH (const Id, member, members)
        PUSH(sim->enabled_since,
             batch_of(sim, *member, leading_group(sim, *member, sim->now)).since);
    record_step(sim);
    return true;
}

static void undo_move(Sim *sim)
{
    struct Checkpoint checkpoint = POP(sim->checkpoints);
    while (sim->journal.count > checkpoint.journal) {
        struct Undo undo = POP(sim->journal);
        if (undo.node.kind == NODE_KINDS) {
            servers_restore(&sim->servers[undo.node.id], undo.range);
        } else if (undo.node.kind == NODE_TRANSITION) {
            set_clock(sim, undo.node.id, undo.clock);
        } else {
            sim->marking[undo.node.id] = undo.tokens;
            sim->arrivals[undo.node.id].count = undo.arrivals;
        }
    }
    sim->enabled_since.count = checkpoint.firings;
    sim->denominator = checkpoint.denominator;
    sim->now = sim_date_at(sim, --sim->cursor);
}

/* Changes the state, but not the run. Unless it `fires`, only the date changes. */
static bool make_move(Sim *sim, Time date, IdSpan members, bool fires, Refusal *refusal)
{
    if (sim->cursor >= LIMIT_MOVES)
        return refuse(refusal, REFUSED_LONG, NO_ID, NO_ID, sim->now);
    PUSH(sim->checkpoints,
         (struct Checkpoint){sim->journal.count, sim->enabled_since.count, sim->denominator});
    sim->cursor++;
    bool legal = pass_time(sim, date, refusal);
    if (!legal && members.count)
        refusal->transition = members.at[0];
    size_t together = sim->rules.safe ? members.count : 1;
    for (size_t i = 0; legal && i < members.count; i += together)
        legal = fires ? fire_step(sim, (IdSpan){members.at + i, together}, refusal)
                      : is_timely(sim, members, refusal) &&
                            stepper_allows(&sim->stepper, sim->marking, members, refusal);
    if (!legal) {
        refusal->asked = date;
        undo_move(sim);
    }
    return legal;
}

static bool make_intervention(Sim *sim, Time date, const Intervention *by_hand, Refusal *refusal)
{
    if (!make_move(sim, date, (IdSpan){0}, true, refusal))
        return false;
    bool legal = stepper_set(&sim->stepper, sim->marking, by_hand->place, by_hand->tokens, refusal);
    (legal ? record_step : undo_move)(sim);
    return legal;
}

bool sim_intervene(Sim *sim, Time date, PlaceId place, Tokens tokens, Refusal *refusal)
{
    size_t step = sim->cursor;
    const Intervention *planned = schedule_intervention(&sim->run, step);
    if (!make_intervention(sim, date, &(Intervention){step, place, tokens}, refusal))
        return false;
    if (!planned || planned->place != place || planned->tokens != tokens ||
        time_compare(sim->run.steps.at[step].date, date)) {
        schedule_cut(&sim->run, step);
        schedule_intervene(&sim->run, date, place, tokens);
    }
    return true;
}

static bool is_next_move(const Sim *sim, size_t step, Time date, IdSpan members)
{
    if (step >= sim->run.steps.count || time_compare(sim->run.steps.at[step].date, date) ||
        schedule_intervention(&sim->run, step))
        return false;
    IdSpan planned = schedule_members(&sim->run, step);
    return planned.count == members.count &&
           (!members.count ||
            memcmp(planned.at, members.at, members.count * sizeof *members.at) == 0);
}

bool sim_move(Sim *sim, Time date, IdSpan members, Refusal *refusal)
{
    size_t step = sim->cursor;
    if (!make_move(sim, date, members, true, refusal))
        return false;
    if (!is_next_move(sim, step, date, members)) {
        schedule_cut(&sim->run, step);
        schedule_add(&sim->run, date, members);
    }
    return true;
}

/* One step is judged without firing it, which would touch every clock around its places. */
bool sim_allows(Sim *sim, Time date, IdSpan members, Refusal *refusal)
{
    bool one_step = sim->rules.safe || members.count <= 1;
    if (!make_move(sim, date, members, !one_step, refusal))
        return false;
    undo_move(sim);
    return true;
}

void sim_goto(Sim *sim, size_t cursor)
{
    Refusal refusal;
    while (sim->cursor > cursor)
        undo_move(sim);
    while (sim->cursor < MIN(cursor, sim->run.steps.count)) {
        Time date = sim->run.steps.at[sim->cursor].date;
        const Intervention *by_hand = schedule_intervention(&sim->run, sim->cursor);
        if (by_hand
                ? !make_intervention(sim, date, by_hand, &refusal)
                : !make_move(sim, date, schedule_members(&sim->run, sim->cursor), true, &refusal))
            abort(); /* every move of the run was legal when it was made */
    }
}

static bool must_pause(const Sim *sim, size_t last, Watch *watch)
{
    const size_t cheap_move = 64;
    if (sim->cursor % 256 && sim->stepper.transitions.count < cheap_move)
        return false;
    watch_status(watch, "move %zu of %zu", sim->cursor, last);
    return watch_stops_holding(watch, sim_bytes(sim));
}

bool sim_travel(Sim *sim, size_t cursor, Watch *watch)
{
    cursor = MIN(cursor, sim->run.steps.count);
    while (sim->cursor != cursor && !must_pause(sim, sim->run.steps.count, watch))
        sim_goto(sim, sim->cursor < cursor ? sim->cursor + 1 : sim->cursor - 1);
    return sim->cursor == cursor;
}

bool sim_play_step(Sim *sim, const Schedule *moves, size_t step, Refusal *refusal)
{
    const Intervention *by_hand = schedule_intervention(moves, step);
    Time date = moves->steps.at[step].date;
    return by_hand ? sim_intervene(sim, date, by_hand->place, by_hand->tokens, refusal)
                   : sim_move(sim, date, schedule_members(moves, step), refusal);
}

size_t sim_play_watched(Sim *sim, const Schedule *moves, Refusal *refusal, Watch *watch)
{
    size_t made = 0;
    while (made < moves->steps.count && !(watch && must_pause(sim, moves->steps.count, watch)) &&
           sim_play_step(sim, moves, made, refusal))
        made++;
    return made;
}

size_t sim_play(Sim *sim, const Schedule *moves, Refusal *refusal)
{
    return sim_play_watched(sim, moves, refusal, NULL);
}

/* Where the dates begin just after `low`: a date within them, and before any other window moves. */
static Time just_after(const Sim *sim, Interval dates)
{
    TransitionId urgent = sim_most_urgent(sim);
    if (urgent != NO_ID) {
        Interval deadline = sim_window(sim, urgent);
        deadline.low = sim->now;
        deadline.low_open = false;
        dates = interval_intersect(dates, deadline);
    }
    Time margin = time_fraction(1, 10 * sim->net->denominator);
    if (!dates.endless && !interval_is_empty(dates))
        margin = time_min(margin, time_div(time_sub(dates.high, dates.low), time_whole(2)));
    return time_add(dates.low, margin);
}

/* If the dates begin within a superior's window, and go on after it, makes them begin there. */
static bool avoid(const Sim *sim, Interval window, Interval *dates)
{
    Interval first = *dates;
    int opening = time_compare(first.low, window.low),
        closing = window.endless ? -1 : time_compare(first.low, window.high);
    bool opened = opening > 0 || (!opening && (first.low_open || !window.low_open)),
         closed = closing > 0 || (!closing && (first.low_open || window.high_open));
    if (!opened || closed || window.endless || sim->rules.strong)
        return false;
    first.low = window.high;
    first.low_open = !window.high_open;
    if (interval_is_empty(first))
        return false;
    *dates = first;
    return true;
}

/* The first member uses that group of its clocks. */
static Time first_chance(Sim *sim, IdSpan members, size_t group)
{
    Interval dates = INTERVAL_ANY;
    dates.low = sim->now;
    EACH (const Id, member, members)
        if (sim->clocks[*member].state == CLOCK_RUNNING)
            dates = interval_intersect(dates, member == members.at ? window_of(sim, *member, group)
                                                                   : sim_window(sim, *member));
    Interval stretch = dates;
    for (bool moved = true; moved;) {
        moved = false;
        stretch = dates;
        EACH (const Id, member, members)
            for (TransitionId high = superiors_first(&sim->superiors, sim->net, *member);
                 high != NO_ID; high = superiors_next(&sim->superiors, sim->net)) {
                for (size_t i = 0;
                     sim->clocks[high].state == CLOCK_RUNNING && i < sim_group_count(sim, high);
                     i++) {
                    Interval window = window_of(sim, high, i);
                    moved |= avoid(sim, window, &dates);
                    if (time_compare(window.low, dates.low) > 0)
                        stretch = interval_intersect(
                            stretch, (Interval){TIME_ZERO, window.low, false, true, false});
                }
            }
    }
    return dates.low_open ? just_after(sim, stretch) : dates.low;
}

/* Where priorities block the whole window of one clock, a younger one may get its chance. */
Time sim_first_chance(Sim *sim, IdSpan members)
{
    TransitionId t = members.count ? members.at[0] : NO_ID;
    size_t leading = t == NO_ID ? 0 : leading_group(sim, t, sim->now);
    for (size_t group = leading; sim->servers && t != NO_ID && net_superiors(sim->net, t).count &&
                                 group < sim_group_count(sim, t);
         group++) {
        Time date = first_chance(sim, members, group);
        if (is_open(sim, t, date) && blocker(sim, t, date) == NO_ID)
            return date;
    }
    return first_chance(sim, members, leading);
}

bool sim_next_tokens(const Sim *sim, PlaceId place, size_t *batch, Tokens *left, Arrival *tokens)
{
    const Arrivals *arrivals = &sim->arrivals[place];
    if (*left <= 0)
        return false;
    *tokens = (Arrival){
        *batch < arrivals->count ? arrivals->at[arrivals->count - 1 - *batch].date : TIME_ZERO, 0};
    for (; *batch < arrivals->count && tokens->count < *left; ++*batch) {
        Arrival next = arrivals->at[arrivals->count - 1 - *batch];
        if (time_compare(next.date, tokens->date))
            break;
        tokens->count += next.count;
    }
    tokens->count = tokens->date.num ? MIN(tokens->count, *left) : *left;
    *left -= tokens->count;
    return true;
}

bool sim_just_changed(const Sim *sim, Node node, Tokens *before)
{
    if (!sim->cursor)
        return false;
    for (size_t i = LAST(sim->checkpoints).journal; i < sim->journal.count; i++) {
        const struct Undo *undo = &sim->journal.at[i];
        if (undo->node.kind != node.kind || undo->node.id != node.id)
            continue;
        if (node.kind == NODE_PLACE)
            *before = undo->tokens;
        return true;
    }
    return false;
}

bool sim_meets(const Sim *sim, const Goal *goal)
{
    IdSpan fired = {0};
    for (size_t move = sim->cursor; move > 0 && !fired.count && goal_counts_firings(goal); move--)
        fired = schedule_members(&sim->run, move - 1);
    if (fired.count && !sim->rules.safe)
        fired = (IdSpan){&LAST(fired), 1};
    return goal_is_set(goal) && rule_goal_holds(sim->net, goal, sim->marking, fired);
}

Time sim_date_at(const Sim *sim, size_t cursor)
{
    return cursor ? sim->run.steps.at[cursor - 1].date : TIME_ZERO;
}

size_t sim_bytes(const Sim *sim)
{
    /* Arrivals, and room for the journal to double, come to less than twice the journal. */
    return 3 * BYTES(sim->journal) + BYTES(sim->checkpoints) + BYTES(sim->run.steps);
}
