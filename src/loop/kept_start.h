/* A cable that is built in pieces, so that a longer one can go on from the S of a shorter one. */
#pragma once

#include "loop/element.h"

/* The first pieces of one realisation of one cable. Zero it to begin with, and clear it before it
 * meets another cable, sweep or realisation. It saves time, and changes no byte. */
struct kept_start {
    arena memory;
    size_t pieces;
    running_s s;
    segment_record record;
    size_t redone;
};

void kept_start_clear(kept_start *kept);

/* The bytes that it holds for this cable. */
double kept_start_memory(const loop *path, const loop_element *element);

/* Whether the kept S is that of the whole loop, which then needs no other. */
bool kept_start_is_whole(const loop *path, const loop_element *element);

/* The plan of the cable's last piece, which all realisations share. */
twl_status plan_last_piece(block_plan *plan, const loop_element *element, const loop *path,
                           arena *memory, twl_error *error);

/* Builds the pieces that work->kept lacks, and appends the cable to `s`. If `s` has no packs, it
 * becomes a view of the kept S instead, which must not be changed. */
twl_status append_in_pieces(const loop_element *element, const block_plan *last,
                            const loop_work *work, running_s *s, random_key key, twl_error *error);
