#include "analysis/digest.h"

#include "analysis/comparison.h"
#include "analysis/ensemble.h"

/* Below about this, a pair's impedance changes with frequency and bends the power laws. */
#define USUAL_FIT_START 1e6

const twl_loss shown_kinds[SHOWN_KINDS] = {TWL_IL, TWL_NEXT, TWL_ELFEXT};

static size_t nearest_point(const loop *path, double f) {
    size_t point = 0;
    while (point + 1 < path->points &&
           f - path->frequencies[point] > path->frequencies[point + 1] - f)
        point++;
    return point;
}

static void show_point(digest *of, size_t point) {
    if (!of->shown_count || point > of->shown_points[of->shown_count - 1])
        of->shown_points[of->shown_count++] = point;
}

/* Every point of a short sweep; else its ends and the points nearest to round numbers between. */
static void choose_shown(digest *of) {
    const loop *path = of->path;
    const frequency_axis *axis = &of->axis;
    for (size_t i = 0; i < path->points && path->points <= SHOWN_ROWS; i++)
        show_point(of, i);
    show_point(of, 0);
    if (axis->logarithmic) {
        const int first = (int)ceil(2 * log10(axis->lowest * 1.3)),
                  last = (int)floor(2 * log10(axis->highest / 1.3));
        const int halves =
            last - first < SHOWN_ROWS - 2 ? 1 : 2 * (1 + (last - first) / (2 * (SHOWN_ROWS - 2)));
        for (int step = first + (halves > 1 && first % 2);
             step <= last && of->shown_count + 1 < SHOWN_ROWS; step += halves)
            show_point(of, nearest_point(path, pow(10, floor(step / 2.0)) * (step % 2 ? 3 : 1)));
    }
    for (int i = 1; !axis->logarithmic && i < 5 && of->shown_count + 1 < SHOWN_ROWS; i++)
        show_point(of, nearest_point(path, axis->lowest + (axis->highest - axis->lowest) * i / 5));
    show_point(of, path->points - 1);
}

/* NEXT is the same both ways, so one triangle shows it all. */
static void choose_traces(loss_traces *traces, loss_table table, twl_loss loss) {
    const column_range range = table_range(table, loss);
    if (range.count > (loss == TWL_NEXT ? 2 : 1) * (size_t)OWN_TRACES)
        return;
    for (size_t i = 0, index = range.first; i < range.count; i++, index += range.step) {
        const loss_column column = table_column(table, index);
        if (loss != TWL_NEXT || column.victim > column.disturber)
            traces->columns[traces->count++] = index;
    }
}

twl_status digest_start(digest *of, const loop *path, size_t realisations, fit_band band,
                        bool plots, twl_error *error) {
    const size_t pairs = (size_t)path->layout.pairs;
    *of = (digest){.path = path,
                   .table = table_of_loop(path),
                   .width = table_width(table_of_loop(path)),
                   .realisations = realisations,
                   .combinations = pairs * (pairs - 1),
                   .groups = min_size(realisations, FIT_GROUPS),
                   .axis = axis_of_sweep(path->frequencies, path->points)};
    const double highest = of->axis.highest,
                 lowest = path->frequencies[path->frequencies[0] == 0 && path->points > 1];
    of->band.stop = band.stop > 0 ? fmin(band.stop, highest) : highest;
    of->band.start =
        fmax(lowest, band.start > 0 ? band.start : fmin(USUAL_FIT_START, of->band.stop / 10));
    for (size_t r = 0; r < realisations; r++)
        of->group_sizes[r % of->groups]++;
    choose_shown(of);
    of->powers = ARENA_NEW(&of->memory, double, (of->combinations + 1) * of->groups * FIT_BINS);
    of->fits = ARENA_NEW(&of->memory, slope_fit, of->combinations + 1);
    if (plots) {
        of->traces = ARENA_NEW(&of->memory, loss_traces, LOSS_KINDS);
        of->heat = ARENA_NEW(&of->memory, double, HEAT_KINDS * of->combinations);
    }
    for (twl_loss loss = TWL_IL; of->traces && loss < LOSS_END; loss++)
        choose_traces(&of->traces[loss], of->table, loss);
    return of->memory.failed ? FAIL_MEMORY(error) : TWL_OK;
}

