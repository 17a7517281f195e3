/* Changing one value of a config by its dotted key, for --set and vary. */
#pragma once

#include "config/sources.h"

/* Sets `key` to a copy of `value`, making groups on the way and reaching into named cables. */
void override_key(source_cache *cache, reader *in, arena *memory, setting *tree, const char *key,
                  const setting *value);

/* Applies "KEY=VALUE" strings, which end in NULL; the list itself may be NULL. */
void override_all(source_cache *cache, reader *in, arena *memory, setting *tree,
                  const char *const *settings);

/* The same for keys that have flags of their own: messages call fit.start=1 "--fit-start 1". */
void override_flags(source_cache *cache, reader *in, arena *memory, setting *tree,
                    const char *const *settings);
