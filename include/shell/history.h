/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The lines that were typed, which the prompt and the view's command line share. */
#pragma once

/* Reads the history of earlier uses. */
void history_open(void);
void history_remember(const char *line);

/* 1 is the latest line; NULL past the oldest. */
const char *history_recall(int age);
