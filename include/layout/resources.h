/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A resource is a P-invariant whose tokens all start in one place, and can come back to it. */
#pragma once

#include "net/invariants.h"
#include "net/net.h"
#include "net/weighted.h"

typedef struct {
    VECTOR(Weighted) idle; /* for each resource: that place, and its tokens */
    WeightedList
        *held_in; /* for each place: the resources that a token there holds, and how much */
    Id *job;      /* for each place: a number shared by the places of one other invariant */
    size_t places;
} Resources;

/* The P-invariants may be those of another net with the same structure. */
Resources resources_find(const Net *net, const Invariants *invariants);
void resources_free(Resources *resources);
