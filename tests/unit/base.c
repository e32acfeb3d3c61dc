/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Exact time, text and encodings. */
#include "support.h"

#include "base/encoding.h"
#include "base/heap.h"
#include "base/json.h"
#include "base/suggest.h"
#include "render/style.h"

TEST(time_is_exact)
{
    Time sum = time_add(time_fraction(1, 3), time_fraction(1, 7));
    assert_string_equal(TIME(sum), "10/21");
    assert_string_equal(TIME(time_sub(sum, time_fraction(20, 42))), "0");
    assert_string_equal(TIME(time_gcd(time_fraction(3, 4), time_fraction(9, 10))), "3/20");
    assert_true(
        time_compare((Time){INT64_MAX - 1, INT64_MAX}, (Time){INT64_MAX - 2, INT64_MAX - 1}) > 0);
}

TEST(overflow_is_never_silent)
{
    Time large = time_whole(INT64_MAX), beyond = time_add(large, time_whole(1));
    assert_false(time_fits(beyond));
    assert_false(time_fits(time_sub(beyond, large)));
    assert_false(time_fits(time_mul(beyond, TIME_ZERO)));
    assert_false(time_fits(time_add((Time){1, INT64_MAX}, (Time){1, INT64_MAX - 1})));
    assert_false(time_fits(time_div(large, TIME_ZERO)));
    assert_int_equal(whole_lcm(INT64_MAX, 2), 0);
}

TEST(decimals_only_where_exact)
{
    TimeText text;
    assert_true(time_decimal(time_fraction(21, 8), &text));
    assert_string_equal(text.chars, "2.625");
    assert_false(time_decimal(time_fraction(1, 3), &text));
}

TEST(store_numbers_strings_once)
{
    Store store = {0};
    for (Id round = 0; round < 2; round++)
        for (Id i = 0; i < 5000; i++)
            assert_int_equal(store_add(&store, &i, sizeof i), i);
    assert_int_equal(store_find(&store, "absent", 6), NO_ID);
    store_free(&store);
}

TEST(heap_sorts)
{
    Heap heap = {0};
    Random random = {1};
    for (Id i = 0; i < 1000; i++)
        heap_push(&heap, (HeapItem){(int64_t)random_below(&random, 50), 0, i});
    for (int64_t last = 0; heap.count; last = heap_pop(&heap).key)
        assert_true(heap.at[0].key >= last);
    free(heap.at);
}

static void assert_round_trip(const char *bytes, size_t length)
{
    Text file = {0}, text = {0}, again = {0};
    Encoding encoding;
    text_add_bytes(&file, bytes, length);
    assert_true(encoding_decode("f", &file, &text, &encoding, &again));
    assert_string_equal(text.chars, "pé€");
    assert_true(encoding_encode(&encoding, &text, &again));
    assert_int_equal(again.length, length);
    assert_memory_equal(again.chars, bytes, length);
    text_free(&file);
    text_free(&text);
    text_free(&again);
}

TEST(encodings_are_read_and_kept)
{
    assert_round_trip("pé€", 6);
    assert_round_trip("\xef\xbb\xbfpé€", 9);
    assert_round_trip("p\xe9\x80", 3);
    assert_round_trip("\xff\xfep\0\xe9\0\xac\x20", 8);
    assert_round_trip("\0p\0\xe9\x20\xac", 6);
}

TEST(suggestions_are_near)
{
    Suggestion swapped = {.typed = "raech"}, far = {.typed = "zzz"};
    const char *const WORDS[] = {"reset", "reach", "redo"};
    for (size_t i = 0; i < COUNT_OF(WORDS); i++) {
        suggestion_offer(&swapped, WORDS[i]);
        suggestion_offer(&far, WORDS[i]);
    }
    assert_string_equal(swapped.best, "reach");
    assert_null(far.best);
}

TEST(json_escapes)
{
    Text json = {0};
    json_string(&json, "a\"", "\\\n\033é\xff");
    assert_string_equal(json.chars, "\"a\\\"\":\"\\\\\\n\\u001bé\\ufffd\"");
    text_free(&json);
}

TEST(styled_text_fits_and_wraps)
{
    Text out = {0}, plain = {0};
    styled_fit(&out, BAD "日本語です", 6);
    styled_fit_name(&out, "start_of_job_17", 9);
    text_add_char(&out, '\n');
    styled_wrap(&out, "now try `set safe off` \033[2J", 16, 2);
    styled_export(&plain, out.chars, PALETTE_NONE, true);
    assert_string_equal(plain.chars, "日本~ star~b_17\nnow try\n  `set safe off`\n  ?[2J\n");
    text_free(&out);
    text_free(&plain);
}

int main(void)
{
    return RUN(CASE(time_is_exact), CASE(overflow_is_never_silent), CASE(decimals_only_where_exact),
               CASE(store_numbers_strings_once), CASE(heap_sorts),
               CASE(encodings_are_read_and_kept), CASE(suggestions_are_near), CASE(json_escapes),
               CASE(styled_text_fits_and_wraps));
}
