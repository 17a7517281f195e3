/* Tables 3, 4 and 5 as residuals, and passivity. */
#include "base/bounds.h"
#include "linalg/spectrum.h"
#include "network/cascade.h"
#include "network/forms.h"
#include "network/network.h"

#include <string.h>

/* left = sign · right, or right transposed; the numbers are positions in a decomposed matrix */
typedef struct {
    int left, right;
    double sign;
    bool transposed;
} equality;

static const equality reciprocal[] = {
    {0, 0, 1, true}, {2, 1, 1, true}, {3, 3, 1, true}};                     /* Table 3, 1 to 3 */
static const equality symmetrical[] = {{2, 1, 1, false}, {0, 3, 1, false}}; /* Table 4, 1 to 3 */
static const equality both_t[] = {
    {0, 0, 1, true}, {3, 3, 1, true}, {1, 2, -1, true}}; /* Table 5, 1 */
static const equality both_a[] = {
    {1, 1, 1, true}, {2, 2, 1, true}, {0, 3, 1, true}}; /* Table 5, 2 */

/* The inverse that the property gives T or A, quadrant by quadrant, with the same fields. */
static const equality reciprocal_inverse[] = {
    {0, 3, 1, true}, {1, 1, -1, true}, {2, 2, -1, true}, {3, 0, 1, true}}; /* Table 3, 4f and 5e */
static const equality symmetrical_t_inverse[] = {
    {0, 3, 1, false}, {1, 2, 1, false}, {2, 1, 1, false}, {3, 0, 1, false}}; /* Table 4, 4e */
static const equality symmetrical_a_inverse[] = {
    {0, 0, 1, false}, {1, 1, -1, false}, {2, 2, -1, false}, {3, 3, 1, false}}; /* Table 4, 5e */

static void right_side(const algebra *half, double *out, const decomposed *m, equality rule) {
    if (rule.transposed)
        half->kernel->transpose(half->n, out, m->quadrant[rule.right]);
    pack_scale(half, out, 0, rule.sign, rule.transposed ? out : m->quadrant[rule.right]);
}

static double size_of(const double *pack, size_t doubles) {
    return largest_magnitude((const cplx *)pack, doubles / 2);
}

static double equality_residual(converter *with, const equality *rules, size_t count) {
    const algebra *half = &with->half;
    const decomposed *m = &with->spare[0];
    double worst = 0, *miss = half->scratch[0];
    for (size_t i = 0; i < count; i++) {
        right_side(half, miss, m, rules[i]);
        pack_combine(half, miss, 0, 1, m->quadrant[rules[i].left], -1, miss);
        worst = fmax(worst, size_of(miss, half->size));
    }
    return worst / fmax(1, size_of(m->ii, 4 * half->size));
}

/* The four quadrants of this product are the table's four lettered equations. */
static double inverse_residual(converter *with, const equality *rules) {
    const algebra *half = &with->half;
    const double scale = 1 / fmax(1, size_of(with->spare[0].ii, 4 * half->size));
    pack_scale(&with->full, with->spare[0].ii, 0, scale, with->spare[0].ii);
    for (int i = 0; i < 4; i++)
        right_side(half, with->spare[1].quadrant[i], &with->spare[0], rules[i]);
    const decomposed *product = &with->spare[2];
    cascade_chain(&with->half, product, &with->spare[0], &with->spare[1]);
    for (int i = 0; i < 4; i += 3)
        pack_scale(half, product->quadrant[i], -scale * scale, 1, product->quadrant[i]);
    return size_of(product->ii, 4 * half->size);
}

static double table_residual(converter *with, twl_property property, twl_form form) {
    if (form <= TWL_Y && with->ports % 2) {
        algebra *full = &with->full;
        full->kernel->transpose(full->n, full->scratch[0], (double *)with->matrix);
        pack_combine(full, full->scratch[0], 0, 1, (double *)with->matrix, -1, full->scratch[0]);
        return size_of(full->scratch[0], full->size) /
               fmax(1, size_of((double *)with->matrix, full->size));
    }
    split_matrix(with->ports, NULL, with->matrix, (cplx *)with->spare[0].ii);
    if (form <= TWL_Y)
        return fmax(property == TWL_SYMMETRICAL
                        ? 0
                        : equality_residual(with, reciprocal, COUNT_OF(reciprocal)),
                    property == TWL_RECIPROCAL
                        ? 0
                        : equality_residual(with, symmetrical, COUNT_OF(symmetrical)));
    if (property == TWL_RECIPROCAL_SYMMETRICAL)
        return equality_residual(with, form == TWL_T ? both_t : both_a, 3);
    if (property == TWL_RECIPROCAL)
        return inverse_residual(with, reciprocal_inverse);
    return inverse_residual(with, form == TWL_T ? symmetrical_t_inverse : symmetrical_a_inverse);
}

static twl_status fill_residuals(converter *with, const twl_network *network, twl_property property,
                                 twl_form form, double *residuals, twl_error *error) {
    for (size_t point = 0; point < network->points; point++) {
        memcpy(with->matrix, network_matrix(network, point),
               network_elements(network) * sizeof(cplx));
        if (property == TWL_PASSIVE) {
            double gain = largest_magnitude(with->matrix, network_elements(network));
            if (gain < 1e100)
                TRY(largest_singular_value(network->ports, with->matrix, &gain, error));
            residuals[point] = fmax(0, gain - 1);
        } else if (converter_change(with, with->matrix, TWL_S, form)) {
            residuals[point] = table_residual(with, property, form);
        } else {
            return network_lacks_form(network, point, form, error);
        }
    }
    return TWL_OK;
}

twl_status twl_network_residuals(const twl_network *network, twl_property property, twl_form form,
                                 double *residuals, twl_error *error) {
    TRY(check_form(network->ports, form, error));
    if ((unsigned)property > TWL_PASSIVE)
        return FAIL(error, TWL_INVALID, "unknown property %d", (int)property);
    twl_network *even = NULL;
    if (property == TWL_SYMMETRICAL || property == TWL_RECIPROCAL_SYMMETRICAL) {
        /* The two ends of a symmetrical device look alike against like references only. */
        TRY(check_two_ends(network, error));
        double references[MOST_PORTS];
        for (int i = 0; i < network->ports; i++)
            references[i] = network->references[i % (network->ports / 2)];
        TRY(twl_network_renormalise(network, references, &even, error));
    }
    converter with;
    twl_status status = converter_open(&with, network->ports, error);
    if (status == TWL_OK)
        status = fill_residuals(&with, even ? even : network, property, form, residuals, error);
    converter_close(&with);
    twl_network_free(even);
    return status;
}
