/* A fitted line as a cable file, and as a report for people. */
#pragma once

#include "base/buffer.h"
#include "study/extract/line_fit.h"
#include "study/extract/sample.h"

twl_status add_fitted_cable(const line_fit *fit, const cable_sample *sample, buffer *out,
                            twl_error *error);
twl_status add_fit_report(const line_fit *fit, const cable_sample *sample, buffer *out,
                          twl_error *error);
