/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Writes JSON into a Text. Each function takes the member's key, or NULL inside an array, and puts
 * in the commas. */
#pragma once

#include "base/text.h"
#include "base/time.h"

void json_open(Text *json, const char *key, char bracket);
void json_close(Text *json, char bracket);
void json_string(Text *json, const char *key, const char *value);
void json_number(Text *json, const char *key, int64_t value);
void json_bool(Text *json, const char *key, bool value);
void json_time(Text *json, const char *key, Time value);

/* An array with a string for each line. */
void json_lines(Text *json, const char *key, const char *lines);
/* The value is already JSON. */
void json_raw(Text *json, const char *key, const char *value);
