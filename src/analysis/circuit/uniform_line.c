#include "analysis/circuit/uniform_line.h"

double uniform_reference(const uniform_line *line) {
    return line->cable->layout.wires || line->cable->layout.lone ? 50 : 100;
}

square uniform_pairing(const uniform_line *line) {
    const mode_layout *layout = &line->cable->layout;
    square made = square_diagonal(layout->modes, 1);
    for (int k = 0; layout->wires && k < 2 * layout->pairs; k += 2) {
        const int a = layout->order[k], b = layout->order[k + 1];
        made.at[a][a] = made.at[b][a] = made.at[b][b] = sqrt(0.5);
        made.at[a][b] = -sqrt(0.5);
    }
    return made;
}

void uniform_matrices(const uniform_line *line, double omega, square *z, square *y) {
    const cable *of = line->cable;
    const int n = of->layout.modes;
    cplx modal[2][MOST_ROWS * MOST_ROWS], wires[MOST_ROWS * MOST_ROWS], weights[MOST_TERMS];
    of->model->mean(of, omega / (2 * PI), modal[0], modal[1], weights);
    for (int shunt = 0; shunt < 2; shunt++) {
        square *out = shunt ? y : z;
        *out = (square){.n = n};
        modes_to_wires(&of->layout, wires, modal[shunt]);
        for (int i = 0; i < n * n; i++)
            out->at[i / n][i % n] = line->length * wires[i];
    }
}

/* Γ = √(Y·Z), the admittance is Γ⁻¹·Y and the propagation exp(−Γ). The eigenvalues of Y·Z lie in
 * the upper half plane, so a quarter turn takes them clear of the root's cut. */
circuit_point uniform_waves(square z, square y) {
    const square gamma = square_scaled(
        turn_by(PI / 4), square_root(square_scaled(CMPLX(0, -1), square_product(y, z))));
    return (circuit_point){.to_modes = square_diagonal(z.n, 1),
                           .series = {.n = z.n},
                           .shunt = {.n = z.n},
                           .admittance = square_product(square_inverse(gamma), y),
                           .propagation = square_exponential(square_scaled(-1, gamma))};
}
