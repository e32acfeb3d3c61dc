/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "shell/settings.h"

#include "base/limits.h"
#include "render/listing.h"
#include "shell/commands.h"

enum { RULES, SEMANTICS, SAFE, SERVERS, ENGINE, STEPS, THREADS, TIMEOUT, MEMORY, LANES };
enum { LEAST_MEGABYTES = 1, MOST_MEGABYTES = 1 << 24 };

static const char *const SEMANTICS_WORDS[] = {"weak", "strong", NULL},
                         *const RULES_WORDS[] = {"paper", "tina", NULL},
                         *const SERVER_WORDS[] = {"one", "many", NULL},
                         *const SWITCH_WORDS[] = {"off", "on", NULL},
                         *const LANE_WORDS[] = {"transitions", "resources", "jobs", NULL};

static bool read_note(const Net *net, const Setting *setting, bool fallback, Text *warnings)
{
    const char *note = net_note(net, setting->name);
    if (string_is(note, setting->words[0]) || string_is(note, setting->words[1]))
        return string_is(note, setting->words[1]);
    if (note)
        text_printf(warnings, "the note `%s` is neither %s nor %s, so it is kept and ignored\n",
                    setting->name, setting->words[0], setting->words[1]);
    return fallback;
}

Rules settings_rules(const Net *net, Text *warnings)
{
    bool can_be_safe = !(net->features & FEATURE_UNSAFE);
    Rules rules = {read_note(net, &SETTINGS[SEMANTICS], false, warnings),
                   read_note(net, &SETTINGS[SAFE], can_be_safe, warnings),
                   read_note(net, &SETTINGS[SERVERS], false, warnings)};
    if (rules.safe && !can_be_safe)
        text_add(warnings,
                 "the note `safe` says on, which a weight or a marking above 1 rules out\n");
    rules.safe &= can_be_safe;
    return rules;
}

void settings_drop_safe_note(Patch *patch)
{
    if (string_is(net_note(patch->source->net, SETTINGS[SAFE].name), SWITCH_WORDS[true]))
        patch_note(patch, SETTINGS[SAFE].name, SWITCH_WORDS[false]);
}

/* A note is written only where the net would otherwise mean something else. */
static void patch_setting(Patch *patch, const Setting *setting, bool value, bool implied)
{
    if (value != implied || net_note(patch->source->net, setting->name))
        patch_note(patch, setting->name, setting->words[value]);
}

static bool set_note(Call *call, const Setting *setting, bool value, bool implied)
{
    Patch patch = {.source = &call->bench->document.source};
    if (call->bench->setting_defaults)
        call->bench->defaults.words[setting - SETTINGS] = setting->words[value];
    patch_setting(&patch, setting, value, implied);
    return call_edit(call, &patch, "%s %s", setting->name, setting->words[value]);
}

static Time get_rules(const Workbench *bench)
{
    Rules rules = bench->sim->rules;
    return time_whole(rules.strong && !rules.safe ? 1 : !rules.strong && rules.safe ? 0 : -1);
}

bool settings_take_rules(Defaults *defaults, const char *word)
{
    bool tina = string_is(word, RULES_WORDS[true]);
    defaults->words[SEMANTICS] = SEMANTICS_WORDS[tina];
    defaults->words[SAFE] = SWITCH_WORDS[!tina];
    return tina || string_is(word, RULES_WORDS[false]);
}

static bool set_rules(Call *call, Time value)
{
    Patch patch = {.source = &call->bench->document.source};
    bool tina = value.num, can_be_safe = !(patch.source->net->features & FEATURE_UNSAFE),
         safe = !tina && can_be_safe;
    if (call->bench->setting_defaults)
        settings_take_rules(&call->bench->defaults, RULES_WORDS[tina]);
    patch_setting(&patch, &SETTINGS[SEMANTICS], tina, false);
    patch_setting(&patch, &SETTINGS[SAFE], safe, can_be_safe);
    if (!tina && !safe)
        text_add(&call->reply->warnings,
                 "the safe rule stays off, since the net has a weight or a marking above 1\n");
    return call_edit(call, &patch, "rules %s: %s", RULES_WORDS[tina],
                     listing_rules((Rules){tina, safe, call->bench->sim->rules.many}));
}

bool settings_are_stated(const Net *net)
{
    return net_note(net, SETTINGS[SEMANTICS].name) || net_note(net, SETTINGS[SAFE].name) ||
           net_note(net, SETTINGS[SERVERS].name);
}

void settings_apply_defaults(const Defaults *defaults, Patch *patch)
{
    const Net *net = patch->source->net;
    bool can_be_safe = !(net->features & FEATURE_UNSAFE);
    if (!defaults->overrule && settings_are_stated(net))
        return;
    if (defaults->words[SEMANTICS])
        patch_setting(patch, &SETTINGS[SEMANTICS],
                      defaults->words[SEMANTICS] == SEMANTICS_WORDS[true], false);
    if (defaults->words[SERVERS] && !settings_are_stated(net))
        patch_setting(patch, &SETTINGS[SERVERS], defaults->words[SERVERS] == SERVER_WORDS[true],
                      false);
    if (defaults->words[SAFE])
        patch_setting(patch, &SETTINGS[SAFE],
                      can_be_safe && defaults->words[SAFE] == SWITCH_WORDS[true], can_be_safe);
}

static Time get_semantics(const Workbench *bench)
{
    return time_whole(bench->sim->rules.strong);
}

