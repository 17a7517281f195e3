/* One pair from a datasheet's impedance, velocity, DC resistance and attenuation:
 *
 *     Z = q·R₀ + √((1 − q)²·R₀² + 2j·Rs²·f) + jωL        Y = jωC·(1 + tanδ·h(f))
 *
 * with the wideband Debye h of `field`. Each term is positive real, so the pair is causal and
 * passive for any coefficients that are not negative. L and C follow from the impedance and the
 * velocity; Rs, tanδ and q are fitted to the attenuation, as far as there are points for them. */
#include "base/number.h"
#include "cable/cable.h"
#include "field/cross_section.h"

enum { SKIN, TANGENT, SHARE, UNKNOWNS };
enum { MOST_POINTS = 1000, MOST_STEPS = 60, HALVINGS = 30, SWEEPS = 2000 };

#define ROUND_WIRE_SHARE 0.25 /* a round wire's resistance tends to R₀/4 + Rs·√f */
#define PROXIMITY 1.2         /* a pair's skin loss, against that of its two wires far apart */
#define LARGEST_TANGENT 0.1   /* keeps C above zero at every frequency */
#define NOTABLE_MISS 0.025    /* what rounding to two digits can do to 2.0 dB */
#define NUDGE 1e-6

typedef struct {
    double resistance, share, skin, inductance, capacitance, tangent;
} pair;

typedef struct {
    double frequency, loss; /* Hz, Np/m */
    const setting *from;
} stated_loss;

typedef struct {
    double impedance, velocity, resistance; /* the last is 0 if it is not stated */
    stated_loss *points, *top;
    size_t count;
} datasheet;

static cplx wire_impedance(const pair *of, double f) {
    const double inner = (1 - of->share) * of->resistance;
    return of->share * of->resistance + csqrt(CMPLX(inner * inner, 2 * of->skin * of->skin * f));
}

static void evaluate(const pair *of, double f, cplx *z, cplx *y) {
    const cplx s = CMPLX(0, 2 * PI * f);
    *z = wire_impedance(of, f) + s * of->inductance;
    *y = s * of->capacitance * (1 + of->tangent * dielectric_dispersion(f));
}

/* The pair with the stated impedance and velocity. Its L is 0 if no L gives them. The unknowns are
 * scaled so that 1 in SKIN or TANGENT alone makes about the whole loss at the top. */
static pair pair_of(const datasheet *sheet, const double *unknowns) {
    const double f = sheet->top->frequency, omega = 2 * PI * f, beta = omega / sheet->velocity;
    pair made = {.share = unknowns[SHARE],
                 .skin = unknowns[SKIN] * 2 * sheet->impedance * sheet->top->loss / sqrt(f),
                 .tangent = unknowns[TANGENT] * 2 * sheet->top->loss / beta};
    /* Two round wires of any one metal have Rs² = μ₀·R₀/2. */
    made.resistance =
        sheet->resistance > 0 ? sheet->resistance : 2 * pow(made.skin / PROXIMITY, 2) / MU_0;
    const cplx wire = wire_impedance(&made, f),
               shunt = CMPLX(0, omega) * (1 + made.tangent * dielectric_dispersion(f));
    /* |γ| = |Z|/|Z₀|, and its angle is the mean of those of Z and Y. */
    double low = 0, high = 2 * beta * sheet->impedance;
    for (int halving = 0; halving < 2 * HALVINGS; halving++) {
        const double middle = (low + high) / 2;
        const cplx z = wire + CMPLX(0, middle);
        const double phase = cabs(z) / sheet->impedance * sin((carg(z) + carg(shunt)) / 2);
        *(phase < beta ? &low : &high) = middle;
    }
    made.inductance = low / omega;
    made.capacitance = cabs((wire + CMPLX(0, low)) / shunt) / pow(sheet->impedance, 2);
    return made;
}

/* Fills in each point's relative miss, and returns the sum of their squares. */
static double find_misses(const datasheet *sheet, const double *unknowns, double *misses) {
    const pair trial = pair_of(sheet, unknowns);
    double sum = 0;
    for (size_t k = 0; k < sheet->count; k++) {
        cplx z, y;
        evaluate(&trial, sheet->points[k].frequency, &z, &y);
        misses[k] = creal(csqrt(z * y)) / sheet->points[k].loss - 1;
        sum += misses[k] * misses[k];
    }
    return sum;
}

static double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

