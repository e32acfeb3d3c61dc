/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/time.h"

#include <inttypes.h>
#include <stdio.h>

int64_t whole_gcd(int64_t a, int64_t b)
{
    while (b) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a < 0 ? -a : a;
}

int64_t whole_lcm(int64_t a, int64_t b)
{
    int64_t multiple = 0;
    if (b == 1)
        return a;
    if (!a || !b || __builtin_mul_overflow(a / whole_gcd(a, b), b, &multiple))
        return 0;
    return multiple;
}

static Time reduce(Wide num, Wide den)
{
    if (den == 0)
        return TIME_NONE;
    if (den != 1) {
        Wide divisor = den, rest = num;
        while (rest) {
            Wide next = divisor % rest;
            divisor = rest;
            rest = next;
        }
        if ((divisor < 0) != (den < 0))
            divisor = -divisor;
        num /= divisor;
        den /= divisor;
    }
    if (num > INT64_MAX || num < -INT64_MAX || den > INT64_MAX)
        return TIME_NONE;
    return (Time){(int64_t)num, (int64_t)den};
}

Time time_fraction(int64_t num, int64_t den)
{
    return reduce(num, den);
}

Time time_add(Time a, Time b)
{
    return reduce((Wide)a.num * b.den + (Wide)b.num * a.den, (Wide)a.den * b.den);
}

Time time_sub(Time a, Time b)
{
    return time_add(a, (Time){-b.num, b.den});
}

Time time_mul(Time a, Time b)
{
    return reduce((Wide)a.num * b.num, (Wide)a.den * b.den);
}

Time time_div(Time a, Time b)
{
    return time_fits(b) ? reduce((Wide)a.num * b.den, (Wide)a.den * b.num) : TIME_NONE;
}

Time time_gcd(Time a, Time b)
{
    return reduce(whole_gcd(a.num, b.num), whole_lcm(a.den, b.den));
}

int time_compare(Time a, Time b)
{
    Wide left = (Wide)a.num * b.den, right = (Wide)b.num * a.den;
    return (left > right) - (left < right);
}

Time time_min(Time a, Time b)
{
    return time_compare(a, b) <= 0 ? a : b;
}

Time time_max(Time a, Time b)
{
    return time_compare(a, b) >= 0 ? a : b;
}

double time_real(Time time)
{
    return (double)time.num / (double)time.den;
}

TimeText time_text(Time time)
{
    TimeText text;
    if (time.den == 1)
        snprintf(text.chars, sizeof text.chars, "%" PRId64, time.num);
    else
        snprintf(text.chars, sizeof text.chars, "%" PRId64 "/%" PRId64, time.num, time.den);
    return text;
}

bool time_decimal(Time time, TimeText *text)
{
    if (time.num < 0 || !time_fits(time))
        return false;
    int length = snprintf(text->chars, sizeof text->chars, "%" PRId64, time.num / time.den);
    Wide rest = time.num % time.den;
    if (rest)
        text->chars[length++] = '.';
    for (; rest && length + 1 < (int)sizeof text->chars; rest = rest * 10 % time.den)
        text->chars[length++] = (char)('0' + rest * 10 / time.den);
    text->chars[length] = '\0';
    return rest == 0;
}
