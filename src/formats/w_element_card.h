/* A W-element as a SPICE card: .MODEL name W MODELTYPE=RLGC N=2 Lo=... Co=... */
#pragma once

#include "base/notes.h"
#include "formats/w_element_spice.h"

/* Adds the matrices or the points of the text's one W model to `tree`, whose origin names the file.
 */
twl_status w_read_model_card(arena *memory, const char *text, setting *tree, note_list *notes,
                             twl_error *error);
