/* Blocks of 8, 16, 32, ... sections are the candidates on offer. For each, a single line with the
 * cable's mean Z and Y stands in for the block, and its Chebyshev coefficients say how many nodes
 * each band needs. A shortest path through the candidates then picks the levels. Costs are counted
 * in complex multiply-adds for one frequency. */
#include "segment/block_plan.h"

#include "base/buffer.h"
#include "segment/chebyshev.h"

#include <string.h>

/* On the chain matrix, summed over a segment's blocks at one level. Given sections are reproduced
 * to the last digits. The program's own are only good to 0.05 dB, so their blocks may be rougher.
 */
#define EXACT_TOLERANCE 1e-10
#define ROUGH_TOLERANCE 1e-6
#define WEAK_TOLERANCE 1e-4 /* on crosstalk at the foot of a band, which may fall as f² */
#define ROUND_OFF 1.5e-15
#define EXACT_NEPERS 1.0 /* in a block: chain matrices are safe at low loss only */
#define ROUGH_NEPERS 2.0
#define SLOWER 1.08        /* than the mean's slowest mode: what twist and coupling may add */
#define WORTH_PLANNING 3e7 /* the cost of direct evaluation, about a few milliseconds */
#define WORTH_CHANGING 0.7
#define LEAF_BYTES 4e6  /* of a block's samples */
#define LEVEL_BYTES 4e6 /* of one block at all its nodes, or an eighth of the result */

enum {
    SHORTEST_BLOCK = 8,
    MOST_CANDIDATES = 24,
    NODE_COUNTS = MOST_NODES / PANEL_GRAIN - 1,
    FEWEST_TOP_BLOCKS = 4
};

/* The sweep is halved again and again, as far as it is ever looked into. */
typedef struct band {
    size_t first, count;
    struct band *halves[2];
    bool probed;
    int nodes;         /* for the candidate in hand */
    bool splitting;    /* likewise */
    bool split, exact; /* once so, they stay so for all higher candidates */
    cplx z[MOST_NODES], y[MOST_NODES], gamma[MOST_NODES];
} band;

typedef struct {
    const block_request *request;
    arena memory;
    cplx *spare;
    double product, element; /* the cost of a matrix product, and of interpolating from one node */
    const slice_plan *slices;
    double length, tolerance; /* of the candidate in hand */
    double tails[2 * NODE_COUNTS][MOST_NODES];
} planner;

static bool is_rough(const block_request *request) {
    return request->cut->per_step > 1 && !request->caution;
}

/* The first retreat from rough blocks is to exact ones. */
static int wariness(const block_request *request) {
    return request->caution - (request->cut->per_step > 1 && request->caution);
}

static void probe(planner *with, band *part) {
    const block_request *request = with->request;
    const double ohms = layout_ohms(&request->cut->cable->layout);
    double nodes[MOST_NODES], stretch = 0;
    chebyshev_nodes(request->frequencies[part->first],
                    request->frequencies[part->first + part->count - 1], MOST_NODES, nodes);
    for (int j = MOST_NODES - 1; j >= 0; j--) {
        const mean_line line = mean_line_at(request->cut->cable, nodes[j], with->spare);
        part->z[j] = line.z / ohms;
        part->y[j] = line.y * ohms;
        part->gamma[j] = csqrt(line.mean_square);
        if (j == MOST_NODES - 1)
            stretch = (SLOWER + 0.5 * request->caution) * line.fastest / cabs(part->gamma[j]);
        part->gamma[j] *= stretch;
    }
    part->probed = true;
}

/* The fewest nodes whose last two coefficients are within the tolerance, or 0. */
static int nodes_needed(planner *with, band *part) {
    if (!part->probed)
        probe(with, part);
    cplx entries[3][MOST_NODES];
    for (int j = 0; j < MOST_NODES; j++) {
        const cplx x = part->gamma[j] * with->length, square = times(x, x), rising = cexp(x),
                   falling = conj(rising) / power_of(rising);
        const cplx sinhc =
            power_of(x) < 1e-4
                ? 1 + times(square, 1.0 / 6 + times(square, 1.0 / 120 + square / 5040))
            : power_of(x) < 1 ? times(csinh(x), conj(x)) / power_of(x)
                              : times(rising - falling, conj(x)) / (2 * power_of(x));
        entries[0][j] = (rising + falling) / 2;
        entries[1][j] = times(part->z[j], sinhc) * with->length;
        entries[2][j] = times(part->y[j], sinhc) * with->length;
    }
    const double *f = with->request->frequencies + part->first,
                 phase = cabs(part->gamma[MOST_NODES - 1]) * with->length,
                 foot = fmin(1, phase) * f[f[0] == 0] / f[part->count - 1],
                 least = ROUND_OFF * (1 + phase / 2);
    const double weak[] = {WEAK_TOLERANCE * foot * foot, WEAK_TOLERANCE * foot,
                           WEAK_TOLERANCE * foot};
    for (int tail = 2 * NODE_COUNTS - 1; tail >= 0; tail--)
        for (int entry = 0; entry < 3; entry++) {
            cplx sum = 0;
            for (int j = 0; j < MOST_NODES; j++)
                sum += with->tails[tail][j] * entries[entry][j];
            const double allowed =
                fmax(least, is_rough(with->request) ? fmin(with->tolerance, weak[entry])
                                                    : with->tolerance);
            if (!(power_of(sum) <= allowed * allowed))
                return tail / 2 + 1 < NODE_COUNTS ? (tail / 2 + 2) * PANEL_GRAIN : 0;
        }
    return PANEL_GRAIN;
}

