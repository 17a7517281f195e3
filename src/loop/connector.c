/* Four modes, the rows of a Hadamard matrix, pass the connector without mixing. Each has
 *     Sii = −j·sin ρ·exp(−jφ)·T    and    Soi = cos ρ·exp(−jφ)·T,
 * where T is the delay and loss that they share. That is reciprocal, and passive for any real ρ and
 * φ. The mean of ρ makes the reflection, its spread the NEXT, and the spread of φ the FEXT. While
 * both grow as f, each entry is a sum of delays times T, and so is causal. */
#include "loop/connector.h"

#define QUOTED_HZ 100e6
#define DELAY 2.5e-9
#define SKIN_HZ 1e6 /* below this the loss falls faster than √f, so that the delay stays finite */
#define TUNING_STEPS 24

/* TIA-568 connecting hardware, as read in a public implementation (GitHub:
 * Belden-Montreal/SNP-Cable-Analyser). IL is in dB per √MHz. The others are in dB at QUOTED_HZ and
 * fall by 20 dB a decade, but NEXT by 40 from `knee` up. */
typedef struct {
    double il, rl, next, psnext, fext, psfext, knee, top;
} category_limits;

static const category_limits categories[] = {{0.04, 20, 43, 40, 35.1, 32.1, 100e6, 100e6},
                                             {0.02, 24, 54, 50, 43.1, 40.1, 250e6, 250e6},
                                             {0.02, 28, 54, 50, 43.1, 40.1, 250e6, 500e6}};

static double per_hertz(double db) {
    return pow(10, -db / 20) / QUOTED_HZ;
}

static double next_rise(const connector *of, double f) {
    return fmax(1, fmin(f, of->top) / of->knee);
}

/* Causal, and about (1 + j)·√F. */
static cplx skin(double f) {
    return csqrt(1 + 2 * I * f / SKIN_HZ) - 1;
}

/* The delay is longest at 0 Hz, where the skin's share of it is nepers/(2π·SKIN_HZ). */
double connector_lag(const connector *of, double f) {
    return 2 * PI * f * DELAY + of->nepers * (cimag(skin(f)) - f / SKIN_HZ);
}

static double hadamard(int mode, int item) {
    return (mode & item) % 3 ? -1 : 1;
}

connector_s connector_at(const connector *of, double f) {
    connector_s s = {.bare = cexp(-of->nepers * creal(skin(f)) - I * connector_lag(of, f))};
    for (int mode = 0; mode < CONNECTOR_PAIRS; mode++) {
        double rho = of->back[0] * f, phi = 0;
        for (int item = 1; item < CONNECTOR_PAIRS; item++) {
            rho += hadamard(mode, item) * of->back[item] * f * next_rise(of, f);
            phi += hadamard(mode, item) * of->onward[item] * f;
        }
        const cplx share = s.bare * cexp(-I * phi) / CONNECTOR_PAIRS;
        for (int item = 0; item < CONNECTOR_PAIRS; item++) {
            s.back[item] -= hadamard(mode, item) * I * sin(rho) * share;
            s.onward[item] += hadamard(mode, item) * cos(rho) * share;
        }
    }
    return s;
}

/* One disturber is on the line for pairs, and the other two share the rest of the power sum. */
static void share_out(double *ratios, int strongest, double pair_db, double sum_db) {
    const double one = per_hertz(pair_db), all = per_hertz(sum_db);
    for (int item = 1; item < CONNECTOR_PAIRS; item++)
        ratios[item] = item == strongest ? one : sqrt((all * all - one * one) / 2);
}

/* Dissipates what reflection and crosstalk leave of the IL allowed at the top of the band. */
static void tune_loss(connector *of, const category_limits *limits) {
    of->nepers = 0;
    const double left = limits->il * sqrt(of->top / 1e6) / DB_PER_NEPER +
                        log(cabs(connector_at(of, of->top).onward[0]));
    of->nepers = fmax(0, left) / sqrt(of->top / 1e6);
}

/* The worst NEXT or PSNEXT as a multiple of its line's voltage. */
static double next_excess(const connector *of, const category_limits *limits, double f) {
    const connector_s s = connector_at(of, f);
    const double a = cabs(s.back[1]), b = cabs(s.back[2]), c = cabs(s.back[3]);
    return fmax(fmax(a, fmax(b, c)) / per_hertz(limits->next),
                hypot(a, hypot(b, c)) / per_hertz(limits->psnext)) /
           (f * next_rise(of, f));
}

/* Reflected FEXT adds to NEXT, most at the knee or the top. NEXT's own part leaves room for it. */
static void tune_next(connector *of, const category_limits *limits) {
    const double excess = fmax(next_excess(of, limits, of->knee), next_excess(of, limits, of->top));
    for (int item = 1; item < CONNECTOR_PAIRS; item++)
        of->back[item] /= fmax(1, excess);
}

connector connector_make(int category, double margin) {
    const category_limits *limits = &categories[category];
    connector made = {.back = {per_hertz(limits->rl)}, .knee = limits->knee, .top = limits->top};
    share_out(made.back, 1, limits->next, limits->psnext);
    share_out(made.onward, 2, limits->fext, limits->psfext);
    for (int step = 0; step < TUNING_STEPS; step++) {
        tune_loss(&made, limits);
        tune_next(&made, limits);
    }
    for (int item = 0; item < CONNECTOR_PAIRS; item++) {
        made.back[item] *= pow(10, -margin / 20);
        made.onward[item] *= pow(10, -margin / 20);
    }
    tune_loss(&made, limits);
    return made;
}
