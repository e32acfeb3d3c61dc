/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A lever is one way to change a node, by an amount. Each is pulled as far as it goes, and if that
 * gives a run, let back as far as it still does. Where none is enough alone, all of a kind are
 * pulled, and those that are not needed are let go. */
#include "shell/whatif/remedy.h"

#include "base/limits.h"
#include "sim/critical.h"

enum { MOST_OF_A_KIND = 40, ENOUGH_OF_A_KIND = 3, MOST_TOKENS_ADDED = 16 };

typedef enum {
    LEVER_MORE_TOKENS,
    LEVER_LATER,
    LEVER_SOONER,
    LEVER_FEWER_TOKENS,
    LEVER_KINDS
} LeverKind;

/* In tokens, or in the unit of the net's bounds. */
typedef struct {
    LeverKind kind;
    Id id;
    int64_t amount, rank;
} Lever;
typedef VECTOR(Lever) Levers;

typedef struct {
    Trials *trials;
    const Net *net;
    bool *starved;   /* for each place: it is in an invariant that has no token */
    bool keeps_safe; /* a second token would be refused, or only get the credit for lifting the safe
                        rule */
    Remedies found;
    Edits edits;
    Time date; /* of the last trial that had a run */
} Mender;

static Edit edit_of(const Sim *from, Lever lever)
{
    const Net *net = from->net;
    if (lever.kind == LEVER_MORE_TOKENS || lever.kind == LEVER_FEWER_TOKENS)
        return (Edit){{NODE_PLACE, lever.id},
                      .tokens = from->marking[lever.id] +
                                (lever.kind == LEVER_MORE_TOKENS ? lever.amount : -lever.amount)};
    Interval interval = net->transitions.at[lever.id].interval;
    Time amount = time_fraction(lever.amount, net->denominator);
    if (lever.kind == LEVER_LATER)
        interval.high = time_add(interval.high, amount);
    else if (!interval.endless && !time_compare(interval.low, interval.high))
        interval.low = interval.high = time_sub(interval.low, amount);
    else
        interval.low = time_sub(interval.low, amount);
    return (Edit){{NODE_TRANSITION, lever.id}, .interval = interval};
}

static bool edits_work(Mender *mender)
{
    Answer answer = watch_stops(&mender->trials->whole)
                        ? (Answer){.status = STATUS_UNKNOWN}
                        : trials_ask(mender->trials, &mender->edits, NULL);
    bool works = answer_has_run(&answer);
    if (works)
        mender->date = answer.duration;
    answer_free(&answer);
    return works;
}

static void set_edits(Mender *mender, const Levers *levers)
{
    mender->edits.count = 0;
    EACH (const Lever, lever, *levers)
        if (lever->amount)
            PUSH(mender->edits, edit_of(mender->trials->from, *lever));
}

static bool levers_work(Mender *mender, const Levers *levers)
{
    set_edits(mender, levers);
    return mender->edits.count && edits_work(mender);
}

/* A trial stops at the first run, which may be far from the best that the edits allow. */
static void keep(Mender *mender)
{
    Time date = mender->date;
    mender->trials->fastest = true;
    edits_work(mender);
    mender->trials->fastest = false;
    PUSH(mender->found, (Remedy){mender->edits, time_min(date, mender->date)});
    mender->edits = (Edits){0};
}

/* The levers work as they are. Each amount that is kept has been tried with the others as they then
 * were, so the last trial that worked is of them all. */
static void ease_and_keep(Mender *mender, Levers *levers)
{
    for (size_t i = levers->count; i-- > 0 && levers->count > 1;) {
        int64_t amount = levers->at[i].amount;
        levers->at[i].amount = 0;
        if (!levers_work(mender, levers))
            levers->at[i].amount = amount;
    }
    EACH (Lever, lever, *levers)
        for (int64_t least = 1, works = lever->amount; least < works; lever->amount = works) {
            lever->amount = least + (works - least) / 2;
            if (levers_work(mender, levers))
                works = lever->amount;
            else
                least = lever->amount + 1;
        }
    set_edits(mender, levers);
    keep(mender);
}

/* More tokens can also do harm, so one more is tried first. */
static bool pull(Mender *mender, Levers *levers)
{
    Lever *pulled = COPY(Lever, levers->at, levers->count);
    bool works = false;
    for (int gently = levers->at->kind == LEVER_MORE_TOKENS; gently >= 0 && !works; gently--) {
        for (size_t i = 0; i < levers->count; i++)
            levers->at[i].amount = gently ? 1 : pulled[i].amount;
        works = levers_work(mender, levers);
    }
    free(pulled);
    if (works)
        ease_and_keep(mender, levers);
    return works;
}

/* A token belongs where work waits or a resource rests, and not in the middle of a task or in the
 * goal. Negative where it makes no sense. */
static int64_t rank_of_place(const Net *net, PlaceId place, const bool *named, const bool *starved)
{
    ArcSpan consumers = net_consumers(net, place);
    size_t users = place_arcs(net, place, ARC_INPUT, ARC_READ).count;
    bool rests = starved[place];
    EACH (const Arc, arc, consumers)
        rests &= net_guards(net, arc->transition).count > 1;
    if (!users || named[place] ||
        (!rests && net_producers(net, place).count && !net->places.at[place].initial))
        return -1;
    return (int64_t)(4 * (net->places.at[place].initial > 0) +
                     2 * !net_producers(net, place).count + 2 * users);
}

