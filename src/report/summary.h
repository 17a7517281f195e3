/* What a case comes to: as JSON for programs, and as text for people. */
#pragma once

#include "config/read_case.h"
#include "formats/json.h"

/* How a realisation was computed, and the checks on it. */
json_t *json_of_method(const study_case *one, const loop_solution *solution, const char *engine);

/* All of summary.json. `method` is not taken over. */
json_t *json_of_case(const study_case *one, const digest *found, json_t *method);
json_t *json_of_estimate(estimate value);

static inline verdict case_verdict(const study_case *one, const digest *found) {
    return verdict_of(&one->limits, &one->path, &found->margins);
}

/* The word for it in cases.csv. */
const char *case_status(const study_case *one, const digest *found);

void summary_text(buffer *out, const study_case *one, const digest *found);

/* Sentences that the text and the pages share. */
void describe_fit(buffer *out, const slope_fit *fit);
void describe_estimate(buffer *out, estimate value, double scale);
void describe_margin_place(buffer *out, const digest *found, const margin *worst);
void describe_verdict(buffer *out, const study_case *one, const digest *found);
void describe_unchecked(buffer *out, const unchecked_part *part);
void describe_loop(buffer *out, const study_case *one);
