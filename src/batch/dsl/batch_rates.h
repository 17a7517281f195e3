/* DSL rates across the cases of a batch: in their records, in cases.csv and against reach. */
#pragma once

#include "batch/job.h"

/* A record's mean rate in one column of rates.csv, or NaN. */
double recorded_rate(const json_t *record, size_t column);

/* Each adds its fields of cases.csv, with a comma before each. */
void add_rate_headings(buffer *out);
void add_rate_fields(buffer *out, const json_t *record);

/* Adds nothing unless the batch varies a length. */
void page_reach(page *out, const job *of);
