/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Edits, held against a plain model of what they should do. */
#include "support.h"

enum { NAMES = 6, EDITS = 25 };

static const char *text_of(const Session *session)
{
    return session->bench.document.source.text.chars;
}

static void assert_edit(const char *before, const char *commands, const char *after)
{
    Session *session = session_new(before);
    session_run(session, commands);
    assert_string_equal(text_of(session), after);
    session_free(session);
}

TEST(edits_touch_only_their_own_bytes)
{
    assert_edit("# a\ntr  t   [1,2]  p -> q  # b\r\npl p\r\n", "interval t [2;5]",
                "# a\ntr  t   [2,5]  p -> q  # b\r\npl p\r\n");
    assert_edit("tr t p -> q\r\npl p # b\r\nnet n", "mark p 1; mark q 1",
                "tr t p -> q\r\npl p (1) # b\r\npl q (1)\r\nnet n");
    assert_edit("tr t : l [1,2] p -> q\n", "tr t r -> q; tr t : m",
                "tr t : m [1,2] r -> q\npl p\n");
    assert_edit("tr t p -> q\n", "arc p t 2; arc q t ?-1; arc t p", "tr t p*2 q?-1 -> q p\n");
    assert_edit("tr t p -> q\ntr u q ->\npr t > u\n", "remove t", "tr u q ->\npl p\n");
    assert_edit("tr t p -> q\nnt goal 1 {q !p}\n", "rename q {a b}; remove p",
                "tr t -> {a b}\nnt goal 1 {\\{a b\\}}\n");
    assert_edit("tr t [1/2,2/3]\n", "scale", "tr t [3,4]\n");
    assert_edit("pl p\n", "set safe on; set semantics strong; goal p=1",
                "pl p\nnt semantics 1 {strong}\nnt goal 1 {p=1}\n");
}

typedef struct {
    bool exists[NODE_KINDS][NAMES], above[NAMES][NAMES];
    int tokens[NAMES], low[NAMES], weights[NAMES][NAMES][ARC_KINDS]; /* by transition, then place */
} Model;

static void write_model(const Model *model, Text *out)
{
    text_set(out, "");
    for (int i = 0; i < NAMES; i++) {
        if (model->exists[NODE_PLACE][i])
            text_printf(out, "pl p%d (%d)\n", i, model->tokens[i]);
        if (model->exists[NODE_TRANSITION][i])
            text_printf(out, "tr t%d [%d,w[\n", i, model->low[i]);
        for (int j = 0; j < NAMES; j++) {
            const int *weights = model->weights[i][j];
            if (model->above[i][j])
                text_printf(out, "pr t%d > t%d\n", i, j);
            if (weights[ARC_INPUT])
                text_printf(out, "tr t%d p%d*%d ->\n", i, j, weights[ARC_INPUT]);
            if (weights[ARC_READ])
                text_printf(out, "tr t%d p%d?%d ->\n", i, j, weights[ARC_READ]);
            if (weights[ARC_OUTPUT])
                text_printf(out, "tr t%d -> p%d*%d\n", i, j, weights[ARC_OUTPUT]);
        }
    }
}

/* The same net said in an untidy way: arcs at both ends, repeats, and lines that share or span. */
static const char UNTIDY[] = "# top\ntr t0 [1,w[ {p0}p1?2->p2 # why\ntr t0 [0,w[ p0 ->\npl p2(1) "
                             "t1*2 ->\n  t2 t1?1 pl p2 (1)\npr t0 t1 > t2 t3\ntr t4";

static Model untidy_model(void)
{
    Model model = {.exists = {{1, 1, 1}, {1, 1, 1, 1, 1}},
                   .tokens[2] = 2,
                   .low[0] = 1,
                   .above = {{0, 0, 1, 1}, {0, 0, 1, 1}}};
    model.weights[0][0][ARC_INPUT] = model.weights[0][1][ARC_READ] =
        model.weights[1][2][ARC_OUTPUT] = 2;
    model.weights[0][2][ARC_OUTPUT] = model.weights[2][2][ARC_INPUT] =
        model.weights[1][2][ARC_READ] = 1;
    return model;
}

static void clear_arcs(Model *model, NodeKind kind, int id)
{
    for (int other = 0; other < NAMES; other++)
        memset(kind == NODE_PLACE ? model->weights[other][id] : model->weights[id][other], 0,
               sizeof model->weights[0][0]);
}

static void remove_node(Model *model, NodeKind kind, int id)
{
    clear_arcs(model, kind, id);
    model->exists[kind][id] = false;
    *(kind == NODE_PLACE ? &model->tokens[id] : &model->low[id]) = 0;
    for (int other = 0; kind == NODE_TRANSITION && other < NAMES; other++)
        model->above[id][other] = model->above[other][id] = false;
}

static void restate(Model *model, NodeKind kind, int id, int from, int to)
{
    clear_arcs(model, kind, id);
    model->exists[kind][id] = model->exists[!kind][from] = model->exists[!kind][to] = true;
    if (kind == NODE_PLACE)
        model->weights[from][id][ARC_OUTPUT] = model->weights[to][id][ARC_INPUT] = 1;
    else
        model->weights[id][from][ARC_INPUT] = model->weights[id][to][ARC_OUTPUT] = 1;
}

