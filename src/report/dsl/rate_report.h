/* A case's DSL rates in rates.csv, in the summaries and on its page. */
#pragma once

#include "analysis/dsl/rate_digest.h"
#include "formats/json.h"
#include "report/page.h"

extern const char *const direction_titles[DSL_DIRECTIONS], *const condition_titles[DSL_CONDITIONS];

/* `mbps` is by rate_index. */
void rates_csv(buffer *out, int lines, const double *mbps);

/* The `dsl` of summary.json. */
json_t *json_of_rates(const rate_digest *found);
void rates_text(buffer *out, const rate_digest *found);
void page_rates(page *out, const rate_digest *found);

/* For cases.csv: each column's mean over lines and realisations, then its least worst 1%. */
enum { HEADLINE_RATES = 2 * DSL_RATES };
json_t *json_of_headline_rates(const rate_digest *found);

/* Ever thinner, so that conditions which coincide all stay in sight. */
line_style condition_style(size_t condition);
