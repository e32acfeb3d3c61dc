/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reading and writing nets. */
#include "support.h"

#include "format/scn.h"
#include "format/tina_write.h"
#include "net/name.h"

typedef struct {
    Source source;
    Origin origin;
    Text notices, error;
    bool ok;
} Loaded;

static Loaded load(const char *content)
{
    Loaded loaded = {0};
    Text bytes = {0};
    text_add(&bytes, content);
    loaded.ok =
        net_file_read("f", &bytes, &loaded.source, &loaded.origin, &loaded.notices, &loaded.error);
    text_free(&bytes);
    return loaded;
}

static void unload(Loaded *loaded)
{
    source_free(&loaded->source);
    artwork_free(&loaded->origin.artwork);
    text_free(&loaded->notices);
    text_free(&loaded->error);
}

static void assert_same_net(const Net *a, const Net *b)
{
    char *first = net_fingerprint(a), *second = net_fingerprint(b);
    assert_string_equal(first, second);
    free(first);
    free(second);
}

static void assert_reads_as(const char *content, const char *plain, const char *notice)
{
    Loaded loaded = load(content);
    if (!loaded.ok)
        fail_msg("%s", loaded.error.chars);
    Net *expected = net_from(plain);
    assert_same_net(loaded.source.net, expected);
    if (notice)
        assert_holds(text_string(&loaded.notices), notice);
    else
        assert_string_equal(text_string(&loaded.notices), "");
    net_release(expected);
    unload(&loaded);
}

static void assert_refused(const char *content, const char *complaint)
{
    Loaded loaded = load(content);
    assert_false(loaded.ok);
    assert_holds(loaded.error.chars, complaint);
    unload(&loaded);
}

TEST(reads_every_part_of_a_net_file)
{
    Loaded loaded =
        load("# note\nnet {a \\{b\\}}\ntr 7h : {l l} ]1,5/2[ p*2K q?1 r?-3\n  s!1 u!-2 v** -> p # "
             "why\npl p: x (5)pl z a -> b?2\npr a b > 7h\nlb q old\nan n 0 {t\\\\n}");
    assert_true(loaded.ok);
    char *facts = net_fingerprint(loaded.source.net);
    assert_string_equal(facts, "inhibitor <r> <7h> 3\ninput <p> <7h> 2000\nnet <a {b}>\nnote <n> 0 "
                               "<t\\n>\noutput <p> <7h> 1\noutput <z> <a> 1\n"
                               "place <p> <x> 5\nplace <q> <old> 0\nplace <r> <> 0\nplace <s> <> "
                               "0\nplace <u> <> 0\nplace <v> <> 0\nplace <z> <> 0\n"
                               "priority <a> <7h>\npriority <b> <7h>\nread <q> <7h> 1\nread <z> "
                               "<b> 2\nreset <v> <7h> 1\nstopwatch <s> <7h> 1\n"
                               "stopwatch inhibitor <u> <7h> 2\ntransition <7h> <l l> "
                               "]1,5/2[\ntransition <a> <> [0,w[\ntransition <b> <> [0,w[\n");
    free(facts);
    unload(&loaded);
}

TEST(repeated_declarations_superpose)
{
    assert_reads_as("tr t [1,5] tr t ]2,9]", "tr t ]2,5]", "intersect");
    assert_reads_as("pl p (1) pl p (2)", "pl p (3)", "add up");
    assert_reads_as("tr t p p q?1 q?3 r?-4 r?-2 ->", "tr t p*2 q?3 r?-2 ->", "add up");
    assert_reads_as("tr t p?0 ->", "tr t pl p", "no effect");
}