static bool set_semantics(Call *call, Time value)
{
    return set_note(call, &SETTINGS[SEMANTICS], value.num, false);
}

static Time get_safe(const Workbench *bench)
{
    return time_whole(bench->sim->rules.safe);
}

static bool set_safe(Call *call, Time value)
{
    const Net *net = workbench_net(call->bench);
    bool can_be_safe = !(net->features & FEATURE_UNSAFE);
    if (can_be_safe || !value.num)
        return set_note(call, &SETTINGS[SAFE], value.num, can_be_safe);
    text_add(call->error,
             "the safe rule needs every weight and marking to be at most 1, and this net has ");
    net_describe_feature(net, FEATURE_UNSAFE, call->error);
    return FAIL(call->error, "; change that first");
}

static Time get_servers(const Workbench *bench)
{
    return time_whole(bench->sim->rules.many);
}

static bool set_servers(Call *call, Time value)
{
    if (value.num && call->bench->sim->rules.safe && !call->bench->setting_defaults)
        text_add(
            &call->reply->warnings,
            "that changes nothing while the safe rule is on, since no place holds two tokens\n");
    return set_note(call, &SETTINGS[SERVERS], value.num, false);
}

static Time get_engine(const Workbench *bench)
{
    return time_whole(bench->engine);
}

static bool set_engine(Call *call, Time value)
{
    call->bench->engine = (Engine)value.num;
    return true;
}

static Time get_steps(const Workbench *bench)
{
    return time_whole((int64_t)bench->steps);
}

static bool set_steps(Call *call, Time value)
{
    if (value.den != 1 || value.num > LIMIT_STEPS)
        return FAIL(call->error, "expected a whole number of steps up to %d, or 0 for any number",
                    LIMIT_STEPS);
    call->bench->steps = (size_t)value.num;
    return true;
}

static Time get_threads(const Workbench *bench)
{
    return time_whole((int64_t)bench->threads);
}

static bool set_threads(Call *call, Time value)
{
    const int most = 1024;
    if (value.den != 1 || value.num > most)
        return FAIL(call->error,
                    "expected a whole number of threads up to %d, or 0 for one on each core", most);
    call->bench->threads = (size_t)value.num;
    return true;
}

static Time get_timeout(const Workbench *bench)
{
    return bench->timeout;
}

static bool set_timeout(Call *call, Time value)
{
    call->bench->timeout = value;
    return true;
}

static Time get_memory(const Workbench *bench)
{
    return time_whole(bench->megabytes);
}

static bool set_memory(Call *call, Time value)
{
    if (value.den != 1 || value.num < LEAST_MEGABYTES || value.num > MOST_MEGABYTES)
        return FAIL(call->error, "expected a whole number of megabytes, from %d to %d",
                    LEAST_MEGABYTES, MOST_MEGABYTES);
    call->bench->megabytes = value.num;
    return true;
}

static Time get_lanes(const Workbench *bench)
{
    return time_whole(bench->lanes);
}

static bool set_lanes(Call *call, Time value)
{
    call->bench->lanes = (Lanes)value.num;
    return true;
}

const Setting SETTINGS[] = {
    [RULES] = {"rules", "the next two, as the paper or Tina has them", RULES_WORDS, NULL, NULL,
               get_rules, set_rules},
    [SEMANTICS] = {"semantics", "whether upper bounds force firings", SEMANTICS_WORDS, NULL, NULL,
                   get_semantics, set_semantics},
    [SAFE] = {"safe", "fire in steps; never two tokens in a place", SWITCH_WORDS, NULL, NULL,
              get_safe, set_safe},
    [SERVERS] = {"servers", "whether waiting tokens share one clock", SERVER_WORDS, NULL, NULL,
                 get_servers, set_servers},
    [ENGINE] = {"engine", "what reach uses, unless it is told", ENGINE_NAMES, NULL, "auto",
                get_engine, set_engine},
    [STEPS] = {"steps", "its K, likewise; 0 for any number", NULL, "steps", "0", get_steps,
               set_steps},
    [THREADS] = {"threads", "for the search; 0 for one on each core", NULL, "threads", "0",
                 get_threads, set_threads},
    [TIMEOUT] = {"timeout", "for reach, explore, check and other long jobs", NULL, "seconds", "60",
                 get_timeout, set_timeout},
    [MEMORY] = {"memory", "for the same jobs", NULL, "megabytes", "2000", get_memory, set_memory},
    [LANES] = {"lanes", "what a timeline has a lane for", LANE_WORDS, NULL, "resources", get_lanes,
               set_lanes},
    {0},
};

bool settings_read_value(Call *call, const Setting *setting)
{
    int choice = 0;
    Time value = TIME_ZERO;
    if (setting->words ? !call_choice(call, setting->words, &choice)
                       : !scan_time(&call->in, "a number", &value))
        return false;
    if (!setting->words && !value.num && !string_is(setting->initial, "0"))
        return FAIL(call->error, "0 %s leaves no room to work in; give more", setting->unit);
    return call_ends(call) && setting->set(call, setting->words ? time_whole(choice) : value);
}

void settings_reset(Workbench *bench)
{
    for (const Setting *setting = SETTINGS; setting->name; setting++) {
        Text error = {0};
        Call call = {.bench = bench,
                     .command = &COMMAND_SET,
                     .in = {.text = setting->initial, .error = &error},
                     .error = &error};
        if (setting->initial && !settings_read_value(&call, setting))
            abort(); /* the table is at fault */
    }
}
