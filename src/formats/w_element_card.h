/* A W-element as a SPICE card: .MODEL name W MODELTYPE=RLGC N=2 Lo=... Co=... */
#pragma once

#include "base/settings/setting.h"

bool w_has_model_card(const char *text);

/* Adds the matrices of the text's one W model to `tree`, whose origin names the file. */
twl_status w_read_model_card(arena *memory, const char *text, setting *tree, twl_error *error);
