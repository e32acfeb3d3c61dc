/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the unit tests share. */
#pragma once

#include "generate.h"
#include "shell/command.h"
#include "sim/explain.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define TEST(name) static void name(void **unused __attribute__((unused)))
#define RUN(...)                                                                                   \
    cmocka_run_group_tests_name(__FILE__, ((const struct CMUnitTest[]){__VA_ARGS__}), NULL, NULL)
#define CASE cmocka_unit_test

#define assert_holds(text, part)                                                                   \
    (strstr(text, part)                                                                            \
         ? (void)0                                                                                 \
         : (print_error("`%s` is not in:\n%s\n", part, text), _fail(__FILE__, __LINE__)))

/* The text must be a net. The caller releases it. */
Net *net_from(const char *text);

Sim *sim_from_generated(const RefNet *generated, long times, long per);
Goal goal_from_generated(const RefNet *net, const Net *in);

/* A description that is equal for equal nets, whatever the order of their nodes and arcs. */
char *net_fingerprint(const Net *net);

/* A workbench whose answers are kept. */
typedef struct {
    Frontend frontend;
    Workbench bench;
    Text text, json, warnings, error; /* of the last command; the text has no styles */
} Session;

Session *session_new(const char *net_text);
bool session_try(Session *session, const char *format, ...) PRINTF(2, 3);
void session_free(Session *session);

/* The text of a command that must succeed, and the error of one that must fail. */
const char *session_run(Session *session, const char *line);
const char *session_refusal(Session *session, const char *line);
