/* What `series` and `shunt` share: one impedance in each pair, balanced or in one wire. */
#pragma once

#include "base/settings/impedance.h"
#include "loop/loop_read.h"

/* The S of a symmetric two-port. */
typedef struct {
    cplx reflection, through;
} two_port;

/* That of an impedance on a line whose reference is `ohms`. */
typedef two_port lumped_rule(impedance_ratio z, double ohms);

/* `in_common` says that the balanced form acts on the common mode as on the differential. */
void lumped_read(loop_element *made, loop_reader *with, lumped_rule *rule, bool in_common);

/* For an element_kind. */
void lumped_shape(loop_element *made, loop_reader *with);
twl_status lumped_apply(const loop_element *self, const loop_work *work, running_s *s,
                        random_key key, twl_error *error);
void lumped_add_lags(const loop_element *self, const loop *path, size_t k, cplx *spare,
                     double *lags);
