/* The geometry model's own data. With θ the angles and g the imperfections,
 *
 *     Z = R₀ + jω·(L̄ + skin fit) + jω·(ΔL(θ, g) + u·ΔA(θ, g) + u²·ΔB(θ) + Σ w·ΔS(θ, g))
 *     Y = jω·(C̄ + h·D + h²·E)    + jω·ΔC(θ, g)
 *
 * L is that of perfect conductors. u = 1 + ρ₁(f) falls from 1 to 0 as the proximity effect sets in;
 * A makes the sum exact for a thin skin, and B for uniform currents. h is the dielectrics'
 * dispersion. For an imperfection, A alone spans the two. These take the return as perfect, and S
 * is what a real one adds; see screening.h. Bars are means over the angles. */
#pragma once

#include "cable/geometry/periodic.h"
#include "cable/geometry/twist_series.h"
#include "field/screening.h"

#define LONGEST_USUAL_LAY 0.5 /* m; a longer one turns too slowly for small couplings to cancel */

/* The screening's shapes follow these, and C's comes last. */
enum { SHAPE_L, SHAPE_SKIN, SHAPE_UNIFORM, SHAPE_SCREENING };
enum { MEAN_L, MEAN_C, MEAN_R, MEAN_D, MEAN_E, MEANS };

/* The wire whose ρ₁ gives u: the first that is not the return. */
static inline int skin_wire(const cross_section *of) {
    return of->reference == 0;
}

/* Each wire has three random processes. Those of a pair's two wires drive their sum and their
 * difference, which a half turn keeps or negates. */
enum { FLAW_OUTWARD, FLAW_ONWARD, FLAW_PERMITTIVITY, FLAWS };

/* The series' sources count from 1: the wires' flaws, and then the kinds of periodic defect. */
enum { MOST_SOURCES = FLAWS * MOST_ROUND_WIRES + PERIODIC_KINDS };

static inline int random_sources(const construction *built) {
    return FLAWS * built->section.count;
}

typedef struct {
    construction built;
    field_orders orders;
    double *means[MEANS];
    skin_fit skin;
    screening screening;
    twist_series series;
} geometry;

typedef struct {
    const cable *of;
    geometry *data;
    const cable_effort *effort;
    arena memory;          /* for the time of the preparation */
    arena *lasting;        /* the cable's */
    field_solver *solvers; /* one for each thread */
    uint64_t halved;
    twl_error *error;
} preparation;

/* Calls `task` with a solver that is posed and coupled at each point of a lattice. `room` is that
 * thread's, for several complex matrices. */
enum { TASK_MATRICES = 2 * MOST_TERMS };
typedef void pose_task(const preparation *work, field_solver *solver, const double *angles,
                       size_t sample, double *room, void *context);
twl_status for_each_pose(preparation *work, const lattice *grid, pose_task *task, void *context);

/* The shapes before the screening's, by wire, of the solver's pose. */
void perfect_shield_shapes(field_solver *solver, double *shapes);

/* Whether the wires turn or stray beside a return that lets the field in. */
static inline bool needs_screening(const construction *built) {
    return return_is_lossy(&built->section) &&
           (built->angles || built->flaws.position > 0 || has_periodic(built, PERIODIC_DIAMETER));
}

/* From a real matrix by wire to the cable's modes, with each wire's extra length. Changes `wires`.
 */
void to_cable_modes(const cable *of, double *wires, double *modes);

/* The same for single entries: a mode is a weighted sum of two conductors. */
typedef struct {
    int conductors[2];
    double weights[2];
} mode_mixture;

void find_mixtures(const cable *of, mode_mixture *modes);

static inline double entry_in_modes(const double *wires, int n, const mode_mixture *row,
                                    const mode_mixture *column) {
    const double *top = wires + row->conductors[0] * n, *bottom = wires + row->conductors[1] * n;
    const int left = column->conductors[0], right = column->conductors[1];
    return row->weights[0] * (column->weights[0] * top[left] + column->weights[1] * top[right]) +
           row->weights[1] *
               (column->weights[0] * bottom[left] + column->weights[1] * bottom[right]);
}

/* Makes a real matrix by wire as symmetric as a mean over the angles must be, so that no error of
 * sampling leaves a false steady coupling. */
void symmetrise_mean(const construction *built, double *wires, double *spare);

/* The direction in which one of a wire's flaws moves it. */
cplx flaw_direction(const construction *built, const double *angles, int wire, int flaw);

/* The means come first, since they settle how many shapes the series has. */
twl_status geometry_find_means(preparation *work);
twl_status geometry_find_series(preparation *work);
twl_status geometry_prepare(cable *self, const cable_effort *effort, twl_error *error);

void geometry_draw(const cable *self, double position, cable_drawing *out);

/* The yardstick for all of the above: Z and Y from a fresh solve at one position of a walk. */
void geometry_solve_afresh(const cable *self, void *walk, field_solver *solver, double f,
                           double position, cplx *z, cplx *y);
