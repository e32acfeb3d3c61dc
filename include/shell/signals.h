/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The signals that the program lives through. Their handlers only set these flags. */
#pragma once

#include <signal.h>
#include <stdbool.h>

typedef struct {
    volatile sig_atomic_t interrupted, resized, suspended;
} SignalFlags;

extern SignalFlags signal_flags;

/* Also turns a closed pipe and a file past its size limit into plain write errors. */
void signals_install(void);

/* While a prompt or the view has changed the terminal, Ctrl-Z must wait for it to be restored. */
void signals_catch_suspend(bool catching);

/* Stops the process as Ctrl-Z would have, and returns when it goes on. */
void signals_suspend(void);

/* Sleeps until there is input or one of the flags is set. True for input, or for its end. */
bool signals_wait_for_input(void);
