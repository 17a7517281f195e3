/* Step responses for people: tdr.csv, the summary and the page. */
#pragma once

#include "base/buffer.h"
#include "study/tdr/traces.h"

twl_status tdr_write_table(const tdr_traces *traces, const char *folder, twl_error *error);

/* The step, the record and what the distances rest on. */
void tdr_conditions(buffer *out, const tdr_traces *traces);
void tdr_summary(buffer *out, const tdr_traces *traces);

/* Writes tdr.html and its plots. Adds a note if they are missing. */
twl_status tdr_write_page(tdr_traces *traces, const char *folder, twl_error *error);

/* The same page in memory, with its plots as scripts. The caller frees *text. */
twl_status tdr_page_text(const tdr_traces *traces, char **text, twl_error *error);

/* To the decimals that the rise time resolves. */
int distance_decimals(const tdr_traces *traces);
