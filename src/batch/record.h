/* The record that says what became of a case. */
#pragma once

#include "batch/case_run.h"

enum { OVERLAID_CASES = 14, OVERLAID_KINDS = 5 }; /* on a batch's page */
extern const twl_loss overlaid_kinds[OVERLAID_KINDS];

/* The position of a case among those on the batch's page, or OVERLAID_CASES. */
size_t overlay_position(const twl_scenario *scenario, size_t case_index);
bool case_is_overlaid(const case_run *current); /* so that its record keeps its curves */

/* Marks the case as finished, so all its files must be on the disk. */
twl_status save_record(case_run *current, const digest *found, twl_error *error);

/* A case's record: its status, headline figures, text and warnings. NULL if there is none. */
json_t *load_record(const job *of, size_t case_index);
path_text record_path(const job *of, size_t case_index);
twl_status record_failure(const job *of, size_t case_index, const char *message, twl_error *error);

static inline double headline_value(const json_t *record, const char *key) {
    return extended_of_json(json_object_get(json_object_get(record, "headline"), key));
}

static inline const char *record_text(const json_t *record, const char *key, const char *fallback) {
    const char *text = json_string_value(json_object_get(record, key));
    return text ? text : fallback;
}
