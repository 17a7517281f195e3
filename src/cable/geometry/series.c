/* The parts of a geometry that depend on position: L and C over the angles, and their first-order
 * answer to each imperfection. */
#include "cable/geometry/geometry.h"

#include "base/buffer.h"

#include <stdlib.h>
#include <string.h>

#define SLOWEST_PACE 0.01
#define KEPT_SHARE 0.001 /* of an imperfection's largest effect; its smaller waves are dropped */

#define PERIODIC_STEP 1e-4 /* of a central difference */

enum { SMALL_CABLE = 12 }; /* wires */

/* One sampled number: an entry of a shape, or of its answer to a source. */
typedef struct {
    int source, shape, row, column;
} channel;

typedef struct {
    buffer list; /* of channels */
    size_t count;
    size_t starts[MOST_ROUND_WIRES]; /* of the channels of each wire's flaws */
    mode_mixture modes[MOST_ROUND_WIRES];
    double *values;  /* for each sample, all the channels */
    double *by_wire; /* for each sample, L and C; NULL on the coarser lattice */
} channel_set;

static const channel *channel_at(const channel_set *set, size_t index) {
    return (const channel *)set->list.data + index;
}

/* The first wire of a mode. */
static const wire_path *path_of_mode(const preparation *work, int mode) {
    const mode_layout *layout = &work->of->layout;
    const int conductor =
        layout->wires ? layout->order[mode < 2 * layout->pairs ? 2 * (mode % layout->pairs) : mode]
                      : mode;
    return &work->data->built.paths[conductor + (conductor >= work->data->built.section.reference)];
}

static void add_angle(wave_class *of, const preparation *work, int angle, bool odd) {
    if (angle == NO_ANGLE)
        return;
    of->own |= UINT64_C(1) << angle;
    of->odd ^= ((uint64_t)odd << angle) & work->halved;
}

/* The kind of periodic defect that a source stands for; negative for any other source. */
static int periodic_kind(const construction *built, int source) {
    return source - 1 - random_sources(built);
}

static wave_class class_of(const preparation *work, const channel *of) {
    const construction *built = &work->data->built;
    wave_class found = {0, 0};
    add_angle(&found, work, built->cable_angle, false);
    add_angle(&found, work, path_of_mode(work, of->row)->angle, of->row < work->of->layout.pairs);
    add_angle(&found, work, path_of_mode(work, of->column)->angle,
              of->column < work->of->layout.pairs);
    if (of->source && periodic_kind(built, of->source) < 0) {
        const int wire = (of->source - 1) / FLAWS;
        add_angle(&found, work, built->paths[wire].angle, (wire - built->paths[wire].first) % 2);
    }
    return found;
}

static void list_channels(const preparation *work, channel_set *set, int source, bool fine) {
    const construction *built = &work->data->built;
    const int wire = (source - 1) / FLAWS, flaw = (source - 1) % FLAWS, n = work->of->layout.modes;
    if (source &&
        (flaw == FLAW_PERMITTIVITY ? built->flaws.permittivity : built->flaws.position) == 0)
        return;
    /* Between two other groups a wire's flaw does little, and in a large cable is left out there. A
     * return wire is part of every entry. */
    const int reference = built->section.reference, group = source ? built->paths[wire].group : 0;
    const bool everywhere =
        !source || n <= SMALL_CABLE || work->halved == 0 ||
        (reference < built->section.count && built->paths[reference].group == group);
    for (int row = 0; row < n; row++)
        for (int column = 0; column <= row; column++)
            for (int shape = 0; shape < cable_terms(work->of); shape++) {
                const bool screens = shape >= SHAPE_SCREENING && shape < work->of->series_terms;
                const bool affected =
                    source ? shape == work->of->series_terms ||
                                 (shape != SHAPE_UNIFORM && flaw != FLAW_PERMITTIVITY)
                           : screens != fine;
                if (affected && (everywhere || path_of_mode(work, row)->group == group ||
                                 path_of_mode(work, column)->group == group)) {
                    buffer_add(&set->list, &(channel){source, shape, row, column}, sizeof(channel));
                    set->count++;
                }
            }
}

