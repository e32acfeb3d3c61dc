/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Puts the simulator's verdicts into words, naming the actual cause and what would lift it. */
#pragma once

#include "sim/sim.h"

/* One sentence, without a line end. The simulator is in the state that refused the move. */
void explain_refusal(const Sim *sim, const Refusal *refusal, Text *out);

typedef enum {
    STANDING_DISABLED,
    STANDING_READY,
    STANDING_WAITING,
    STANDING_EXPIRED,
    STANDING_HELD
} Standing;

typedef struct {
    Standing standing;
    Refusal refusal; /* what stands in the way, unless it is ready */
} Outlook;

/* Whether a transition can fire now, can after a wait, or is held back even then. */
Outlook explain_outlook(Sim *sim, TransitionId transition);

/* One word, for scripts: "disabled", "ready", "waiting", "expired" or "held". */
const char *standing_name(Standing standing);

/* A few words, such as "ready in 2" or "held: p is full". */
void explain_briefly(const Sim *sim, const Outlook *outlook, Text *out);

/* Appends the nodes that keep a transition from firing, unless it only has to wait. */
void explain_culprits(Sim *sim, TransitionId transition, Nodes *culprits);
/* A transition for whose one clock tokens queue in the run, or NO_ID. */
TransitionId explain_queue(const Sim *sim);
/* The answer to `why`. */
void explain_transition(Sim *sim, TransitionId transition, Text *out);

/* Writes "tokens in a b=2", or the beginning of a long marking. */
void marking_write(const Net *net, const Tokens *marking, Text *out);
