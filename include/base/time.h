/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Exact time: a fraction in lowest terms.
 *
 * A result that does not fit has denominator 0, and so has everything computed from it. Whoever
 * takes in a new number checks it with time_fits(); comparisons never overflow. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int64_t num, den;
} Time;

/* Time counted in some whole unit. */
typedef int64_t Ticks;

/* Holds the product of two 64-bit numbers. */
__extension__ typedef __int128 Wide;

#define TIME_ZERO ((Time){0, 1})
/* It does not fit, and so also stands for no time at all. */
#define TIME_NONE ((Time){0, 0})

Time time_fraction(int64_t num, int64_t den);
Time time_add(Time a, Time b);
Time time_sub(Time a, Time b);
Time time_mul(Time a, Time b);
Time time_div(Time a, Time b);

/* The largest time of which both are whole multiples. */
Time time_gcd(Time a, Time b);

int time_compare(Time a, Time b);
Time time_min(Time a, Time b);
Time time_max(Time a, Time b);

/* For drawing only. */
double time_real(Time time);

static inline Time time_whole(int64_t number)
{
    return (Time){number, 1};
}

static inline bool time_fits(Time time)
{
    return time.den != 0;
}

int64_t whole_gcd(int64_t a, int64_t b);

/* Of two positive numbers; 0 if it does not fit, or if either is 0. */
int64_t whole_lcm(int64_t a, int64_t b);

typedef struct {
    char chars[88];
} TimeText;

/* As "17" or "7/3". */
TimeText time_text(Time time);

/* As "1.25" where that is exact; otherwise false. */
bool time_decimal(Time time, TimeText *text);

/* A string that lasts until the end of the statement. */
#define TIME(time) (time_text(time).chars)