/* The Gauss-Newton step that keeps each unknown from 0 to `most`, by projected Gauss-Seidel. */
static void find_step(const datasheet *sheet, const double *unknowns, const double *most,
                      double *misses, double *step) {
    const size_t count = sheet->count, fitted = min_size(count, UNKNOWNS);
    double normal[UNKNOWNS][UNKNOWNS], gradient[UNKNOWNS], *slopes = misses + count;
    for (size_t i = 0; i < fitted; i++) {
        double nudged[UNKNOWNS] = {unknowns[0], unknowns[1], unknowns[2]};
        double *slope = slopes + i * count;
        nudged[i] += NUDGE;
        find_misses(sheet, nudged, slope);
        for (size_t k = 0; k < count; k++)
            slope[k] = (slope[k] - misses[k]) / NUDGE;
        gradient[i] = dot(slope, misses, count);
        for (size_t j = 0; j <= i; j++)
            normal[i][j] = normal[j][i] = dot(slope, slopes + j * count, count);
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (size_t i = 0; i < fitted; i++) {
            const double wanted =
                step[i] - (gradient[i] + dot(normal[i], step, fitted)) / (normal[i][i] + 1e-12);
            step[i] = fmin(fmax(wanted, -unknowns[i]), most[i] - unknowns[i]);
        }
}

/* `misses` has room for 1 + UNKNOWNS values a point, and is left with the result's. */
static pair fit(const datasheet *sheet, double *misses) {
    const double most[UNKNOWNS] = {
        10, LARGEST_TANGENT / pair_of(sheet, (double[]){0, 1, 0}).tangent, 0.9};
    double unknowns[UNKNOWNS] = {0.9, 0, ROUND_WIRE_SHARE};
    bool improved = true;
    for (int steps = 0; steps < MOST_STEPS && improved; steps++) {
        const double before = find_misses(sheet, unknowns, misses);
        double step[UNKNOWNS] = {0}, trial[UNKNOWNS];
        find_step(sheet, unknowns, most, misses, step);
        improved = false;
        for (int halving = 0; halving < HALVINGS && !improved; halving++) {
            for (int i = 0; i < UNKNOWNS; i++)
                trial[i] = unknowns[i] + ldexp(step[i], -halving);
            improved = find_misses(sheet, trial, misses) < before;
        }
        for (int i = 0; i < UNKNOWNS && improved; i++)
            unknowns[i] = trial[i];
    }
    find_misses(sheet, unknowns, misses);
    return pair_of(sheet, unknowns);
}

static void read_losses(datasheet *sheet, reader *in, const setting *list) {
    FOR_EACH_ITEM (item, list) {
        if (item->kind != SETTING_LIST || item->count != 2) {
            reader_fail(in, item,
                        "a point is a frequency and a loss; write attenuation = ( (\"1 MHz\", "
                        "\"2.0 dB/100 m\"), ... );");
            return;
        }
        stated_loss *added = sheet->top = &sheet->points[sheet->count++];
        added->from = item;
        added->frequency = read_value(in, item->first, UNIT_HERTZ, POSITIVE);
        added->loss = read_value(in, item->last, UNIT_DECIBEL_PER_METRE, POSITIVE) / DB_PER_NEPER;
        if (added->frequency < 1 || added->loss < 1e-12 / DB_PER_NEPER)
            reader_fail(in, item, "a point needs at least 1 Hz and 1e-12 dB/m; check its units");
        if (sheet->count > 1 && added->frequency <= added[-1].frequency)
            reader_fail(in, item,
                        "this point at %s follows one at %s; list the points by rising frequency, "
                        "each once",
                        si_label(added->frequency, "Hz").text,
                        si_label(added[-1].frequency, "Hz").text);
    }
}

static void warn_of_misses(const datasheet *sheet, reader *in, const double *misses) {
    size_t worst = 0, missed = 0;
    for (size_t k = 0; k < sheet->count; k++) {
        missed += fabs(misses[k]) > NOTABLE_MISS;
        if (fabs(misses[k]) > fabs(misses[worst]))
            worst = k;
    }
    const stated_loss *at = &sheet->points[worst];
    const double stated = 100 * DB_PER_NEPER * at->loss;
    if (missed)
        reader_warn(
            in, at->from,
            "the fitted pair misses %zu of %zu attenuation points by over %g%%, most at %s: "
            "it has %.4g dB/100 m for %.4g (%+.1f%%); check the points and the resistance",
            missed, sheet->count, 100 * NOTABLE_MISS, si_label(at->frequency, "Hz").text,
            stated * (1 + misses[worst]), stated, 100 * misses[worst]);
}

static void read_datasheet(cable *made, reader *in, const setting *group) {
    datasheet sheet = {0};
    sheet.impedance = read_quantity(in, group, "impedance", UNIT_OHM, POSITIVE, REQUIRED);
    const double share = read_quantity(in, group, "velocity", UNIT_FRACTION, POSITIVE, REQUIRED);
    if (share > 1 || share < 0.01)
        reader_fail(in, setting_get(group, "velocity"),
                    "velocity is %g times that of light; write it from 1%% to 100%%, as \"69 %%\" "
                    "or 0.69",
                    share);
    sheet.velocity = share * LIGHT_SPEED;
    sheet.resistance = read_quantity(in, group, "resistance", UNIT_OHM_PER_METRE, POSITIVE, 0);
    read_required(in, group, "attenuation");
    const setting *list = read_list(in, group, "attenuation");
    if (!list)
        return;
    if (list->count < 1 || list->count > MOST_POINTS)
        reader_fail(in, list, "attenuation has %zu points; the limits are 1 and %d", list->count,
                    MOST_POINTS);
    pair *fitted = made->data = ARENA_NEW(&made->memory, pair, 1);
    sheet.points = ARENA_NEW(&made->memory, stated_loss, list->count);
    double *misses = ARENA_NEW(&made->memory, double, (1 + UNKNOWNS) * list->count);
    if (reader_has_memory(in, &made->memory))
        read_losses(&sheet, in, list);
    if (!reader_ok(in) || !sheet.top)
        return;
    *fitted = fit(&sheet, misses);
    if (!(fitted->inductance > 0 && isnormal(fitted->capacitance)) ||
        sheet.top->loss > 2 * PI * sheet.top->frequency / sheet.velocity)
        reader_fail(in, sheet.top->from,
                    "no pair has this impedance and velocity with so much loss at %s; check the "
                    "units of attenuation and resistance, since a plain number is per metre",
                    si_label(sheet.top->frequency, "Hz").text);
    warn_of_misses(&sheet, in, misses);
    made->layout = layout_of_pairs(1);
    made->lowest = sheet.resistance > 0 ? 0 : sheet.points->frequency;
    made->highest = sheet.top->frequency;
}

static void mean(const cable *self, double f, cplx *z, cplx *y, cplx *weights) {
    (void)weights;
    evaluate(self->data, f, z, y);
}

const cable_model model_datasheet = {.name = "datasheet",
                                     .keys = "impedance velocity resistance attenuation",
                                     .read = read_datasheet,
                                     .mean = mean};