/* A wide band is hard for being near 0 Hz, and is halved in log f; a narrow one for its phase. */
static bool make_halves(planner *with, band *part) {
    const double *f = with->request->frequencies + part->first, low = f[f[0] == 0],
                 high = f[part->count - 1];
    const double middle = high > 8 * low ? sqrt(low) * sqrt(high) : (low + high) / 2;
    size_t count = PANEL_GRAIN;
    while (count + PANEL_GRAIN < part->count && f[count + PANEL_GRAIN / 2] < middle)
        count += PANEL_GRAIN;
    band *halves = ARENA_NEW(&with->memory, band, 2);
    for (size_t i = 0; halves && i < 2; i++) {
        part->halves[i] = &halves[i];
        halves[i].first = part->first + i * count;
        halves[i].count = i ? part->count - count : count;
    }
    return halves;
}

/* Chooses the cheapest way to cover a band, and returns its cost. Nothing lasts until `commit`. */
static double cover(planner *with, band *part) {
    const double node_cost = 64 * with->product,
                 size = (double)panel_size(&(panel){0, part->count, 0});
    double whole = INFINITY;
    if (!part->split) {
        part->nodes = part->exact || part->count <= PANEL_GRAIN ? 0 : nodes_needed(with, part);
        const double interpolated =
            part->nodes * (node_cost + with->element * fmin(size, 3.0 * part->nodes));
        if (interpolated >= size * node_cost)
            part->nodes = 0;
        whole = part->nodes ? interpolated : size * node_cost;
    }
    part->splitting = false;
    const bool settled = !part->split && (part->exact || part->count <= 2 * (size_t)PANEL_GRAIN ||
                                          (part->nodes && part->nodes <= 4 * PANEL_GRAIN));
    if (settled || (!part->halves[0] && !make_halves(with, part)))
        return whole;
    double halved = cover(with, part->halves[0]);
    if (halved < whole)
        halved += cover(with, part->halves[1]);
    part->splitting = halved < whole;
    return fmin(whole, halved);
}

static void commit(band *part, buffer *panels) {
    part->split |= part->splitting;
    part->exact = !part->split && !part->nodes;
    for (int i = 0; i < 2 && part->split; i++)
        commit(part->halves[i], panels);
    if (!part->split)
        buffer_add(panels, &(panel){part->first, part->count, part->nodes}, sizeof(panel));
}

typedef struct {
    block_level level;
    double width; /* the mean count of nodes that a value is interpolated from */
    double cost;  /* of all its blocks, by the best way there */
    int below;    /* the candidate that they are made of, or -1 */
    int depth;
} candidate;

static twl_status make_candidate(planner *with, band *whole, size_t sections, candidate *made,
                                 arena *memory, twl_error *error) {
    const block_request *request = with->request;
    with->length = (double)sections * cutting_section(request->cut);
    with->tolerance =
        (is_rough(request) ? ROUGH_TOLERANCE : EXACT_TOLERANCE * pow(0.01, wariness(request))) *
        (double)sections / (double)request->sections;
    buffer panels = {0};
    cover(with, whole);
    commit(whole, &panels);
    *made = (candidate){.level = {sections, with->tolerance, arena_alloc(memory, panels.length, 1),
                                  panels.length / sizeof(panel), 0}};
    const bool failed = panels.failed || with->memory.failed || !made->level.panels;
    if (!failed)
        memcpy(made->level.panels, panels.data, panels.length);
    buffer_free(&panels);
    for (size_t i = 0; !failed && i < made->level.panel_count; i++) {
        const panel *part = &made->level.panels[i];
        made->level.nodes += panel_size(part);
        made->width += part->nodes * (double)part->count / (double)request->points;
    }
    return failed ? FAIL_MEMORY(error) : TWL_OK;
}

static double blocks_of(const block_request *request, const candidate *of) {
    return (double)divide_up(request->sections, of->level.sections);
}

