/* The summary, the figures and the page of a result in memory. */
#include "report/case_page.h"
#include "report/summary.h"
#include "study/result/judgement.h"

#include <stdlib.h>
#include <string.h>

static json_t *json_of_result(const twl_result *result, const judgement *of) {
    json_t *method = json_of_method(&of->one, &result->solution, engine_name(result->engine));
    json_t *root = json_of_case(&of->one, &of->found, method);
    json_decref(method);
    return root;
}

static twl_status describe(const twl_result *result, const judgement *of, twl_style style,
                           char **text, twl_error *error) {
    buffer out = {0};
    study_case titled = of->one;
    if (style == TWL_JSON) {
        json_to_buffer(&out, json_of_result(result, of));
        return buffer_finish(&out, text, error);
    }
    buffer title = {0};
    titled.title = title_of_case(&title, result->scenario, result->case_index, titled.title);
    if (style == TWL_TEXT)
        summary_text(&out, &titled, &of->found);
    const twl_status status =
        title.failed ? FAIL_MEMORY(error)
        : style == TWL_TEXT
            ? buffer_finish(&out, text, error)
            : write_case_page(&(destination){.text = text}, &titled, &of->found, NULL, error);
    buffer_free(&out);
    buffer_free(&title);
    return status;
}

twl_status twl_result_describe(const twl_result *result, twl_style style, char **text,
                               twl_error *error) {
    *text = NULL;
    if (style != TWL_TEXT && style != TWL_JSON && style != TWL_HTML)
        return FAIL(error, TWL_INVALID, "a result is described as text, JSON or HTML");
    if (result->ensemble)
        return describe(result, result->ensemble, style, text, error);
    judgement *own;
    twl_status status = judge_realisation(result, style == TWL_HTML, &own, error);
    if (status == TWL_OK)
        status = describe(result, own, style, text, error);
    judgement_free(own);
    return status;
}

static twl_status find_figure(const json_t *at, const char *key, double *value, twl_error *error) {
    for (const char *rest = key; rest;) {
        const size_t length = strcspn(rest, ".");
        const bool numbered = length && strspn(rest, "0123456789") == length;
        at = numbered ? json_array_get(at, strtoul(rest, NULL, 10))
                      : json_object_getn(at, rest, length);
        rest = rest[length] ? rest + length + 1 : NULL;
    }
    if (!json_is_number(at) && !json_is_boolean(at) && !json_is_null(at))
        return FAIL(error, TWL_INVALID, "the summary has no number at %s", key);
    *value = json_is_boolean(at) ? json_is_true(at) : extended_of_json(at);
    return TWL_OK;
}

twl_status twl_result_figures(const twl_result *result, const char *const *keys, double *values,
                              twl_error *error) {
    judgement *own = NULL;
    twl_status status = result->ensemble ? TWL_OK : judge_realisation(result, false, &own, error);
    json_t *root = status == TWL_OK ? json_of_result(result, own ? own : result->ensemble) : NULL;
    if (status == TWL_OK && !root)
        status = FAIL_MEMORY(error);
    for (size_t i = 0; status == TWL_OK && keys[i]; i++)
        status = find_figure(root, keys[i], values + i, error);
    json_decref(root);
    judgement_free(own);
    return status;
}
