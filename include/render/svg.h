/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A chart as a vector drawing for print: it reads in black and white too. */
#pragma once

#include "layout/chart.h"

void svg_write_chart(const Chart *chart, const char *title, Text *out);