TEST(intervals_as_people_type_them)
{
    const char *const CLOSED[] = {"[2;5]", "[2, 5]", "[ 2 ,\u00a05 ]", "[2.0,10/2]", "[2,0;5,0]"},
                      *const ENDLESS[] = {"[2,inf[", "[2,∞)", "[2;+Infinity]", "[2,w]", "[2,oo)"};
    Text text = {0};
    for (size_t i = 0; i < COUNT_OF(CLOSED) + COUNT_OF(ENDLESS); i++) {
        text_cut(&text, 0);
        text_printf(&text, "tr\tt %s e\xcc\x81 → q\r",
                    i < COUNT_OF(CLOSED) ? CLOSED[i] : ENDLESS[i - COUNT_OF(CLOSED)]);
        assert_reads_as(text.chars,
                        i < COUNT_OF(CLOSED) ? "tr t [2,5] é -> q" : "tr t [2,w[ é -> q", NULL);
    }
    text_free(&text);
}

TEST(errors_name_place_and_cause)
{
    assert_refused("pl é\r\ntr é [5,2] ->", "f:2:6: the interval [5,2] is empty; put the smaller "
                                            "bound first\n  tr é [5,2] ->\n       ^");
    assert_refused("tr t [1,5,2,5]", "f:1:6: this interval is ambiguous");
    assert_refused("tr t ]2,2]", "close both ends");
    assert_refused("tr t [-1,2]", "negative");
    assert_refused("tr t [1/0,2]", "divides by zero");
    assert_refused("tr t [0,1] tr t [2,3]", "nothing in common");
    assert_refused("tr t a -> b\ntt u b -> c",
                   "f:2:1: tt begins no declaration of a .net file; did you mean tr?");
    assert_refused("tr t a b", "has no ->");
    assert_refused("tr t -> p?1", "read arcs go from a place");
    assert_refused("pl {p\npl q", "f:1:4: this { is not closed");
    assert_refused("pl p (1.5)", "a whole number of tokens");
    assert_refused("pr a > b pr b > a", "cycle of priorities");
    assert_refused("load train.net\ndup", ".tpn");
    assert_refused(" # nothing\n", "empty");
    assert_refused("pl p (2E)", "limit");
    assert_refused("tr t [0,99999999999999999999]", "limit");
    assert_refused("tr a [1/1000003,1] tr b [1/1000033,1] tr c [1/1000037,1]",
                   "f:1:44: with the interval");
}

TEST(ndr_is_read_and_saved_as_it_was)
{
    const char *drawing =
        "# mine\r\nt 5.5 7.0 t n -2 -5 s {} e\r\np 1.0 2.0 {a b} 2K w\r\n\r\nt 9.0 9.0 u 0 w "
        "w\r\na 3.0 3.0 n 1 {x y}\r\n"
        "e {a b} 0.5 58.0 t 0.17 56.8 ?-2 n\r\ne t u 1 n\r\ne u {a b} 3 e\r\nh d large\r\n";
    assert_reads_as(
        drawing,
        "net d pl {a b} (2000) tr t ]1,4[ {a b}?-2 -> tr u -> {a b}*3 pr t > u nt n 1 {x y}", NULL);
    Loaded loaded = load(drawing);
    Text saved = {0};
    assert_true(net_file_write(&loaded.source, &loaded.origin, FORMAT_NDR, &saved, &loaded.notices,
                               &loaded.error));
    assert_string_equal(saved.chars, drawing);
    text_free(&saved);
    unload(&loaded);
    assert_refused("p 1.0 2.0 a 1 n\ne a b 1 n", "f:2:5: no node above");
    assert_refused("p 1.0 2.0 a 1", "has 5 fields");
}

#define PNML(type, body) "<pnml><net id='n' type='" type "'>" body "</net></pnml>"
#define NAMED(name) "<name><text>" name "</text></name>"