static void list_periodic_channels(const preparation *work, channel_set *set, int kind) {
    const int source = 1 + random_sources(&work->data->built) + kind;
    for (int row = 0; row < work->of->layout.modes; row++)
        for (int column = 0; column <= row; column++)
            for (int shape = kind == PERIODIC_DIAMETER ? 0 : work->of->series_terms;
                 shape < cable_terms(work->of); shape++) {
                buffer_add(&set->list, &(channel){source, shape, row, column}, sizeof(channel));
                set->count++;
            }
}

/* Fills the shapes by wire with their slope against one kind of periodic defect. `other` holds as
 * many shapes, and `slopes` is as for screening_shapes. Leaves the solver in need of a new pose. */
static void answer_periodic(const geometry *data, field_solver *solver, const double *angles,
                            int kind, double *shapes, double *other, double *slopes) {
    const size_t size = (size_t)solver->n * (size_t)solver->n,
                 last = SHAPE_SCREENING + (size_t)data->screening.count;
    for (int side = 0; side < 2; side++) {
        double changes[PERIODIC_KINDS] = {0}, *found = side ? other : shapes;
        changes[kind] = side ? -PERIODIC_STEP : PERIODIC_STEP;
        construction changed;
        periodic_change(&data->built, changes, &changed);
        field_resize(solver, &changed.section);
        construction_pose(&changed, angles, &solver->section);
        field_couple(solver);
        memset(found, 0, last * size * sizeof(double));
        if (kind == PERIODIC_DIAMETER)
            perfect_shield_shapes(solver, found);
        if (kind == PERIODIC_DIAMETER && data->screening.count)
            screening_shapes(&data->screening, solver, skin_wire(&solver->section), found,
                             found + SHAPE_SCREENING * size, slopes,
                             (cplx *)(shapes + (last + 1) * size));
        field_capacitance(solver, 0, found + last * size);
    }
    for (size_t i = 0; i < (last + 1) * size; i++)
        shapes[i] = (shapes[i] - other[i]) / (2 * PERIODIC_STEP);
    field_resize(solver, &data->built.section);
}

/* Fills the shapes by wire that a flaw affects with its effect in the source's own wire alone. */
static void answer_source(const geometry *data, field_solver *solver, const double *angles,
                          int source, const double *slopes, double *shapes) {
    const construction *built = &data->built;
    const size_t size = (size_t)solver->n * (size_t)solver->n,
                 count = (size_t)data->screening.count;
    const int wire = (source - 1) / FLAWS, flaw = (source - 1) % FLAWS;
    double *l = shapes + SHAPE_L * size, *skin = shapes + SHAPE_SKIN * size,
           *screened = shapes + SHAPE_SCREENING * size, *c = screened + count * size;
    if (flaw == FLAW_PERMITTIVITY) {
        field_raise_permittivity(solver, wire, built->flaws.permittivity, c);
        return;
    }
    const cplx shift = built->flaws.position * flaw_direction(built, angles, wire, flaw);
    field_move(solver, wire, shift, l, skin, c);
    for (size_t i = 0; i < size; i++)
        skin[i] -= l[i];
    memset(screened, 0, count * size * sizeof(double));
    screening_move(&data->screening, slopes, solver->n, wire, shift, screened);
}

/* From the flaws of single wires to the sum and the difference of those of opposite wires, whose
 * channels are alike and follow each other. */
static void pair_sources(const construction *built, const channel_set *set, double *values) {
    for (int wire = 0; wire < built->section.count; wire++) {
        const wire_path *path = &built->paths[wire];
        if ((wire - path->first) % 2 == 0)
            continue;
        const size_t from = set->starts[wire - 1], count = set->starts[wire] - from;
        for (size_t i = from; i < from + count; i++) {
            const double first = values[i], second = values[i + count];
            values[i] = (first + second) * sqrt(0.5);
            values[i + count] = (first - second) * sqrt(0.5);
        }
    }
}

