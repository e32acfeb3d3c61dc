/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The one place where a file's bytes become UTF-8 text, and text becomes those bytes again. */
#pragma once

#include "base/text.h"

typedef struct {
    char name[32]; /* as iconv knows it; empty for UTF-8 */
    bool marked;   /* the file began with a byte-order mark */
    bool guessed;  /* nothing in the file named it */
} Encoding;

/* Tries a byte-order mark, the zero bytes of UTF-16, UTF-8, an XML declaration and last
 * Windows-1252. The text has no NUL, and its line ends are untouched. */
bool encoding_decode(const char *path, const Text *bytes, Text *text, Encoding *encoding,
                     Text *error);

/* False if the encoding lacks one of the characters. */
bool encoding_encode(const Encoding *encoding, const Text *text, Text *bytes);
