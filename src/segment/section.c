/* With Z and Y those of half the section, normalised, and x² = Z·Y, everything is a power series
 * in x². No eigenvectors and no characteristic impedance are needed, so equal modes and 0 Hz are
 * ordinary cases. */
#include "segment/section.h"

#include "network/cascade.h"

#define LARGEST_SQUARE 0.06 /* of x; a longer section is halved */
/* Of a series, relative. A block is interpolated afterwards, to a wider tolerance than either. */
#define TRUNCATION 1e-15
#define BLOCK_TRUNCATION 2e-14

enum { SERIES_TERMS = 11, MOST_HALVINGS = 200 };

/* tanh(x)/x */
static const double tanh_series[SERIES_TERMS] = {1,
                                                 -1.0 / 3,
                                                 2.0 / 15,
                                                 -17.0 / 315,
                                                 62.0 / 2835,
                                                 -1382.0 / 155925,
                                                 21844.0 / 6081075,
                                                 -929569.0 / 638512875,
                                                 6404582.0 / 10854718875,
                                                 -443861162.0 / 1856156927625,
                                                 18888466084.0 / 194896477400625};

/* sinh(2x)/2x */
static const double sinh_series[SERIES_TERMS] = {1,
                                                 2.0 / 3,
                                                 2.0 / 15,
                                                 4.0 / 315,
                                                 2.0 / 2835,
                                                 4.0 / 155925,
                                                 4.0 / 6081075,
                                                 8.0 / 638512875,
                                                 2.0 / 10854718875,
                                                 4.0 / 1856156927625,
                                                 4.0 / 194896477400625};

typedef struct {
    double *z, *y, *square;
    double norm;
    int halvings;
} half_section;

line_pack line_make(arena *memory, const algebra *with) {
    line_pack line = {.z = algebra_packs(memory, with, 1)};
    line.y = algebra_packs(memory, with, 1);
    line.weights = ARENA_NEW(memory, double, (size_t)2 * MOST_TERMS * MOST_LANES);
    return line;
}

void line_load(algebra *with, line_pack *line, const cable *of, const double *frequencies,
               size_t count) {
    const int lanes = with->kernel->lanes;
    cplx *z = with->factors, *y = with->inverse, weights[MOST_TERMS];
    line->cable = of;
    for (int lane = 0; lane < lanes; lane++) {
        if ((size_t)lane < count)
            of->model->mean(of, frequencies[lane], z, y, weights);
        for (size_t i = 0; i < cable_elements(of); i++) {
            lane_set(line->z, lanes, i, lane, z[i]);
            lane_set(line->y, lanes, i, lane, y[i]);
        }
        for (int term = 0; term < cable_terms(of); term++)
            lane_set(line->weights, lanes, (size_t)term, lane, weights[term]);
    }
}

/* Takes scratch 0 to 2. */
static half_section halve(algebra *with, const line_pack *line, const double *sample) {
    const cable *of = line->cable;
    const kernel *lanes = with->kernel;
    const double ohms = layout_ohms(&of->layout), length = sample[0] / 2;
    const size_t series = (size_t)of->series_terms;
    half_section half = {with->scratch[0], with->scratch[1], with->scratch[2], 0, 0};
    lanes->assemble(with->n, half.z, length / ohms, line->z, of->series_terms, line->weights,
                    sample + 1);
    lanes->assemble(with->n, half.y, length * ohms, line->y, of->shunt_terms,
                    line->weights + 2 * series * (size_t)lanes->lanes,
                    sample + 1 + series * cable_elements(of));
    pack_multiply(with, half.square, half.z, half.y);
    half.norm = pack_norm(with, half.square);
    for (; half.norm > LARGEST_SQUARE && half.halvings < MOST_HALVINGS; half.halvings++)
        half.norm /= 4;
    if (half.halvings) {
        const double factor = ldexp(1, -half.halvings);
        pack_scale(with, half.z, 0, factor, half.z);
        pack_scale(with, half.y, 0, factor, half.y);
        pack_scale(with, half.square, 0, factor * factor, half.square);
    }
    return half;
}

