/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What can fire, and why the rest cannot. */
#include "base/json.h"
#include "shell/call.h"
#include "shell/command.h"
#include "shell/commands.h"
#include "shell/say.h"
#include "sim/explain.h"

static bool run_enabled(Call *call)
{
    return call_ends(call) && call_needs_net(call) && say_enabled(call, false);
}

const Command COMMAND_ENABLED = {"enabled",
                                 "",
                                 "list the enabled transitions, numbered",
                                 "`fire N` takes these numbers.",
                                 "enabled",
                                 run_enabled,
                                 0};

static bool run_why(Call *call)
{
    Sim *sim = call->bench->sim;
    TransitionId transition = 0;
    if (!scan_peek(&call->in))
        return call_needs_net(call) && say_enabled(call, true);
    if (net_find(sim->net, NODE_TRANSITION, "goal") == NO_ID && scan_keyword(&call->in, "goal"))
        return explain_goal(call);
    if (!call_transition(call, &transition) || !call_ends(call))
        return false;
    Text reason = {0};
    explain_transition(sim, transition, &reason);
    call->bench->spotlight.count = 0;
    PUSH(call->bench->spotlight, (Node){NODE_TRANSITION, transition});
    explain_culprits(sim, transition, &call->bench->spotlight);
    call->bench->spotlight_move = sim->cursor;
    call_say(call, "%s", reason.chars);
    json_string(call->json, "standing", standing_name(explain_outlook(sim, transition).standing));
    json_string(call->json, "reason", reason.chars);
    text_free(&reason);
    return true;
}

const Command COMMAND_WHY = {
    "why",
    "[T] | goal [GOAL] [by DATE] [steps K] [from here] [timeout S]",
    "explain why a transition cannot fire, or a goal is missed",
    "It names the missing token, the inhibitor, the wait, the deadline or the rule, and what would "
    "lift it. Alone, it explains each enabled transition. `why goal` takes the last `reach` that "
    "found no run, or the saved goal. It names a smallest set of conditions that cannot hold "
    "together, and small edits that would give a run, each of which it has tried.",
    "why a_drill",
    run_why,
    OFFER_TRANSITIONS};
