/* Times the RLCG along 100 m of Cat5e, and a sample of fresh solves, on one thread. Prints JSON. */
#include "cable/geometry/geometry.h"
#include "segment/cutting.h"
#include "study/cable_handle.h"

#include <omp.h>
#include <stdio.h>

enum { CHUNK = 256, FRESH = 200, MODES = 8 };

int main(void) {
    omp_set_num_threads(1);
    twl_error error;
    twl_cable *handle;
    cutting cut;
    const double start = seconds_now();
    if (twl_cable_load("cat5e", NULL, &handle, &error) != TWL_OK ||
        cutting_plan(&cut, handle->cable, 0, 100, 0, 5e8, &error) != TWL_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    const cable *of = handle->cable;
    const geometry *data = of->data;
    arena memory = {0};
    void *walk = of->model->open(of, realisation_key(1, 0), &memory);
    double *samples = ARENA_NEW(&memory, double, (size_t)2 * CHUNK * sample_size(&cut));
    field_solver solver = field_solver_make(&memory, &data->built.section, data->orders);
    if (memory.failed)
        return 1;
    const double prepared = seconds_now();
    for (size_t first = 0; first < cut.count; first += CHUNK)
        cutting_sample(&cut, walk, first, min_size(CHUNK, cut.count - first), samples,
                       samples + CHUNK * sample_size(&cut));
    const double sampled = seconds_now();

    /* A fresh section needs both fields once, and then the magnetic one for each further frequency.
     */
    cplx z[MODES * MODES], y[MODES * MODES];
    for (int i = 0; i < FRESH; i++)
        geometry_solve_afresh(of, walk, &solver, 1e8, i * cutting_section(&cut), z, y);
    const double solved = seconds_now();
    for (int i = 0; i < FRESH; i++)
        field_impedance(&solver, 1e6 * (i + 1), z);
    printf("{\"sections\": %zu, \"prepare\": %g, \"sample\": %g, \"fresh\": %g, \"further\": %g}\n",
           cut.count, prepared - start, sampled - prepared, (solved - sampled) / FRESH,
           (seconds_now() - solved) / FRESH);
    arena_free(&memory);
    twl_cable_free(handle);
    return 0;
}
