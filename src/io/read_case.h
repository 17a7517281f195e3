/* One whole simulation, from a config tree that has no `vary` left in it. */
#pragma once

#include "io/read_loop.h"

typedef struct {
    arena memory;
    setting *config; /* as resolved: every override applied, every cable inlined */
    const char *title;
    loop path;
    cable_entry *cables;
    uint64_t seed;
} study_case;

/* Reads made->config, which lives in made->memory. Free the case even after a failure. */
void read_case(reader *in, source_cache *cache, study_case *made);
/* The slow work that all realisations share. */
twl_status case_prepare(study_case *one, const cable_effort *effort, twl_error *error);
void case_free(study_case *one);
