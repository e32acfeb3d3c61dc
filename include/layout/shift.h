/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From a picture's slots back to positions, which can be saved. */
#pragma once

#include "layout/picture.h"

/* Gives a spot to each node that has none, or with a picture that is not authored to all, so that
 * the spots lead to the picture. */
void shift_pin(const Picture *picture, Spot *spots);
/* Moves a box's spot to the next slot; whatever is there takes its place. The spots are pinned. */
void shift_box(const Picture *picture, Id box, Way way, Spot *spots);
