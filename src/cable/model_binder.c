/* Many pairs of one model, coupled by random unbalance along their length.
 *
 * Between two pairs of impedance Z₀, a mutual C and L make NEXT through Z₀·C + L/Z₀ and FEXT
 * through Z₀·C − L/Z₀. Each is a random process of its own that falls as 1/distance², like the
 * field of a dipole. Their strength is set so that first-order theory puts the 1% worst of all pair
 * combinations on the ANSI curves for one disturber. The crosstalk itself comes out of the cascade.
 *
 * NEXT at a frequency comes from the part of its process that repeats every half wavelength, so
 * that process is white noise, whatever the correlation length. */
#include "cable/cable.h"
#include "cable/white_field.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_PAIRS = 100, HEX_RINGS = 6 };

#define ANSI_NEXT 8.536e-15           /* times f^1.5 */
#define ANSI_FEXT (7.74e-21 / 0.3048) /* times f² and metres */
#define FITTED_AT 3e6                 /* Hz: the middle of 1 to 10 MHz */
#define FITTED_UP_TO 212e6            /* Hz: the top of G.fast */
#define LARGEST_BOOST 3.0

typedef struct {
    cable *pair;
    double correlation_length;
    double impedance;
    double near, far; /* multiply the processes between neighbours, in s/m */
    double boost;     /* of the near process's short waves */
    cplx places[MOST_PAIRS];
    double weights[MOST_PAIRS * (MOST_PAIRS - 1) / 2];
} binder;

/* One field has two processes for every combination: one drives NEXT, and the other is FEXT. */
typedef struct {
    white_field *near;
    random_field *far;
} binder_walk;

static size_t combinations(const cable *self) {
    return (size_t)(self->layout.pairs * (self->layout.pairs - 1) / 2);
}

static int compare_places(const void *first, const void *second) {
    const cplx a = *(const cplx *)first, b = *(const cplx *)second;
    const double outward = round(power_of(a)) - round(power_of(b)), around = carg(a) - carg(b);
    return outward != 0 ? (outward > 0) - (outward < 0) : (around > 0) - (around < 0);
}

/* Close packed, from the middle outward. */
static void place_pairs(binder *data, int pairs) {
    cplx places[(2 * HEX_RINGS + 1) * (2 * HEX_RINGS + 1)];
    size_t count = 0;
    for (int row = -HEX_RINGS; row <= HEX_RINGS; row++)
        for (int column = -HEX_RINGS; column <= HEX_RINGS; column++)
            places[count++] = CMPLX(column + row / 2.0, row * sqrt(0.75));
    qsort(places, count, sizeof *places, compare_places);
    double *weight = data->weights;
    for (int i = 0; i < pairs; i++) {
        data->places[i] = places[i];
        for (int j = 0; j < i; j++)
            *weight++ = 1 / round(power_of(places[i] - places[j]));
    }
}

/* The power that 1% of all combinations exceed, if neighbours have a mean of 1. FEXT adds up in
 * phase and is a real Gaussian; NEXT is a complex one. */
static double worst_percent(const cable *self, bool in_phase) {
    const binder *data = self->data;
    double low = 0, high = 10;
    for (int halving = 0; halving < 40; halving++) {
        const double level = (low + high) / 2;
        double share = 0;
        for (size_t i = 0; i < combinations(self); i++) {
            const double ratio = level / (data->weights[i] * data->weights[i]);
            if (ratio < 50)
                share += in_phase ? erfc(sqrt(ratio / 2)) : exp(-ratio);
        }
        *(share > 0.01 * (double)combinations(self) ? &low : &high) = level;
    }
    return low;
}

static cplx propagation(const cable *pair, double f) {
    cplx z, y;
    pair->model->mean(pair, f, &z, &y, NULL);
    return csqrt(z) * csqrt(y);
}

/* The ANSI curve takes the loss to grow as √f. A real pair's grows faster, which leaves less of it
 * to couple. The boost makes up for that, and for the cells' own roll-off, at the top of the band.
 */
static double find_boost(const cable *pair) {
    const cplx top = propagation(pair, FITTED_UP_TO);
    const double wanted =
        creal(top) / creal(propagation(pair, FITTED_AT)) * sqrt(FITTED_AT / FITTED_UP_TO);
    const white_spectrum given = white_spectrum_at(2 * cimag(top));
    return fmin(LARGEST_BOOST, sqrt(fmax(1, (wanted - given.level) / given.slope)));
}