static int compare_ranks(const void *left, const void *right)
{
    const Lever *a = left, *b = right;
    return a->rank != b->rank ? ORDER(b->rank, a->rank) : ORDER(a->id, b->id);
}

static int64_t units_in(const Net *net, Time time)
{
    Time units = time_mul(time, time_whole(net->denominator));
    return time_fits(units) ? MIN(units.num / units.den, LIMIT_BOUND / 4) : LIMIT_BOUND / 4;
}

static Levers list_levers(const Mender *mender, LeverKind kind, const bool *named,
                          const int64_t *shares)
{
    const Net *net = mender->net;
    const Query *query = &mender->trials->question->query;
    const Tokens *marking = mender->trials->from->marking;
    Levers levers = {0};
    int64_t horizon = 1 + units_in(net, mender->trials->from->now);
    EACH (const Transition, transition, net->transitions)
        horizon = MIN(horizon + MOST_TOKENS_ADDED * units_in(net, transition->interval.low),
                      LIMIT_BOUND / 4);
    for (Id id = 0;
         id <
         net_count(net, kind == LEVER_LATER || kind == LEVER_SOONER ? NODE_TRANSITION : NODE_PLACE);
         id++) {
        Lever lever = {kind, id, 0, 0};
        if (kind == LEVER_MORE_TOKENS)
            lever = (Lever){kind, id, mender->keeps_safe ? !marking[id] : MOST_TOKENS_ADDED,
                            rank_of_place(net, id, named, mender->starved)};
        else if (kind == LEVER_FEWER_TOKENS)
            lever.amount = marking[id];
        else if (kind == LEVER_SOONER)
            lever =
                (Lever){kind, id, units_in(net, net->transitions.at[id].interval.low), shares[id]};
        else if (!net->transitions.at[id].interval.endless)
            lever = (Lever){kind, id, query->dated ? units_in(net, query->by) + 1 : horizon,
                            !net->transitions.at[id].interval.low.num};
        if (lever.amount && lever.rank >= 0)
            PUSH(levers, lever);
    }
    SORT(levers, compare_ranks);
    return levers;
}

static int64_t *find_shares(const Trials *trials, const Schedule *run)
{
    Sim *sim = trials_play(trials, run);
    int64_t *shares = NEW(int64_t, sim->net->transitions.count);

    Chain chain = critical_chain(sim);
    EACH (const ChainLink, link, chain)
        shares[sim->run.fired.at[link->firing]] = units_in(sim->net, link->share);
    free(chain.at);
    sim_free(sim);
    return shares;
}

static bool *find_starved(const Trials *trials)
{
    Workbench *bench = trials->call->bench;
    bool *starved = NEW(bool, trials->from->net->places.count);
    workbench_resources(bench);
    EACH (const Invariant, invariant, bench->invariants.all) {
        bool empty = !weighted_tokens(&invariant->terms, trials->from->marking).num;
        EACH (const Weighted, term, invariant->terms)
            starved[term->id] |= empty;
    }
    return starved;
}

static void try_rules(Mender *mender, Rules rules)
{
    const struct {
        bool applies;
        const char *setting, *word;
    } RULES[] = {{rules.safe, "safe", "off"},
                 {rules.strong, "semantics", "weak"},
                 {!rules.safe && !rules.many, "servers", "many"}};
    for (size_t i = 0; i < COUNT_OF(RULES); i++) {
        mender->edits.count = 0;
        PUSH(mender->edits, (Edit){.setting = RULES[i].setting, .word = RULES[i].word});
        if (RULES[i].applies && edits_work(mender))
            keep(mender);
    }
}

Remedies remedies_find(Trials *trials, const Conflict *conflict, const Schedule *unlimited)
{
    Workbench *bench = trials->call->bench;
    Mender mender = {trials, workbench_net(bench), find_starved(trials), .date = TIME_ZERO};
    Levers levers[LEVER_KINDS];
    bool *named = NEW(bool, mender.net->places.count);
    int64_t *shares = find_shares(trials, unlimited);
    if (!formula_has(&conflict->parts, FORMULA_DEADLOCK) &&
        !formula_has(&conflict->parts, FORMULA_ENABLED))
        formula_mark_places(&conflict->parts, mender.net, named);
    trials->hint = unlimited->steps.count ? unlimited : NULL;
    PUSH(mender.edits, (Edit){.setting = "safe", .word = "off"});
    mender.keeps_safe =
        bench->sim->rules.safe && (trials->question->from_here || edits_work(&mender));
    for (LeverKind kind = 0; kind < LEVER_KINDS; kind++) {
        levers[kind] = list_levers(&mender, kind, named, shares);
        for (size_t i = 0, found = 0;
             i < MIN(levers[kind].count, (size_t)MOST_OF_A_KIND) && found < ENOUGH_OF_A_KIND; i++) {
            Lever alone = levers[kind].at[i];
            found += pull(&mender, &(Levers){&alone, 1, 1});
        }
    }
    bool single = mender.found.count;
    for (LeverKind kind = 0; kind < LEVER_KINDS; kind++) {
        if (!single && levers[kind].count > 1 && kind != LEVER_FEWER_TOKENS)
            pull(&mender, &levers[kind]);
        free(levers[kind].at);
    }
    try_rules(&mender, bench->sim->rules);
    trials->hint = NULL;
    free(mender.edits.at);
    free(named);
    free(mender.starved);
    free(shares);
    return mender.found;
}

void remedies_free(Remedies *remedies)
{
    EACH (Remedy, remedy, *remedies)
        free(remedy->edits.at);
    free(remedies->at);
}
