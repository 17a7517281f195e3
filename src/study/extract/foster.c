#include "study/extract/foster.h"

#define SPACING 0.92      /* of ln p: 2.5 to a decade, which leaves a ripple below 1e-4 */
#define HIGHEST_FREE 0.3  /* of the top; the data say little of a faster relaxation by itself */
enum { TIED_BEYOND = 8 }; /* relaxations at either end that go with the outermost term */

foster_basis foster_for_band(double lowest, double top) {
    const int relaxations =
        (int)fmin(MOST_RELAXATIONS, fmax(2, 1 + ceil(log(top / lowest) / SPACING)));
    return (foster_basis){top, relaxations, FIRST_SKIN_TERM + relaxations, 2 * relaxations + 3};
}

void foster_terms(const foster_basis *basis, double f, cplx *terms) {
    const double x = f / basis->top, ratio = exp(SPACING);
    const int last = basis->relaxations - 1;
    cplx *skin = terms + FIRST_SKIN_TERM, *dielectric = terms + basis->capacitance + 1;
    for (int i = 0; i < basis->terms; i++)
        terms[i] = 0;
    terms[INDUCTANCE_TERM] = terms[basis->capacitance] = CMPLX(0, x);
    terms[RESISTANCE_TERM] = 1;
    double p = HIGHEST_FREE * exp(-SPACING * (last + TIED_BEYOND));
    for (int k = -TIED_BEYOND; k <= last + TIED_BEYOND; k++) {
        const int term = k < 0 ? 0 : k > last ? last : k;
        const cplx relaxation = CMPLX(x, p) * (SPACING / PI * x / (x * x + p * p));
        skin[term] += sqrt(p) * relaxation;
        dielectric[term] += 2 * p * relaxation;
        p *= ratio;
    }
}

void foster_sum(const foster_basis *basis, const cplx *terms, const double *amounts, cplx *z,
                cplx *y) {
    cplx series = 0, shunt = 0;
    for (int i = 0; i < basis->capacitance; i++)
        series += amounts[i] * terms[i];
    for (int i = basis->capacitance; i < basis->terms; i++)
        shunt += amounts[i] * terms[i];
    *z = series;
    *y = shunt;
}