/* Mean NEXT is (πf·near)²·2ℓ/4α, and mean EL-FEXT is (πf·far)²·2ℓ·length. */
static void set_strengths(cable *made, reader *in, const setting *group) {
    binder *data = made->data;
    cplx z, y;
    data->pair->model->mean(data->pair, FITTED_AT, &z, &y, NULL);
    const cplx gamma = propagation(data->pair, FITTED_AT);
    const double length = data->correlation_length, unit = 2 * length * PI * PI;
    const double next_gain =
        pow(10, -read_quantity(in, group, "next_margin", UNIT_DECIBEL, ANY_SIGN, 0) / 10);
    const double fext_gain =
        pow(10, -read_quantity(in, group, "fext_margin", UNIT_DECIBEL, ANY_SIGN, 0) / 10);
    data->impedance = sqrt(cabs(z / y));
    data->boost = find_boost(data->pair);
    data->near = sqrt(next_gain * ANSI_NEXT / sqrt(FITTED_AT) * 4 * fmax(0, creal(gamma)) / unit /
                      worst_percent(made, false));
    data->far = sqrt(fext_gain * ANSI_FEXT / unit / worst_percent(made, true));

    /* Standard deviations, against a pair's own L and C */
    const double own = 2 * cimag(gamma) / (2 * PI * FITTED_AT), far = data->far / own,
                 near = data->near * sqrt(2 * length / WHITE_CELL) / own;
    if (!(far < 0.05 && near < 0.25))
        reader_fail(in, group,
                    "this much crosstalk needs unbalances over 5%% of a pair's own L and C; raise "
                    "the margins, or change correlation_length");
    else if (near > 0.05)
        reader_warn(in, group,
                    "this much NEXT needs unbalances of %.0f%% of a pair's own L and C, so it will "
                    "not follow next_margin; raise that",
                    100 * near);
}

static void read_binder(cable *made, reader *in, const setting *group) {
    binder *data = made->data = ARENA_NEW(&made->memory, binder, 1);
    const setting *pair = read_required(in, group, "pair");
    const int pairs = (int)read_integer(in, group, "pairs", 2, MOST_PAIRS, REQUIRED);
    if (pair && pair->kind == SETTING_GROUP)
        read_choice(in, pair, "model", "tno bt0 khm datasheet", -1);
    if (!reader_has_memory(in, &made->memory) || !(data->pair = made->inner = cable_read(in, pair)))
        return;
    made->layout = layout_of_pairs(pairs);
    made->series_terms = made->shunt_terms = 1;
    made->lowest = data->pair->lowest;
    made->highest = data->pair->highest;
    data->correlation_length =
        read_quantity(in, group, "correlation_length", UNIT_METRE, POSITIVE, 0.25);
    cable_add_random(made, fmin(data->correlation_length, WHITE_CELL));
    made->kink_spacing = WHITE_CELL;
    made->revision = 1; /* revision 0 has too little NEXT above 30 MHz */
    place_pairs(data, pairs);
    set_strengths(made, in, group);
}

static void mean(const cable *self, double f, cplx *z, cplx *y, cplx *weights) {
    const cable *pair = ((const binder *)self->data)->pair;
    pair->model->mean(pair, f, z, y, weights);
    const size_t size = cable_elements(self), step = (size_t)self->layout.pairs + 1;
    memset(z + 1, 0, (size - 1) * sizeof(cplx));
    memset(y + 1, 0, (size - 1) * sizeof(cplx));
    for (size_t i = step; i < size; i += step) {
        z[i] = z[0];
        y[i] = y[0];
    }
    weights[0] = weights[1] = CMPLX(0, 2 * PI * f);
}

static void *open_walk(const cable *self, random_key key, arena *memory) {
    const binder *data = self->data;
    const size_t count = 2 * combinations(self);
    binder_walk *walk = ARENA_NEW(memory, binder_walk, 1);
    random_field *field = field_open(memory, key, count, data->correlation_length, 0, WHITE_CELL);
    if (walk)
        *walk = (binder_walk){
            white_open(memory, field, count, data->correlation_length, data->boost), field};
    return walk;
}

static void fill_shapes(const cable *self, const double *white, const double *smooth, double *l) {
    const binder *data = self->data;
    const int n = self->layout.pairs;
    const double *weight = data->weights;
    double *c = l + n * n;
    for (int i = 0; i < n; i++) {
        l[i * n + i] = c[i * n + i] = 0;
        for (int j = 0; j < i; j++, weight++, white += 2, smooth += 2) {
            const double near = *weight * data->near * white[0],
                         far = *weight * data->far * smooth[1];
            /* Y is in Maxwell form, which negates a mutual capacitance. */
            l[i * n + j] = l[j * n + i] = (near - far) / 2 * data->impedance;
            c[i * n + j] = c[j * n + i] = -(near + far) / 2 / data->impedance;
        }
    }
}

static void vary(const cable *self, void *walking, const span *spans, size_t count,
                 double *moments) {
    const binder_walk *walk = walking;
    const size_t size = 2 * cable_elements(self);
    for (size_t i = 0; i < count; i++, moments += 2 * size) {
        const double *white[2], *smooth[2];
        white_moments(walk->near, spans[i].from, spans[i].to, &white[0], &white[1]);
        field_moments(walk->far, spans[i].from, spans[i].to, &smooth[0], &smooth[1]);
        fill_shapes(self, white[0], smooth[0], moments);
        fill_shapes(self, white[1], smooth[1], moments + size);
    }
}

static void draw(const cable *self, double position, cable_drawing *out) {
    (void)position;
    out->count = self->layout.pairs;
    for (int i = 0; i < out->count; i++)
        out->wires[i] =
            (drawn_wire){((const binder *)self->data)->places[i], 0.48, 0.48, -1, 1, 0.48};
}

const cable_model model_binder = {.name = "binder",
                                  .keys = "pair pairs correlation_length next_margin fext_margin",
                                  .read = read_binder,
                                  .mean = mean,
                                  .open = open_walk,
                                  .vary = vary,
                                  .draw = draw};
