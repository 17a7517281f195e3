/* A tabular W-element: .MODEL name W MODELTYPE=TABLE N=2 LMODEL=l CMODEL=c, with its SP models. */
#pragma once

#include "base/notes.h"
#include "formats/w_element_spice.h"

/* Adds the `points` of a table cable to `tree`. `notes` may be NULL. */
twl_status w_read_table(arena *memory, spice_file *in, setting *tree, note_list *notes);
