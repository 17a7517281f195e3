/* What a tuning found, for people and as tune.json. */
#pragma once

#include "base/buffer.h"
#include "study/tune/findings.h"

/* Adds the warnings that say how an aim was missed. */
void tune_note_misses(const tuning *work, tune_findings *found);

void tune_text(buffer *out, const tuning *work, const tune_findings *found);
void tune_json(buffer *out, const tuning *work, const tune_findings *found, bool finished);