static void sample_pose(const preparation *work, field_solver *solver, const double *angles,
                        size_t sample, double *room, void *context) {
    const channel_set *set = context;
    const screening *screen = &work->data->screening;
    const size_t size = cable_elements(work->of), last = SHAPE_SCREENING + (size_t)screen->count;
    double *shapes = room, *modal = room + (last + 4) * size, *slopes = modal + (last + 1) * size;
    perfect_shield_shapes(solver, shapes);
    if (!set->by_wire && screen->count) {
        screening_shapes(screen, solver, skin_wire(&solver->section), shapes,
                         shapes + SHAPE_SCREENING * size, slopes, (cplx *)modal);
        field_inductance(solver, true, modal); /* again, for the imperfections */
    }
    field_capacitance(solver, 0, shapes + last * size);
    for (size_t m = MEAN_L; set->by_wire && m <= MEAN_C; m++)
        memcpy(set->by_wire + (2 * sample + m) * size,
               shapes + (m == MEAN_L ? SHAPE_L : last) * size, size * sizeof(double));

    for (size_t i = 0; i < set->count; i++) {
        const channel *of = channel_at(set, i);
        if (!i || of->source != of[-1].source) {
            const int kind = periodic_kind(&work->data->built, of->source);
            if (kind >= 0) /* these come last, as they spoil the solution that the others use */
                answer_periodic(work->data, solver, angles, kind, shapes, modal, slopes);
            else if (of->source)
                answer_source(work->data, solver, angles, of->source, slopes, shapes);
        }
        set->values[sample * set->count + i] =
            entry_in_modes(shapes + (size_t)of->shape * size, solver->n, &set->modes[of->row],
                           &set->modes[of->column]);
    }
    pair_sources(&work->data->built, set, set->values + sample * set->count);
}

/* The size against which a channel is small: the mean's diagonal, over the channel's weight at
 * about 1 MHz. */
static double scale_of(const preparation *work, const channel *of) {
    static const double weights[] = {1, 0.3, 0.1, 0.3};
    const bool shunt = of->shape >= SHAPE_SCREENING + work->data->screening.count;
    const double *mean = work->data->means[shunt ? MEAN_C : MEAN_L];
    const int diagonal = work->of->layout.modes + 1;
    return 1 / weights[shunt ? 0 : min_size((size_t)of->shape, SHAPE_SCREENING)] *
           sqrt(mean[of->row * diagonal] * mean[of->column * diagonal]);
}

/* How fast a wave turns against the shortest lay. A slow one adds up over a longer stretch before
 * it cancels, so it is kept down to a smaller size. */
static double pace_of(const preparation *work, const wave *of) {
    double turns = 0;
    for (int k = 0; k < WAVE_FACTORS && of->harmonic[k]; k++)
        turns += of->harmonic[k] * fmin(work->of->shortest_lay, LONGEST_USUAL_LAY) /
                 work->data->built.angle_lays[of->angle[k]];
    return fmax(SLOWEST_PACE, fmin(4, fabs(turns) * fmax(1, fabs(turns))));
}

typedef struct {
    wave_class of;
    size_t channel;
} classed_channel;

static int compare_classes(const void *first, const void *second) {
    const classed_channel *a = first, *b = second;
    if (a->of.own != b->of.own)
        return a->of.own < b->of.own ? -1 : 1;
    if (a->of.odd != b->of.odd)
        return a->of.odd < b->of.odd ? -1 : 1;
    return (a->channel > b->channel) - (a->channel < b->channel);
}

/* Class by class, since finding a class's waves costs more than a transform. */
static void collect_terms(const preparation *work, const lattice *grid, const channel_set *set,
                          lattice_bins *bins, classed_channel *order, buffer *terms) {
    const int n = work->of->layout.modes;
    double largest[MOST_SOURCES + 1] = {0};
    for (size_t i = 0; i < set->count; i++)
        largest[channel_at(set, i)->source] =
            fmax(largest[channel_at(set, i)->source],
                 fabs(set->values[i]) / scale_of(work, channel_at(set, i)));
    bins->filled = false;
    for (size_t i = 0; i < set->count; i++)
        order[i] = (classed_channel){class_of(work, channel_at(set, i)), i};
    qsort(order, set->count, sizeof *order, compare_classes);
    for (size_t k = 0; k < set->count; k++) {
        const size_t i = order[k].channel;
        const channel *of = channel_at(set, i);
        const double scale = scale_of(work, of),
                     least = scale * (of->source ? KEPT_SHARE * largest[of->source]
                                                 : work->data->built.tolerance / 10);
        lattice_transform(grid, order[k].of, set->values + i, set->count, bins);
        for (size_t bin = 0; bin < grid->samples; bin++) {
            const double size = sqrt(power_of(bins->bins[bin]));
            if (bins->state[bin] != 1 || (!bins->waves[bin].harmonic[0] && !of->source) ||
                size <= least * SLOWEST_PACE || size <= least * pace_of(work, &bins->waves[bin]))
                continue;
            const twist_term term = {bins->waves[bin], of->source,
                                     (of->shape * n + of->row) * n + of->column, bins->bins[bin]};
            buffer_add(terms, &term, sizeof term);
        }
    }
}

