/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What libFuzzer calls. One program holds all the targets; FIRESTEP_FUZZ names the one to run. */
#pragma once

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Runs one input through the named target. Aborts on a fault, or if there is no such target. */
void fuzz_one(const char *target, const uint8_t *data, size_t size);
