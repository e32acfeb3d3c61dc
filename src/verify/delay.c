/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Two searches, in each of which the watch is the zones' timer: one keeps its lower limits, and one
 * its upper ones. */
#include "verify/delay.h"

#include "base/heap.h"
#include "net/cases.h"
#include "solve/scoreboard.h"
#include "solve/search/states.h"
#include "solve/search/symmetry.h"
#include "space/cover.h"
#include "space/dating.h"
#include "verify/divergence.h"

/* Once a watch has run for so many steps, a loop is looked for among so many states for each. */
enum { FIRST_SUSPICION = 48, STATES_FOR_EACH_STEP = 200 };

typedef struct {
    const Monitor *monitor;
    Delay *delay;
    bool longest;
    Space *space;
    States states;
    Heap open;
    IdList starts;    /* for each state: the depth at which its watch started */
    size_t suspicion; /* 0 once it is proved that no loop takes time */
    bool found;
    Extreme best;
    Id best_state;    /* where the best reading is had: after this state, or NO_ID at the start, */
    IdList best_step; /* in this step, or else by waiting */
} Search;

/* Of two equal readings, one at a stop makes the better run. */
static void note_reading(Search *search, Extreme reading, Id state, IdSpan members)
{
    int order = search->found ? extreme_order(reading, search->best, search->longest) : 1;
    if (order < 0 || (!order && (search->best_step.count || !members.count)))
        return;
    search->found = true;
    search->best = reading;
    search->best_state = state;
    search->best_step.count = 0;
    EACH (const Id, member, members)
        PUSH(search->best_step, *member);
}

static bool is_settled(const Search *search)
{
    return search->found &&
           (search->longest ? search->best.endless : !search->best.ticks.num && !search->best.open);
}

static void add_state(Search *search, IdSpan members, bool was_running)
{
    Space *space = search->space;
    CoverState state;
    Id id = (Id)search->states.cover.states.count;
    bool is_new = states_is_new(&search->states, members, &state);
    if (is_new)
        states_add(&search->states, state);
    states_restore(&search->states);
    if (!is_new)
        return;
    Extreme reading = state.timed ? space_timer(space, &space->next, search->longest)
                                  : (Extreme){TIME_ZERO, false, false};
    PUSH(search->starts, was_running ? search->starts.at[search->states.current] : state.depth);
    heap_push(&search->open, (HeapItem){search->longest ? 0 : extreme_cost(reading), id, id});
    if (state.timed && search->longest)
        note_reading(search, reading, id, (IdSpan){0});
}

/* Whether the watch runs in the state that the members, or the start, lead to. */
static bool enter(Search *search, IdSpan members, bool was_running)
{
    const Monitor *monitor = search->monitor;
    const Space *space = search->space;
    if (!monitor_begun(monitor, was_running, space->marking, members))
        return false;
    if (!rule_goal_holds(monitor->from->net, monitor->ends, space->marking, members))
        return true;
    note_reading(search,
                 was_running ? space_timer(space, space->firing, search->longest)
                             : (Extreme){TIME_ZERO, false, false},
                 search->states.current, members);
    return false;
}

static void visit(void *context, IdSpan members)
{
    Search *search = context;
    Space *space = search->space;
    bool was_running = space->zone.timer, runs = enter(search, members, was_running);
    if ((runs || goal_is_set(search->monitor->begins)) &&
        !watch_stops_holding(space->watch,
                             states_bytes(&search->states) + 2 * BYTES(search->open)) &&
        space_step(space, members, runs ? search->states.cover.timer : TIMER_NONE,
                   was_running && runs))
        add_state(search, members, was_running && runs);
}

static void hold(void *context, const Arc *arc)
{
    ((Search *)context)->delay->held_back = arc->transition;
}

/* A watch that runs on round a loop would make the search endless. */
static void suspect_loop(Search *search)
{
    Delay *delay = search->delay;
    Truth truth = divergence_decide(search->monitor, search->suspicion * STATES_FOR_EACH_STEP,
                                    &delay->run, &delay->loop, search->space->watch);
    search->suspicion = truth == TRUTH_UNKNOWN ? 2 * search->suspicion : 0;
    search->best.endless = truth == TRUTH_HOLDS;
}

static void run(Search *search)
{
    Space *space = search->space;
    bool runs = enter(search, (IdSpan){0}, false);
    if ((runs || goal_is_set(search->monitor->begins)) &&
        space_start(space, runs ? search->states.cover.timer : TIMER_NONE))
        add_state(search, (IdSpan){0}, false);
    while (search->open.count && !is_settled(search) && !watch_stops(space->watch)) {
        search->states.current = heap_pop(&search->open).id;
        const CoverState *state = &search->states.cover.states.at[search->states.current];
        if (state->closed)
            continue;
        if (search->longest && search->suspicion &&
            state->depth - search->starts.at[search->states.current] >= search->suspicion)
            suspect_loop(search);
        /* A slow watch may lead to a later one that is quicker. And among polyhedra, a reading that
         * is no whole tick may still be beaten within that tick. */
        if (!search->longest && search->found && !goal_is_set(search->monitor->begins))
            space->horizon =
                extreme_cost(search->best) +
                (search->best.ticks.den > 1 || (search->best.open && space->zone.polyhedron));
        cover_enter(&search->states.cover, search->states.current);
        space_successors(space, (Visitor){visit, hold, search});
        if (search->states.current % 64 == 0)
            watch_status(space->watch, "the %s delay: %zu states",
                         search->longest ? "longest" : "shortest",
                         search->states.cover.states.count);
    }
}