static void store_means(const preparation *work, size_t samples, double *by_wire) {
    const size_t size = cable_elements(work->of);
    for (size_t i = 0; i < 2 * size; i++) {
        for (size_t sample = 1; sample < samples; sample++)
            by_wire[i] += by_wire[2 * sample * size + i];
        by_wire[i] /= (double)samples;
    }
    for (size_t m = MEAN_L; m <= MEAN_C; m++) {
        symmetrise_mean(&work->data->built, by_wire + m * size, work->data->means[m]);
        to_cable_modes(work->of, by_wire + m * size, work->data->means[m]);
    }
}

/* Imperfections are small and the screening is smooth, so a coarser lattice serves them. */
static size_t samples_for(const preparation *work, bool fine) {
    const int angles = work->data->built.angles,
              whole = angles - __builtin_popcountll(work->halved);
    static const size_t by_angles[] = {1, 32, 256, 512, 512, 1024};
    const size_t samples = by_angles[min_size((size_t)angles, 5)] << min_size((size_t)whole, 2);
    if (fine && angles && wires_are_enclosed(&work->data->built.section))
        return by_angles[1]; /* perfect foils turn with their wires, and hide all else */
    return fine ? samples : max_size(samples / 4, 32);
}

static twl_status find_terms(preparation *work, bool fine, buffer *terms) {
    const construction *built = &work->data->built;
    channel_set set = {0};
    for (int source = 0; source <= (fine ? 0 : random_sources(built)); source++) {
        if (source % FLAWS == 1)
            set.starts[source / FLAWS] = set.count;
        list_channels(work, &set, source, fine);
    }
    find_mixtures(work->of, set.modes);
    for (int kind = 0; !fine && kind < PERIODIC_KINDS; kind++)
        if (has_periodic(built, kind))
            list_periodic_channels(work, &set, kind);
    const lattice grid = lattice_make(built->angles, work->halved, samples_for(work, fine));
    set.values = ARENA_NEW(&work->memory, double, grid.samples *set.count);
    set.by_wire =
        fine ? ARENA_NEW(&work->memory, double, 2 * grid.samples * cable_elements(work->of)) : NULL;
    lattice_bins *bins = ARENA_NEW(&work->memory, lattice_bins, 1);
    classed_channel *order = ARENA_NEW(&work->memory, classed_channel, set.count);
    work->memory.failed |= set.list.failed;
    const bool wanted = fine || set.count;
    const twl_status status = wanted ? for_each_pose(work, &grid, sample_pose, &set) : TWL_OK;
    if (status == TWL_OK && wanted) {
        if (fine)
            store_means(work, grid.samples, set.by_wire);
        collect_terms(work, &grid, &set, bins, order, terms);
    }
    buffer_free(&set.list);
    return status;
}

twl_status geometry_find_series(preparation *work) {
    twist_series *series = &work->data->series;
    *series = (twist_series){.angles = work->data->built.angles,
                             .sources = random_sources(&work->data->built) + PERIODIC_KINDS,
                             .slots = (size_t)cable_terms(work->of) * cable_elements(work->of)};
    TRY(kernel_choose(&series->kernel, work->error));
    buffer terms = {0};
    twl_status status = find_terms(work, true, &terms);
    if (status == TWL_OK)
        status = find_terms(work, false, &terms);
    twist_make(series, work->lasting, (twist_term *)terms.data, terms.length / sizeof(twist_term));
    if (status == TWL_OK && (terms.failed || work->lasting->failed))
        status = FAIL_MEMORY(work->error);
    buffer_free(&terms);
    return status;
}
