/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The search for nets that unfold into tasks and resources: shops, lots and projects. */
#pragma once

#include "solve/method.h"

/* It ends early if the model's best solutions turn out not to be runs. */
extern const Method METHOD_SCHEDULER;
/* improve.c: large-neighbourhood search on the same model. It gives runs only. */
extern const Method METHOD_IMPROVE;