/* out = series(x²)·Z, or Y·series(x²), by Horner's rule. Every partial sum is symmetric. Takes
 * scratch 3. */
static void sum_series(algebra *with, double *out, const half_section *half, const double *series,
                       double truncation, const double *of) {
    int last = 1;
    for (double size = half->norm * half->norm;
         last + 1 < SERIES_TERMS && size * fabs(series[last + 1]) > truncation; last++)
        size *= half->norm;
    const double *sum = of;
    for (int k = last; k > 0; k--) {
        double *next = k % 2 ? out : with->scratch[3];
        const double ratio = series[k] / series[k - 1];
        if (of == half->z)
            pack_update(with, next, of, ratio, half->square, sum, SYMMETRIC);
        else
            pack_update(with, next, of, ratio, sum, half->square, SYMMETRIC);
        sum = next;
    }
}

/* chain · [I z; 0 I] */
static void add_series(const algebra *with, const decomposed *chain, const double *z) {
    pack_update(with, chain->z, chain->z, 1, chain->v, z, GENERAL);
    pack_update(with, chain->c, chain->c, 1, chain->y, z, GENERAL);
}

/* chain · [I 0; 2y I] */
static void add_shunt(const algebra *with, const decomposed *chain, const double *y) {
    pack_update(with, chain->v, chain->v, 2, chain->z, y, GENERAL);
    pack_update(with, chain->y, chain->y, 2, chain->c, y, GENERAL);
}

/* A section is exactly a T network, with arms tanh(x)/x·Z and a shunt 2Y·sinh(2x)/2x. The arms of
 * neighbours add, so a section costs four products where its chain matrix would cost eight. */
void sections_chain(algebra *with, const line_pack *line, const double *samples, size_t stride,
                    size_t count, const decomposed *chain) {
    double *arm = with->scratch[4], *last_arm = with->scratch[5], *shunt = with->scratch[0];
    decomposed_fill(with, *chain, 1, 0);
    pack_diagonal(with, last_arm, 0);
    for (size_t i = 0; i < count; i++) {
        const half_section half = halve(with, line, samples + i * stride);
        sum_series(with, arm, &half, tanh_series, BLOCK_TRUNCATION, half.z);
        sum_series(with, shunt, &half, sinh_series, BLOCK_TRUNCATION, half.y);
        pack_combine(with, last_arm, 0, 1, last_arm, 1, arm);
        for (double left = half.halvings ? ldexp(1, half.halvings) : 1;;
             pack_scale(with, last_arm, 0, 2, arm)) {
            add_series(with, chain, last_arm);
            add_shunt(with, chain, shunt);
            if (--left < 1)
                break;
        }
        double *spent = last_arm;
        last_arm = arm;
        arm = spent;
    }
    add_series(with, chain, last_arm);
}

/* out = inv(I + the half section's input immittance) */
static void half_response(algebra *with, double *out, const half_section *half, const double *of) {
    double *immittance = with->scratch[4];
    sum_series(with, immittance, half, tanh_series, TRUNCATION, of);
    pack_invert(with, out, 1, immittance);
}

/* A uniform section is symmetrical (Table 4), so it is known from its half, open and shorted:
 * with E = inv(I + Y·tanh(x)/x) and O = inv(I + tanh(x)/x·Z), Sii = E − O and Soi = E + O − I. */
decomposed section_scattering(algebra *with, const line_pack *line, const double *sample,
                              const decomposed room[2]) {
    const decomposed *s = &room[0];
    const half_section half = halve(with, line, sample);
    double *even = s->oo, *odd = s->io;
    half_response(with, even, &half, half.y);
    half_response(with, odd, &half, half.z);
    pack_combine(with, s->ii, 0, 1, even, -1, odd);
    pack_combine(with, s->oi, -1, 1, even, 1, odd);
    decomposed section = {.ii = s->ii, .io = s->oi, .oi = s->oi, .oo = s->ii};
    for (int i = 1; i <= half.halvings; i++) {
        cascade_s(with, &room[i % 2], &section, &section);
        section = room[i % 2];
    }
    return section;
}
