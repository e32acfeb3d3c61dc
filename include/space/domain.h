/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The firing domains of Berthomieu and Diaz's linear state classes, under strong semantics.
 * A transition whose interval is [0,w[ constrains nothing, and has no variable. */
#pragma once

#include "space/zone.h"

/* The domain of the frame's marking, with every clock at 0. */
void domain_start(Zone *domain, const Frame *frame, const ClockLimits *limits);

/* Whether the members can be the first to fire. */
bool domain_admits(const Zone *domain, IdSpan members);

/* The domain after the stepper's last step, which had these members. */
void domain_step(Zone *to, const Zone *from, const Stepper *stepper, const ClockLimits *limits,
                 IdSpan members);
