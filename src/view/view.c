/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "view/view.h"

void view_install(Workbench *bench, Appearance appearance)
{
    (void)bench;
    (void)appearance;
}