TEST(pnml_dialects)
{
    assert_reads_as(
        PNML(
            "tpn",
            "<page><arc source='r' target='t'><type value='test'/></arc><page><place id='p'>" NAMED(
                "a &amp; b") "</place></page><referencePlace id='r' ref='p'/>"
                             "<transition id='t'><delay><interval "
                             "closure='open-closed'><cn>1</cn><cn>2.5</cn></interval></delay></"
                             "transition></page>"),
        "tr t ]1,5/2] {a & b}?1 ->", NULL);
    assert_reads_as(PNML("P/T net", "<place "
                                    "id='p'><initialMarking><value>Default,2</value></"
                                    "initialMarking><capacity><value>3</value></capacity></place>"
                                    "<transition id='t'/><arc source='t' "
                                    "target='p'><inscription><value>2</value></inscription></arc>"),
                    "pl p (2) tr t p?-2 -> p*2", "capacities");
    assert_reads_as(PNML("", "<transition id='t'><rate><value>2</value></rate></transition>"),
                    "tr t", "stochastic");
    assert_reads_as(PNML("ptNetb", "<place id='p'/><transition id='a'>" NAMED(
                                       "x") "</transition><page><net><place id='p'/><transition "
                                            "id='b'>" NAMED("x") "</transition><arc source='p' "
                                                                 "target='b'/></net></page>"),
                    "tr x tr x'2 p ->", "x'2");
}

TEST(pnml_refusals)
{
    assert_refused(PNML("x/symmetricnet", ""), "coloured");
    assert_refused(
        PNML("", "<place id='p'><initialMarking><value>Red,1</value></initialMarking></place>"),
        "coloured");
    assert_refused(PNML("", "\n <place id='p'/><place id='p'/>"),
                   "f:2:17: the id `p` is used twice");
    assert_refused(PNML("", "<referencePlace id='a' ref='b'/><referencePlace id='b' ref='a'/>"),
                   "circle");
    assert_refused(PNML("", "<place id='p'/><arc source='p' target='q'/>"), "id of no node");
    assert_refused(
        "<!DOCTYPE pnml [<!ENTITY x SYSTEM 'file:///nowhere'>]>" PNML("", "<place id='&x;'/>"),
        "entities");
    assert_refused("<pnml>\n<net></pnml>", "f:2:");
    assert_refused("<html/>", "neither PNML nor");
}

#define ROMEO(transition)                                                                          \
    "<?xml version='1.0'?>\n<romeo version='3'> </romeo>\n<TPN><place id='1' identifier='p' "      \
    "label='a & b' initialMarking='1'/> ]\n<transition id='1' label='t' " transition "</TPN>"

TEST(romeo_files)
{
    assert_reads_as(
        ROMEO("eft='1' lft='inf'/><arc place='1' transition='1' type='flush' weight='1'/><arc "
              "place='1' transition='1' type='TransitionPlace' weight='2'/>"),
        "pl p : {a & b} (1) tr t [1,w[ p** -> p*2", NULL);
    assert_refused(ROMEO("guard='a < 1 && b'/>"),
                   "f:4:1: firestep cannot represent this transition's Roméo guard");
    assert_refused(ROMEO("eft='1' eft_param='a*2'/>"), "parameter");
    assert_refused(ROMEO("/><place id='2'><scheduling gamma='1'/></place>"), "schedulers");
}

static void add_awkward_name(Text *out, uint64_t number, char kind)
{
    static const char *const SHAPES[] = {"",   "7",      "a b", "é日本", "{\\}", "<&\">'", " x ",
                                         "#;", "a\nb\r", "->",  "\t",    "=1+1", "]]>"};
    Text name = {0};
    Random fixed = {number * 31 + (uint64_t)kind};
    text_printf(&name, "%s%c%llu%s", SHAPES[random_below(&fixed, COUNT_OF(SHAPES))], kind,
                (unsigned long long)number, SHAPES[random_below(&fixed, COUNT_OF(SHAPES))]);
    text_add_char(out, ' ');
    name_write(out, number % 50 == 0 && kind == 'p'   ? "net"
                    : number % 50 == 0 && kind == 't' ? ""
                                                      : name.chars);
    text_free(&name);
}

