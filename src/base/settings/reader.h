/* Typed, checked values out of a settings tree. The first failure sticks, and later calls return
 * harmless values, so a run of reads needs one check at its end. */
#pragma once

#include "base/notes.h"
#include "base/settings/quantity.h"
#include "base/settings/setting.h"

#include <math.h>

typedef struct {
    twl_status status;
    twl_error *error;
    note_list *notes;
} reader;

typedef enum { ANY_SIGN, NOT_NEGATIVE, POSITIVE } sign_rule;

#define REQUIRED NAN /* as a fallback */

static inline bool reader_ok(const reader *in) {
    return in->status == TWL_OK;
}

void reader_fail(reader *in, const setting *at, const char *format, ...) PRINTF_LIKE(3);
void reader_warn(reader *in, const setting *at, const char *format, ...) PRINTF_LIKE(3);

/* Takes over the failure of a call that was given in->error. `at` may be NULL. */
void reader_adopt(reader *in, const setting *at, twl_status status);

/* False if this or anything earlier has failed, the arena's allocations included. */
bool reader_has_memory(reader *in, const arena *memory);

/* Checks that `group` is a group with no key outside the blank-separated `keys`. */
bool read_keys(reader *in, const setting *group, const char *keys);

/* NULL, and a failure, if the key is missing. */
const setting *read_required(reader *in, const setting *group, const char *key);

/* NULL if the key is missing. A lone group where a list belongs is refused with a hint. */
const setting *read_list(reader *in, const setting *group, const char *key);

/* A length of any sign in a list is a coordinate, and so may be as near to zero as it likes. */
double read_value(reader *in, const setting *value, unit_kind unit, sign_rule rule);
long long read_whole(reader *in, const setting *value, long long least, long long most);

/* These take a group and a key, and give the fallback if either is missing. */
double read_quantity(reader *in, const setting *group, const char *key, unit_kind unit,
                     sign_rule rule, double fallback);
long long read_integer(reader *in, const setting *group, const char *key, long long least,
                       long long most, double fallback);
const char *read_text(reader *in, const setting *group, const char *key, const char *fallback);
int read_boolean(reader *in, const setting *group, const char *key, int fallback);

/* The position of the value among blank-separated words, in any case. A fallback of -1: required.
 */
int read_choice(reader *in, const setting *group, const char *key, const char *words, int fallback);
