/* A section is a T network, so appending it multiplies the chain matrix by [I a; 0 I] and by
 * [I 0; b I]. Each row of the chain matrix then has one coefficient for each number of factors k:
 * in its left column for even k in the top row, and for odd k in the bottom row.
 *
 * Only what the shapes add is taken from the polynomial. The rest is the exact uniform line, so no
 * error of phase or loss builds up along the cable. */
#include "segment/slices.h"

#include "network/cascade.h"

#include <string.h>

#define UNMEASURABLE 1e-10 /* of a slice's chain matrix */
#define WHOLE_MISS (30 * SLICE_TOLERANCE)
#define ENTRY_MISS 0.01
#define SUMMED_MISS 2e-3

enum { MOST_STEPS = 4 * MOST_ORDER * (MOST_MINORS + 1), IDENTITY = -1 };

/* Real packs after the factors */
enum { CUBE, NEXT_CUBE, SQUARE, LEFT, RIGHT, SPARE_PACKS };

/* coefficient[to] += coefficient[from]·factor. Factor 0 is s·L or s·C, then come the
 * minors, and then the correction of the first for the section's length, which has three factors.
 */
typedef struct {
    int to, from, factor;
} step;

typedef struct {
    double *lanes, *factors; /* real packs */
    double *plain;           /* for each slice, its coefficients less the uniform line's */
} slice_room;

struct slicer {
    const slice_plan *plan;
    const cutting *cut;
    const line_pack *lines;
    size_t packs, size, lanes; /* `size` of one real matrix */
    int count;                 /* of coefficients, which stand quadrant by quadrant */
    int starts[5];
    int places[MOST_MINORS + 1][2][MOST_ORDER + 1]; /* by factor, row and order; or IDENTITY */
    step steps[2][MOST_STEPS];                      /* for a series arm, and for a shunt */
    int step_count[2];
    double *weights; /* for each pack, an element for each coefficient */
    double *uniform; /* for each pack, the chain matrix of a slice without shapes */
    double *uniform_coefficients;
    slice_room *rooms;
};

static bool is_shunt(const slice_plan *plan, int factor) {
    return plan->minors[factor - 1].shunt;
}

static int order_of(const slice_plan *plan, int factor) {
    return factor ? plan->minors[factor - 1].order : plan->order;
}

static void place_coefficients(slicer *by) {
    memset(by->places, IDENTITY, sizeof by->places);
    for (int quadrant = 0; quadrant < 4; quadrant++) {
        const int row = quadrant / 2;
        for (int factor = 0; factor <= by->plan->minor_count; factor++)
            for (int k = 1; k <= order_of(by->plan, factor); k++)
                if ((row + k) % 2 == quadrant % 2 &&
                    (k > 1 || !factor || is_shunt(by->plan, factor) == row))
                    by->places[factor][row][k] = by->count++;
        by->starts[quadrant + 1] = by->count;
    }
}

static void list_steps(slicer *by) {
    for (int factor = 0; factor <= by->plan->minor_count; factor++)
        for (int row = 0; row < 2; row++)
            for (int k = 1; k <= order_of(by->plan, factor); k++) {
                const bool shunt = (row + k) % 2 == 0;
                const int *own = by->places[factor][row];
                if (!factor || own[k - 1] != IDENTITY)
                    by->steps[shunt][by->step_count[shunt]++] = (step){own[k], own[k - 1], 0};
                if (!factor && k >= 3)
                    by->steps[shunt][by->step_count[shunt]++] =
                        (step){own[k], own[k - 3], by->plan->minor_count + 1 + CUBE};
                if (factor && is_shunt(by->plan, factor) == shunt)
                    by->steps[shunt][by->step_count[shunt]++] =
                        (step){own[k], by->places[0][row][k - 1], factor};
            }
}

static cplx minor_weight(const slicer *by, const slice_minor *minor, const line_pack *line,
                         int lane, double f) {
    const int lanes = (int)by->lanes;
    if (minor->term >= 0)
        return lane_get(line->weights, lanes, (size_t)minor->term, lane);
    cplx share = 0;
    for (size_t i = 0; i < by->size; i++)
        share += minor->matrix[i] * (lane_get(minor->shunt ? line->y : line->z, lanes, i, lane) -
                                     CMPLX(0, 2 * PI * f * by->plan->means[minor->shunt][i]));
    return share;
}

