#include "field/surroundings.h"

/* The bodies that the jacket and the shield see. */
static multipole *outermost(surroundings *field) {
    return field->parts ? &field->parts->bodies : &field->wires;
}

surroundings surroundings_make(arena *memory, const cross_section *of, int order, int shield_order,
                               bool electric) {
    const int harmonics = electric ? jacket_order(of, order) : shield_order;
    surroundings field = {
        .wires = multipole_make(memory, of->count, order, has_bonded_parts(of) ? 0 : harmonics),
        .electric = electric,
        .harmonics = harmonics};
    field.parts = bonded_make(memory, of, &field.wires, harmonics, electric);
    if (electric && harmonics)
        field.jacket = jacket_make(memory, harmonics, multipole_size(outermost(&field)));
    if (!electric)
        field.answers = ARENA_NEW(memory, cplx, KEPT_FREQUENCIES * (size_t)(harmonics + 1));
    return field;
}

static bool has_jacket(const surroundings *field) {
    return field->electric && field->harmonics;
}

static void couple(surroundings *field, const cross_section *of, cplx dispersion) {
    const cross_section *outside = field->parts ? &field->parts->outside : of;
    if (has_jacket(field))
        jacket_load(&field->jacket, outside, dispersion, outermost(field));
    else if (!field->parts || !field->parts->enclosed)
        multipole_couple(outermost(field), outside, field->electric);
    if (field->parts) {
        bonded_couple(field->parts, of, &field->wires, has_jacket(field) && cimag(dispersion) != 0);
        field->wires.singular |= field->parts->bodies.singular;
    }
    field->dispersion = dispersion;
}

void surroundings_place(surroundings *field, const cross_section *of) {
    if (!field->parts || bonded_place(field->parts, of, &field->wires))
        field->dispersion = NAN;
    if (!field->electric && isnan(creal(field->dispersion)))
        couple(field, of, 0);
}

void surroundings_electric(surroundings *field, const cross_section *of, cplx dispersion) {
    const bool lossy = cimag(dispersion) != 0;
    if (isnan(creal(field->dispersion)) ||
        (has_jacket(field) && (lossy || dispersion != field->dispersion)))
        couple(field, of, dispersion);
    if (lossy && !has_jacket(field))
        multipole_load(&field->wires, NULL);
}

/* The impedance, followed by the excess. */
static const cplx *shield_answer(surroundings *field, const cross_section *of, double f) {
    const ptrdiff_t each = field->harmonics + 1;
    for (int i = 0; i < KEPT_FREQUENCIES && i < field->kept; i++)
        if (field->frequencies[i] == f)
            return field->answers + i * each;
    const int place = field->kept++ % KEPT_FREQUENCIES;
    cplx *answer = field->answers + place * each;
    field->frequencies[place] = f;
    *answer = shield_response(of, f, field->harmonics, answer + 1);
    return answer;
}

cplx surroundings_magnetic(surroundings *field, const cross_section *of, double f) {
    if (field->parts && (f == 0 || !return_is_lossy(of))) {
        multipole_load(&field->wires, NULL);
        return return_resistance(of);
    }
    const cplx *shield = shield_is_lossy(of) ? shield_answer(field, of, f) : NULL;
    if (field->parts)
        bonded_expose(field->parts, of, &field->wires);
    multipole_load(outermost(field), shield ? shield + 1 : NULL);
    if (field->parts)
        bonded_load_lossy(field->parts, of, &field->wires, f, shield ? *shield : 0);
    return shield && !field->parts ? *shield : 0;
}
