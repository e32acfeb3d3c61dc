/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads the file in which CBC or HiGHS reports its solution of an exported program. Only the
 * choice of steps is taken from it. */
#pragma once

#include "net/scan.h"
#include "sim/schedule.h"

/* Also true of solvers' files in styles that solution_read() refuses. */
bool solution_recognise(const char *text);
/* Whether the solver says that it proved its run the fastest. */
bool solution_claims_optimum(const char *text);

/* The steps are all at date 0. `sources` gets the position of each in the text. */
bool solution_read(Scanner *in, const Net *net, Schedule *steps, IdList *sources);
