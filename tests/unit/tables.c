/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The tables of commands, settings and keys: consistent in themselves, and in step with the manual.
 */
#include "support.h"

#include "base/file.h"
#include "base/limits.h"
#include "shell/complete.h"
#include "shell/settings.h"
#include "view/keys.h"

static Text read_manual(void)
{
    Text path = {0}, manual = {0};
    text_printf(&path, "%s/man/firestep.1", getenv("srcdir") ? getenv("srcdir") : ".");
    if (!file_read(path.chars, &manual, &path))
        fail_msg("%s", path.chars);
    text_free(&path);
    return manual;
}

/* Takes out roff's font changes and escapes. */
static void strip_markup(Text *manual)
{
    static const char *const ESCAPES[][2] = {{"\\fB", ""},   {"\\fI", ""},   {"\\fR", ""},
                                             {"\\&", ""},    {"\\-", "-"},   {"\\(<-", "←"},
                                             {"\\(->", "→"}, {"\\(ua", "↑"}, {"\\(da", "↓"}};
    Text plain = {0};
    for (const char *c = manual->chars; *c;) {
        size_t i = 0;
        while (i < COUNT_OF(ESCAPES) && !string_starts(c, ESCAPES[i][0]))
            i++;
        if (i < COUNT_OF(ESCAPES))
            text_add(&plain, ESCAPES[i][1]);
        else
            text_add_char(&plain, *c);
        c += i < COUNT_OF(ESCAPES) ? strlen(ESCAPES[i][0]) : 1;
    }
    text_free(manual);
    *manual = plain;
}

static size_t entries_in(const char *manual, const char *section)
{
    const char *start = strstr(manual, section), *end = start ? strstr(start, "\n.SH ") : NULL;
    size_t count = 0;
    for (const char *c = end ? strstr(start, "\n.TP\n") : NULL; c && c < end;
         c = strstr(c + 1, "\n.TP\n"))
        count++;
    return count;
}

PRINTF(2, 3) static void assert_documented(const Text *manual, const char *format, ...)
{
    Text entry = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&entry, format, arguments);
    va_end(arguments);
    if (!strstr(manual->chars, entry.chars))
        fail_msg("firestep.1 lacks: %s", entry.chars);
    text_free(&entry);
}

TEST(the_manual_follows_the_tables)
{
    Text manual = read_manual();
    size_t commands = 0, keys = 0, settings = 0;
    strip_markup(&manual);
    for (const CommandGroup *group = COMMAND_GROUPS; group->title; group++)
        for (const Command *const *it = group->commands; *it; it++, commands++)
            assert_documented(&manual, ".TP\n%s%s%s\n", (*it)->name, *(*it)->usage ? " " : "",
                              (*it)->usage);
    for (const Binding *it = BINDINGS; it->label; it++, keys++)
        assert_documented(&manual, ".TP\n%s\n%s\n", it->label, it->help);
    for (const Setting *it = SETTINGS; it->name; it++, settings++)
        assert_documented(&manual, ".TP\n%s ", it->name);
    assert_int_equal(entries_in(text_string(&manual), ".SH COMMANDS"), commands);
    assert_int_equal(entries_in(text_string(&manual), ".SH KEYS"), keys);
    assert_int_equal(entries_in(text_string(&manual), ".SH SETTINGS"), settings);
    const int LIMITS[] = {LIMIT_FILE_MEGABYTES, LIMIT_NODES,        LIMIT_ARCS,  LIMIT_NAME_BYTES,
                          LIMIT_XML_DEPTH,      LIMIT_XML_ELEMENTS, LIMIT_STEPS, LIMIT_SOURCE_DEPTH,
                          LIMIT_MOVES,          LIMIT_CLOCKS};
    for (size_t i = 0; i < COUNT_OF(LIMITS); i++)
        assert_documented(&manual, "\t%d", LIMITS[i]);
    text_free(&manual);
}

TEST(keys_are_bound_once_and_name_real_commands)
{
    for (const Binding *it = BINDINGS; it->label; it++) {
        assert_true(!it->command != !it->act);
        if (!it->command)
            continue;
        char *name = strndup(it->command, strcspn(it->command, " "));
        assert_non_null(command_find(name, NULL));
        free(name);
        for (const Binding *other = BINDINGS; other->label; other++)
            for (size_t i = 0; other != it && i < KEYS_OF_A_BINDING; i++)
                assert_int_not_equal(other->keys[i], it->keys[0]);
    }
}

static void assert_completes(const Session *session, const char *line, const char *expected)
{
    Completion completion = complete(&session->bench, line, strlen(line));
    Text all = {0};
    for (size_t i = 0; i < completion.matches.count; i++)
        text_printf(&all, "%s%s", i ? "," : "", completion.matches.at[i]);
    assert_string_equal(text_string(&all), expected);
    text_free(&all);
    completion_free(&completion);
}

TEST(completion_knows_where_it_is)
{
    Session *session = session_new("tr take {my place} -> table");
    assert_completes(session, "rea", "reach");
    assert_completes(session, "state; fire ta", "take");
    assert_completes(session, "show ta", "table,take");
    assert_completes(session, "reach !my", "{my place}");
    assert_completes(session, "reach {my p", "{my place}");
    assert_completes(session, "reach table us", "using");
    assert_completes(session, "set semantics ", "strong,weak");
    assert_completes(session, "load /de", "/dev/");
    session_free(session);
}

TEST(semicolons_part_commands_but_not_names_or_intervals)
{
    assert_int_equal(command_length("interval t [2;5]; why t"), strlen("interval t [2;5]"));
    assert_int_equal(command_length("interval t [2,w[; interval u ]1;2["),
                     strlen("interval t [2,w["));
    assert_int_equal(command_length("fire {a;#} t' # b; c"), strlen("fire {a;#} t' "));
    assert_int_equal(command_length("load 'a;b.net'; info"), strlen("load 'a;b.net'"));
}

int main(void)
{
    return RUN(CASE(the_manual_follows_the_tables),
               CASE(keys_are_bound_once_and_name_real_commands), CASE(completion_knows_where_it_is),
               CASE(semicolons_part_commands_but_not_names_or_intervals));
}