static void find_weights(slicer *by, size_t pack, int lane, double f) {
    double *weights = by->weights + 2 * pack * (size_t)by->count * by->lanes;
    const cplx s = CMPLX(0, f / by->plan->top);
    for (int factor = 0; factor <= by->plan->minor_count; factor++) {
        cplx weight =
            factor ? minor_weight(by, &by->plan->minors[factor - 1], &by->lines[pack], lane, f) : s;
        for (int k = 1; k <= order_of(by->plan, factor); k++, weight = times(weight, s))
            for (int row = 0; row < 2; row++)
                if (by->places[factor][row][k] != IDENTITY)
                    lane_set(weights, (int)by->lanes, (size_t)by->places[factor][row][k], lane,
                             weight);
    }
}

/* One factor of a section times `scale`, or the mean of that of two. */
static void load_factor(const slicer *by, const algebra *with, double *out, double scale,
                        bool shunt, const slice_minor *minor, const double *const *one,
                        const double *const *other) {
    const cable *of = by->cut->cable;
    const double ohms = layout_ohms(&of->layout);
    const int term = minor ? minor->term : shunt ? of->series_terms : 0;
    scale *=
        cutting_section(by->cut) * (shunt ? ohms : 1 / ohms) * (minor ? 1 : 2 * PI * by->plan->top);
    with->kernel->gather(by->size, out, scale, minor ? minor->matrix : by->plan->means[shunt],
                         term < 0 ? NULL : one, other, 1 + (size_t)term * by->size);
}

/* Those of a shunt, or of the arms between two sections. */
static void load_factors(const slicer *by, const slice_room *room, const algebra *with,
                         double scale, bool shunt, const double *const *one,
                         const double *const *other) {
    for (int factor = 0; factor <= by->plan->minor_count; factor++)
        if (!factor || is_shunt(by->plan, factor) == shunt)
            load_factor(by, with, room->factors + (size_t)factor * by->size * by->lanes, scale,
                        shunt, factor ? &by->plan->minors[factor - 1] : NULL, one, other);
}

static void take_steps(const slicer *by, const slice_room *room, const algebra *with, bool shunt) {
    const size_t each = by->size * by->lanes;
    for (const step *next = by->steps[shunt]; next < by->steps[shunt] + by->step_count[shunt];
         next++)
        with->kernel->add_real_product(
            with->n, room->lanes + (size_t)next->to * each,
            next->from == IDENTITY ? NULL : room->lanes + (size_t)next->from * each,
            room->factors + (size_t)next->factor * each);
}

static void real_product(const algebra *with, double *c, const double *a, const double *b) {
    memset(c, 0, with->size / 2 * sizeof(double));
    with->kernel->add_real_product(with->n, c, a, b);
}

/* With a = Z·h and b = Y·h, each arm is a/2 − a·b·a/24 and the shunt b + b·a·b/6. The arm before
 * the section is joined with that of the last one, and the arm after it is left for the next. */
static void append_section(const slicer *by, const slice_room *room, const algebra *with,
                           const double *const *last, const double *const *section) {
    const size_t each = by->size * by->lanes;
    double *spare = room->factors + (size_t)(by->plan->minor_count + 1) * each,
           *cube = spare + CUBE * each, *next_cube = spare + NEXT_CUBE * each,
           *square = spare + SQUARE * each, *left = spare + LEFT * each,
           *right = spare + RIGHT * each;
    load_factor(by, with, left, 1.0 / 6, false, NULL, section, section);
    load_factor(by, with, right, 1, true, NULL, section, section);
    real_product(with, square, left, right);
    load_factor(by, with, left, -0.25, false, NULL, section, section);
    if (last)
        memcpy(cube, next_cube, each * sizeof(double));
    else
        memset(cube, 0, each * sizeof(double));
    real_product(with, next_cube, square, left);
    with->kernel->add_real_product(with->n, cube, NULL, next_cube);
    load_factors(by, room, with, last ? 1 : 0.5, false, last ? last : section, section);
    take_steps(by, room, with, false);
    real_product(with, cube, right, square);
    load_factors(by, room, with, 1, true, section, section);
    take_steps(by, room, with, true);
}