static void edit_both(Session *session, Model *model, Random *random)
{
    int t = (int)random_below(random, NAMES), p = (int)random_below(random, NAMES),
        n = (int)random_below(random, NAMES);
    int *weights = model->weights[t][p];
    switch (random_below(random, 13)) {
    case 0:
        if (session_try(session, "interval t%d [%d,w[", t, n))
            model->low[t] = n;
        break;
    case 1:
        if (session_try(session, "mark p%d %d", p, n))
            model->tokens[p] = n;
        break;
    case 2:
        if (session_try(session, "arc p%d t%d %d", p, t, n))
            weights[ARC_INPUT] = n;
        break;
    case 3:
        if (session_try(session, "arc t%d p%d %d", t, p, n))
            weights[ARC_OUTPUT] = n;
        break;
    case 4:
        if (session_try(session, "arc p%d t%d ?%d", p, t, n))
            weights[ARC_READ] = n;
        break;
    case 5:
        if (session_try(session, "remove p%d t%d", p, t))
            weights[ARC_INPUT] = weights[ARC_READ] = 0;
        break;
    case 6:
        if (session_try(session, "remove t%d", t))
            remove_node(model, NODE_TRANSITION, t);
        break;
    case 7:
        if (session_try(session, "remove p%d", p))
            remove_node(model, NODE_PLACE, p);
        break;
    case 8:
        if (session_try(session, "pr t%d > t%d", t, n))
            model->above[t][n] = true;
        break;
    case 9:
        if (session_try(session, "remove t%d t%d", t, n))
            model->above[t][n] = false;
        break;
    case 10: session_try(session, "rename p%d {x y}; rename {x y} p%d", p, p); break;
    case 11:
        assert_true(session_try(session, "tr t%d [%d,w[ p%d -> p%d", t, n, p, n));
        restate(model, NODE_TRANSITION, t, p, n);
        model->low[t] = n;
        break;
    default:
        assert_true(session_try(session, "pl p%d (%d) t%d -> t%d", p, n, t, n));
        restate(model, NODE_PLACE, p, t, n);
        model->tokens[p] = n;
    }
}

static void assert_is_model(const Session *session, const Model *model)
{
    Text text = {0};
    write_model(model, &text);
    Net *expected = net_from(text.chars), *saved = net_from(text_of(session));
    char *held = net_fingerprint(workbench_net(&session->bench));
    char *wanted = net_fingerprint(expected), *found = net_fingerprint(saved);
    if (!string_is(wanted, found))
        fail_msg("after %s the text is\n%s\nand should mean\n%s", session->text.chars,
                 text_of(session), text.chars);
    assert_string_equal(held, found);
    assert_int_equal(workbench_net(&session->bench)->features, saved->features);
    free(held);
    free(wanted);
    free(found);
    net_release(expected);
    net_release(saved);
    text_free(&text);
}

TEST(edits_do_what_they_say_and_undo_takes_them_back)
{
    for (unsigned seed = 1; seed <= generated_cases(600); seed++) {
        Random random = {seed};
        Session *session = session_new(UNTIDY);
        Model model = untidy_model();
        for (int i = 0; i < EDITS; i++) {
            edit_both(session, &model, &random);
            assert_is_model(session, &model);
        }
        assert_holds(text_of(session), "# top\n");
        size_t edits = session->bench.document.undo.count;
        assert_true(edits > 0);
        for (size_t i = 0; i < edits; i++)
            session_run(session, "undo");
        assert_string_equal(text_of(session), UNTIDY);
        assert_false(document_is_modified(&session->bench.document));
        for (size_t i = 0; i < edits; i++)
            session_run(session, "redo");
        assert_is_model(session, &model);
        session_free(session);
    }
}

TEST(the_run_is_kept_as_far_as_it_is_legal)
{
    Session *session = session_new("tr a [1,2] p -> q tr b [1,1] q -> r pl p (1)");
    session_run(session, "fire a; fire b; rename a first; expect date 2; interval b [3,3]");
    assert_holds(session->warnings.chars, "Move 2 broke: b cannot fire: it is too early by 2");
    session_run(session,
                "expect date 1; undo; expect date 2; expect r; redo; expect q; undo; remove first");
    assert_holds(session->warnings.chars, "Move 1 broke: it needs a node that is gone");
    session_run(session, "undo; expect r");
    session_free(session);
}

TEST(a_schedule_goes_stale_until_the_edit_is_undone)
{
    Session *session = session_new("tr a [1,2] p -> q pl p (1)");
    assert_holds(session_run(session, "reach q; interval a [5,5]"), "stale");
    assert_holds(session_run(session, "timeline"), "stale");
    assert_holds(session_refusal(session, "follow"), "stale");
    assert_null(strstr(session_run(session, "undo; timeline"), "stale"));
    session_free(session);
}

TEST(the_safe_rule_follows_the_net)
{
    Session *session = session_new("pl p (1) nt safe 1 on");
    session_run(session, "mark p 2");
    assert_holds(session->warnings.chars,
                 "the safe rule is now off, since the net has 2 tokens in p");
    assert_holds(session_refusal(session, "set safe on"), "2 tokens in p");
    assert_holds(session_run(session, "undo; set safe"), "on");
    session_free(session);
}

int main(void)
{
    return RUN(CASE(edits_touch_only_their_own_bytes),
               CASE(edits_do_what_they_say_and_undo_takes_them_back),
               CASE(the_run_is_kept_as_far_as_it_is_legal),
               CASE(a_schedule_goes_stale_until_the_edit_is_undone),
               CASE(the_safe_rule_follows_the_net));
}
