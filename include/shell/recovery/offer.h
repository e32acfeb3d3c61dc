/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Offers the user the edits that a recovery file holds. */
#pragma once

#include "shell/workbench.h"

/* For the loaded net or, with `any`, for whichever has one, which is then loaded. */
void offer_recovery(Workbench *bench, bool any);