/* Finds the coefficients of up to one slice for each lane. A stride of 0 repeats one sample. */
static void expand(const slicer *by, const slice_room *room, const algebra *with,
                   const double *samples, size_t stride, size_t slices) {
    const size_t sections = by->plan->sections, values = (size_t)by->count * by->size,
                 each = by->size * by->lanes;
    const double *last[MOST_LANES], *section[MOST_LANES] = {NULL};
    memset(room->lanes, 0, values * by->lanes * sizeof(double));
    for (size_t i = 0; i < sections; i++) {
        for (size_t lane = 0; lane < by->lanes; lane++) {
            last[lane] = section[lane];
            section[lane] = samples + (min_size(lane, slices - 1) * sections + i) * stride;
        }
        append_section(by, room, with, i ? last : NULL, section);
    }
    double *spare = room->factors + (size_t)(by->plan->minor_count + 1) * each;
    memcpy(spare + CUBE * each, spare + NEXT_CUBE * each, each * sizeof(double));
    load_factors(by, room, with, 0.5, false, section, section);
    take_steps(by, room, with, false);
    for (size_t i = 0; i < values; i++)
        for (size_t lane = 0; lane < slices; lane++)
            room->plain[lane * values + i] =
                room->lanes[i * by->lanes + lane] - by->uniform_coefficients[i];
}

slicer *slicer_open(arena *memory, algebra *with, const slice_plan *plan, const cutting *cut,
                    const line_pack *lines, const double *frequencies, size_t packs, int threads) {
    slicer *by = ARENA_NEW(memory, slicer, 1);
    if (!by)
        return NULL;
    by->plan = plan;
    by->cut = cut;
    by->lines = lines;
    by->packs = packs;
    by->size = cable_elements(cut->cable);
    by->lanes = (size_t)with->kernel->lanes;
    place_coefficients(by);
    list_steps(by);
    const size_t values = (size_t)by->count * by->size;
    by->weights = ARENA_NEW(memory, double, 2 * packs * (size_t)by->count * by->lanes);
    by->uniform = algebra_packs(memory, with, 4 * packs);
    by->uniform_coefficients = ARENA_NEW(memory, double, values);
    double *blank = ARENA_NEW(memory, double, sample_size(cut));
    by->rooms = ARENA_NEW(memory, slice_room, (size_t)threads);
    for (int i = 0; by->rooms && i < threads; i++)
        by->rooms[i] = (slice_room){
            ARENA_NEW(memory, double, values * by->lanes),
            ARENA_NEW(memory, double,
                      (size_t)(plan->minor_count + 1 + SPARE_PACKS) * by->size * by->lanes),
            ARENA_NEW(memory, double, values * by->lanes)};
    if (memory->failed)
        return NULL;
    expand(by, by->rooms, with, blank, 0, 1);
    memcpy(by->uniform_coefficients, by->rooms->plain, values * sizeof(double));
    *blank = cutting_section(cut) * (double)plan->sections;
    for (size_t pack = 0; pack < packs; pack++) {
        const decomposed chain = decomposed_at(with, by->uniform, pack);
        sections_chain(with, &lines[pack], blank, 0, 1, &chain);
        for (size_t lane = 0; lane < by->lanes; lane++)
            find_weights(by, pack, (int)lane, frequencies[pack * by->lanes + lane]);
    }
    return by;
}

static void sum_slice(const slicer *by, const algebra *with, const double *coefficients,
                      size_t pack, const decomposed *out) {
    const decomposed uniform = decomposed_at(with, by->uniform, pack);
    for (int quadrant = 0; quadrant < 4; quadrant++) {
        const size_t first = (size_t)by->starts[quadrant];
        with->kernel->assemble(with->n, out->quadrant[quadrant], 1, uniform.quadrant[quadrant],
                               by->starts[quadrant + 1] - by->starts[quadrant],
                               by->weights + 2 * (pack * (size_t)by->count + first) * by->lanes,
                               coefficients + first * by->size);
    }
}

