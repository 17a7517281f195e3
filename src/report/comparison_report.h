/* What the summary and the page say of a measurement. Each takes a digest that has one. */
#pragma once

#include "analysis/digest.h"
#include "formats/json.h"
#include "report/page.h"

json_t *json_of_comparison(const digest *found);
void comparison_text(buffer *out, const digest *found);
void page_comparison(page *out, const digest *found);

/* Adds the measured curves to a plot of the simulated ones. */
void plot_measurement(plot *figure, const digest *found, twl_loss loss);
