/* The public conversions between forms. */
#include "network/forms.h"
#include "network/network.h"

#include <string.h>

void twl_to_waves(double reference, const double in[4], double out[4]) {
    const double root = sqrt(reference);
    for (int part = 0; part < 2; part++) {
        const double u = in[part], i = in[2 + part];
        out[part] = (u + reference * i) / (2 * root);
        out[2 + part] = (u - reference * i) / (2 * root);
    }
}

void twl_from_waves(double reference, const double in[4], double out[4]) {
    const double root = sqrt(reference);
    for (int part = 0; part < 2; part++) {
        const double a = in[part], b = in[2 + part];
        out[part] = (a + b) * root;
        out[2 + part] = (a - b) / root;
    }
}

/* Returns the first point that has no such matrix, or `points`. */
static size_t convert_all(converter *with, const double *references, size_t points, twl_form from,
                          const double *in, twl_form to, double *out) {
    const size_t size = with->full.size;
    for (size_t point = 0; point < points; point++) {
        memcpy(with->matrix, in + point * size, size * sizeof(double));
        normalise_form(with->ports, references, from, 1, with->matrix);
        if (!converter_change(with, with->matrix, from, to))
            return point;
        normalise_form(with->ports, references, to, -1, with->matrix);
        if (!all_finite(with->matrix, size / 2))
            return point;
        memcpy(out + point * size, with->matrix, size * sizeof(double));
    }
    return points;
}

twl_status twl_matrix_convert(int ports, const double *references, twl_form from, const double *in,
                              twl_form to, double *out, twl_error *error) {
    TRY(check_form(ports, from, error));
    TRY(check_form(ports, to, error));
    TRY(check_references(ports, references, error));
    converter with;
    twl_status status = converter_open(&with, ports, error);
    if (status == TWL_OK && !convert_all(&with, references, 1, from, in, to, out))
        status = FAIL(error, TWL_SINGULAR, "this %c matrix has no %c matrix", form_letter(from),
                      form_letter(to));
    converter_close(&with);
    return status;
}

static twl_status check_decomposable(int ports, const int *order, twl_error *error) {
    TRY(check_form(ports, TWL_S, error));
    TRY(check_two_ends(&(twl_network){.name = "the matrix", .ports = ports}, error));
    return order ? check_port_list(ports, ports, order, error) : TWL_OK;
}

twl_status twl_matrix_decompose(int ports, const int *order, const double *full, double *quadrants,
                                twl_error *error) {
    TRY(check_decomposable(ports, order, error));
    split_matrix(ports, order, (const cplx *)full, (cplx *)quadrants);
    return TWL_OK;
}

twl_status twl_matrix_compose(int ports, const int *order, const double *quadrants, double *full,
                              twl_error *error) {
    TRY(check_decomposable(ports, order, error));
    join_matrix(ports, order, (const cplx *)quadrants, (cplx *)full);
    return TWL_OK;
}

static twl_status convert_sweep(const twl_network *network, twl_form from, const double *in,
                                twl_form to, double *out, twl_error *error) {
    converter with;
    twl_status status = converter_open(&with, network->ports, error);
    if (status == TWL_OK) {
        const size_t done =
            convert_all(&with, network->references, network->points, from, in, to, out);
        if (done < network->points)
            status = network_lacks_form(network, done, to, error);
    }
    converter_close(&with);
    return status;
}

twl_status twl_network_new(int ports, size_t points, const double *frequencies,
                           const double *references, twl_form form, const double *matrices,
                           twl_network **network, twl_error *error) {
    *network = NULL;
    TRY(check_form(ports, form, error));
    TRY(check_references(ports, references, error));
    TRY(check_frequencies(points, frequencies, error));
    if (!all_finite((const cplx *)matrices, points * (size_t)ports * (size_t)ports))
        return FAIL(error, TWL_INVALID, "the matrices hold a NaN or an infinity");
    TRY(network_new(ports, points, frequencies, 0, network, error));
    memcpy((*network)->references, references, (size_t)ports * sizeof(double));
    return network_keep(
        convert_sweep(*network, form, matrices, TWL_S, (double *)(*network)->s, error), network,
        error);
}

twl_status twl_network_matrices(const twl_network *network, twl_form form, double *matrices,
                                twl_error *error) {
    TRY(check_form(network->ports, form, error));
    return convert_sweep(network, TWL_S, (const double *)network->s, form, matrices, error);
}