void digest_free(digest *of) {
    if (of->compared)
        solution_free(&of->compared->on_sweep);
    arena_free(&of->memory);
}

/* The bin of a frequency in the fit, or FIT_BINS. */
static size_t digest_fit_bin(const digest *of, double f) {
    if (!(f >= of->band.start * (1 - 1e-12) && f <= of->band.stop && of->band.start > 0 &&
          of->band.stop > of->band.start))
        return FIT_BINS;
    const double share =
        fmax(0, (log(f) - log(of->band.start)) / (log(of->band.stop) - log(of->band.start)));
    return share < 1 ? (size_t)(FIT_BINS * share) : FIT_BINS - 1;
}

static void digest_add_coupling(digest *of, size_t bin, size_t combination, const double *losses) {
    double *sums = of->powers + combination * of->groups * FIT_BINS + bin;
    for (size_t r = 0, group = 0; bin < FIT_BINS && r < of->realisations;
         r++, group = group + 1 < of->groups ? group + 1 : 0)
        sums[group * FIT_BINS] += power_of_loss(losses[r]);
}

void digest_add_entry(digest *of, size_t entry, const double *losses) {
    const size_t column = entry % of->width;
    const column_range couplings = table_range(of->table, TWL_ELFEXT);
    if (table_column(of->table, column).loss == TWL_ELFEXT)
        digest_add_coupling(of, digest_fit_bin(of, of->path->frequencies[entry / of->width]),
                            (column - couplings.first) / couplings.step, losses);
}

static void add_traces(digest *of, double f, const digest_rows *rows) {
    const size_t bin = axis_bin(&of->axis, f);
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++) {
        const column_range range = table_range(of->table, loss);
        loss_traces *traces = &of->traces[loss];
        if (!range.count)
            continue;
        for (size_t i = 0; i < traces->count; i++)
            trace_add(&traces->own[i], bin, f, rows->first[traces->columns[i]]);
        trace_add(&traces->worst, bin, f, extreme_of(range, rows->worst, larger_is_worse(loss)));
        trace_add(&traces->best, bin, f, extreme_of(range, rows->best, !larger_is_worse(loss)));
        trace_add(&traces->mean, bin, f,
                  mean_of_kind(loss, rows->mean + range.first, range.count, range.step));
    }
    if (2 * f < of->axis.highest)
        return;
    of->heat_points++;
    for (size_t map = 0; map < HEAT_KINDS; map++) {
        const column_range range = table_range(of->table, shown_kinds[1 + map]);
        for (size_t i = 0; i < range.count; i++)
            of->heat[map * range.count + i] +=
                power_of_loss(rows->mean[range.first + i * range.step]);
    }
}

void digest_add_rows(digest *of, size_t point, const digest_rows *rows) {
    const double f = of->path->frequencies[point];
    const size_t bin = digest_fit_bin(of, f);
    if (bin < FIT_BINS)
        fit_bin_add(&of->bins[bin], f);
    const column_range couplings = table_range(of->table, TWL_ELFEXT);
    for (size_t i = 0; of->realisations == 1 && i < couplings.count; i++)
        digest_add_coupling(of, bin, i, rows->first + couplings.first + i * couplings.step);
    for (size_t row = 0; row < of->shown_count; row++)
        for (size_t kind = 0; of->shown_points[row] == point && kind < SHOWN_KINDS; kind++)
            of->shown[row][kind] = extreme_of(table_range(of->table, shown_kinds[kind]), rows->mean,
                                              larger_is_worse(shown_kinds[kind]));
    if (of->traces)
        add_traces(of, f, rows);
    if (of->compared)
        comparison_add_row(of, point, rows->mean);
}

void digest_finish(digest *of) {
    const size_t each = of->groups * FIT_BINS;
    double *overall = of->powers + of->combinations * each;
    for (size_t i = 0; i < of->combinations * each; i++)
        overall[i % each] += of->powers[i] / (double)of->combinations;
    for (size_t i = 0; i <= of->combinations && of->combinations; i++)
        of->fits[i] = fit_slopes(of->bins, of->powers + i * each, of->groups, of->group_sizes);
}
