/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Runs and markings as data for other programs. */
#pragma once

#include "layout/chart.h"
#include "sim/sim.h"

/* One row for each past firing. No cell can be taken for a formula. */
void data_write_csv(const Sim *sim, Text *out);

/* One row for each bar of a chart by resource. */
void data_write_tasks(const Chart *chart, const Net *net, Text *out);

/* A cell; a time comes after its comma. */
void data_csv_text(const char *text, Text *out);
void data_csv_time(Time time, Text *out);

/* These add one member to an open JSON object. */
void data_json_moves(Text *json, const char *key, const Net *net, const Schedule *moves);
void data_json_marking(Text *json, const char *key, const Net *net, const Tokens *marking);
void data_json_names(Text *json, const char *key, const Net *net, IdSpan transitions);

/* Adds "semantics", "safe" and "servers". */
void data_json_rules(Text *json, Rules rules);
