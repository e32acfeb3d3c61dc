/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "format/scn.h"

#include "base/limits.h"
#include "net/name.h"

#include <inttypes.h>

typedef struct {
    Scanner *in;
    Sequence *sequence;
    int64_t to_join; /* firings that are left of the step being read */
    bool joining;
} Reader;

static void add_move(Reader *reader, Time date, IdSpan members, size_t at)
{
    schedule_add(&reader->sequence->moves, date, members);
    PUSH(reader->sequence->sources, (Id)at);
}

static bool read_intervention(Reader *reader, const Net *net, size_t at)
{
    Sequence *sequence = reader->sequence;
    PlaceId place = 0;
    Tokens tokens = 0;
    Time date = TIME_ZERO;
    if (sequence->moves.steps.count && !sequence->timed)
        return SCAN_FAIL(reader->in, at,
                         "a change of the marking has a date, so the firings need one too");
    if (!scan_node(reader->in, net, NODE_PLACE, &place) ||
        !scan_count(reader->in, "a number of tokens", &tokens) ||
        !scan_time(reader->in, "the date of the change", &date))
        return false;
    schedule_intervene(&sequence->moves, date, place, tokens);
    PUSH(sequence->sources, (Id)at);
    sequence->timed = true;
    reader->to_join = 0;
    return true;
}

/* Skips to the next firing, obeying the pragmas on the way. */
static bool read_comments(Reader *reader, const Net *net)
{
    Scanner *in = reader->in;
    for (;;) {
        size_t from = in->at;
        scan_peek(in);
        const char *gap = in->text + from,
                   *pragma = memmem(gap, in->at - from, "#! ", strlen("#! "));
        if (!pragma)
            return true;
        size_t at = (size_t)(pragma - in->text);
        Time date = TIME_ZERO;
        in->at = at + strlen("#! ");
        if (!scan_line_ends(in) && scan_keyword(in, "step")) {
            reader->joining = false;
            if (!scan_count(in, "the number of firings in the step", &reader->to_join))
                return false;
        } else if (!scan_line_ends(in) && scan_keyword(in, "tokens")) {
            if (!read_intervention(reader, net, at))
                return false;
        } else if (!scan_line_ends(in) && scan_keyword(in, "wait")) {
            if (!scan_time(in, "the date to wait for", &date))
                return false;
            add_move(reader, date, (IdSpan){0}, at);
            reader->sequence->timed = true;
            reader->to_join = 0;
        } else {
            in->at += strcspn(in->text + in->at, "\r\n");
        }
    }
}

static bool read_firing(Reader *reader, const Net *net)
{
    Scanner *in = reader->in;
    Sequence *sequence = reader->sequence;
    size_t at = in->at;
    TransitionId transition = 0;
    Time date = TIME_ZERO, last = schedule_end(&sequence->moves);
    if (sequence->moves.fired.count >= LIMIT_MOVES)
        return SCAN_FAIL(in, at, "the sequence passes the limit of %d moves here; shorten it",
                         LIMIT_MOVES);
    if (!scan_node(in, net, NODE_TRANSITION, &transition))
        return false;
    bool relative = !scan_line_ends(in) && scan_symbol(in, "@"),
         timed = relative || (!scan_line_ends(in) && scan_symbol(in, "$"));
    if (sequence->moves.steps.count && timed != sequence->timed)
        return SCAN_FAIL(in, at,
                         "this sequence mixes timed and untimed firings; give a time to all of "
                         "them, or to none");
    sequence->timed = timed;
    if (timed && !scan_time(in, relative ? "a delay" : "a date", &date))
        return false;
    if (relative)
        date = time_add(last, date);
    if (!time_fits(date))
        return SCAN_FAIL(
            in, at,
            "the delays add up to a date that is too large or too fine to count; round them");
    if (reader->to_join > 0 && reader->joining && !time_compare(date, last))
        PUSH(sequence->moves.fired, transition);
    else
        add_move(reader, date, (IdSpan){&transition, 1}, at);
    reader->joining = true;
    reader->to_join -= reader->to_join > 0;
    return true;
}

bool scn_read(Scanner *in, const Net *net, Sequence *sequence)
{
    Reader reader = {.in = in, .sequence = sequence};
    *sequence = (Sequence){0};
    while (read_comments(&reader, net)) {
        if (!scan_peek(in))
            return true;
        if (!read_firing(&reader, net))
            break;
    }
    sequence_free(sequence);
    return false;
}

void sequence_free(Sequence *sequence)
{
    schedule_free(&sequence->moves);
    free(sequence->sources.at);
    *sequence = (Sequence){0};
}

bool scn_write(const Net *net, const Schedule *moves, Text *out)
{
    bool decimal = true;
    for (size_t step = 0; step < moves->steps.count; step++) {
        IdSpan members = schedule_members(moves, step);
        TimeText date;
        if (!time_decimal(moves->steps.at[step].date, &date)) {
            date = time_text(moves->steps.at[step].date);
            decimal &= !members.count;
        }
        const Intervention *by_hand = schedule_intervention(moves, step);
        if (by_hand) {
            text_add(out, "#! tokens ");
            name_write(out, net->places.at[by_hand->place].is.name);
            text_printf(out, " %" PRId64 " %s\n", by_hand->tokens, date.chars);
        } else if (!members.count) {
            text_printf(out, "#! wait %s\n", date.chars);
        }
        if (members.count > 1)
            text_printf(out, "#! step %zu\n", members.count);
        for (size_t i = 0; i < members.count; i++) {
            name_write(out, net->transitions.at[members.at[i]].is.name);
            text_printf(out, "$%s%c", date.chars, i + 1 < members.count ? ' ' : '\n');
        }
    }
    return decimal;
}
