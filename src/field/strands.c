/* The field among the strands of a bundle, by multipoles, one symmetry class at a time.
 *
 * Lengths are in strand radii. Around a strand, its own field is a(0)·(−ln r) + Σ a(k)·r^−|k|·e^jkθ
 * and all else is Σ b(k)·r^|k|·e^jkθ. It answers with a(k) = ρ(|k|)·b(k), and ζ·a(0) + b(0) is the
 * voltage that all strands share, with ζ its impedance over jωμ/2π. In class m, a sixth of a turn
 * multiplies the field by e^jmπ/3, so one strand stands for six. */
#include "field/strands.h"

#include "linalg/blas.h"

#include <stdlib.h>
#include <string.h>

enum {
    STRAND_ORDER = 12,
    SECTORS = 6,
    MOST_PLACES = 4,
    MOST_TERMS = MOST_PLACES * (2 * STRAND_ORDER + 1)
};

typedef struct {
    cplx centre;
    int k, copies;
} strand_term;

typedef struct {
    int m, size;
    strand_term terms[MOST_TERMS];
    cplx coupling[MOST_TERMS * MOST_TERMS], system[MOST_TERMS * MOST_TERMS]; /* by columns */
    bool singular;
} symmetry_class;

static double binomial(int n, int k) {
    double value = 1;
    for (int i = 1; i <= k; i++)
        value = value * (n - k + i) / i;
    return value;
}

static cplx raised(cplx base, int exponent) {
    cplx value = 1;
    for (int i = 0; i < exponent; i++)
        value = times(value, base);
    return value;
}

/* b(to) at a strand that lies d away from one with a(from) = 1. */
static cplx translation(cplx d, int from, int to) {
    const int n = abs(from), l = abs(to);
    if (from * to > 0)
        return 0;
    if (!n && !l)
        return -log(cabs(d));
    const cplx inverse = (to > 0 || from < 0 ? conj(d) : d) / power_of(d);
    return (l % 2 ? -1 : 1) * (n ? binomial(n + l - 1, l) : 0.5 / l) * raised(inverse, n + l);
}

static void couple_class(symmetry_class *of, int strands, int m) {
    const cplx places[MOST_PLACES] = {0, 2, 4, 4 * turn_by(PI / SECTORS)};
    cplx turns[SECTORS];
    for (int i = 0; i < SECTORS; i++)
        turns[i] = turn_by(2 * PI * i / SECTORS);
    of->m = m;
    of->size = 0;
    for (int place = 0; place <= strands / SECTORS; place++)
        for (int k = -STRAND_ORDER; k <= STRAND_ORDER; k++)
            if (place || (m - k) % SECTORS == 0)
                of->terms[of->size++] = (strand_term){places[place], k, place ? SECTORS : 1};
    for (int j = 0; j < of->size; j++)
        for (int i = 0; i < of->size; i++) {
            const strand_term *from = &of->terms[j], *to = &of->terms[i];
            cplx sum = 0;
            for (int copy = from->centre == to->centre; copy < from->copies; copy++)
                sum += turns[(m - from->k + SECTORS * STRAND_ORDER) * copy % SECTORS] *
                       translation(to->centre - from->centre * turns[copy], from->k, to->k);
            of->coupling[j * of->size + i] = sum;
        }
}

/* Class 0: the bundle's voltage for a unit current. Class m: its answer to the field z^m.
 * `stiffness` is ζ, and then each −1/ρ. */
static cplx solve_class(symmetry_class *of, const cplx *stiffness) {
    const int m = of->m, size = of->size;
    cplx a[MOST_TERMS], sum = 0;
    int pivots[MOST_TERMS];
    memcpy(of->system, of->coupling, (size_t)size * (size_t)size * sizeof(cplx));
    for (int i = 0; i < size; i++) {
        const int k = of->terms[i].k;
        of->system[i * (size + 1)] += stiffness[abs(k)];
        a[i] = k < 0 || k > m ? 0 : binomial(m, k) * raised(of->terms[i].centre, m - k);
    }
    of->singular |=
        0 != LAPACKE_zgesv_work(LAPACK_COL_MAJOR, size, 1, of->system, size, pivots, a, size);
    for (int i = 0; i < size; i++) {
        const int k = of->terms[i].k;
        if (k < 0 || k > m)
            continue;
        const double share = k ? binomial(m - 1, k - 1) : m ? 0.5 / m : 1;
        sum += of->terms[i].copies * share * raised(conj(of->terms[i].centre), m - k) * a[i];
    }
    return m ? -sum : 1 / sum;
}