/* In a block of the lowest level. A real product is a quarter of the work. */
static double section_cost(const planner *with, double nodes) {
    const slice_plan *slices = with->slices;
    if (!slices->sections)
        return nodes * 9 * with->product;
    return slice_products(slices) / 4 * with->product +
           nodes * (9 * with->product + slice_terms(slices) * with->element) /
               (double)slices->sections;
}

static void find_way_to(const planner *with, candidate *candidates, int index) {
    const block_request *request = with->request;
    candidate *here = &candidates[index];
    const double nodes = (double)here->level.nodes,
                 check = blocks_of(request, here) * nodes * with->element * PANEL_GRAIN;
    const bool fits = index == 0 || (double)(here->level.sections * sample_size(request->cut) *
                                             sizeof(double)) <= LEAF_BYTES;
    here->cost = fits ? check + (double)request->sections * section_cost(with, nodes) : INFINITY;
    here->below = -1;
    here->depth = 1;
    for (int i = 0; i < index; i++) {
        const double cost = check + candidates[i].cost +
                            nodes * (blocks_of(request, &candidates[i]) *
                                         (candidates[i].width * with->element + 9 * with->product) -
                                     blocks_of(request, here) * 9 * with->product);
        if (cost < here->cost && candidates[i].depth < MOST_LEVELS) {
            here->cost = cost;
            here->below = i;
            here->depth = candidates[i].depth + 1;
        }
    }
}

static twl_status choose_levels(planner *with, block_plan *plan, double direct, arena *memory,
                                twl_error *error) {
    const block_request *request = with->request;
    const double node_bytes = 4 * sizeof(cplx) * (double)cable_elements(request->cut->cable),
                 points = (double)request->points;
    band *whole = ARENA_NEW(&with->memory, band, 1);
    with->spare = ARENA_NEW(&with->memory, cplx, 2 * cable_elements(request->cut->cable));
    if (!whole || !with->spare)
        return FAIL_MEMORY(error);
    whole->count = request->points;
    const mean_line top =
        mean_line_at(request->cut->cable, request->frequencies[request->points - 1], with->spare);
    const double longest =
        fmin((is_rough(request) ? ROUGH_NEPERS : EXACT_NEPERS) / top.lossiest,
             cutting_section(request->cut) * (double)request->sections / FEWEST_TOP_BLOCKS) *
        pow(0.2, wariness(request));
    if (is_rough(request))
        TRY(slice_plan_choose(&plan->slices, request->cut,
                              (size_t)fmax(0, fmin(longest / cutting_section(request->cut),
                                                   (double)request->sections)),
                              request->frequencies, request->points, memory, error));
    candidate candidates[MOST_CANDIDATES];
    int best = -1;
    double least = WORTH_CHANGING * direct;
    for (int i = 0; i < MOST_CANDIDATES && (best < 0 || i <= best + 2); i++) {
        const size_t sections = max_size(SHORTEST_BLOCK, SLICES_IN_BLOCK * plan->slices.sections)
                                << i;
        if (!((double)sections * cutting_section(request->cut) <= longest))
            break;
        TRY(make_candidate(with, whole, sections, &candidates[i], memory, error));
        const double nodes = (double)candidates[i].level.nodes;
        if ((nodes >= points && (i || !plan->slices.sections)) ||
            (i && nodes * node_bytes > fmax(LEVEL_BYTES, points * node_bytes / 8)))
            break;
        find_way_to(with, candidates, i);
        const double cost =
            candidates[i].cost + blocks_of(request, &candidates[i]) * points *
                                     (candidates[i].width * with->element + 13 * with->product);
        if (cost < least) {
            least = cost;
            best = i;
        }
    }
    plan->levels = best < 0 ? 0 : candidates[best].depth;
    for (int i = best; i >= 0; i = candidates[i].below)
        plan->level[candidates[i].depth - 1] = candidates[i].level;
    return TWL_OK;
}

twl_status block_plan_choose(block_plan *plan, const block_request *request, arena *memory,
                             twl_error *error) {
    const double n = request->cut->cable->layout.modes;
    planner with = {.request = request,
                    .slices = &plan->slices,
                    .product = n * n * n + 16,
                    .element = 2.5 * n * n};
    const double direct = (double)request->sections *
                          (double)panel_size(&(panel){0, request->points, 0}) * 16 * with.product;
    *plan = (block_plan){0};
    if (direct < WORTH_PLANNING)
        return TWL_OK;
    for (int tail = 0; tail < 2 * NODE_COUNTS; tail++)
        chebyshev_coefficient(MOST_NODES, (tail / 2 + 1) * PANEL_GRAIN - 2 + tail % 2,
                              with.tails[tail], 1);
    const twl_status status = choose_levels(&with, plan, direct, memory, error);
    arena_free(&with.memory);
    return status;
}
