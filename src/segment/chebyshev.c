#include "segment/chebyshev.h"

static double angle_of(int node, int count) {
    return PI * (node + 0.5) / count;
}

void chebyshev_nodes(double lowest, double highest, int count, double *frequencies) {
    const double middle = (sqrt(highest) + sqrt(lowest)) / 2,
                 half = (sqrt(highest) - sqrt(lowest)) / 2;
    for (int j = 0; j < count; j++) {
        const double root = middle - half * cos(angle_of(j, count));
        frequencies[j] = root * root;
    }
}

void chebyshev_coefficient(int count, int degree, double *weights, size_t stride) {
    /* The angle is reduced exactly, since its round-off would be the floor of every error estimate.
     */
    for (int j = 0; j < count; j++)
        weights[(size_t)j * stride] =
            2 * cos(PI * (degree * (2 * j + 1) % (4 * count)) / (2 * count)) / count;
}

/* The factors are those of the nodes as they were rounded, so that a narrow band loses no digits.
 */
interpolant interpolant_on(const double *nodes, int count) {
    interpolant on = {.count = count};
    for (int j = 0; j < count; j++)
        on.roots[j] = sqrt(nodes[j]);
    const double scale = 4 / (on.roots[count - 1] - on.roots[0]);
    for (int j = 0; j < count; j++) {
        double product = 1;
        for (int k = 0; k < count; k++)
            product *= k == j ? 1 : (on.roots[j] - on.roots[k]) * scale;
        on.factors[j] = 1 / product;
    }
    return on;
}

void interpolant_weights(const interpolant *on, double f, double *weights, size_t stride) {
    const double root = sqrt(f);
    double terms[MOST_NODES], sum = 0;
    for (int j = 0; j < on->count; j++) {
        const double distance = root - on->roots[j];
        sum += terms[j] = on->factors[j] / (distance == 0 ? 1e-200 : distance);
    }
    const double scale = 1 / sum;
    for (int j = 0; j < on->count; j++)
        weights[(size_t)j * stride] = terms[j] * scale;
}
