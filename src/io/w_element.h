/* W-element RLGC files. */
#pragma once

#include "base/setting.h"

/* Gives a group with the matrices L, C, R, G, Rs and Gd, as far as the decoded text has them. */
twl_status w_element_parse(arena *memory, const char *text, const char *name, setting **tree,
                           twl_error *error);
