/* The uniform line that best explains a network, and how well it does. */
#pragma once

#include "network/network.h"
#include "study/extract/line_model.h"

typedef struct {
    line_model model;
    double *voltages, *currents; /* see natural_modes.h */
    double ohms, length;
    double clear_to; /* Hz; above it some mode's transmission is lost */
    bool coarse;     /* see phase_track.h */
    /* Each is rms. The first three are in the modes' S, and the last two in their transmission. */
    double noise, residual, worst_entry, loss_db, phase_degrees;
} line_fit;

/* The network's ports have the reference `ohms`, and its frequencies rise from above 0 Hz. The fit
 * lives in `memory`, and refers to those frequencies. */
twl_status fit_line(arena *memory, const twl_network *network, double ohms, double length,
                    line_fit *fit, twl_error *error);

/* Whether it misses no entry of S by much more than the noise. */
bool fit_is_uniform(const line_fit *fit);

/* Fills R, L, G and C per metre, each n × n, one after another. `spare` holds five such matrices.
 */
twl_status fit_rlcg(const line_fit *fit, double f, double *rlgc, double *spare, twl_error *error);