/* The steps before the watch last started. */
static size_t find_start(const Monitor *monitor, const Schedule *steps)
{
    const Net *net = monitor->from->net;
    Stepper stepper = stepper_new(net, monitor->from->rules);
    Tokens *marking = COPY(Tokens, monitor->from->marking, net->places.count);
    size_t start = 0;
    bool running = false;
    for (size_t made = 0; made <= steps->steps.count; made++) {
        IdSpan members = made ? schedule_members(steps, made - 1) : (IdSpan){0};
        Refusal refusal;
        if (made && (!members.count || !stepper_fire(&stepper, marking, members, &refusal)))
            break;
        bool begun = monitor_begun(monitor, running, marking, members);
        start = begun && !running ? made : start;
        running = begun && !rule_goal_holds(net, monitor->ends, marking, members);
    }
    stepper_free(&stepper);
    free(marking);
    return start;
}

static void show_longest(Search *search)
{
    Delay *delay = search->delay;
    Schedule *run = &delay->run;
    const Frame *frame = search->space->frame;
    if (delay->loop == SIZE_MAX && search->best_state != NO_ID) {
        search->states.current = search->best_state;
        schedule_free(run);
        *run = states_path(&search->states, IDS(search->best_step));
    }
    delay->start = find_start(search->monitor, run);
    /* The run must be shown even if the search was stopped, so it gets a moment of its own. */
    Watch brief = *search->space->watch;
    if (brief.stopped)
        brief = (Watch){.started = watch_clock(), .seconds = 1};
    Sim *sim = sim_copy(search->monitor->from);
    Refusal refusal;
    Extreme last;
    delay->has_run = (delay->start == run->steps.count
                          ? dating_earliest(frame, run, &(TimingOptions){.watch = &brief}, &last)
                          : dating_reading(frame, run, (Reading){delay->start, true}, &brief)) &&
                     sim_play(sim, run, &refusal) == run->steps.count;
    if (!delay->has_run)
        schedule_cut(run, 0);
    else if (run->steps.count && !schedule_members(run, run->steps.count - 1).count &&
             !time_compare(sim_date_at(sim, sim->cursor - 1), sim->now))
        schedule_cut(run, run->steps.count - 1);
    sim_free(sim);
}

/* A swap keeps each case as it is, and so both goals. */
static Symmetry find_symmetry(const Monitor *monitor, const Frame *frame, Watch *watch)
{
    const Net *net = frame->net;
    Structure structure = {.frame = *frame, .cases = cases_of(monitor->ends, net)};
    GoalCases more = cases_of(monitor->begins, net);
    bool *usable = memset(NEW(bool, net->transitions.count), true, net->transitions.count);
    structure.cases.exact &= more.exact;
    EACH (const GoalCase, one, more.all)
        PUSH(structure.cases.all, *one);
    Symmetry symmetry = symmetry_find(&structure, usable, watch);
    cases_free(&structure.cases);
    free(more.all.at);
    free(usable);
    return symmetry;
}

static DelayLimit measure(const Monitor *monitor, const Frame *frame, bool longest, Delay *delay,
                          Watch *watch)
{
    Space *space =
        space_new(frame, monitor_space(monitor, (SpaceOptions){.kind = SPACE_ZONES}), watch);
    Search search = {
        .monitor = monitor,
        .delay = delay,
        .longest = longest,
        .space = space,
        .states = {.cover = {.space = space, .timer = longest ? TIMER_LATEST : TIMER_EARLIEST},
                   .symmetry = find_symmetry(monitor, frame, watch),
                   .current = NO_ID},
        .suspicion = FIRST_SUSPICION};
    run(&search);
    if (longest && search.found)
        show_longest(&search);
    delay->unbounded |= search.found && search.best.endless;
    delay->complete &= !watch->stopped || is_settled(&search);
    delay->states += search.states.cover.states.count;
    DelayLimit limit = {
        search.found,
        search.found && !search.best.endless ? time_mul(search.best.ticks, frame->tick) : TIME_ZERO,
        !search.best.open};
    states_free(&search.states);
    free(search.open.at);
    free(search.starts.at);
    free(search.best_step.at);
    return limit;
}

Delay delay_measure(const Sim *from, const Goal *begins, const Goal *ends, Watch *watch)
{
    Monitor monitor = monitor_new(from, begins, ends, watch);
    Frame frame = frame_new(from, TIME_ZERO);
    Delay delay = {.complete = true, .loop = SIZE_MAX, .held_back = NO_ID};
    /* Neither half may use up the time of the other. */
    Watch first_half = *watch;
    first_half.seconds /= 2;
    delay.shortest = measure(&monitor, &frame, false, &delay, &first_half);
    if (first_half.stopped == STOP_INTERRUPT)
        watch->stopped = STOP_INTERRUPT;
    delay.longest = measure(&monitor, &frame, true, &delay, watch);
    if (!watch->stopped && !delay.complete)
        watch->stopped = first_half.stopped;
    frame_free(&frame);
    monitor_free(&monitor);
    return delay;
}