static void write_awkward_net(Text *out, uint64_t seed)
{
    static const char *const INTERVALS[] = {"", "[0,0]", "]0,w[", "]1/3,7/2[", "[2,5[", "]0,1]"};
    Random random = {seed};
    text_add(out, "net");
    add_awkward_name(out, seed, 'n');
    for (uint64_t i = 0; i < 5; i++) {
        text_add(out, "\npl");
        add_awkward_name(out, seed + i, 'p');
        text_add(out, " :");
        add_awkward_name(out, seed + i, 'l');
        text_printf(out, " (%d)\ntr", (int)random_below(&random, 3));
        add_awkward_name(out, seed + i, 't');
        text_printf(out, " %s", INTERVALS[random_below(&random, COUNT_OF(INTERVALS))]);
        for (ArcKind kind = 0; kind < ARC_KINDS; kind++) {
            text_add(out, kind == ARC_OUTPUT ? " ->" : "");
            if (i == 0 || random_below(&random, 2))
                continue;
            add_awkward_name(out, seed + 1 + random_below(&random, 4), 'p');
            tina_write_suffix(kind, 1 + (Tokens)random_below(&random, 2), out);
        }
    }
    text_add(out, "\npr");
    add_awkward_name(out, seed + 1, 't');
    text_add(out, " >");
    add_awkward_name(out, seed + 2, 't');
    text_add(out, "\nnt");
    add_awkward_name(out, seed, 'k');
    text_add(out, " 0");
    add_awkward_name(out, seed, 'v');
}

TEST(each_written_format_round_trips)
{
    for (uint64_t seed = 0; seed < generated_cases(300); seed++) {
        Text text = {0};
        write_awkward_net(&text, seed);
        Loaded loaded = load(text.chars);
        Net *first = net_from(text.chars);
        /* Passing through the others also tests the .net text that firestep writes itself. */
        for (int hop = 0; hop < 4; hop++) {
            assert_true(net_file_write(&loaded.source, &loaded.origin,
                                       (Format)((seed + (uint64_t)hop) % FORMAT_ROMEO), &text,
                                       &loaded.notices, &loaded.error));
            unload(&loaded);
            loaded = load(text.chars);
            if (!loaded.ok)
                fail_msg("%s", loaded.error.chars);
            assert_same_net(first, loaded.source.net);
        }
        net_release(first);
        unload(&loaded);
        text_free(&text);
    }
}

TEST(runs_round_trip)
{
    for (uint64_t seed = 0; seed < generated_cases(100); seed++) {
        Text text = {0}, again = {0};
        Random random = {seed};
        write_awkward_net(&text, seed);
        Net *net = net_from(text.chars);
        Schedule moves = {0};
        for (int step = 0; step < 8; step++) {
            Time date = time_add(schedule_end(&moves),
                                 time_fraction((int64_t)random_below(&random, 3),
                                               1 + (int64_t)random_below(&random, 4)));
            schedule_add(
                &moves, date,
                (IdSpan){(Id[]){(Id)random_below(&random, 2), 2, 3}, random_below(&random, 4)});
        }
        scn_write(net, &moves, &again);
        Scanner in = {.path = "f", .text = again.chars, .error = &text};
        Sequence read;
        assert_true(scn_read(&in, net, &read));
        assert_int_equal(read.moves.steps.count, moves.steps.count);
        assert_int_equal(read.moves.fired.count, moves.fired.count);
        assert_memory_equal(read.moves.steps.at, moves.steps.at, moves.steps.count * sizeof(Step));
        assert_memory_equal(read.moves.fired.at, moves.fired.at, moves.fired.count * sizeof(Id));
        sequence_free(&read);
        scanner_free(&in);
        schedule_free(&moves);
        net_release(net);
        text_free(&text);
        text_free(&again);
    }
}

int main(void)
{
    return RUN(CASE(reads_every_part_of_a_net_file), CASE(repeated_declarations_superpose),
               CASE(intervals_as_people_type_them), CASE(errors_name_place_and_cause),
               CASE(ndr_is_read_and_saved_as_it_was), CASE(pnml_dialects), CASE(pnml_refusals),
               CASE(romeo_files), CASE(each_written_format_round_trips), CASE(runs_round_trip));
}
