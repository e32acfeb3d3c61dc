/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The prompt, on readline, and the history that it shares with the view's command line. */
#pragma once

#include "shell/console.h"

/* Reads and runs commands until the user quits or the terminal goes away. */
void prompt_run(Workbench *bench, Console *console);

/* Reads the history of earlier uses. */
void history_open(void);
void history_remember(const char *line);

/* 1 is the latest line; NULL past the oldest. */
const char *history_recall(int age);
