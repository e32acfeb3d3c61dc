/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Puts the events of the model's present solution into an order in which they can fire. */
#pragma once

#include "solve/tasks/model.h"

/* False if events wait for each other in a circle, as when two jobs would swap machines; the model
 * then learns to avoid that circle. Otherwise the steps, all at date 0, may still not be a run. */
bool sequence_solution(Model *model, Schedule *steps);
