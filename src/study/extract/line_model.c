#include "study/extract/line_model.h"

#include "network/cascade.h"
#include "segment/section.h"

line_model model_make(arena *memory, int n, size_t points, const double *frequencies) {
    line_model model = {.n = n, .points = points, .frequencies = frequencies};
    model.basis = foster_for_band(frequencies[0], frequencies[points - 1]);
    model.entries = ARENA_NEW(memory, line_entry, (size_t)(n * (n + 1) / 2));
    model.terms = ARENA_NEW(memory, cplx, points * (size_t)model.basis.terms);
    for (size_t k = 0; model.terms && k < points; k++)
        foster_terms(&model.basis, frequencies[k], model.terms + k * (size_t)model.basis.terms);
    return model;
}

static cplx inverse_of(cplx x) {
    return conj(x) * (1 / power_of(x));
}

mode_waves waves_of_mode(const line_model *model, const line_entry *mode, size_t point) {
    const cplx *terms = model_terms(model, point), s = terms[INDUCTANCE_TERM];
    const double *fixtures = mode->amounts + model->basis.terms;
    cplx z, y, source[2], launched[2], echo[2];
    foster_sum(&model->basis, terms, mode->amounts, &z, &y);
    mode_waves waves = {.gamma = I * csqrt(-z * y)};
    waves.admittance = waves.gamma * inverse_of(z);
    waves.passed = cexp(-waves.gamma);
    for (int end = 0; end < 2; end++) {
        source[end] = inverse_of(1 + s * fixtures[2 * end]);
        const cplx load = source[end] + s * fixtures[2 * end + 1],
                   node = inverse_of(waves.admittance + load);
        launched[end] = 2 * source[end] * node;
        echo[end] = (waves.admittance - load) * node;
    }
    const cplx ringing = inverse_of(1 - echo[0] * echo[1] * waves.passed * waves.passed);
    for (int driven = 0; driven < 2; driven++) {
        const cplx out = launched[driven] * ringing, back = out * waves.passed * echo[!driven];
        waves.forward[driven] = driven ? back : out;
        waves.backward[driven] = driven ? out : back;
        waves.voltage[driven][driven] = out + back * waves.passed;
        waves.voltage[driven][!driven] = out * waves.passed + back;
        for (int end = 0; end < 2; end++)
            waves.current[driven][end] =
                (2 * (end == driven) - waves.voltage[driven][end]) * source[end];
    }
    waves.mismatch = waves.forward[0] * (1 + echo[1]) * source[1];
    return waves;
}

void waves_slopes(const line_model *model, size_t point, const mode_waves *one, int a,
                  const mode_waves *other, int b, cplx scale, cplx *slopes) {
    const cplx *terms = model_terms(model, point), apart = one->gamma - other->gamma;
    /* The means along the line of two waves' product, as they run together or against each other */
    const cplx together = (1 - one->passed * other->passed) * inverse_of(one->gamma + other->gamma),
               against = power_of(apart) < 1e-10
                             ? (one->passed + other->passed) / 2
                             : (other->passed - one->passed) * inverse_of(apart);
    const cplx like = together *
                      (one->forward[a] * other->forward[b] + one->backward[a] * other->backward[b]),
               unlike = against * (one->forward[a] * other->backward[b] +
                                   one->backward[a] * other->forward[b]);
    const cplx by_z = scale / 2 * (like - unlike) * one->admittance * other->admittance,
               by_y = -scale / 2 * (like + unlike), lumped = scale / 2 * terms[INDUCTANCE_TERM];
    for (int i = 0; i < model->basis.terms; i++)
        slopes[i] = times(terms[i], i < model->basis.capacitance ? by_z : by_y);
    for (int end = 0; end < 2; end++) {
        cplx *fixture = slopes + model->basis.terms + 2 * end;
        fixture[0] = lumped * one->current[a][end] * other->current[b][end];
        fixture[1] = -lumped * one->voltage[a][end] * other->voltage[b][end];
    }
}

/* Lanes past the last point repeat it. */
static size_t lane_point(const line_model *model, size_t first, int lane) {
    return min_size(first + (size_t)lane, model->points - 1);
}

static void load_line(const line_model *model, int lanes, size_t first, const line_pack *line) {
    const int n = model->n;
    for (int lane = 0; lane < lanes; lane++)
        for (int i = 0; i < n * n; i++) {
            cplx z, y;
            foster_sum(&model->basis, model_terms(model, lane_point(model, first, lane)),
                       model_entry(model, i / n, i % n)->amounts, &z, &y);
            lane_set(line->z, lanes, (size_t)i, lane, z * PAIR_OHMS);
            lane_set(line->y, lanes, (size_t)i, lane, y / PAIR_OHMS);
        }
}

/* A lumped x passes inv(I + x/2), and reflects the rest: upright in series, inverted in shunt. */
static void load_fixture(const line_model *model, algebra *with, size_t first, int term,
                         const decomposed *part) {
    const int n = model->n, lanes = with->kernel->lanes;
    const double sign = term % 2 ? -1 : 1;
    for (int lane = 0; lane < lanes; lane++)
        for (int i = 0; i < n * n; i++)
            lane_set(
                part->ii, lanes, (size_t)i, lane,
                model_terms(model, lane_point(model, first, lane))[INDUCTANCE_TERM] *
                    (model_entry(model, i / n, i % n)->amounts[model->basis.terms + term] / 2));
    pack_invert(with, part->io, 1, part->ii);
    pack_scale(with, part->ii, sign, -sign, part->io);
    pack_copy(with, part->oi, part->io, 1);
    pack_copy(with, part->oo, part->ii, 1);
}

twl_status model_scattering(const line_model *model, cplx *s, twl_error *error) {
    const int n = model->n;
    const kernel *chosen;
    TRY(kernel_choose(&chosen, error));
    arena memory = {0};
    algebra with = algebra_make(&memory, chosen, n);
    const int lanes = with.kernel->lanes;
    const cable plain = {.layout = layout_of_pairs(n)};
    line_pack line = line_make(&memory, &with);
    line.cable = &plain;
    const decomposed room[2] = {decomposed_make(&memory, &with), decomposed_make(&memory, &with)},
                     whole = decomposed_make(&memory, &with);
    const double length[1] = {1};
    for (size_t first = 0; !memory.failed && first < model->points; first += (size_t)lanes) {
        load_fixture(model, &with, first, 0, &whole);
        load_fixture(model, &with, first, 1, room);
        cascade_s(&with, &whole, &whole, room);
        load_line(model, lanes, first, &line);
        const decomposed section = section_scattering(&with, &line, length, room);
        cascade_s(&with, &whole, &whole, &section);
        for (int term = 3; term >= 2; term--) {
            load_fixture(model, &with, first, term, room);
            cascade_s(&with, &whole, &whole, room);
        }
        for (int lane = 0; lane < lanes; lane++)
            for (int i = 0; i < 4 * n * n; i++) {
                const int row = i / (2 * n), column = i % (2 * n);
                s[lane_point(model, first, lane) * (size_t)(4 * n * n) + (size_t)i] =
                    lane_get(whole.quadrant[row / n * 2 + column / n], lanes,
                             (size_t)(row % n) * (size_t)n + (size_t)(column % n), lane);
            }
    }
    const bool failed = memory.failed;
    arena_free(&memory);
    return failed ? FAIL_MEMORY(error) : TWL_OK;
}
