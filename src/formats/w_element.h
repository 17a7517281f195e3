/* W-element RLGC files: plain numbers, or a .MODEL card. */
#pragma once

#include "base/notes.h"
#include "base/settings/setting.h"

/* Gives a group with the matrices L, C, R, G, Rs and Gd, as far as the decoded text has them.
 * A tabular model gives the `points` of a table cable instead. `notes` may be NULL. */
twl_status w_element_parse(arena *memory, const char *text, const char *name, setting **tree,
                           note_list *notes, twl_error *error);
