/* The parts of a geometry that depend on frequency, averaged over its angles. */
#include "cable/geometry/geometry.h"

#include <string.h>

#define DISPERSION_SPAN 4.0 /* h from a few kHz to a few hundred MHz */

typedef struct {
    size_t matrices; /* real ones, for each pose: R₀, D, E, then the skin samples' two parts */
    double *found;
    size_t rows;      /* of the examples */
    double *examples; /* for the screening, or NULL */
} mean_samples;

enum { FIRST_SKIN = MEANS - MEAN_R };

static void sample_pose(const preparation *work, field_solver *solver, const double *angles,
                        size_t sample, double *room, void *context) {
    (void)angles;
    const mean_samples *all = context;
    const size_t size = cable_elements(work->of);
    double *resistance = all->found + sample * all->matrices * size, *slope = resistance + size,
           *curve = slope + size;
    double *middle = room, *external = room + size;
    cplx *z = (cplx *)(room + 4 * size);
    field_capacitance(solver, DISPERSION_SPAN, slope);
    field_capacitance(solver, -DISPERSION_SPAN, curve);
    field_capacitance(solver, 0, middle);
    perfect_shield_shapes(solver, external);
    field_impedance(solver, 0, z);
    for (size_t i = 0; i < size; i++) {
        const double above = slope[i] - middle[i], below = curve[i] - middle[i];
        resistance[i] = creal(z[i]);
        slope[i] = (above - below) / (2 * DISPERSION_SPAN);
        curve[i] = (above + below) / (2 * DISPERSION_SPAN * DISPERSION_SPAN);
    }
    for (size_t k = 0; k < work->data->skin.samples && monitor_advance(work->effort->watch, 0);
         k++) {
        const double f = skin_sample_frequency(&work->data->skin, k);
        double *parts = resistance + (FIRST_SKIN + 2 * k) * size;
        field_impedance(solver, f, z);
        for (size_t i = 0; i < size; i++) {
            parts[i] = cimag(z[i]) / (2 * PI * f) - external[i];
            parts[size + i] = (resistance[i] - creal(z[i])) / (2 * PI * f);
            z[i] -= resistance[i];
        }
        if (!all->examples)
            continue;
        screening_remainder(size, f,
                            proximity_left(&solver->section.wires[skin_wire(&solver->section)], f),
                            external, z, z);
        for (size_t i = 0; i < 2 * size; i++)
            all->examples[(2 * k + i % 2) * all->rows + sample * size + i / 2] = ((double *)z)[i];
        /* The last rows are for wires that stray, by about their own size. */
        for (size_t i = 0; !sample && work->data->built.flaws.position > 0 && i < 4 * size; i++)
            all->examples[(2 * k + i % 2 + 1) * all->rows - 2 * size + i / 2] =
                ((double *)solver->slopes)[i] * solver->section.wires[0].outer;
    }
}

/* Only what differs from pose to pose needs shapes. */
static twl_status plan_screening(preparation *work, const mean_samples *all, size_t poses) {
    geometry *data = work->data;
    const size_t size = cable_elements(work->of);
    for (size_t at = 0; at < 2 * data->skin.samples * size; at++) {
        double *values = all->examples + at / size * all->rows + at % size, mean = 0;
        for (size_t pose = 0; pose < poses; pose++)
            mean += values[pose * size] / (double)poses;
        for (size_t pose = 0; pose < poses; pose++)
            values[pose * size] -= mean;
    }
    return screening_plan(&data->screening, &data->skin, all->rows, all->examples, work->lasting,
                          work->error);
}

twl_status geometry_find_means(preparation *work) {
    geometry *data = work->data;
    const size_t size = cable_elements(work->of);
    const lattice grid = lattice_make(data->built.angles, work->halved, 16);
    data->skin = skin_plan(&data->built.section);
    mean_samples all = {FIRST_SKIN + 2 * data->skin.samples, NULL, (grid.samples + 2) * size, NULL};
    if (needs_screening(&data->built))
        all.examples = ARENA_NEW(&work->memory, double, 2 * data->skin.samples * all.rows);
    all.found = ARENA_NEW(&work->memory, double, grid.samples *all.matrices *size);
    cplx *inductances = ARENA_NEW(&work->memory, cplx, data->skin.samples * size);
    double *modal = ARENA_NEW(&work->memory, double, size);
    TRY(for_each_pose(work, &grid, sample_pose, &all));
    if (all.examples)
        TRY(plan_screening(work, &all, grid.samples));
    for (size_t m = 0; m < all.matrices; m++) {
        double *mean = all.found + m * size;
        for (size_t i = 0; i < size; i++) {
            for (size_t sample = 1; sample < grid.samples; sample++)
                mean[i] += mean[sample * all.matrices * size + i];
            mean[i] /= (double)grid.samples;
        }
        symmetrise_mean(&data->built, mean, modal);
        to_cable_modes(work->of, mean, m < FIRST_SKIN ? data->means[MEAN_R + m] : modal);
        for (size_t i = 0; m >= FIRST_SKIN && i < size; i++)
            ((double *)inductances)[2 * ((m - FIRST_SKIN) / 2 * size + i) + (m - FIRST_SKIN) % 2] =
                modal[i];
    }
    return skin_solve(&data->skin, work->lasting, size, inductances, work->error);
}
