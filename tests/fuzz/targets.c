/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "target.h"

#include "format/positions.h"
#include "format/scn.h"
#include "render/style.h"
#include "shell/commands.h"
#include "shell/complete.h"
#include "shell/revise.h"
#include "solve/ip/solution.h"

#include <stdio.h>

static const char SMALL_NET[] = "tr a [1,2] p m -> q\ntr b ]1/3,w[ q -> r m\ntr {c d} [0,0] r?1 "
                                "q?-1 -> p\npl p (1)\npl m (1)\nnt goal 1 {r}\n";

static void require(bool truth, const char *what, const Text *detail)
{
    if (truth)
        return;
    fprintf(stderr, "%s: %s\n", what, text_string(detail));
    abort();
}

/* Whatever loads must load again, as large, from each format that it can be saved in. */
static void save_and_load(const Source *source, const Origin *origin, Format format)
{
    Text bytes = {0}, messages = {0};
    Source again;
    Origin other;
    if (net_file_write(source, origin, format, &bytes, &messages, &messages)) {
        require(net_file_read("saved", &bytes, &again, &other, &messages, &messages),
                "a saved net does not load", &messages);
        require(again.net->places.count == source->net->places.count &&
                    again.net->transitions.count == source->net->transitions.count &&
                    again.net->arcs.count == source->net->arcs.count &&
                    (again.net->notes.count == source->net->notes.count ||
                     net_note(source->net, POSITIONS_NOTE)),
                "a saved net is another net", &bytes);
        source_free(&again);
        artwork_free(&other.artwork);
    }
    text_free(&bytes);
    text_free(&messages);
}

/* The content picks the reader, so the four net targets differ in their seeds alone. */
static void fuzz_net(const Text *bytes)
{
    Text notices = {0}, error = {0};
    Source source;
    Origin origin;
    if (net_file_read("input", bytes, &source, &origin, &notices, &error)) {
        for (Format format = FORMAT_NET; format < FORMAT_ROMEO; format++)
            save_and_load(&source, &origin, format);
        source_free(&source);
        artwork_free(&origin.artwork);
    } else {
        require(string_starts(text_string(&error), "input:"), "an error names no place", &error);
    }
    text_free(&notices);
    text_free(&error);
}

static void fuzz_run(const Text *bytes)
{
    Text text = {0}, error = {0};
    Encoding encoding;
    Source source;
    require(source_read(&source, NULL, SMALL_NET, NULL, &error), "the fixed net does not load",
            &error);
    if (encoding_decode("input", bytes, &text, &encoding, &error)) {
        Scanner in = {.path = "input", .text = text.chars, .error = &error};
        Sequence sequence = {0};
        Sim *sim = sim_new(source.net, (Rules){.safe = true});
        Refusal refusal;
        if (solution_recognise(in.text)
                ? solution_read(&in, source.net, &sequence.moves, &sequence.sources)
                : scn_read(&in, source.net, &sequence))
            sim_play(sim, &sequence.moves, &refusal);
        sim_free(sim);
        sequence_free(&sequence);
        scanner_free(&in);
    }
    source_free(&source);
    text_free(&text);
    text_free(&error);
}

static void check_reply(Frontend *frontend, const Reply *reply)
{
    (void)frontend;
    Text shown = {0};
    require(reply->ok || reply->error.length, "a command failed without a word", &reply->command);
    styled_export(&shown, text_string(&reply->text), PALETTE_NONE, false);
    reply_write_json(reply, &shown);
    require(!strchr(shown.chars, '\033'), "a control sequence got through", &reply->command);
    text_free(&shown);
}

static int width(const Frontend *frontend)
{
    (void)frontend;
    return 60;
}

/* Random text must not touch files or start programs. */
static bool reaches_outside(const char *line)
{
    const Command *const OUTSIDE[] = {&COMMAND_LOAD,     &COMMAND_SAVE,   &COMMAND_EXPORT,
                                      &COMMAND_SOURCE,   &COMMAND_REPLAY, &COMMAND_EDIT,
                                      &COMMAND_EXAMPLES, &COMMAND_CD,     &COMMAND_LS};
    for (size_t i = 0; i < COUNT_OF(OUTSIDE); i++)
        if (strstr(line, OUTSIDE[i]->name))
            return true;
    return strstr(line, "open");
}
static void fuzz_commands(const Text *bytes)
{
    Text text = {0}, error = {0};
    Encoding encoding;
    if (encoding_decode("input", bytes, &text, &encoding, &error) && !reaches_outside(text.chars) &&
        !strstr(text.chars, "timeout")) {
        Frontend frontend = {.emit = check_reply, .width = width, .wraps = true};
        Workbench bench = workbench_new(&frontend);
        Reply reply = reply_new("edit");
        bench.keep_going = true;
        bench.timeout = time_fraction(1, 20);
        bench.random.state = 0;
        require(workbench_edit(&bench, SMALL_NET, NULL, "", &reply), "the fixed net does not load",
                &reply.error);
        command_run_script(&bench, text.chars, "input");
        Completion completion = complete(&bench, text.chars, strcspn(text.chars, "\r\n"));
        completion_free(&completion);
        reply_free(&reply);
        workbench_free(&bench);
    }
    text_free(&text);
    text_free(&error);
}

void fuzz_one(const char *target, const uint8_t *data, size_t size)
{
    static const struct {
        const char *name;
        void (*run)(const Text *bytes);
    } TARGETS[] = {{"net", fuzz_net},          {"ndr", fuzz_net}, {"pnml", fuzz_net},
                   {"romeo", fuzz_net},        {"scn", fuzz_run}, {"solution", fuzz_run},
                   {"commands", fuzz_commands}};
    Text bytes = {0};
    size_t i = 0;
    while (i < COUNT_OF(TARGETS) && !string_is(TARGETS[i].name, target))
        i++;
    require(i < COUNT_OF(TARGETS), "FIRESTEP_FUZZ names no target", &bytes);
    text_add_bytes(&bytes, (const char *)data, size);
    TARGETS[i].run(&bytes);
    text_free(&bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_one(getenv("FIRESTEP_FUZZ"), data, size);
    return 0;
}