static double solve_perfect(symmetry_class *of) {
    cplx stiffness[STRAND_ORDER + 1] = {0};
    for (int k = 1; k <= STRAND_ORDER; k++)
        stiffness[k] = 1;
    return creal(solve_class(of, stiffness));
}

static twl_status close_class(symmetry_class *of, arena *spare, twl_error *error) {
    const bool failed = spare->failed, singular = !failed && of->singular;
    arena_free(spare);
    if (failed)
        return FAIL_MEMORY(error);
    return singular ? FAIL(error, TWL_SINGULAR, "the field among the strands has no solution")
                    : TWL_OK;
}

twl_status strands_size(round_wire *wire, twl_error *error) {
    arena spare = {0};
    symmetry_class *even = ARENA_NEW(&spare, symmetry_class, 1);
    if (even) {
        couple_class(even, wire->strands, 0);
        wire->radius = wire->strand_radius * exp(-solve_perfect(even));
        wire->outside = wire->strand_radius * (wire->strands == 7 ? 3 : 5);
    }
    return close_class(even, &spare, error);
}

/* Each harmonic is scaled by its own perfect limit, so that 1 + ρ falls to exactly 0. */
static void sample_class(symmetry_class *of, int strands, const skin_fit *fit, cplx *samples) {
    const round_wire strand = {.radius = 1, .conductivity = BUNDLE_DIFFUSION / MU_0};
    const double perfect = solve_perfect(of),
                 at_dc = creal(magnetic_response(&strand, 0, 0, NULL)) / strands;
    for (size_t sample = 0; sample < fit->samples; sample++) {
        const double f = skin_sample_frequency(fit, sample);
        const cplx unit = CMPLX(0, f * MU_0);
        cplx stiffness[STRAND_ORDER + 1];
        stiffness[0] = magnetic_response(&strand, f, STRAND_ORDER, stiffness + 1) / unit;
        for (int k = 1; k <= STRAND_ORDER; k++)
            stiffness[k] = -1 / stiffness[k];
        const cplx found = solve_class(of, stiffness);
        samples[sample * BUNDLE_ANSWERS + (size_t)of->m] =
            of->m ? 1 - found / perfect : found - at_dc / unit - perfect;
    }
}

static twl_status fit_bundle(int strands, skin_fit *fit, arena *memory, twl_error *error) {
    const cross_section widest = {.count = 1,
                                  .wires = {{.radius = 5, .conductivity = BUNDLE_DIFFUSION / MU_0}},
                                  .returns = RETURN_GROUND};
    *fit = skin_plan(&widest);
    arena spare = {0};
    symmetry_class *each = ARENA_NEW(&spare, symmetry_class, 1);
    cplx *samples = ARENA_NEW(&spare, cplx, fit->samples * BUNDLE_ANSWERS);
    for (int m = 0; m < BUNDLE_ANSWERS && !spare.failed; m++) {
        couple_class(each, strands, m);
        sample_class(each, strands, fit, samples);
    }
    const twl_status status =
        spare.failed ? TWL_OK : skin_solve(fit, memory, BUNDLE_ANSWERS, samples, error);
    TRY(close_class(each, &spare, error));
    return status;
}

twl_status strands_prepare(cross_section *of, arena *memory, twl_error *error) {
    skin_fit *fits[2] = {NULL, NULL};
    for (int i = 0; i < of->count + of->drain_count; i++) {
        round_wire *wire = i < of->count ? &of->wires[i] : &of->drains[i - of->count];
        if (wire->strands <= 1 || isinf(wire->conductivity))
            continue;
        skin_fit **fit = &fits[wire->strands != 7];
        if (!*fit) {
            *fit = ARENA_NEW(memory, skin_fit, 1);
            TRY(*fit ? fit_bundle(wire->strands, *fit, memory, error) : FAIL_MEMORY(error));
        }
        wire->bundle = *fit;
    }
    return TWL_OK;
}
