#include "network/cascade.h"

#include "linalg/singular.h"

/* inv(I − S1oo·S2ii), the sum of all round trips at the junction. Returns the doubtful lanes. */
static unsigned round_trips(algebra *with, double *out, double *spare, const decomposed *one,
                            const decomposed *two) {
    pack_update(with, spare, NULL, -1, one->oo, two->ii, GENERAL);
    return pack_invert_or_doubt(with, out, 1, spare);
}

/* Finds the waves again in the lanes where a mode is trapped at the junction, as between two opens
 * or two shorts. Its size is then free, which is harmless if no port drives it and none sees it.
 * That always holds for passive networks. */
static unsigned solve_trapped(algebra *with, unsigned lanes, double *forward, double *turned,
                              const decomposed *one, const decomposed *two) {
    double *trip = with->scratch[0], *spare = with->scratch[1];
    pack_update(with, trip, NULL, -1, one->oo, two->ii, GENERAL);
    unsigned unsolved = lanes_solve(with, lanes, forward, 1, trip, one->oi);
    pack_multiply(with, spare, one->oo, two->io);
    unsolved |= lanes_solve(with, lanes, turned, 1, trip, spare);
    pack_multiply(with, spare, one->io, two->ii);
    unsolved |= lanes_undetermined(with, lanes, forward, 1, trip, spare);
    return unsolved | lanes_undetermined(with, lanes, forward, 1, trip, two->oi);
}

/* One inverse serves both QF and QR, since inv(I − BA) = I + B·inv(I − AB)·A. */
unsigned cascade_s(algebra *with, const decomposed *out, const decomposed *one,
                   const decomposed *two) {
    double *trips = with->scratch[0], *spare = with->scratch[1];
    double *forward = with->scratch[2], *turned = with->scratch[3];
    const unsigned doubtful = round_trips(with, trips, spare, one, two);

    /* The waves that enter network 2, when driven from the input and from the output */
    pack_multiply(with, forward, trips, one->oi);
    pack_multiply(with, spare, one->oo, two->io);
    pack_multiply(with, turned, trips, spare);
    const unsigned unsolved =
        doubtful ? solve_trapped(with, doubtful, forward, turned, one, two) : 0;

    /* 1c: Soi = QF·S1oi;  1b: Soo = S2oo + QF·S1oo·S2io */
    pack_multiply(with, out->oi, two->oi, forward);
    pack_update(with, out->oo, two->oo, 1, two->oi, turned, GENERAL);

    /* 1a: Sii = S1ii + QR·S2ii·S1oi */
    pack_multiply(with, spare, two->ii, forward);
    pack_update(with, out->ii, one->ii, 1, one->io, spare, GENERAL);

    /* 1d: Sio = QR·S2io */
    pack_update(with, spare, two->io, 1, two->ii, turned, GENERAL);
    const double *reverse = one->io;
    if (out->io == reverse) {
        pack_copy(with, trips, reverse, 1);
        reverse = trips;
    }
    pack_multiply(with, out->io, reverse, spare);
    return unsolved;
}

/* Table 3: Sio = Soiᵀ, and Sii and Soo are symmetric. So is inv(I − S1oo·S2ii)·S1oo. */
unsigned cascade_s_reciprocal(algebra *with, const decomposed *out, const decomposed *one,
                              const decomposed *two) {
    double *trips = with->scratch[0], *spare = with->scratch[1];
    double *forward = with->scratch[2], *turned = with->scratch[3];
    const unsigned doubtful = round_trips(with, trips, spare, one, two);
    pack_multiply(with, forward, trips, one->oi);
    pack_update(with, spare, NULL, 1, trips, one->oo, SYMMETRIC);
    pack_multiply(with, turned, spare, two->io);
    const unsigned unsolved =
        doubtful ? solve_trapped(with, doubtful, forward, turned, one, two) : 0;
    pack_update(with, out->oo, two->oo, 1, two->oi, turned, SYMMETRIC);
    pack_multiply(with, spare, two->ii, forward);
    pack_update(with, out->ii, one->ii, 1, one->io, spare, SYMMETRIC);
    pack_multiply(with, out->oi, two->oi, forward);
    with->kernel->transpose(with->n, out->io, out->oi);
    return unsolved;
}

/* Table 2, 2x to 2d and 3x to 3d, which differ in the sign of the transfer quadrants only. */
static unsigned cascade_immittance(algebra *with, const decomposed *out, const decomposed *one,
                                   const decomposed *two, double sign) {
    double *q = with->scratch[0], *sum = with->scratch[1];
    double *forward = with->scratch[2], *turned = with->scratch[3];
    pack_combine(with, sum, 0, 1, one->oo, 1, two->ii);
    const unsigned doubtful = pack_invert_or_doubt(with, q, 0, sum);
    pack_multiply(with, forward, q, one->oi);
    pack_multiply(with, turned, q, two->io);
    unsigned unsolved = lanes_solve(with, doubtful, forward, 0, sum, one->oi);
    unsolved |= lanes_solve(with, doubtful, turned, 0, sum, two->io);
    unsolved |= lanes_undetermined(with, doubtful, forward, 0, sum, one->io);
    unsolved |= lanes_undetermined(with, doubtful, forward, 0, sum, two->oi);
    pack_copy(with, q, one->io, 1);
    pack_update(with, out->ii, one->ii, -1, q, forward, GENERAL);
    pack_update(with, out->oo, two->oo, -1, two->oi, turned, GENERAL);
    pack_update(with, out->io, NULL, sign, q, turned, GENERAL);
    pack_update(with, out->oi, NULL, sign, two->oi, forward, GENERAL);
    return unsolved;
}

unsigned cascade_z(algebra *with, const decomposed *out, const decomposed *one,
                   const decomposed *two) {
    return cascade_immittance(with, out, one, two, 1);
}

unsigned cascade_y(algebra *with, const decomposed *out, const decomposed *one,
                   const decomposed *two) {
    return cascade_immittance(with, out, one, two, -1);
}

unsigned cascade_chain(algebra *with, const decomposed *out, const decomposed *one,
                       const decomposed *two) {
    for (int row = 0; row < 4; row += 2)
        for (int column = 0; column < 2; column++) {
            double *sum = out->quadrant[row + column];
            pack_multiply(with, sum, one->quadrant[row], two->quadrant[column]);
            pack_update(with, sum, sum, 1, one->quadrant[row + 1], two->quadrant[2 + column],
                        GENERAL);
        }
    return 0;
}