/* Of one entry, over the four quadrants and the lanes; squared. */
static double distance(const slicer *by, const decomposed *a, const decomposed *b, size_t entry) {
    double sum = 0;
    for (int quadrant = 0; quadrant < 4; quadrant++)
        for (int lane = 0; lane < (int)by->lanes; lane++)
            sum += power_of(lane_get(a->quadrant[quadrant], (int)by->lanes, entry, lane) -
                            lane_get(b->quadrant[quadrant], (int)by->lanes, entry, lane));
    return sum / (double)by->lanes;
}

/* The miss is held against what the shapes add, in all and in each entry: between screened pairs
 * there are only minor parts. Its part of second order need not cancel along the cable. */
static bool is_near(const slicer *by, const decomposed *found, const decomposed *exact,
                    const decomposed *uniform) {
    double miss = 0, added = 0;
    for (size_t entry = 0; entry < by->size; entry++) {
        const double own_miss = sqrt(distance(by, found, exact, entry)),
                     own_added = sqrt(distance(by, exact, uniform, entry));
        if (!(own_miss <= ENTRY_MISS * own_added + UNMEASURABLE))
            return false;
        miss = fmax(miss, own_miss);
        added = fmax(added, own_added);
    }
    const double slices = (double)by->cut->count / (double)by->plan->sections;
    return miss <= WHOLE_MISS * added + UNMEASURABLE && miss * added * slices <= SUMMED_MISS;
}

/* At the lowest and the highest frequencies. */
static bool check_slice(const slicer *by, algebra *with, const double *coefficients,
                        const double *samples, const decomposed spare[3]) {
    for (size_t pack = 0; pack < by->packs; pack += max_size(by->packs - 1, 1)) {
        const decomposed uniform = decomposed_at(with, by->uniform, pack);
        sum_slice(by, with, coefficients, pack, &spare[0]);
        sections_chain(with, &by->lines[pack], samples, sample_size(by->cut), by->plan->sections,
                       &spare[1]);
        if (!is_near(by, &spare[0], &spare[1], &uniform))
            return false;
    }
    return true;
}

/* Only the first and the last section of a cable can have another length. */
static size_t whole_slices(const slicer *by, const double *samples, size_t count) {
    const size_t sections = by->plan->sections, stride = sample_size(by->cut);
    size_t slices = 0;
    while (slices < by->lanes && (slices + 1) * sections <= count &&
           samples[slices * sections * stride] == cutting_section(by->cut) &&
           samples[((slices + 1) * sections - 1) * stride] == cutting_section(by->cut))
        slices++;
    return slices;
}

bool slices_chain(const slicer *by, int thread, algebra *with, const double *samples, size_t count,
                  double *block, const decomposed spare[3], bool checked) {
    const slice_room *room = &by->rooms[thread];
    const size_t sections = by->plan->sections, stride = sample_size(by->cut),
                 values = (size_t)by->count * by->size;
    for (size_t done = 0, taken; done < count; done += taken, samples += taken * stride) {
        const size_t slices = whole_slices(by, samples, count - done);
        taken = slices ? slices * sections : min_size(sections, count - done);
        if (slices)
            expand(by, room, with, samples, stride, slices);
        if (slices && checked && !check_slice(by, with, room->plain, samples, spare))
            return false;
        checked &= !slices;
        for (size_t pack = 0; pack < by->packs; pack++) {
            const decomposed chain = decomposed_at(with, block, pack);
            decomposed so_far = chain, other = spare[1];
            for (size_t i = 0; i < max_size(slices, 1); i++) {
                const decomposed *part = done + i ? &spare[0] : &so_far;
                if (slices)
                    sum_slice(by, with, room->plain + i * values, pack, part);
                else
                    sections_chain(with, &by->lines[pack], samples, stride, taken, part);
                if (done + i) {
                    cascade_chain(with, &other, &so_far, part);
                    decomposed_swap(&so_far, &other);
                }
            }
            if (so_far.ii != chain.ii)
                decomposed_copy(with, chain, so_far);
        }
    }
    return true;
}
